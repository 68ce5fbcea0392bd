//! The algorithm of Doveri, Ganty and Mazzocchi (CAV 2022) as their figure has it, over explicit letters.
//!
//! It is the yardstick for the tuned engine, and a place to try other FORQs: like the paper's theorem, it
//! works for any language that has a membership test and a suitable [`Forq`].
//!
//! ```
//! use forq::Budget;
//! use forq::reference::{Explicit, Structural, counterexample};
//!
//! let anything = Explicit::new(&[0], &[(0, 0, 0, true), (0, 1, 0, true)]);
//! let often_one = Explicit::new(&[0], &[(0, 0, 0, false), (0, 1, 0, true)]);
//! let accepts = |stem: &[usize], period: &[usize]| often_one.accepts(stem, period);
//! let found = counterexample(&anything, &Structural::new(&often_one), accepts, &Budget::new())?;
//! assert_eq!(found, Some((vec![], vec![0])));
//! # Ok::<(), forq::Error>(())
//! ```

// The algorithm is in this file. `spelled_out` runs it on automata with guards, by listing their letters.
pub(crate) mod spelled_out;

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::support::budget::Budget;
use crate::support::error::Result;

/// A family of right quasiorders: one on stems, and for each stem one on periods.
///
/// Words are compared through keys, which are computed once. For [`counterexample`] to be right, the
/// family must be suitable for the language, in the sense of the paper's Definition 2.
pub trait Forq {
    /// What decides how a stem compares.
    type Stem;
    /// What decides how a period compares, under one stem.
    type Period;

    /// The key of a stem.
    fn stem(&self, word: &[usize]) -> Self::Stem;
    /// The key of a period in the quasiorder of `stem`.
    fn period(&self, stem: &Self::Stem, word: &[usize]) -> Self::Period;
    /// The quasiorder on stems.
    fn stem_is_below(&self, lower: &Self::Stem, upper: &Self::Stem) -> bool;
    /// The quasiorder on the periods of one stem.
    fn period_is_below(&self, lower: &Self::Period, upper: &Self::Period) -> bool;
}

/// A Büchi automaton whose states and letters are numbers, and whose edges are accepting or not.
#[derive(Clone, Debug)]
pub struct Explicit {
    initial: BTreeSet<usize>,
    /// For each source, `(letter, target, is_accepting)`.
    edges: BTreeMap<usize, BTreeSet<(usize, usize, bool)>>,
}

impl Explicit {
    /// An edge is `(source, letter, target, is_accepting)`.
    pub fn new(initial: &[usize], edges: &[(usize, usize, usize, bool)]) -> Self {
        let mut automaton = Self { initial: initial.iter().copied().collect(), edges: BTreeMap::new() };
        for &(source, letter, target, is_accepting) in edges {
            automaton.edges.entry(source).or_default().insert((letter, target, is_accepting));
        }
        automaton
    }

    fn out(&self, state: usize) -> impl Iterator<Item = (usize, usize, bool)> {
        self.edges.get(&state).into_iter().flatten().copied()
    }

    /// Tgt: the states that a word leads to.
    pub fn target(&self, word: &[usize]) -> BTreeSet<usize> {
        self.context(&self.initial, word).into_iter().map(|(_, sink, _)| sink).collect()
    }

    /// Cxt: `(source, sink, false)` for each run on a word, and also with `true` if it takes an accepting edge.
    pub fn context(&self, sources: &BTreeSet<usize>, word: &[usize]) -> BTreeSet<(usize, usize, bool)> {
        let mut context: BTreeSet<_> = sources.iter().map(|&source| (source, source, false)).collect();
        for &letter in word {
            for (source, state, has_accepted) in std::mem::take(&mut context) {
                for (_, sink, is_accepting) in self.out(state).filter(|edge| edge.0 == letter) {
                    context.extend([(source, sink, false), (source, sink, has_accepted || is_accepting)]);
                }
            }
        }
        context
    }

