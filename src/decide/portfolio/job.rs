//! An attempt at work, and what can come of it.

use super::attempt::Attempt;
use crate::decide::event::Event;
use crate::model::word::LassoWord;
use crate::support::error::Result;
use crate::support::step::Task;
use crate::trusted::certificate::Proof;

pub(crate) enum Conclusion {
    Refuted(LassoWord),
    /// With its proof, if that was recorded.
    Included(Option<Proof>),
}

impl Conclusion {
    pub(crate) fn into_counterexample(self) -> Option<LassoWord> {
        if let Self::Refuted(word) = self { Some(word) } else { None }
    }
}

pub(super) enum Outcome<'a> {
    /// With how it was reached.
    Concluded(Conclusion, Event),
    GaveUp,
    /// These go on in its place, with its weight. Each replaces the running job of the same attempt, if there is one.
    Continue(Vec<Job<'a>>),
    /// No other attempt can win against this job.
    TakeOver(Job<'a>),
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
    /// The turns that its rivals get before it starts.
    pub(super) delay: usize,
}

impl<'a> Job<'a> {
    /// The state of the work takes many kilobytes, and most jobs never start, so it is made only then.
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
