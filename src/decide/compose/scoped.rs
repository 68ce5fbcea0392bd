//! A question's expression, with each `exists` moved inwards as far as it goes.
//!
//! `exists` distributes over `|`, and conjuncts that share none of its variables need not share it. Under a negation
//! that turns one large right side into several small ones, which are asked about one at a time.

use super::composer::{names_of, place_among};
use crate::model::expression::{Literal, Node, NodeId, Resolved, Variable};
use crate::model::ltl::{self, Binary, Line, Ltl, Unary};
use crate::model::{Formula, Leaf, Notes};
use crate::support::error::{Error, Result};
use crate::support::hash::Map;
use crate::support::lists::distinct;
use crate::support::table::Table;

#[derive(Default)]
pub(super) struct Scoped {
    /// Two `exists` can bind the same variable here, but only in different operands of a disjunction.
    pub(super) nodes: Table<NodeId, Node>,
    /// The variables that are free in each, sorted.
    pub(super) free: Table<NodeId, Vec<Variable>>,
    /// Whether each has only formulas, and no `exists`.
    pub(super) is_formula: Table<NodeId, bool>,
}

impl Scoped {
    /// With its root.
    pub(super) fn new(resolved: &Resolved, narrows: bool) -> (Self, NodeId) {
        let (mut scoped, mut copies) = (Self::default(), Table::<NodeId, NodeId>::default());
        for node in resolved.nodes.iter() {
            let each = |operands: &[NodeId]| operands.iter().map(|&operand| copies[operand]).collect();
            let copy = match node {
                Node::Literal(_) => scoped.push(node.clone()),
                Node::All(operands) => scoped.joined(each(operands), true),
                Node::Any(operands) => scoped.joined(each(operands), false),
                Node::Exists { bound, body, is_negated } => {
                    let inner = match narrows {
                        true => scoped.narrowed(bound, copies[*body]),
                        false => scoped.exists(bound, copies[*body]),
                    };
                    if *is_negated { scoped.negated(inner) } else { inner }
                }
            };
            copies.push(copy);
        }
        (scoped, copies[resolved.root])
    }

    pub(super) fn free_in(&self, nodes: &[NodeId]) -> Vec<Variable> {
        distinct(nodes.iter().flat_map(|&node| &self.free[node]).copied())
    }

    fn push(&mut self, node: Node) -> NodeId {
        let (free, is_formula) = match &node {
            Node::Literal(literal) => {
                (distinct(literal.variables.iter().copied()), literal.leaf.is_formula())
            }
            Node::All(operands) | Node::Any(operands) => {
                (self.free_in(operands), operands.iter().all(|&operand| self.is_formula[operand]))
            }
            Node::Exists { bound, body, .. } => (
                self.free[*body].iter().copied().filter(|own| bound.binary_search(own).is_err()).collect(),
                false,
            ),
        };
        self.free.push(free);
        self.is_formula.push(is_formula);
        self.nodes.push(node)
    }

    fn joined(&mut self, given: Vec<NodeId>, is_conjunction: bool) -> NodeId {
        let mut operands = Vec::new();
        for operand in given {
            match (&self.nodes[operand], is_conjunction) {
                (Node::All(inner), true) | (Node::Any(inner), false) => operands.extend(inner),
                _ => operands.push(operand),
            }
        }
        match operands[..] {
            [only] => only,
            _ => self.push(if is_conjunction { Node::All(operands) } else { Node::Any(operands) }),
        }
    }

    fn negated(&mut self, node: NodeId) -> NodeId {
        let each = |operands: Vec<NodeId>, own: &mut Self| {
            operands.into_iter().map(|one| own.negated(one)).collect()
        };
        let negation = match self.nodes[node].clone() {
            Node::Literal(literal) => Node::Literal(Literal { is_negated: !literal.is_negated, ..literal }),
            Node::All(operands) => Node::Any(each(operands, self)),
            Node::Any(operands) => Node::All(each(operands, self)),
            Node::Exists { bound, body, is_negated } => Node::Exists { bound, body, is_negated: !is_negated },
        };
        self.push(negation)
    }

