//! Defines a *job*, which is an attempt set up as a task that the race can pause, and the ways in which a job can end.

use super::attempt::Attempt;
use crate::decide::event::Event;
use crate::model::word::LassoWord;
use crate::support::error::Result;
use crate::support::step::Task;
use crate::trusted::certificate::Proof;

pub(crate) enum Conclusion {
    /// Its propositions are those of `Joint::new` on the two sides, in which those of A keep their indices.
    Refuted(LassoWord),
    /// The inclusion holds. The proof is present only if it was recorded for a certificate.
    Included(Option<Proof>),
}

impl Conclusion {
    pub(crate) fn into_counterexample(self) -> Option<LassoWord> {
        if let Self::Refuted(word) = self { Some(word) } else { None }
    }
}

pub(super) enum Outcome<'a> {
    /// The job has the answer. The event says how it was reached.
    Concluded(Conclusion, Event),
    GaveUp,
    /// The job is succeeded by these jobs, which inherit its share of the turns. Each replaces the running job of the
    /// same attempt, if there is one.
    Continue(Vec<Job<'a>>),
    /// All other jobs are cancelled in favour of this one, because none of them could be faster.
    TakeOver(Job<'a>),
    /// These attempts cannot win, and are dropped.
    Cancel(Vec<Attempt>),
}

impl Outcome<'_> {
    pub(super) fn included(how: Event) -> Self {
        Self::Concluded(Conclusion::Included(None), how)
    }

    pub(super) fn refuted(word: LassoWord, how: Event) -> Self {
        Self::Concluded(Conclusion::Refuted(word), how)
    }
}

pub(super) struct Job<'a> {
    pub(super) attempt: Attempt,
    pub(super) task: Task<'a, Outcome<'a>>,
    /// How many turns the other jobs get before this job starts.
    pub(super) delay: usize,
}

impl<'a> Job<'a> {
    /// Takes a closure and not a future, because the future takes many kilobytes and most jobs never start. The future
    /// is created in the job's first turn.
    pub(super) fn new<Work: Future<Output = Result<Outcome<'a>>> + Send + 'a>(
        attempt: Attempt,
        work: impl FnOnce() -> Work + Send + 'a,
    ) -> Self {
        Self { attempt, task: Box::pin(async move { Box::pin(work()).await }), delay: 0 }
    }

    pub(super) fn after(self, turns: usize) -> Self {
        Self { delay: self.delay + turns, ..self }
    }
}
