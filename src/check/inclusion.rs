//! One inclusion, from the automata as read to a replayed counterexample or the tables of a proof.

use std::borrow::Cow;

use crate::automaton::Automaton;
use crate::automaton::word::Word;
use crate::certificate::Proof;
use crate::logic::vocabulary::Joint;
use crate::replay;
use crate::strategy::options::Options;
use crate::strategy::stats::Stats;
use crate::strategy::{self, Conclusion, Preparation, Question};
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::support::meter::Meter;

pub(super) enum Confirmed {
    Refuted(Word),
    Included(Vec<Proof>),
}

/// Fails unless the automaton, as it was read, treats the word as `expected`.
pub(super) fn confirm(word: &Word, automaton: &Automaton, expected: bool, budget: &Budget) -> Result<()> {
    budget.enter("replaying");
    expect(replay::accepts(automaton, word, &mut Meter::new(budget))? == expected)
}

fn expect(replays: bool) -> Result<()> {
    match replays {
        true => Ok(()),
        false => Err(Error::internal("a counterexample does not replay")),
    }
}

/// `prepared` is what earlier questions have found out about `right`.
pub(super) fn decide(
    [left, right]: [&Automaton; 2],
    prepared: Option<&Preparation>,
    options: &Options,
    budget: &Budget,
    stats: &mut Stats,
) -> Result<Confirmed> {
    budget.check()?;
    let [left, right] = Automaton::comparable([left, right])?;
    // A right side that has changed to face this left one is not the one that was prepared.
    let prepared = prepared.filter(|_| matches!(right, Cow::Borrowed(_)));
    let (left, right) = (&*left, &*right);
    match strategy::decide(Question { left, right, prepared }, options, budget, stats)? {
        Conclusion::Included(proof) => Ok(Confirmed::Included(Vec::from_iter(proof))),
        Conclusion::Refuted(found) => {
            let word = found.spell(&Joint::new(&[&left.vocabulary, &right.vocabulary])?);
            match &found.run {
                Some(run) => {
                    expect(left.accepts_along(&word, run, found.stem.len(), &mut Meter::new(budget))?)?
                }
                None => confirm(&word, left, true, budget)?,
            }
            confirm(&word, right, false, budget)?;
            Ok(Confirmed::Refuted(word))
        }
    }
}
