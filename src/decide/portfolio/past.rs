//! Decides a question with past operators as one without.

use super::decider::Question;
use super::job::Conclusion;
use super::phases;
use super::stats::Stats;
use crate::model::guard::{Letter, Proposition};
use crate::model::past::future_pair;
use crate::model::vocabulary::Joint;
use crate::model::word::LassoWord;
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::lists::distinct;
use crate::support::meter::Meter;
use crate::support::settings::Settings;
use crate::support::step::finish;

pub(super) fn decide(
    question: Question,
    settings: Settings,
    budget: &Budget,
    stats: &mut Stats,
) -> Result<Conclusion> {
    let Question { left, right, .. } = question;
    if !left.has_past() && !right.has_past() {
        return phases::decide(question, settings, budget, stats);
    }
    let [future_left, future_right] = finish(future_pair([left, right], &mut Meter::new(budget)))?;
    let future = Question { left: &future_left, right: &future_right, prepared: None };
    let uncertified = settings.without_certificate();
    let Conclusion::Refuted(word) = phases::decide(future, uncertified, budget, stats)? else {
        return Ok(Conclusion::Included(None));
    };
    let as_asked = Joint::new(&[left.vocabulary(), right.vocabulary()])?;
    let places: Map<&str, Proposition> =
        as_asked.names.entries().map(|(place, &name)| (name, place)).collect();
    let with_bits = Joint::new(&[future_left.vocabulary(), future_right.vocabulary()])?.names;
    let without_bits =
        |letter: &Letter| distinct(letter.iter().filter_map(|&name| places.get(with_bits[name]).copied()));
    Ok(Conclusion::Refuted(LassoWord { run: word.run.clone(), ..word.map(without_bits) }))
}
