//! The subgraphs of B in which accepting runs can end, each with its Safra automaton.
//!
//! A run meets an Emerson-Lei condition by taking the edges of some `Inf` atoms infinitely often, and those of some
//! `Fin` atoms only finitely often. The former atoms are *required* and the latter *banned*. A *part* is an SCC of B
//! without the banned edges, together with the required atoms. It is built when an accepting run first ends in it.

use std::sync::Arc;

use super::complement::Complement;
use super::regions::{Condition, Reason, Region};
use super::right::{Right, RightEdge};
use super::safra::{Multiplied, SafraAutomaton, Slice, SliceId, Slices, Trees};
use super::subsets::StepId;
use crate::graph::StateId;
use crate::graph::components::{ComponentId, Components};
use crate::model::acceptance::Atom;
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::intern::Interner;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// A part, its edges that each step of the subset construction takes (the step's *slice*), and its Safra automaton.
struct Part {
    banned: Vec<Atom>,
    /// The SCCs of B without the edges of the `banned` atoms.
    components: Arc<Components>,
    component: ComponentId,
    slices: Interner<SliceId, Slice>,
    slice_of: Table<StepId, Option<SliceId>>,
    safra: SafraAutomaton,
}

/// All parts that have come up so far. They depend on B alone, and serve one question after another.
#[derive(Default)]
pub(super) struct Parts {
    components: Map<Vec<Atom>, Arc<Components>>,
    parts: Map<(Reason, ComponentId), Part>,
}

fn is_allowed(edge: &RightEdge, banned: &[Atom], right: &Right) -> bool {
    !banned.iter().any(|atom| atom.covers(&right.condition.mark_sets[edge.marks]))
}

impl Parts {
    /// The product of the region with the Safra automaton of one part: the part that contains `state`, and whose banned
    /// and required atoms are those of `reason`.
    pub(super) async fn multiply_with_safra(
        &mut self,
        state: StateId,
        reason: Reason,
        region: &Region<StepId>,
        condition: &Condition,
        complement: &Complement,
        meter: &mut Meter<'_>,
    ) -> Result<(Multiplied, &SafraAutomaton)> {
        let part = self.part(state, reason, &complement.subsets.right, meter);
        meter.charge(region.graph.size());
        for edge in region.graph.edges() {
            if part.slice_of.grown_to(edge.label).is_none() {
                part.slice_of[edge.label] =
                    Some(part.slices.intern(part.slice(edge.label, complement, meter)));
                meter.pause().await?;
            }
        }
        let Part { safra, slices, slice_of, .. } = part;
        let slices = Slices { of_step: slice_of, all: slices.values() };
        Ok((safra.product(region, condition, slices, meter).await?, safra))
    }

    fn part(&mut self, state: StateId, reason: Reason, right: &Right, meter: &mut Meter) -> &mut Part {
        let components = self.components.entry(reason.banned.clone()).or_insert_with(|| {
            meter.charge(2 * right.graph.pass_cost());
            Arc::new(Components::of_edges(&right.graph, |edge| is_allowed(edge, &reason.banned, right)))
        });
        self.parts.entry((reason, components.of(state))).or_insert_with_key(|(reason, component)| {
            // If edges are banned, a simulating run may leave this part for another in the same SCC of B. The trees
            // could then lose an accepting run, so they do without the simulation.
            let order = right.order.clone().filter(|_| reason.banned.is_empty());
            Part {
                banned: reason.banned.clone(),
                components: components.clone(),
                component: *component,
                slices: Interner::default(),
                slice_of: Table::default(),
                safra: SafraAutomaton::new(Trees::new(reason.required.clone(), &right.condition, order)),
            }
        })
    }
}

impl Part {
    fn slice(&self, step: StepId, complement: &Complement, meter: &mut Meter) -> Slice {
        let Complement { subsets, alphabet, .. } = complement;
        let has = |state: &StateId| self.components.of(*state) == self.component;
        let stays = |edge: &RightEdge| has(&edge.target) && is_allowed(edge, &self.banned, &subsets.right);
        let (before, after) = (subsets.steps[step].0, subsets.step_targets[step]);
        meter.charge(4 * cost::LOOK_UP + 2 * subsets.sets.len(before));
        let mut edges = Vec::new();
        for source in subsets.sets.view(before).iter().filter(has) {
            meter.charge(cost::VISIT * subsets.right.graph.out(source).len());
            edges.extend(
                subsets.taken(source, step, alphabet).filter(stays).map(|edge| (source, edge.labelled(()))),
            );
        }
        Slice::new(edges, subsets.sets.view(after).iter().filter(has).collect())
    }
}
