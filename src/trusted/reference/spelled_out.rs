//! Runs the reference engine of `mod.rs` on two automata with guards.
//!
//! That engine needs explicit letters, so each edge is replaced by one edge for each letter of its guard. There are
//! exponentially many letters in the number of propositions, so that number is limited.

use super::{Explicit, Structural};
use crate::model::guard::{self, Letter, Proposition};
use crate::model::vocabulary::Joint;
use crate::model::word::LassoWord;
use crate::support::error::{Error, Result};
use crate::support::id::Id;
use crate::support::limits;
use crate::support::meter::{Meter, cost};
use crate::trusted::normalize::Normal;

/// Both automata have one mark.
pub(crate) fn counterexample(left: &Normal, right: &Normal, meter: &mut Meter) -> Result<Option<LassoWord>> {
    meter.budget.enter("reference engine");
    let joint = Joint::new(&[&left.vocabulary, &right.vocabulary])?;
    if !joint.has_letters() && joint.names.len() > limits::REFERENCE_PROPOSITIONS {
        return Err(Error::too_large(
            "propositions for the reference engine",
            limits::REFERENCE_PROPOSITIONS,
        ));
    }
    let (left, right) = (explicit(left, &joint, 0, meter)?, explicit(right, &joint, 1, meter)?);
    let is_member = |stem: &[usize], period: &[usize]| {
        meter.budget.count(["reference engine", "lassos tested"], 1);
        right.accepts(stem, period)
    };
    let found = super::counterexample(&left, &Structural::new(&right), is_member, meter.budget)?;
    let letter = |letter: usize| -> Letter {
        match joint.has_letters() {
            true => vec![Proposition::new(letter)],
            false => joint.names.ids().filter(|name| letter >> name.index() & 1 == 1).collect(),
        }
    };
    let spell = |word: Vec<usize>| word.into_iter().map(letter).collect();
    Ok(found.map(|(stem, period)| LassoWord { stem: spell(stem), period: spell(period), run: None }))
}

/// The automaton over numbered letters. If the alphabet is a list of named letters, a letter's number is its index
/// among the names of both sides. Otherwise the number has one bit for each proposition of either side.
fn explicit(normal: &Normal, joint: &Joint, side: usize, meter: &mut Meter) -> Result<Explicit> {
    let (indices, graph) = (&joint.parts[side].1, &normal.buchi.graph);
    let mut edges = Vec::new();
    for (source, edge) in graph.sourced_edges() {
        let letters: Vec<usize> = match &normal.vocabulary.guards {
            None => vec![indices[edge.label.letter()].index()],
            Some(guards) => (0..1 << joint.names.len())
                .filter(|letter| {
                    guard::holds(&guards[edge.label], |name| letter >> indices[name].index() & 1 == 1)
                })
                .collect(),
        };
        meter.tick(cost::LOOK_UP * letters.len())?;
        edges.extend(
            letters
                .iter()
                .map(|&letter| (source.index(), letter, edge.target.index(), !edge.marks.is_empty())),
        );
    }
    Ok(Explicit::new(&graph.initial.iter().map(|state| state.index()).collect::<Vec<_>>(), &edges))
}
