//! Runs the reference engine on two automata, by spelling out every letter.

use super::inclusion::{Answer, spell};
use crate::automaton::word::Letter;
use crate::engine::Counterexample;
use crate::engine::reference::{self, Explicit, Structural};
use crate::logic::guard;
use crate::logic::vocabulary::Joint;
use crate::normalize::Normal;
use crate::support::budget::Meter;
use crate::support::error::{Error, Result};
use crate::support::limits;

/// Both automata have one mark.
pub(super) fn decide(left: &Normal, right: &Normal, meter: &mut Meter) -> Result<Answer> {
    let joint = Joint::new(&[&left.vocabulary, &right.vocabulary])?;
    let count = joint.names.len();
    if !joint.has_letters() && count > limits::REFERENCE_PROPOSITIONS {
        return Err(Error::too_large(
            "propositions for the reference engine",
            limits::REFERENCE_PROPOSITIONS,
        ));
    }
    let (left, right) = (explicit(left, &joint, 0, meter)?, explicit(right, &joint, 1, meter)?);
    let is_member = |stem: &[usize], period: &[usize]| right.accepts(stem, period);
    let Some((stem, period)) =
        reference::counterexample(&left, &Structural::new(&right), is_member, meter.budget)?
    else {
        return Ok(Answer::Included(Vec::new()));
    };
    let letter = |&letter: &usize| -> Letter {
        if joint.has_letters() {
            vec![letter as u32]
        } else {
            (0..count as u32).filter(|p| letter >> p & 1 == 1).collect()
        }
    };
    let found = Counterexample {
        stem: stem.iter().map(letter).collect(),
        period: period.iter().map(letter).collect(),
    };
    Ok(Answer::Refuted(spell(&joint, &found)))
}

/// A letter is its place among the joint names, or has a bit for each joint proposition.
fn explicit(normal: &Normal, joint: &Joint, side: usize, meter: &mut Meter) -> Result<Explicit> {
    let (places, graph) = (&joint.parts[side].1, &normal.buchi.graph);
    let mut edges = Vec::new();
    for (source, edge) in graph.sourced_edges() {
        let letters: Vec<usize> = match &normal.vocabulary.guards {
            None => vec![places[edge.label as usize] as usize],
            Some(guards) => (0..1 << joint.names.len())
                .filter(|letter| guard::holds(&guards[edge.label], |p| letter >> places[p as usize] & 1 == 1))
                .collect(),
        };
        meter.tick(16 * letters.len())?;
        edges.extend(
            letters.iter().map(|&letter| (source as usize, letter, edge.target as usize, edge.marks != 0)),
        );
    }
    Ok(Explicit::new(&graph.initial.iter().map(|&state| state as usize).collect::<Vec<_>>(), &edges))
}