    /// Whether `stem period^ω` is accepted.
    pub fn accepts(&self, stem: &[usize], period: &[usize]) -> bool {
        let after_periods = |mut states: BTreeSet<usize>| loop {
            let known = states.len();
            states.extend(self.context(&states, period).into_iter().map(|(_, sink, _)| sink));
            if states.len() == known {
                return states;
            }
        };
        let steps = self.context(&after_periods(self.target(stem)), period);
        steps.iter().any(|&(source, sink, accepts)| accepts && after_periods([sink].into()).contains(&source))
    }
}

/// The structural FORQ of an automaton, which compares targets and contexts by inclusion.
#[derive(Clone, Copy, Debug)]
pub struct Structural<'a>(&'a Explicit);

impl<'a> Structural<'a> {
    /// The FORQ is suitable for the automaton's language.
    pub fn new(automaton: &'a Explicit) -> Self {
        Self(automaton)
    }
}

impl Forq for Structural<'_> {
    type Stem = BTreeSet<usize>;
    type Period = BTreeSet<(usize, usize, bool)>;

    fn stem(&self, word: &[usize]) -> Self::Stem {
        self.0.target(word)
    }

    fn period(&self, stem: &Self::Stem, word: &[usize]) -> Self::Period {
        self.0.context(stem, word)
    }

    fn stem_is_below(&self, lower: &Self::Stem, upper: &Self::Stem) -> bool {
        lower.is_subset(upper)
    }

    fn period_is_below(&self, lower: &Self::Period, upper: &Self::Period) -> bool {
        lower.is_subset(upper)
    }
}

/// For each state, words that reach it, with their keys.
type Bases<K> = BTreeMap<usize, Vec<(Vec<usize>, K)>>;

/// Extends the words of `start` along the edges of `left` (Rcat) until each state has a basis: words that reach the
/// state, such that any other extension that reaches it is above one of them in the order `is_below`.
fn bases<K>(
    left: &Explicit,
    start: impl Iterator<Item = (usize, Vec<usize>)>,
    key: impl Fn(&[usize]) -> K,
    is_below: impl Fn(&K, &K) -> bool,
    budget: &Budget,
) -> Result<Bases<K>> {
    let (mut bases, mut pending) = (Bases::new(), start.collect::<VecDeque<_>>());
    while let Some((state, word)) = pending.pop_front() {
        budget.check()?;
        let (basis, key) = (bases.entry(state).or_default(), key(&word));
        if !basis.iter().any(|(_, kept)| is_below(kept, &key)) {
            basis.retain(|(_, kept)| !is_below(&key, kept));
            pending
                .extend(left.out(state).map(|(letter, target, _)| (target, [&word[..], &[letter]].concat())));
            basis.push((word, key));
        }
    }
    Ok(bases)
}

/// A stem and a period that `left` accepts and `is_member` refuses, unless there is none.
pub fn counterexample<F: Forq>(
    left: &Explicit,
    forq: &F,
    is_member: impl Fn(&[usize], &[usize]) -> bool,
    budget: &Budget,
) -> Result<Option<(Vec<usize>, Vec<usize>)>> {
    let empty_word = || left.initial.iter().map(|&state| (state, Vec::new()));
    let maximal = bases(left, empty_word(), |u| forq.stem(u), |a, b| forq.stem_is_below(b, a), budget)?;
    let minimal = bases(left, empty_word(), |u| forq.stem(u), |a, b| forq.stem_is_below(a, b), budget)?;
    for (&anchor, maximal) in &maximal {
        for (_, widest) in maximal {
            let accepting =
                left.out(anchor).filter(|edge| edge.2).map(|(letter, target, _)| (target, vec![letter]));
            let periods = bases(
                left,
                accepting,
                |v| forq.period(widest, v),
                |a, b| forq.period_is_below(a, b),
                budget,
            )?;
            for (period, _) in periods.get(&anchor).into_iter().flatten() {
                for (stem, _) in minimal[&anchor].iter().filter(|(_, key)| forq.stem_is_below(key, widest)) {
                    budget.check()?;
                    if !is_member(stem, period) {
                        return Ok(Some((stem.clone(), period.clone())));
                    }
                }
            }
        }
    }
    Ok(None)
}
