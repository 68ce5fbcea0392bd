//! Decides one inclusion between operands as they were read, and replays any counterexample on both before returning
//! it.
//!
//! A counterexample that fails the replay is reported as an internal error, never as a verdict.

use crate::decide::stats::Stats;
use crate::decide::{self, Conclusion, Preparation};
use crate::model::Operand;
use crate::model::realphabet::comparable;
use crate::model::vocabulary::Joint;
use crate::model::word::Word;
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::support::meter::Meter;
use crate::support::settings::Settings;
use crate::trusted::certificate::Proof;
use crate::trusted::replay;
use crate::trusted::replay::membership::accepts_along;

pub(super) enum Confirmed {
    Refuted(Word),
    Included(Vec<Proof>),
}

/// Replays the word on the automaton as it was read. Fails unless the automaton accepts the word exactly if `expected`
/// is true.
pub(super) fn confirm(word: &Word, automaton: &Operand, expected: bool, budget: &Budget) -> Result<()> {
    budget.enter("replaying");
    expect(replay::accepts(automaton, word, &mut Meter::new(budget))? == expected)
}

fn expect(replays: bool) -> Result<()> {
    match replays {
        true => Ok(()),
        false => Err(Error::internal("a counterexample does not replay")),
    }
}

/// Decides whether the second operand includes the first. `prepared` is what earlier questions have found out about the
/// second.
pub(super) fn decide(
    as_read: [&Operand; 2],
    prepared: Option<&Preparation>,
    settings: Settings,
    budget: &Budget,
    stats: &mut Stats,
) -> Result<Confirmed> {
    budget.check()?;
    let [left, right] = &comparable(as_read)?;
    // `comparable` may have rewritten the right side to match this left side. The preparation is not valid for the
    // rewritten side.
    let prepared = prepared.filter(|_| right.is_same_as(as_read[1]));
    match decide::decide([left, right], prepared, settings, budget, stats)? {
        Conclusion::Included(proof) => Ok(Confirmed::Included(Vec::from_iter(proof))),
        Conclusion::Refuted(found) => {
            let word = found.spell(&Joint::new(&[left.vocabulary(), right.vocabulary()])?);
            match (left, &found.run) {
                (Operand::Explicit(left), Some(run)) => {
                    expect(accepts_along(left, &word, run, found.stem.len(), &mut Meter::new(budget))?)?
                }
                _ => confirm(&word, left, true, budget)?,
            }
            confirm(&word, right, false, budget)?;
            Ok(Confirmed::Refuted(word))
        }
    }
}
