//! Lasso words: a finite stem, followed by a period that repeats for ever.
//!
//! `Word` is the public type, which is parsed and printed. It carries its own names, and each of its *steps* is a
//! disjunction of cubes, so it can stand for many words. `LassoWord` is what the engines find: one letter at each
//! position, with propositions given by their indices.

use super::explicit::Explicit;
use super::guard::{self, Cube, Letter, Proposition, Renaming};
use super::vocabulary::{GuardId, Guards, Joint, Vocabulary};
use crate::graph::lasso::{Lasso, Path};
use crate::graph::{Edge, Graph, MarkMask, StateId};
use crate::support::error::{Error, Result};
use crate::support::hash::{Map, Set};
use crate::support::id::{Id, id, numbered};
use crate::support::intern::Interner;
use crate::support::lists::distinct;
use crate::support::meter::Meter;
use crate::support::table::Table;

const LONGEST_MERGED_PERIOD: usize = 1 << 16;

id! {
    /// One of the distinct steps of a word.
    pub(crate) struct StepId;
}

/// An infinite word: a stem, then a period that repeats for ever.
///
/// It prints and parses in Spot's syntax.
///
/// ```
/// let word: forq::Word = "a & !b; cycle{b; \"x > 0\"}".parse()?;
/// assert_eq!(word.stem(), ["a & !b"]);
/// assert_eq!(word.period(), ["b", "\"x > 0\""]);
/// # Ok::<(), forq::Error>(())
/// ```
#[derive(Clone, Debug, Eq)]
pub struct Word {
    /// The names of the propositions, or of the letters. A named letter is stored as a step in which its name holds.
    pub(crate) names: Table<Proposition, String>,
    /// The distinct steps, each a disjunction that is not empty.
    pub(crate) steps: Table<StepId, Vec<Cube>>,
    /// The step at each position of the stem and one period.
    pub(crate) positions: Vec<StepId>,
    /// Less than the number of positions.
    pub(crate) stem_len: usize,
    /// Whether each step is one named letter.
    pub(crate) has_letters: bool,
    /// The unquoted names in which Spot would read a temporal operator, such as `Ga`, each with its line and column.
    pub(crate) doubtful_names: Vec<(String, (usize, usize))>,
}

/// Ignores `doubtful_names`, since it does not matter whether a name was quoted.
impl PartialEq for Word {
    fn eq(&self, other: &Self) -> bool {
        (&self.names, &self.steps, &self.positions, self.stem_len)
            == (&other.names, &other.steps, &other.positions, other.stem_len)
    }
}

/// An infinite word as an engine finds it: letters over the joint names of the automata in question.
pub(crate) struct LassoWord {
    pub(crate) stem: Vec<Letter>,
    /// Not empty.
    pub(crate) period: Vec<Letter>,
    /// The state before each letter on an accepting run of A, if the engine knows one.
    pub(crate) run: Option<Vec<StateId>>,
}

impl LassoWord {
    /// The word of a lasso, given a letter for each label.
    pub(crate) fn along<L: Copy, M>(lasso: &Lasso<L, M>, letter: impl Fn(L) -> Letter) -> Self {
        let spell = |path: &Path<L, M>| path.iter().map(|(_, edge)| letter(edge.label)).collect();
        Self { stem: spell(&lasso.stem), period: spell(&lasso.cycle), run: None }
    }

    /// The same word, with each letter changed.
    pub(crate) fn map(&self, change: impl Fn(&Letter) -> Letter) -> Self {
        Self {
            stem: self.stem.iter().map(&change).collect(),
            period: self.period.iter().map(&change).collect(),
            run: None,
        }
    }

    /// Translates the word from the names `old` to the names `new`. A proposition that is not in `new` is dropped, and
    /// a proposition that is not in `old` is false.
    pub(crate) fn renamed(&self, old: &[impl AsRef<str>], new: &[impl AsRef<str>]) -> Self {
        let index_of: Map<&str, Proposition> =
            numbered(new.iter()).map(|(index, name)| (name.as_ref(), index)).collect();
        let renaming: Table<Proposition, _> =
            old.iter().map(|name| index_of.get(name.as_ref()).copied()).collect();
        self.map(|letter| distinct(letter.iter().filter_map(|&name| renaming[name])))
    }

