//! The reference algorithm with a FORQ that comes from no automaton: `cargo run --example custom_forq`.
//!
//! The language is fairness: each of three processes moves infinitely often.

use std::collections::BTreeSet;

use forq::Budget;
use forq::reference::{Explicit, Forq, counterexample};

/// All stems are alike, and a period is above another if it has all its letters.
///
/// That is finite and right-monotonic. It preserves fairness, which ignores the stem and survives a
/// period with more letters. So it is suitable.
struct ByLetters;

impl Forq for ByLetters {
    type Stem = ();
    type Period = BTreeSet<usize>;

    fn stem(&self, _: &[usize]) {}

    fn period(&self, (): &(), word: &[usize]) -> BTreeSet<usize> {
        word.iter().copied().collect()
    }

    fn stem_is_below(&self, (): &(), (): &()) -> bool {
        true
    }

    fn period_is_below(&self, lower: &BTreeSet<usize>, upper: &BTreeSet<usize>) -> bool {
        lower.is_subset(upper)
    }
}

fn main() -> forq::Result<()> {
    let is_fair = |_: &[usize], period: &[usize]| (0..3).all(|process| period.contains(&process));
    let in_turn = [(0, 0, 1, true), (1, 1, 2, true), (2, 2, 0, true)];
    let may_skip = [&in_turn[..], &[(1, 2, 0, true)]].concat();
    for (name, edges) in [("in turn", &in_turn[..]), ("may skip", &may_skip)] {
        match counterexample(&Explicit::new(&[0], edges), &ByLetters, is_fair, &Budget::new())? {
            None => println!("{name}: fair"),
            Some((stem, period)) => println!("{name}: unfair after {stem:?}, repeating {period:?}"),
        }
    }
    Ok(())
}
