//! Decides a question about expressions, with a race for each inclusion that they come down to.

use super::decider::Question;
use super::event::Event;
use super::job::Conclusion;
use super::past;
use super::preparation::Preparation;
use super::stats::Stats;
use crate::decide::compose;
use crate::model::{Leaf, Operand};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::meter::Meter;
use crate::support::settings::Settings;

pub(crate) fn decide(
    [left, right]: [&Operand; 2],
    prepared: Option<&Preparation>,
    settings: Settings,
    budget: &Budget,
    stats: &mut Stats,
) -> Result<Conclusion> {
    if let [Some(left), Some(right)] = &[left.to_leaf(), right.to_leaf()] {
        return past::decide(Question { left, right, prepared }, settings, budget, stats);
    }
    let uncertified = settings.without_certificate();
    // There can be very many inclusions, so only the steps of the last are kept.
    let (mut inclusions, mut states, mut last) = (0, [0; 2], Stats::default());
    let ask = &mut |left: &Leaf, right: &Leaf| {
        inclusions += 1;
        states = [left, right].map(|side| side.as_explicit().map_or(0, |automaton| automaton.state_count()));
        last.forget_steps();
        let conclusion =
            past::decide(Question { left, right, prepared: None }, uncertified, budget, &mut last)?;
        budget.enter("composing");
        Ok(if let Conclusion::Refuted(word) = conclusion { Some(word) } else { None })
    };
    let (word, used) = compose::counterexample([left, right], settings, ask, Meter::new(budget))?;
    for means in used {
        stats.record(Event::CompositionUsed(means));
    }
    stats.record(Event::Composed { inclusions, states });
    stats.append(last);
    Ok(word.map_or(Conclusion::Included(None), Conclusion::Refuted))
}
