//! One inclusion, from the automata as read to a replayed counterexample or the tables of a proof.

use crate::automaton::Automaton;
use crate::automaton::word::Word;
use crate::certificate::codec::Numbers;
use crate::logic::vocabulary::Joint;
use crate::normalize::Normal;
use crate::strategy::options::Options;
use crate::strategy::stats::Stats;
use crate::strategy::{self, Answer, Question};
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::support::meter::Meter;

pub(super) enum Confirmed {
    Refuted(Word),
    /// Without tables unless a certificate is wanted.
    Included(Vec<Numbers>),
}

/// Fails unless the automaton, as it was read, treats the word as `expected`.
pub(super) fn confirm(word: &Word, automaton: &Automaton, expected: bool, budget: &Budget) -> Result<()> {
    budget.enter("replaying");
    match automaton.replay(word, &mut Meter::new(budget))? == expected {
        true => Ok(()),
        false => Err(Error::internal("a counterexample does not replay")),
    }
}

/// `right_normal` is the normal form of `right`, if that is at hand.
pub(super) fn decide(
    [left, right]: [&Automaton; 2],
    right_normal: Option<&Normal>,
    options: &Options,
    budget: &Budget,
    stats: &mut Stats,
) -> Result<Confirmed> {
    budget.check()?;
    let right_normal = right_normal.filter(|_| left.has_letters() || !right.has_letters());
    let (left, right) = (&*left.facing(right)?, &*right.facing(left)?);
    match strategy::decide(Question { left, right, right_normal }, options, budget, stats)? {
        Answer::Included(tables) => Ok(Confirmed::Included(tables)),
        Answer::Refuted(found) => {
            let word = found.spell(&Joint::new(&[&left.vocabulary, &right.vocabulary])?);
            confirm(&word, left, true, budget)?;
            confirm(&word, right, false, budget)?;
            Ok(Confirmed::Refuted(word))
        }
    }
}
