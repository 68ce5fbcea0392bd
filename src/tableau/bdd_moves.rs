//! Finds all minimal moves of a macrostate on a set of letters at once, from the BDD that `relation` builds.
//!
//! The work for each request is limited. If the limit is reached, the caller falls back on `sat_moves`.
//!
//! As there, a move is dropped only in favour of a move that leaves a subset of its obligations *and* keeps a subset of
//! its obligations in the breakpoint set.

use std::sync::Arc;

use super::circuit::Circuit;
use super::macrostates::{FoundMove, MacrostateId, Macrostates};
use super::relation::{Model, Relations};
use crate::alphabet::diagrams::{Diagram, Diagrams};
use crate::model::acceptance::MarkSetId;
use crate::support::hash::Map;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// The BDD nodes that one request may make. That takes about as long as ten SAT calls on a large formula.
const FUEL: usize = 1 << 15;
/// Past this many nodes, or about 150 MB, the relations start afresh.
const LARGEST: usize = 1 << 20;
/// After a request has run out of fuel, at most this many later requests go straight to the SAT solver.
const LONGEST_BACKOFF: usize = 1 << 12;

pub(super) struct Request<'r> {
    pub(super) macrostate: MacrostateId,
    pub(super) label: Diagram,
    /// No more moves than this are listed.
    pub(super) most: usize,
    pub(super) circuit: &'r Circuit,
    pub(super) alphabet: &'r Diagrams,
}

/// A move, as far as it does not depend on the letter.
struct Target {
    model: Model,
    macrostate: MacrostateId,
    unfulfilled: MarkSetId,
}

#[derive(Default)]
pub(super) struct BddMoves {
    relations: Relations,
    of_macrostate: Table<MacrostateId, Option<Diagram>>,
    /// The moves for each *projection*: a relation restricted to a label, with the propositions quantified out. Many
    /// pairs of a macrostate and a label have the same projection.
    of_projection: Map<Diagram, Arc<[Target]>>,
    /// The back-off: how many requests are declined after the fuel next runs out, and how many are still to be declined
    /// since it last did.
    next_backoff: usize,
    backoff_left: usize,
}

impl BddMoves {
    pub(super) fn size(&self) -> usize {
        self.relations.size()
    }

    /// The minimal moves, starting with those that leave the fewest groups unfulfilled. `None` if the moves are too
    /// many, or hard to find.
    pub(super) fn all_moves(
        &mut self,
        request: &Request,
        macrostates: &mut Macrostates,
        meter: &mut Meter,
    ) -> Option<Vec<FoundMove>> {
        if self.backoff_left > 0 {
            self.backoff_left -= 1;
            return None;
        }
        if self.size() > LARGEST {
            *self = Self::default();
        }
        self.relations.fuel = FUEL;
        let moves = self.moves(request, macrostates);
        let found = moves.as_ref().map_or(0, Vec::len);
        meter.charge(cost::DIAGRAM_NODE * (1 + 2 * found + FUEL - self.relations.fuel));
        if moves.is_some() {
            self.next_backoff /= 2;
        } else if self.relations.fuel == 0 {
            self.backoff_left = self.next_backoff;
            self.next_backoff = LONGEST_BACKOFF.min(4 * self.next_backoff + 1);
        }
        moves
    }

    fn moves(&mut self, request: &Request, macrostates: &mut Macrostates) -> Option<Vec<FoundMove>> {
        let &Request { macrostate, label, circuit, alphabet, .. } = request;
        let relation = match *self.of_macrostate.grown_to(macrostate) {
            Some(known) => known,
            None => {
                self.relations.relation(&macrostates.transitions(macrostate, circuit), circuit, alphabet)?
            }
        };
        self.of_macrostate[macrostate] = Some(relation);
        let projection = self.relations.project(label, relation, alphabet)?;
        let targets = self.targets(projection, request, macrostates)?;
        let with_letter = |target: &Target| {
            let letter = self.relations.letter(label, relation, &target.model, alphabet)?;
            Some(FoundMove { letter, target: target.macrostate, unfulfilled: target.unfulfilled })
        };
        targets.iter().map(with_letter).collect()
    }

    fn targets(
        &mut self,
        projection: Diagram,
        request: &Request,
        macrostates: &mut Macrostates,
    ) -> Option<Arc<[Target]>> {
        if let Some(known) = self.of_projection.get(&projection) {
            return Some(known.clone());
        }
        let mut targets = Vec::new();
        for model in self.relations.minimal_models(projection, request.most)? {
            let (macrostate, unfulfilled) =
                macrostates.after(&self.relations.outcomes(&model), request.circuit);
            targets.push(Target { model, macrostate, unfulfilled });
        }
        targets.sort_by_key(|target| {
            (macrostates.unfulfilled(target.unfulfilled).len(), macrostates.of(target.macrostate).len())
        });
        let targets: Arc<[Target]> = targets.into();
        self.of_projection.insert(projection, targets.clone());
        Some(targets)
    }
}
