//! Builds the union of several automata or formulas, so that they can be the right side of one inclusion.
//!
//! Automata are put side by side in one graph, where each keeps its own acceptance condition.

use std::sync::Arc;

use crate::graph::Edge;
use crate::model::acceptance::{Acceptance, Atom, Mark, Term};
use crate::model::guard;
use crate::model::vocabulary::{GuardId, Guards, Joint, Vocabulary};
use crate::model::{Destination, Explicit, Expression, Fork, Formula, Leaf, Notes, Operand, Origin};
use crate::support::error::{Error, Result};
use crate::support::id::Id;
use crate::support::meter::Meter;
use crate::support::step::finish;
use crate::support::table::Table;
use crate::trusted::translation::automaton_of;

/// An operand that accepts a word iff at least one of the parts does.
pub(crate) fn union(parts: &[Operand], meter: &mut Meter) -> Result<Operand> {
    // Named letters cannot be turned into guards in advance: the guard of a letter depends on all propositions of the
    // question, and each left side may bring new propositions.
    if parts.iter().any(Operand::has_letters) && parts.iter().any(|part| matches!(part, Operand::Formula(_)))
    {
        return Err(Error::unsupported("a union cannot mix .ba files and formulas"));
    } else if parts.iter().any(|part| part.has_letters() != parts[0].has_letters()) {
        return Err(Error::unsupported(
            "a union cannot mix .ba files and HOA files; convert them together first",
        ));
    }
    match parts {
        [only @ Operand::Expression(_)] => Ok(only.clone()),
        [_, _, ..] if parts.iter().any(Operand::depends_on_partner) => {
            Ok(Expression::joined(parts, false).into())
        }
        _ => Ok(union_of_leaves(&Vec::from_iter(parts.iter().filter_map(Operand::to_leaf)), meter)?.into()),
    }
}

/// The union as a formula if all parts are formulas, and otherwise as an automaton.
pub(crate) fn union_of_leaves(parts: &[Leaf], meter: &mut Meter) -> Result<Leaf> {
    if parts.len() <= 1 {
        return Ok(parts.first().map_or_else(|| Explicit::nothing().into(), Leaf::with_used_marks));
    } else if let Some(formulas) = parts.iter().map(Leaf::as_formula).collect::<Option<Vec<_>>>() {
        return Ok(Formula::disjunction(&formulas)?.into());
    }
    let automata = parts.iter().map(|part| Ok(finish(automaton_of(part, meter))?.with_used_marks()));
    Ok(side_by_side(&automata.collect::<Result<Vec<_>>>()?, meter)?.into())
}

fn side_by_side(parts: &[Arc<Explicit>], meter: &mut Meter) -> Result<Explicit> {
    let first = &parts[0];
    let (vocabulary, guards) = joint_vocabulary(parts, meter)?;
    // The binary code for the letters of a large .ba file is valid only over exactly the propositions of that code.
    let is_coded_alike = parts.iter().all(|part| part.alphabet() == first.alphabet());
    let notes = Notes {
        coded_letters: if is_coded_alike { first.notes.coded_letters.clone() } else { Vec::new() },
        // The union has no file name, since an error about it cannot be blamed on a single file.
        file: String::new(),
        origins: Vec::new(),
        ..first.notes.clone()
    };
    let mut union = Explicit {
        vocabulary,
        notes,
        mark_count: 0,
        acceptance: Acceptance::any(Vec::new()),
        ..Explicit::nothing()
    };
    parts.iter().zip(&guards).for_each(|(part, guards)| append(&mut union, part, guards));
    Ok(union)
}

/// Adds a copy of `part` to the union. Its marks are renumbered to follow those already in the union.
///
/// All its edges also get one fresh mark, which its condition requires infinitely often. Otherwise a run in another
/// part could satisfy that condition, for example by never seeing the mark of a `Fin`.
fn append(union: &mut Explicit, part: &Explicit, guards: &Table<GuardId, GuardId>) {
    let (states, conjunctions, sets, marks) =
        (union.graph.len(), union.conjunctions.len(), union.mark_sets.len(), union.mark_count);
    let origins = part.origins().into_iter();
    union
        .notes
        .origins
        .extend(origins.map(|origin| Origin { first_state: origin.first_state.plus(states), ..origin }));
    let own_mark = Mark::new(marks + part.mark_count);
    let moved = |destination: Destination| match destination.fork() {
        Fork::One(state) => Destination::of(Fork::One(state.plus(states))),
        Fork::All(conjunction) => Destination::of(Fork::All(conjunction.plus(conjunctions))),
    };
    union.graph.initial.extend(part.graph.initial.iter().copied().map(moved));
    for row in part.graph.rows.iter() {
        union.graph.rows.push_all(row.iter().map(|edge| Edge {
            target: moved(edge.target),
            marks: edge.marks.plus(sets),
            label: guards[edge.label],
        }));
    }
    for conjunction in part.conjunctions.iter() {
        union.conjunctions.push_all(conjunction.iter().map(|state| state.plus(states)));
    }
    for set in part.mark_sets.iter() {
        union.mark_sets.push_all(set.iter().map(|mark| mark.plus(marks)).chain([own_mark]));
    }
    let accepts = Acceptance::all(vec![
        Acceptance::leaf(Term::Inf(Atom::plain(own_mark))),
        part.acceptance.shifted(marks),
    ]);
    union.acceptance = Acceptance::any(vec![union.acceptance.clone(), accepts]);
    union.mark_count = own_mark.index() + 1;
}

/// One vocabulary for all parts, and for each part the new id of each guard.
fn joint_vocabulary(
    parts: &[Arc<Explicit>],
    meter: &mut Meter,
) -> Result<(Vocabulary, Vec<Table<GuardId, GuardId>>)> {
    let joint = Joint::new(&parts.iter().map(|part| &part.vocabulary).collect::<Vec<_>>())?;
    if joint.has_letters() {
        let letters =
            joint.parts.iter().map(|(_, indices)| indices.iter().copied().map(GuardId::of_letter).collect());
        return Ok((Vocabulary { names: joint.owned_names(), guards: None }, letters.collect()));
    }
    let (aligned, mut guards) =
        (joint.aligned(meter)?.ok_or_else(guard::no_common_order)?, Guards::default());
    let new_ids = aligned
        .guards
        .iter()
        .map(|of_part| of_part.iter().map(|guard| guards.intern(guard.clone())).collect())
        .collect::<Result<_>>()?;
    let names = aligned.propositions.iter().map(|&index| joint.names[index].to_owned()).collect();
    Ok((Vocabulary { names, guards: Some(guards) }, new_ids))
}
