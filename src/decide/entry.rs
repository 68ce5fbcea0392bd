//! The entry point for deciding an inclusion, which brings the two sides into a form that the engines take.
//!
//! Two leaves go to the portfolio, after any past operators have been eliminated. If a side is an expression, the
//! refinement loop reduces the question to a series of inclusions between leaves.

use std::future::ready;

use super::event::Event;
use super::portfolio::{self, Conclusion, Inclusion, Preparation};
use super::question::Question;
use super::refinement::{Goal, Refinement};
use super::solver::Solver;
use super::stats::Stats;
use crate::model::past::future_pair;
use crate::model::vocabulary::Joint;
use crate::model::word::LassoWord;
use crate::model::{Leaf, Operand};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::meter::Meter;
use crate::support::settings::Settings;
use crate::support::step::{Task, finish};

/// Decides whether `right` accepts every word of `left`. The caller must have made the two
/// [comparable](crate::model::realphabet::comparable).
///
/// A counterexample is over the union of the names of both sides, as `Joint` numbers them. `prepared` is what earlier
/// questions have found out about `right`.
pub(crate) fn decide(
    [left, right]: [&Operand; 2],
    prepared: Option<&Preparation>,
    settings: Settings,
    budget: &Budget,
    stats: &mut Stats,
) -> Result<Conclusion> {
    match &[left.to_leaf(), right.to_leaf()] {
        [Some(left), Some(right)] => {
            decide_leaves(Inclusion { left, right, prepared }, settings, budget, stats)
        }
        _ => decide_expressions([left, right], settings.without_certificate(), budget, stats),
    }
}

/// No engine knows past operators, so each is first replaced by a fresh proposition that remembers one step.
fn decide_leaves(
    inclusion: Inclusion,
    settings: Settings,
    budget: &Budget,
    stats: &mut Stats,
) -> Result<Conclusion> {
    let Inclusion { left, right, .. } = inclusion;
    if !left.has_past() && !right.has_past() {
        return portfolio::decide(inclusion, settings, budget, stats);
    }
    let [future_left, future_right] = finish(future_pair([left, right], &mut Meter::new(budget)))?;
    let future = Inclusion { left: &future_left, right: &future_right, prepared: None };
    let Conclusion::Refuted(word) = portfolio::decide(future, settings.without_certificate(), budget, stats)?
    else {
        return Ok(Conclusion::Included(None));
    };
    let with_bits = Joint::new(&[future_left.vocabulary(), future_right.vocabulary()])?;
    let as_asked = Joint::new(&[left.vocabulary(), right.vocabulary()])?;
    Ok(Conclusion::Refuted(LassoWord {
        run: word.run.clone(),
        ..word.renamed(&with_bits.names, &as_asked.names)
    }))
}

fn decide_expressions(
    [left, right]: [&Operand; 2],
    settings: Settings,
    budget: &Budget,
    stats: &mut Stats,
) -> Result<Conclusion> {
    budget.enter("composing");
    let question = Question::of_operands(&[(left, false), (right, true)])?;
    // The loop can ask about very many inclusions, so the statistics keep the steps of the last inclusion only.
    let (mut inclusions, mut states, mut of_last) = (0, [0; 2], Stats::default());
    let mut ask = |[left, right]: [Leaf; 2]| -> Task<'_, Option<LassoWord>> {
        inclusions += 1;
        states =
            [&left, &right].map(|side| side.as_explicit().map_or(0, |automaton| automaton.state_count()));
        of_last.forget_steps();
        let inclusion = Inclusion { left: &left, right: &right, prepared: None };
        let conclusion = decide_leaves(inclusion, settings, budget, &mut of_last);
        budget.enter("composing");
        Box::pin(ready(conclusion.map(Conclusion::into_counterexample)))
    };
    let solver = Solver::new(question, Box::new(&mut ask), settings, Meter::new(budget));
    let mut refinement = Refinement::new(solver, Goal::Verdict);
    let word = finish(refinement.counterexample(&Joint::new(&[left.vocabulary(), right.vocabulary()])?))?;
    for means in refinement.into_means() {
        stats.record(Event::CompositionUsed(means));
    }
    stats.record(Event::Composed { inclusions, states });
    stats.append(of_last);
    Ok(word.map_or(Conclusion::Included(None), Conclusion::Refuted))
}
