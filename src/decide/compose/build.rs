//! The pieces of a subexpression that needs no complement.

use std::sync::Arc;

use super::composer::{Composer, LeafPiece, Piece};
use super::conjunction::Conjunction;
use super::guards::{Change, Changer};
use super::scoped::Scoped;
use crate::alphabet::diagrams::Diagram;
use crate::graph::{Graph, MarkMask};
use crate::model::expression::{Literal, Node, NodeId, Resolved, Variable, leaves};
use crate::model::guard::Renaming;
use crate::model::{Explicit, Leaf, Operand};
use crate::support::error::{Error, Result};
use crate::support::id::ids;
use crate::support::meter::Meter;
use crate::support::settings::{Settings, Technique};
use crate::support::step::finish;
use crate::tableau::explicit;
use crate::trusted::normalize::{Buchi, Normal};

/// An expression as one automaton over its free propositions.
pub(crate) fn built(expression: &Operand, settings: Settings, meter: &mut Meter) -> Result<Explicit> {
    meter.budget.enter("composing");
    let resolved = Resolved::new(&[(expression, false)])?;
    let (scoped, root) = Scoped::new(&resolved, settings.uses(Technique::Scoping));
    let mut composer = Composer::new(settings, meter.fork());
    let piece = composer.whole(root, &scoped)?;
    let mut free = resolved.free;
    free.sort_by_key(|&(_, variable)| variable);
    let (names, variables): (Vec<String>, Vec<Variable>) = free.into_iter().unzip();
    let mut automaton = composer.automaton(&piece, &variables)?;
    automaton.vocabulary.names = names.into();
    automaton.notes = expression.notes().clone();
    Ok(automaton)
}

fn needs_complement() -> Error {
    Error::unsupported(
        "this expression can be asked about, but not built: it negates an `exists` or an automaton that is not \
         deterministic, which takes a complement",
    )
}

impl Composer<'_> {
    pub(super) fn whole(&mut self, node: NodeId, scoped: &Scoped) -> Result<Arc<Piece>> {
        let pieces = self.pieces(node, scoped)?;
        Conjunction::new(pieces, &scoped.free[node], self)?.product(self)
    }

    /// Pieces whose conjunction is the node, once the variables that are not free in it are hidden.
    pub(super) fn pieces(&mut self, node: NodeId, scoped: &Scoped) -> Result<Vec<Arc<Piece>>> {
        match &scoped.nodes[node] {
            Node::Literal(literal) => self.of_literal(literal),
            Node::Exists { is_negated: true, .. } => Err(needs_complement()),
            Node::Exists { body, .. } => self.pieces(*body, scoped),
            Node::All(operands) => {
                let each = operands.iter().map(|&operand| self.pieces(operand, scoped));
                Ok(each.collect::<Result<Vec<_>>>()?.concat())
            }
            Node::Any(operands) => {
                let each = operands.iter().map(|&operand| self.whole(operand, scoped));
                let union = union(&each.collect::<Result<Vec<_>>>()?);
                Ok(vec![Arc::new(self.shrunk(&union)?)])
            }
        }
    }

    fn of_literal(&mut self, literal: &Literal) -> Result<Vec<Arc<Piece>>> {
        let key = (literal.leaf.identity(), literal.is_negated);
        if !self.leaves.contains_key(&key) {
            let pieces = self.of_leaf(&literal.leaf, literal.is_negated)?;
            self.leaves.insert(key, pieces);
        }
        let mut pieces = Vec::new();
        for (piece, places) in self.leaves[&key].clone() {
            let renaming = places.iter().map(|&place| literal.variables[place]).collect();
            pieces.push(Arc::new(self.substituted(&piece, &renaming)?));
        }
        Ok(pieces)
    }

    fn of_leaf(&mut self, leaf: &Leaf, is_negated: bool) -> Result<Vec<LeafPiece>> {
        let mut pieces = Vec::new();
        for (conjunct, places) in
            leaves::conjuncts(leaf, is_negated, &mut self.meter)?.ok_or_else(needs_complement)?
        {
            let listed = finish(explicit(&conjunct, self.settings, &mut self.meter))?;
            let normal = finish(Normal::generalized(&listed, &mut self.meter))?;
            let guards =
                normal.vocabulary.guards.as_ref().ok_or_else(|| Error::internal("a leaf has letters"))?;
            let buchi = self.imported(guards, &normal.buchi, &Vec::from_iter(ids(places.len())));
            pieces.push((Arc::new(self.shrunk(&buchi)?), places));
        }
        Ok(pieces)
    }

    fn substituted(&mut self, piece: &Piece, renaming: &Renaming) -> Result<Piece> {
        let (mut changer, mut buchi) = (Changer::new(Change::Substitute(renaming)), piece.buchi.clone());
        for edge in buchi.graph.edges_mut() {
            edge.label = changer.apply(edge.label, &mut self.diagrams, &mut self.meter)?;
        }
        // Where two names become one, a guard can become false.
        if buchi.graph.edges().iter().any(|edge| edge.label == Diagram::FALSE) {
            buchi.graph = buchi.graph.filter_map(|_, edge| (edge.label != Diagram::FALSE).then_some(edge));
            return self.shrunk(&buchi);
        }
        Ok(self.piece(buchi))
    }
}

/// The pieces side by side. One with fewer marks than the others has the rest on all its edges.
pub(super) fn union(pieces: &[Arc<Piece>]) -> Buchi<Diagram> {
    let mark_count = pieces.iter().map(|piece| piece.buchi.mark_count).max().unwrap_or(1);
    let mut graph = Graph::default();
    for piece in pieces {
        let rest = MarkMask::below(mark_count) - piece.buchi.required();
        graph.append(&piece.buchi.graph.map(|edge| edge.marked(edge.marks | rest)));
    }
    Buchi { graph, mark_count }
}