    fn letter_at(&self, step: usize) -> &Letter {
        step.checked_sub(self.stem.len())
            .map_or_else(|| &self.stem[step], |later| &self.period[later % self.period.len()])
    }

    /// This word, except that the sorted `propositions` have at each step the values that they have in `other`.
    ///
    /// `None` if the least common multiple of the two periods' lengths is `LONGEST_MERGED_PERIOD` or more.
    pub(crate) fn with_values_of(&self, other: &Self, propositions: &[Proposition]) -> Option<Self> {
        let stem_len = self.stem.len().max(other.stem.len());
        let mut multiples = (self.period.len()..LONGEST_MERGED_PERIOD).step_by(self.period.len());
        let period_len = multiples.find(|multiple| multiple.is_multiple_of(other.period.len()))?;
        let is_taken = |name: &&Proposition| propositions.binary_search(name).is_ok();
        let merged = |step: usize| {
            let kept = self.letter_at(step).iter().filter(|name| !is_taken(name));
            distinct(kept.chain(other.letter_at(step).iter().filter(is_taken)).copied())
        };
        let (stem, period) =
            ((0..stem_len).map(merged).collect(), (stem_len..stem_len + period_len).map(merged).collect());
        Some(Self { stem, period, run: None }.shortened())
    }

    /// The same word, with the shortest stem and period.
    pub(crate) fn shortened(self) -> Self {
        let mut letters = [&self.stem[..], &self.period].concat();
        let stem_len = shorten(&mut letters, self.stem.len());
        Self { period: letters.split_off(stem_len), stem: letters, run: None }
    }

    /// The letter at each position of the stem and one period, with the position that follows.
    pub(crate) fn steps(&self) -> impl Iterator<Item = (&Letter, usize)> {
        let following = (1..self.stem.len() + self.period.len()).chain([self.stem.len()]);
        self.stem.iter().chain(&self.period).zip(following)
    }

    /// The public form of the word, with the shortest stem and period. Each step fixes one letter completely.
    pub(crate) fn spell(&self, joint: &Joint) -> Word {
        let mut letters = Interner::default();
        let mut positions =
            self.stem.iter().chain(&self.period).map(|letter| letters.intern(letter)).collect();
        let stem_len = shorten(&mut positions, self.stem.len());
        let letters = letters.values().iter();
        let (names, steps) = if joint.has_letters() {
            let names = letters.clone().map(|letter| joint.names[letter[0]].to_owned()).collect();
            (names, numbered(letters).map(|(name, _)| vec![vec![(name, true)]]).collect())
        } else {
            let cube = |letter: &Letter| {
                joint.names.ids().map(|name| (name, letter.binary_search(&name).is_ok())).collect()
            };
            (joint.owned_names(), letters.map(|letter| vec![cube(letter)]).collect())
        };
        Word {
            names,
            steps,
            positions,
            stem_len,
            has_letters: joint.has_letters(),
            doubtful_names: Vec::new(),
        }
    }
}

impl Word {
    /// The cubes of the step at a position.
    pub(crate) fn step(&self, position: usize) -> &[Cube] {
        &self.steps[self.positions[position]]
    }

    /// Fails if one of the `doubtful_names` is not in the automaton's `alphabet`. The user then more likely meant a
    /// temporal formula, which a step cannot contain.
    pub(crate) fn check_names(&self, alphabet: &[String]) -> Result<()> {
        let Some((name, position)) = self.doubtful_names.iter().find(|(name, _)| !alphabet.contains(name))
        else {
            return Ok(());
        };
        let cause = format!(
            "Spot reads a temporal operator in `{name}`, which a step cannot have, and the automaton has no \
             such name; if it is meant as one, put it in double quotes"
        );
        Err(Error::unsupported(cause).at(*position).in_file("word"))
    }

    /// Whether each step is one letter of the vocabulary's alphabet.
    pub(crate) fn is_concrete_for(&self, vocabulary: &Vocabulary) -> bool {
        let names: Set<&String> = self.names.iter().collect();
        let is_letter = |step: &Vec<Cube>| matches!(&step[..], [cube] if cube.len() == names.len());
        vocabulary.has_letters()
            || self.steps.iter().all(is_letter) && vocabulary.names.iter().all(|name| names.contains(name))
    }

