//! Turns terms in negation normal form back into a formula.
//!
//! The state numbers in a certificate depend on the order in which nodes are made here. So a change to this file needs
//! a new version of the certificate format.

use super::syntax::{Binary, Line, Ltl, Node, NodeId, Unary};
use super::terms::{Term, TermId, Terms, Until};
use crate::model::guard::Proposition;
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::lists::distinct;

impl Terms {
    /// A formula with a line for each root, and the sorted list of the propositions that the roots read. Proposition
    /// `i` of the formula stands for entry `i` of that list.
    pub(crate) fn to_ltl(&self, roots: &[TermId]) -> (Ltl, Vec<Proposition>) {
        let parts = self.parts(roots).into_iter().map(|id| (id, &self.all()[id]));
        let name =
            |(_, term): (TermId, &Term)| if let Term::Literal((name, _)) = *term { Some(name) } else { None };
        let propositions = distinct(parts.clone().filter_map(name));
        let (mut ltl, mut node_of) = (Ltl::default(), Map::<TermId, NodeId>::default());
        for (id, term) in parts {
            let node = match *term {
                Term::Literal((name, holds)) => {
                    let index = Proposition::new(propositions.partition_point(|&other| other < name));
                    let name = ltl.nodes.intern(Node::Name(index));
                    if holds { name } else { ltl.unary(Unary::Not, name) }
                }
                Term::All(ref operands) | Term::Any(ref operands) => {
                    let is_all = matches!(term, Term::All(_));
                    let operator = if is_all { Binary::And } else { Binary::Or };
                    let joined =
                        operands.iter().map(|id| node_of[id]).reduce(|a, b| ltl.binary(operator, a, b));
                    joined.unwrap_or_else(|| ltl.nodes.intern(Node::Constant(is_all)))
                }
                Term::Next(only) => ltl.unary(Unary::Next(1), node_of[&only]),
                Term::Until(Until { meanwhile, goal, must_end }) => {
                    let operator = if must_end { Binary::Until } else { Binary::WeakUntil };
                    ltl.binary(operator, node_of[&meanwhile], node_of[&goal])
                }
            };
            node_of.insert(id, node);
        }
        ltl.lines = roots.iter().map(|root| Line::of(node_of[root])).collect();
        (ltl, propositions)
    }
}
