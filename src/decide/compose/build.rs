//! Turns a subexpression into components, which are generalised Büchi automata whose intersection is its language.
//!
//! This fails for a negated `exists` and for a negated nondeterministic automaton, since either would need a general
//! complement construction.

use std::sync::Arc;

use super::composer::{Component, Composer, LeafComponent};
use super::conjunction::Conjunction;
use crate::alphabet::changes::{Change, Changer};
use crate::alphabet::diagrams::Diagram;
use crate::decide::question::Question;
use crate::graph::{Graph, MarkMask};
use crate::model::expression::{Literal, Node, NodeId, leaves};
use crate::model::guard::Renaming;
use crate::model::{Explicit, Leaf, Operand};
use crate::support::error::{Error, Result};
use crate::support::id::ids;
use crate::support::meter::Meter;
use crate::support::settings::Settings;
use crate::support::step::finish;
use crate::tableau::explicit;
use crate::trusted::normalize::{Buchi, Normal};

/// An expression as one automaton over its free propositions.
pub(crate) fn built(expression: &Operand, settings: Settings, meter: &mut Meter) -> Result<Explicit> {
    meter.budget.enter("composing");
    let question = Question::of_operands(&[(expression, false)])?;
    let (root, mut composer) = (question.roots[0].node, Composer::new(settings, meter.fork()));
    let whole = composer.whole(root, &question)?;
    let automaton = composer.automaton(&whole, &question.variables[root], &question)?;
    Ok(Explicit { notes: expression.notes().clone(), ..automaton })
}

fn needs_complement() -> Error {
    Error::unsupported(
        "this expression can be asked about, but not built: it negates an `exists` or an automaton that is not \
         deterministic, which takes a complement",
    )
}

impl Composer<'_> {
    /// The node as one component.
    pub(crate) fn whole(&mut self, node: NodeId, question: &Question) -> Result<Arc<Component>> {
        Conjunction::new(&[node], question.variables[node].clone(), question, self)?.product(self)
    }

    /// Components whose conjunction is the node, once the variables that are not free in it are hidden.
    pub(crate) fn components(&mut self, node: NodeId, question: &Question) -> Result<Vec<Arc<Component>>> {
        if let Some(known) = self.of_node.get(&node) {
            return Ok(known.clone());
        }
        let components = match &question.nodes[node] {
            Node::Literal(literal) => self.of_literal(literal)?,
            Node::Exists { is_negated: true, .. } => return Err(needs_complement()),
            Node::Exists { body, .. } => self.components(*body, question)?,
            Node::All(operands) => {
                let each = operands.iter().map(|&operand| self.components(operand, question));
                each.collect::<Result<Vec<_>>>()?.concat()
            }
            Node::Any(operands) => {
                let each = operands.iter().map(|&operand| self.whole(operand, question));
                let union = union(&each.collect::<Result<Vec<_>>>()?);
                vec![Arc::new(self.shrunk(&union)?)]
            }
        };
        Ok(self.of_node.entry(node).or_insert(components).clone())
    }

    fn of_literal(&mut self, literal: &Literal) -> Result<Vec<Arc<Component>>> {
        let key = (literal.leaf.identity(), literal.is_negated);
        if !self.leaves.contains_key(&key) {
            let components = self.of_leaf(&literal.leaf, literal.is_negated)?;
            self.leaves.insert(key, components);
        }
        let mut components = Vec::new();
        for (component, indices) in self.leaves[&key].clone() {
            let renaming = indices.iter().map(|&index| literal.variables[index]).collect();
            components.push(Arc::new(self.substituted(&component, &renaming)?));
        }
        Ok(components)
    }

    fn of_leaf(&mut self, leaf: &Leaf, is_negated: bool) -> Result<Vec<LeafComponent>> {
        let mut components = Vec::new();
        for (conjunct, indices) in
            leaves::conjuncts(leaf, is_negated, &mut self.meter)?.ok_or_else(needs_complement)?
        {
            let listed = finish(explicit(&conjunct, self.settings, &mut self.meter))?;
            let normal = finish(Normal::generalized(&listed, &mut self.meter))?;
            let guards =
                normal.vocabulary.guards.as_ref().ok_or_else(|| Error::internal("a leaf has letters"))?;
            let buchi = self.imported(guards, &normal.buchi, &Vec::from_iter(ids(indices.len())));
            components.push((Arc::new(self.shrunk(&buchi)?), indices));
        }
        Ok(components)
    }

    fn substituted(&mut self, component: &Component, renaming: &Renaming) -> Result<Component> {
        let (mut changer, mut buchi) = (Changer::new(Change::Substitute(renaming)), component.buchi.clone());
        for edge in buchi.graph.edges_mut() {
            edge.label = changer.apply(edge.label, &mut self.diagrams, &mut self.meter)?;
        }
        // Where two names become one, a guard can become false.
        if buchi.graph.edges().iter().any(|edge| edge.label == Diagram::FALSE) {
            buchi.graph = buchi.graph.filter_map(|_, edge| (edge.label != Diagram::FALSE).then_some(edge));
            return self.shrunk(&buchi);
        }
        Ok(self.component(buchi))
    }
}

/// The disjoint union of the components. If a component has fewer marks than another, the marks that it lacks are put
/// on all its edges, so that its language stays the same.
pub(crate) fn union(components: &[Arc<Component>]) -> Buchi<Diagram> {
    let mark_count = components.iter().map(|component| component.buchi.mark_count).max().unwrap_or(1);
    let mut graph = Graph::default();
    for component in components {
        let rest = MarkMask::below(mark_count) - component.buchi.required();
        graph.append(&component.buchi.graph.map(|edge| edge.marked(edge.marks | rest)));
    }
    Buchi { graph, mark_count }
}