    /// A lasso-shaped automaton with the steps as its guards. It accepts every word whose letters satisfy the steps.
    pub(crate) fn to_automaton(&self, meter: &mut Meter) -> Result<Explicit> {
        let (mut guards, mut guard_of) = (Guards::default(), Table::<StepId, _>::default());
        for cubes in self.steps.iter() {
            guard_of
                .push(guards.intern(guard::any(cubes.iter().cloned().map(guard::cube).collect(), meter)?)?);
        }
        Ok(self.lasso(Vocabulary { names: self.names.clone(), guards: Some(guards) }, &guard_of))
    }

    /// Like `to_automaton`, but over named letters if `partner` is. In that case each step must name a letter.
    pub(crate) fn to_automaton_like(&self, partner: &Vocabulary, meter: &mut Meter) -> Result<Explicit> {
        if !partner.has_letters() {
            return self.to_automaton(meter);
        }
        let letters = self.steps.iter().map(|cubes| cubes[0].iter().find(|literal| literal.1));
        let guard_of = letters.map(|letter| Some(GuardId::of_letter(letter?.0))).collect::<Option<_>>();
        let guard_of = guard_of.ok_or_else(|| Error::unsupported("a step of the word is no letter"))?;
        Ok(self.lasso(Vocabulary { names: self.names.clone(), guards: None }, &guard_of))
    }

    fn lasso(&self, vocabulary: Vocabulary, guard_of: &Table<StepId, GuardId>) -> Explicit {
        let edge = |(position, &step)| {
            [Edge {
                target: StateId::new(self.next(position)),
                marks: MarkMask::BUCHI,
                label: guard_of[step],
            }]
        };
        let rows = self.positions.iter().enumerate().map(edge).collect();
        Explicit::generalized_buchi(vocabulary, &Graph { initial: vec![StateId::FIRST], rows }, 1)
    }

    /// The same word with its propositions listed in the order of `model`, if both words have the same propositions.
    pub(crate) fn in_order_of(&self, model: &Self) -> Self {
        let indices: Map<&String, Proposition> =
            model.names.entries().map(|(index, name)| (name, index)).collect();
        let renaming: Option<Renaming> = self.names.iter().map(|name| indices.get(name).copied()).collect();
        let mut word = self.clone();
        if let Some(renaming) = renaming.filter(|found| !self.has_letters && found.len() == indices.len()) {
            word.names = model.names.clone();
            for cube in word.steps.iter_mut().flatten() {
                *cube = distinct(cube.iter().map(|&(name, value)| (renaming[name], value)));
            }
        }
        word
    }

    pub(crate) fn period_len(&self) -> usize {
        self.positions.len() - self.stem_len
    }

    /// The index in `positions` for a step of the infinite word, which may lie in any repetition of the period.
    pub(crate) fn position_of(&self, step: usize) -> usize {
        let period = self.period_len();
        if step < self.stem_len { step } else { self.stem_len + (step - self.stem_len) % period }
    }

    /// The position after this one. From the end of the period, that is the start of the period.
    pub(crate) fn next(&self, position: usize) -> usize {
        if position + 1 == self.positions.len() { self.stem_len } else { position + 1 }
    }
}

/// Shortens a lasso without changing its infinite word, and returns the new length of the stem.
///
/// The period is cut to its primitive root, the shortest word of which it is a power. Then, as long as the stem and the
/// period end in the same letter, the period starts one step earlier.
fn shorten<T: PartialEq>(positions: &mut Vec<T>, mut stem_len: usize) -> usize {
    let period = &positions[stem_len..];
    let repeats =
        |&root: &usize| period.len().is_multiple_of(root) && period[root..] == period[..period.len() - root];
    let root = (1..period.len()).find(repeats).unwrap_or(period.len());
    while stem_len > 0 && positions[stem_len - 1] == positions[stem_len + root - 1] {
        stem_len -= 1;
    }
    positions.truncate(stem_len + root);
    stem_len
}

#[cfg(test)]
mod tests {
    #[test]
    fn period_is_cut_to_its_root_and_absorbs_the_stem() {
        let mut positions = vec![2, 1, 0, 1, 0, 1, 0, 1];
        assert_eq!(super::shorten(&mut positions, 4), 1);
        assert_eq!(positions, [2, 1, 0]);
        let mut positions = vec![0, 1, 0];
        assert_eq!(super::shorten(&mut positions, 0), 0);
        assert_eq!(positions, [0, 1, 0]);
    }
}
