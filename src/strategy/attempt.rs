//! What all attempts have in common.

use crate::automaton::word::LassoWord;
use crate::certificate::Proof;
use crate::support::error::Result;
use crate::support::step::Task;

/// What a turn usually counts for.
pub(super) const TURN_COST: usize = 8;

pub(crate) enum Answer {
    Refuted(LassoWord),
    Included(Proof),
}

pub(super) enum Outcome<'a> {
    /// With the reason, in words for people.
    Answer(Answer, &'static str),
    /// What is worth trying now, which may be nothing.
    Next(Vec<Attempt<'a>>),
}

/// Work that may answer the question, or open the way for other work.
pub(super) struct Attempt<'a> {
    /// A new attempt takes the place of an older one with the same name.
    pub(super) name: &'static str,
    pub(super) task: Task<'a, Outcome<'a>>,
    /// The turns that its rivals get before it starts.
    pub(super) delay: usize,
    /// What each of its turns counts for. The attempt whose turns count for least so far goes next.
    pub(super) turn_cost: usize,
}

impl<'a> Attempt<'a> {
    /// The state of the work takes many kilobytes, and most attempts never start, so it is made only then.
    pub(super) fn new<Work: Future<Output = Result<Outcome<'a>>> + Send + 'a>(
        name: &'static str,
        work: impl FnOnce() -> Work + Send + 'a,
    ) -> Self {
        Self { name, task: Box::pin(async move { Box::pin(work()).await }), delay: 0, turn_cost: TURN_COST }
    }

    /// Ends the attempt of this name.
    pub(super) fn idle(name: &'static str) -> Self {
        Self::new(name, || async { Ok(Outcome::Next(Vec::new())) })
    }

    pub(super) fn after(self, delay: usize) -> Self {
        Self { delay, ..self }
    }

    /// Gives a rival this many turns for each of its own.
    pub(super) fn with_handicap(self, handicap: usize) -> Self {
        Self { turn_cost: handicap * TURN_COST, ..self }
    }

    /// For work that takes a few passes over the input at most, and that can spare its rivals theirs.
    pub(super) fn favoured(self) -> Self {
        Self { turn_cost: 1, ..self }
    }
}
