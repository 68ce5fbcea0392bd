//! The attempts on one inclusion. Each either answers, or names those that it has opened the way for.

use std::sync::Mutex;

use super::attempt::{Answer, Attempt, Outcome};
use super::context::{Context, Question};
use super::options::{Engine, Options};
use super::race;
use super::stats::Stats;
use crate::automaton::Automaton;
use crate::engine::reference;
use crate::normalize::Normal;
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::support::parallel::lock;

/// A left side is a large system if it has this many states and edges, and is this many times as large as the right.
const LARGE_SYSTEM: usize = 1 << 16;
const LARGE_SYSTEM_RATIO: usize = 256;
/// The FORQ search needs about this many head starts just to copy and normalise a large system.
const LARGE_SYSTEM_HEAD_STARTS: usize = 16;

pub(crate) fn decide(
    question: Question,
    options: &Options,
    budget: &Budget,
    stats: &mut Stats,
) -> Result<Answer> {
    let context = Context {
        question,
        options,
        budget,
        stats: Mutex::new(stats),
        counts: Default::default(),
        spare_threads: Default::default(),
    };
    let (answer, reason) = race::run(context.attempts(), || options.thread_count(), &context.spare_threads)?;
    budget.report(|progress| progress.lacks_only_certificate = false);
    context.note(reason.to_owned());
    lock(&context.stats).add(&context.counts);
    Ok(answer)
}

impl Context<'_> {
    /// The engine that is likely to answer first gets a head start, and most pairs end within that.
    fn attempts(&self) -> Vec<Attempt<'_>> {
        let Question { left, right, prepared } = self.question;
        let head_start = self.head_start(left.graph.size() + right.graph.size());
        let needs_unfolding = |side: &Automaton| side.is_alternating() || !side.is_generalized_buchi();
        let is_large_system = left.graph.size() > LARGE_SYSTEM.max(LARGE_SYSTEM_RATIO * right.graph.size());
        let simulation = |delay| self.simulation().map(|attempt| attempt.after(delay));
        let attempts = match self.options.engine {
            Engine::Reference => [Some(self.reference()), None, None],
            Engine::Forq => [Some(self.normalise()), None, None],
            Engine::Product => [
                Some(self.product()),
                simulation(if is_large_system { LARGE_SYSTEM_HEAD_STARTS * head_start } else { head_start }),
                None,
            ],
            Engine::Auto if is_large_system && !self.options.certifies => [
                Some(self.product()),
                Some(self.normalise().after(LARGE_SYSTEM_HEAD_STARTS * head_start)),
                None,
            ],
            Engine::Auto if needs_unfolding(left) || needs_unfolding(right) || prepared.is_some() => {
                [Some(self.product()), simulation(head_start / 2), Some(self.normalise().after(head_start))]
            }
            Engine::Auto => [Some(self.normalise()), Some(self.product().after(2 * head_start)), None],
        };
        attempts.into_iter().flatten().collect()
    }

    fn reference(&self) -> Attempt<'_> {
        Attempt::new("reference", async move {
            if self.options.certifies {
                return Err(Error::unsupported("the reference engine writes no certificates"));
            }
            let (Question { left, right, .. }, meter) = (self.question, &mut self.meter());
            let (left, right) = (Normal::plain(left, meter).await?, Normal::plain(right, meter).await?);
            let found = reference::spelled_out::counterexample(&left, &right, meter)?;
            Ok(Outcome::Answer(
                found.map_or(Answer::Included(Vec::new()), Answer::Refuted),
                "the reference engine decided",
            ))
        })
    }
}
