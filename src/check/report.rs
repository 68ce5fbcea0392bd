//! What a question returns.

use std::fmt;

use crate::automaton::word::Word;
use crate::certificate::Certificate;

/// The answer to a question.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Yes: included, equivalent, empty or universal.
    Holds,
    /// No, as this word shows. It has been replayed on the automata as they were read.
    Refuted(Word),
}

impl Verdict {
    /// Whether the answer is yes.
    pub fn holds(&self) -> bool {
        *self == Verdict::Holds
    }

    /// The word that shows a negative answer.
    pub fn counterexample(&self) -> Option<&Word> {
        if let Verdict::Refuted(word) = self { Some(word) } else { None }
    }
}

/// One of the two automata of a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Side {
    /// The first.
    Left,
    /// The second.
    Right,
}

/// A verdict, and how it came about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The answer.
    pub verdict: Verdict,
    /// Which automaton accepts the counterexample to an equivalence.
    pub accepted_by: Option<Side>,
    /// The evidence, if [`Checker::certify`](crate::Checker::certify) asked for it.
    pub certificate: Option<Certificate>,
    /// The steps taken, and their sizes.
    pub stats: Stats,
}

impl Report {
    pub(super) fn new(counterexample: Option<Word>, stats: Stats) -> Self {
        let verdict = counterexample.map_or(Verdict::Holds, Verdict::Refuted);
        Self { verdict, accepted_by: None, certificate: None, stats }
    }
}

/// What was done to answer a question. The texts are for people, and their wording may change.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Each step of the strategy, with its reason. The last one gave the answer.
    pub steps: Vec<String>,
    /// Minterm classes, if they were few enough to be computed once.
    pub classes: Option<usize>,
    /// Minimal stems admitted to U.
    pub minimal_stems: usize,
    /// Maximal stems admitted to W.
    pub maximal_stems: usize,
    /// Periods admitted to V.
    pub periods: usize,
    /// Accepting states whose periods were searched.
    pub anchors: usize,
    /// The most rows in a context.
    pub sources: usize,
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.steps.iter().try_for_each(|step| writeln!(f, "step: {step}"))?;
        writeln!(f, "stems: {} minimal, {} maximal", self.minimal_stems, self.maximal_stems)?;
        write!(
            f,
            "periods: {} at {} anchors, with up to {} sources",
            self.periods, self.anchors, self.sources
        )
    }
}
