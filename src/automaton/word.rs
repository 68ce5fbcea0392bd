//! The lasso word.

use super::Automaton;
use crate::logic::guard::Cube;
use crate::support::Set;
use crate::support::error::{Error, Result};
use crate::support::intern::Interner;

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
    /// Propositions or letters. A letter is a step in which its name holds.
    pub(crate) names: Vec<String>,
    /// The distinct steps, each a disjunction that is not empty.
    pub(crate) steps: Vec<Vec<Cube>>,
    /// The step at each position of the stem and one period.
    pub(crate) positions: Vec<u32>,
    /// Less than the number of positions.
    pub(crate) stem_len: usize,
    /// The names that stood without quotes where Spot reads an operator, as in `Ga`, with their places.
    pub(crate) doubtful_names: Vec<(String, (usize, usize))>,
}

/// How a name was spelt does not count.
impl PartialEq for Word {
    fn eq(&self, other: &Self) -> bool {
        (&self.names, &self.steps, &self.positions, self.stem_len)
            == (&other.names, &other.steps, &other.positions, other.stem_len)
    }
}

/// The letters that hold alone, or the propositions that are true, in one step of a word. Sorted.
pub(crate) type Letter = Vec<u32>;

impl Word {
    /// The shortest spelling of `stem period^ω`, where every step settles every name.
    pub(crate) fn spell(names: &[&str], has_letters: bool, stem: &[Letter], period: &[Letter]) -> Self {
        let mut letters = Interner::default();
        let mut positions: Vec<u32> =
            stem.iter().chain(period).map(|letter| letters.intern(letter)).collect();
        let stem_len = shorten(&mut positions, stem.len());
        let letters = letters.values().iter();
        let (names, steps) = if has_letters {
            let own =
                |(letter, place): (&&Letter, u32)| (names[letter[0] as usize], vec![vec![(place, true)]]);
            letters.zip(0..).map(own).unzip()
        } else {
            let cube = |letter: &Letter| {
                (0..names.len() as u32).map(|name| (name, letter.binary_search(&name).is_ok())).collect()
            };
            (names.to_vec(), letters.map(|letter| vec![cube(letter)]).collect())
        };
        let names = names.into_iter().map(String::from).collect();
        Self { names, steps, positions, stem_len, doubtful_names: Vec::new() }
    }

    /// Refuses a name that is more likely a temporal formula, since the automaton lacks it.
    pub(crate) fn check_names(&self, automaton: &Automaton) -> Result<()> {
        let Some((name, place)) =
            self.doubtful_names.iter().find(|(name, _)| !automaton.alphabet().contains(name))
        else {
            return Ok(());
        };
        let cause = format!(
            "Spot reads a temporal operator in `{name}`, which a step cannot have, and the automaton has no \
             such name; if it is meant as one, put it in double quotes"
        );
        Err(Error::unsupported(cause).at(*place).in_file("word"))
    }

    /// Whether each step is one letter of the automaton's alphabet.
    pub(crate) fn settles(&self, automaton: &Automaton) -> bool {
        let names: Set<&String> = self.names.iter().collect();
        let is_letter = |step: &Vec<Cube>| matches!(&step[..], [cube] if cube.len() == names.len());
        automaton.has_letters()
            || self.steps.iter().all(is_letter)
                && automaton.alphabet().iter().all(|name| names.contains(name))
    }

    /// The position that follows one.
    pub(crate) fn next(&self, position: usize) -> usize {
        if position + 1 == self.positions.len() { self.stem_len } else { position + 1 }
    }
}

/// Cuts the period to its root and lets it absorb the end of the stem. Returns the new stem's length.
fn shorten(positions: &mut Vec<u32>, mut stem_len: usize) -> usize {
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
