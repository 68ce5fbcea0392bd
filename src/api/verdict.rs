//! What a question returns: a `Verdict`, inside a `Report` that adds the statistics and any certificate.

use crate::alphabet::Side;
use crate::decide::stats::Stats;
use crate::model::word::Word;
use crate::trusted::certificate::Certificate;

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
    /// Where the answer was not found in the way that was asked for, sentences that say so.
    pub notes: Vec<String>,
}

impl Report {
    pub(super) fn new(counterexample: Option<Word>, stats: Stats) -> Self {
        let verdict = counterexample.map_or(Verdict::Holds, Verdict::Refuted);
        Self { verdict, accepted_by: None, certificate: None, stats, notes: Vec::new() }
    }
}
