//! Reduces an automaton by simulation, and writes several automata as HOA or .ba files over one shared alphabet.

use std::collections::BTreeSet;

use crate::alphabet::classes::{self, Classes, JointGuard};
use crate::format::ba::write::write_ba;
use crate::format::hoa;
use crate::model::guard::Proposition;
use crate::model::vocabulary::{GuardId, Joint, Vocabulary};
use crate::model::{Explicit, Leaf};
use crate::reduce::{self, Direction};
use crate::support::error::{Error, Result};
use crate::support::id::Id;
use crate::support::meter::Meter;
use crate::support::settings::Settings;
use crate::support::step::finish;
use crate::tableau::explicit;
use crate::trusted::normalize::Normal;
use crate::trusted::translation::automaton_of;

/// Reduces an automaton by forward and backward simulation, for at most this many `turns`.
pub(crate) fn reduced(
    normal: &Normal,
    turns: usize,
    class_steps: usize,
    meter: &mut Meter,
) -> Result<Explicit> {
    meter.budget.enter("reducing");
    let directions = [Direction::Forward, Direction::Backward];
    let (guards, buchi) =
        reduce::reduced(&normal.vocabulary, &normal.buchi, &directions, turns, class_steps, meter)?;
    let vocabulary = Vocabulary { names: normal.vocabulary.names.clone(), guards };
    Ok(Explicit::generalized_buchi(vocabulary, &buchi.graph, buchi.mark_count))
}

pub(crate) fn to_hoa(leaves: &[Leaf], meter: &mut Meter) -> Result<Vec<String>> {
    let letters = leaves.iter().filter(|leaf| leaf.vocabulary().has_letters()).flat_map(Leaf::alphabet);
    let letters: Vec<String> = letters.collect::<BTreeSet<_>>().into_iter().cloned().collect();
    let text = |leaf: &Leaf| {
        let automaton = finish(automaton_of(leaf, meter))?;
        match automaton.has_letters() {
            true => hoa::write::to_hoa(&automaton.with_letters_as_propositions(&letters)?),
            false => hoa::write::to_hoa(&automaton),
        }
    };
    of_one_kind(leaves)?.iter().map(text).collect()
}

pub(crate) fn to_ba(automata: &[Leaf], settings: Settings, meter: &mut Meter) -> Result<Vec<String>> {
    let automata = of_one_kind(automata)?;
    let listed = automata.iter().map(|automaton| finish(explicit(automaton, settings, meter)));
    let listed = listed.collect::<Result<Vec<_>>>()?;
    let normals =
        listed.iter().map(|automaton| finish(Normal::plain(automaton, meter))).collect::<Result<Vec<_>>>()?;
    let joint = Joint::new(&normals.iter().map(|normal| &*normal.vocabulary).collect::<Vec<_>>())?;
    let too_many = || Error::too_large("minterm classes, or the work to list them", classes::FEW_CLASSES);
    let classes = finish(Classes::few(&joint, classes::PATIENT, meter))?.ok_or_else(too_many)?;
    let names = match joint.has_letters() {
        true => joint.owned_names().into_vec(),
        false => (0..classes.witnesses.len() + usize::from(classes.has_rest))
            .map(|class| format!("c{class}"))
            .collect(),
    };
    let (names, mut texts, mut first_guard) = (names.into(), Vec::new(), JointGuard::FIRST);
    for normal in &normals {
        let letters = |guard: GuardId| {
            classes.of_guard[first_guard.plus(guard.index())]
                .iter()
                .map(|class| Proposition::new(class.index()))
        };
        texts.push(write_ba(&normal.buchi.graph, letters, &names, meter)?);
        first_guard = first_guard.plus(normal.vocabulary.guard_count());
    }
    Ok(texts)
}

/// Gives all leaves the same kind of alphabet: if any of them has propositions, the named letters of the others are
/// turned into propositions.
fn of_one_kind(leaves: &[Leaf]) -> Result<Vec<Leaf>> {
    let Some(partner) = leaves.iter().find(|leaf| !leaf.vocabulary().has_letters()) else {
        return Ok(leaves.to_vec());
    };
    let with_propositions = |leaf: &Leaf| match leaf {
        Leaf::Explicit(automaton) if automaton.has_letters() => {
            Ok(automaton.over_propositions_of(&partner.clone().into())?.into())
        }
        _ => Ok(leaf.clone()),
    };
    leaves.iter().map(with_propositions).collect()
}
