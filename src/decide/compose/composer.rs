//! Pieces, and what all work on them shares.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use crate::alphabet::diagrams::{Diagram, Diagrams};
use crate::graph::{Edge, Graph, MarkMask, StateId};
use crate::model::expression::Variable;
use crate::model::guard::{Proposition, Renaming};
use crate::model::vocabulary::{GuardId, Guards, Vocabulary};
use crate::model::{Explicit, Identity};
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::lists::distinct;
use crate::support::meter::{Meter, cost};
use crate::support::settings::Settings;
use crate::support::table::Table;
use crate::trusted::normalize::Buchi;

/// What only some questions need.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Means {
    LazySplit,
    Omission,
}

pub(super) struct Piece {
    /// Trimmed.
    pub(super) buchi: Buchi<Diagram>,
    /// The variables that its guards depend on, sorted.
    pub(super) support: Vec<Variable>,
}

/// A piece over a leaf's own propositions, and for each of its variables the proposition of the leaf.
pub(super) type LeafPiece = (Arc<Piece>, Renaming);

pub(super) struct Composer<'b> {
    pub(super) diagrams: Diagrams,
    pub(super) meter: Meter<'b>,
    pub(super) settings: Settings,
    /// The conjuncts of each leaf and of its negation, which are reduced once, whatever their renamings.
    pub(super) leaves: Map<(Identity, bool), Vec<LeafPiece>>,
    pub(super) used: BTreeSet<Means>,
}

impl Piece {
    pub(super) fn everything() -> Self {
        let edge = Edge { target: StateId::FIRST, marks: MarkMask::BUCHI, label: Diagram::TRUE };
        let graph = Graph { initial: vec![StateId::FIRST], rows: [[edge]].into_iter().collect() };
        Self { buchi: Buchi { graph, mark_count: 1 }, support: Vec::new() }
    }

    pub(super) fn size(&self) -> usize {
        self.buchi.graph.size()
    }

    pub(super) fn reads(&self, variable: &Variable) -> bool {
        self.support.binary_search(variable).is_ok()
    }

    /// How many of some variables it reads.
    pub(super) fn overlap(&self, variables: &[Variable]) -> usize {
        variables.iter().filter(|variable| self.reads(variable)).count()
    }
}

/// In the automata that are asked about, a variable is named by its number.
pub(super) fn names_of(variables: &[Variable]) -> Table<Proposition, String> {
    variables.iter().map(Variable::to_string).collect()
}

/// The place of a variable among some sorted ones.
pub(super) fn place_among(variables: &[Variable], variable: Variable) -> Proposition {
    Proposition::new(variables.partition_point(|&other| other < variable))
}

impl<'b> Composer<'b> {
    pub(super) fn new(settings: Settings, meter: Meter<'b>) -> Self {
        Self { diagrams: Diagrams::default(), meter, settings, leaves: Map::default(), used: BTreeSet::new() }
    }

    pub(super) fn piece(&self, buchi: Buchi<Diagram>) -> Piece {
        let mut is_seen = Table::filled(self.diagrams.len(), false);
        let labels = buchi.graph.edges().iter().map(|edge| edge.label).filter(|&label| is_seen.insert(label));
        Piece { support: distinct(self.diagrams.variables(labels.collect())), buchi }
    }

    /// The piece over plain guards, whose proposition `i` is `variables[i]`. Those are sorted, and include its support.
    pub(super) fn exported(
        &mut self,
        piece: &Piece,
        variables: &[Variable],
    ) -> Result<(Vocabulary, Buchi<GuardId>)> {
        let (mut guards, mut guard_of) = (Guards::default(), Map::<Diagram, GuardId>::default());
        for edge in piece.buchi.graph.edges() {
            if let Entry::Vacant(entry) = guard_of.entry(edge.label) {
                let guard = self.diagrams.export(edge.label, |variable| place_among(variables, variable));
                self.meter.tick(2 * cost::LOOK_UP * guard.size())?;
                entry.insert(guards.intern(guard)?);
            }
        }
        let graph = piece.buchi.graph.map(|edge| edge.labelled(guard_of[&edge.label]));
        let vocabulary = Vocabulary { names: names_of(variables), guards: Some(guards) };
        Ok((vocabulary, Buchi { graph, mark_count: piece.buchi.mark_count }))
    }

    /// The other way round: proposition `i` becomes `variables[i]`.
    pub(super) fn imported(
        &mut self,
        guards: &Guards,
        buchi: &Buchi<GuardId>,
        variables: &[Variable],
    ) -> Buchi<Diagram> {
        let mut diagram_of = Table::filled(guards.all().len(), None);
        let graph = buchi.graph.map(|edge| {
            let import = || self.diagrams.import(&guards[edge.label], |name| variables[name.index()]);
            edge.labelled(*diagram_of[edge.label].get_or_insert_with(import))
        });
        Buchi { graph, mark_count: buchi.mark_count }
    }

    pub(super) fn automaton(&mut self, piece: &Piece, variables: &[Variable]) -> Result<Explicit> {
        let (vocabulary, buchi) = self.exported(piece, variables)?;
        Ok(Explicit::generalized_buchi(vocabulary, &buchi.graph, buchi.mark_count))
    }
}