    fn bound_in(&self, bound: &[Variable], node: NodeId) -> Vec<Variable> {
        self.free[node].iter().copied().filter(|own| bound.binary_search(own).is_ok()).collect()
    }

    fn exists(&mut self, bound: &[Variable], body: NodeId) -> NodeId {
        match self.bound_in(bound, body) {
            bound if bound.is_empty() => body,
            bound => self.push(Node::Exists { bound, body, is_negated: false }),
        }
    }

    fn narrowed(&mut self, bound: &[Variable], body: NodeId) -> NodeId {
        match self.nodes[body].clone() {
            _ if self.bound_in(bound, body).is_empty() => body,
            Node::Any(operands) => {
                let each = operands.into_iter().map(|operand| self.narrowed(bound, operand)).collect();
                self.joined(each, false)
            }
            Node::All(operands) => {
                let mut each = Vec::new();
                for group in self.tied(bound, &operands) {
                    let (is_alone, group) = (group.len() == 1, self.joined(group, true));
                    each.push(if is_alone { self.narrowed(bound, group) } else { self.exists(bound, group) });
                }
                self.joined(each, true)
            }
            Node::Literal(_) | Node::Exists { .. } => self.exists(bound, body),
        }
    }

    /// The conjuncts in groups, no two of which share a bound variable.
    fn tied(&self, bound: &[Variable], conjuncts: &[NodeId]) -> Vec<Vec<NodeId>> {
        let mut readers = Map::<Variable, Vec<usize>>::default();
        for (place, &conjunct) in conjuncts.iter().enumerate() {
            for variable in self.bound_in(bound, conjunct) {
                readers.entry(variable).or_default().push(place);
            }
        }
        let (mut groups, mut is_taken) = (Vec::new(), vec![false; conjuncts.len()]);
        for start in 0..conjuncts.len() {
            let (mut group, mut pending) = (Vec::new(), vec![start]);
            while let Some(place) = pending.pop() {
                if !std::mem::replace(&mut is_taken[place], true) {
                    group.push(place);
                    pending.extend(
                        self.free[conjuncts[place]].iter().filter_map(|own| readers.remove(own)).flatten(),
                    );
                }
            }
            if !group.is_empty() {
                groups.push(distinct(group).into_iter().map(|place| conjuncts[place]).collect());
            }
        }
        groups
    }

    /// The conjunction of some nodes that are formulas, or its negation.
    pub(super) fn formula(&self, conjuncts: &[NodeId], is_negated: bool) -> Result<Leaf> {
        let (variables, mut ltl) = (self.free_in(conjuncts), Ltl::default());
        for &conjunct in conjuncts {
            let root = self.write(conjunct, &variables, &mut ltl)?;
            ltl.lines.push(Line::of(root));
        }
        let root = ltl.root();
        ltl.lines = vec![Line::of(if is_negated { ltl.unary(Unary::Not, root) } else { root })];
        Ok(Formula::new(ltl, names_of(&variables), Notes::default())?.into())
    }

    fn write(&self, node: NodeId, variables: &[Variable], ltl: &mut Ltl) -> Result<ltl::NodeId> {
        let no_formula = || Error::internal("an automaton is taken for a formula");
        let (operator, operands) = match &self.nodes[node] {
            Node::Literal(literal) => {
                let renaming = literal.variables.iter().map(|&own| place_among(variables, own)).collect();
                let root =
                    ltl.import(literal.leaf.as_formula().ok_or_else(no_formula)?.ltl.clone(), &renaming);
                return Ok(if literal.is_negated { ltl.unary(Unary::Not, root) } else { root });
            }
            Node::All(operands) => (Binary::And, operands),
            Node::Any(operands) => (Binary::Or, operands),
            Node::Exists { .. } => return Err(no_formula()),
        };
        let roots = operands
            .iter()
            .map(|&operand| self.write(operand, variables, ltl))
            .collect::<Result<Vec<_>>>()?;
        roots.into_iter().reduce(|all, one| ltl.binary(operator, all, one)).ok_or_else(no_formula)
    }
}
