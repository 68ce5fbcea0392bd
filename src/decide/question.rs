//! Restates an inclusion as an emptiness problem: the conjunction of the left side with the negation of the right side
//! must have no word.
//!
//! Proposition names are replaced by numbered variables, and negations are pushed down to a leaf or to an `exists`. An
//! `exists` that is not negated can be dropped, since nothing outside it reads its bound variables. So a conjunct is
//! one of these:
//!
//! - an automaton, or the negation of one,
//! - a formula,
//! - a negated `exists`,
//! - a disjunction of conjunctions of such things.
//!
//! A formula is split into its own conjuncts and disjuncts only when the [refinement loop](super::refinement) reaches
//! it.

use crate::alphabet::Side;
use crate::model::expression::{Literal, Node, NodeId, Resolved, Variable};
use crate::model::guard::{Proposition, Renaming};
use crate::model::ltl::{self, Binary, Line, Ltl, Term, TermId, Terms, Unary};
use crate::model::{Formula, Leaf, Notes, Operand};
use crate::support::error::{Error, Result};
use crate::support::hash::{Map, Set};
use crate::support::id::{Id, id, ids};
use crate::support::intern::Interner;
use crate::support::lists::distinct;
use crate::support::meter::{Meter, cost};
use crate::support::step::finish;
use crate::support::table::Table;
use crate::trusted::certificate::cases::premise;

/// A disjunction of formulas is split into cases if it has more temporal operators than this. A smaller disjunction is
/// cheaper to hand to an engine whole, since splitting it at least doubles the number of cases.
const LARGEST_UNSPLIT: usize = 4;

id! {
    /// A formula of the question that has been taken apart.
    struct FormulaId;
}

/// A node that must hold, and the side that it comes from.
#[derive(Clone, Copy)]
pub(super) struct Conjunct {
    pub(super) node: NodeId,
    pub(super) side: Side,
}

#[derive(Default)]
pub(super) struct Question {
    /// The top-level conjuncts: the left side and the negated right side. `of_leaves` joins two formulas into one root.
    pub(super) roots: Vec<Conjunct>,
    pub(super) nodes: Table<NodeId, Node>,
    /// The variables that are free in each node, sorted.
    pub(super) variables: Table<NodeId, Vec<Variable>>,
    /// Whether a node has only formulas for leaves, and no `exists`.
    pub(super) is_formula: Table<NodeId, bool>,
    /// The proposition name under which the engines see each variable. A free variable keeps the name that the user
    /// gave it, and a bound variable gets a fresh name.
    pub(super) names: Interner<Variable, String>,
    /// The terms of each formula that has been taken apart, and the variable of each of its propositions.
    formulas: Table<FormulaId, (Terms, Vec<Variable>)>,
    term_of: Map<NodeId, (FormulaId, TermId)>,
    node_of: Map<(FormulaId, TermId), NodeId>,
}

impl Question {
    /// The conjunction of some operands, each negated or not.
    pub(super) fn of_operands(operands: &[(&Operand, bool)]) -> Result<Self> {
        let (resolved, mut question) = (Resolved::new(operands)?, Self::default());
        let user_names: Set<&String> = resolved.free.iter().map(|(name, _)| name).collect();
        let free: Map<Variable, &String> =
            resolved.free.iter().map(|(name, variable)| (*variable, name)).collect();
        for variable in ids::<Variable>(resolved.variable_count) {
            let mut fresh = variable.to_string();
            while user_names.contains(&fresh) {
                fresh.push('\'');
            }
            question.names.intern(free.get(&variable).map_or(fresh, |&name| name.clone()));
        }
        let mut copies = Table::<NodeId, NodeId>::default();
        for node in resolved.nodes.iter() {
            let copied = |operands: &[NodeId]| operands.iter().map(|&operand| copies[operand]).collect();
            copies.push(match *node {
                Node::Literal(_) => question.push(node.clone()),
                Node::All(ref operands) => question.push(Node::All(copied(operands))),
                Node::Any(ref operands) => question.push(Node::Any(copied(operands))),
                Node::Exists { ref bound, body, is_negated } if bound.is_empty() => match is_negated {
                    true => question.negated(copies[body]),
                    false => copies[body],
                },
                Node::Exists { ref bound, body, is_negated } => {
                    question.push(Node::Exists { bound: bound.clone(), body: copies[body], is_negated })
                }
            });
        }
        for (&root, &(_, is_negated)) in resolved.sides.iter().zip(operands) {
            question.roots.push(Conjunct {
                node: copies[root],
                side: if is_negated { Side::Right } else { Side::Left },
            });
        }
        Ok(question)
    }

    /// The question about two leaves, of which one or both are formulas with no past operator.
    ///
    /// If one leaf is an automaton, it is the first conjunct. The other conjuncts are the *hypotheses* of a proof by
    /// cases, which are the terms that a counterexample would satisfy. They come in the order in which the verifier
    /// numbers them.
    pub(super) async fn of_leaves(left: &Leaf, right: &Leaf, meter: &mut Meter<'_>) -> Result<Self> {
        let ((terms, names), mut question) = (premise(left, right, meter).await?, Self::default());
        let variables = names.into_vec().into_iter().map(|name| question.names.intern(name)).collect();
        for (leaf, side) in [(left, Side::Left), (right, Side::Right)] {
            if !leaf.is_formula() {
                let variables =
                    leaf.alphabet().iter().map(|name| question.names.intern(name.clone())).collect();
                let literal = Literal { leaf: leaf.clone(), variables, is_negated: side == Side::Right };
                let node = question.push(Node::Literal(literal));
                question.roots.push(Conjunct { node, side });
            }
        }
        let root = terms.root();
        let formula = question.formulas.push((terms, variables));
        let node = question.node_of_term(formula, root, meter)?;
        question
            .roots
            .push(Conjunct { node, side: if left.is_formula() { Side::Left } else { Side::Right } });
        Ok(question)
    }

    fn push(&mut self, node: Node) -> NodeId {
        let (variables, is_formula) = match &node {
            Node::Literal(literal) => {
                (distinct(literal.variables.iter().copied()), literal.leaf.is_formula())
            }
            Node::All(operands) | Node::Any(operands) => {
                (self.variables_of(operands), operands.iter().all(|&operand| self.is_formula[operand]))
            }
            Node::Exists { bound, body, .. } => {
                let is_free = |variable: &Variable| bound.binary_search(variable).is_err();
                (self.variables[*body].iter().copied().filter(is_free).collect(), false)
            }
        };
        self.variables.push(variables);
        self.is_formula.push(is_formula);
        self.nodes.push(node)
    }

    fn negated(&mut self, node: NodeId) -> NodeId {
        let node = self.nodes[node].clone();
        let mut each =
            |operands: Vec<NodeId>| operands.into_iter().map(|operand| self.negated(operand)).collect();
        let negation = match node {
            Node::Literal(literal) => Node::Literal(Literal { is_negated: !literal.is_negated, ..literal }),
            Node::All(operands) => Node::Any(each(operands)),
            Node::Any(operands) => Node::All(each(operands)),
            Node::Exists { bound, body, is_negated } => Node::Exists { bound, body, is_negated: !is_negated },
        };
        self.push(negation)
    }

    /// The variables that are free in any of these nodes, sorted.
    pub(super) fn variables_of(&self, nodes: &[NodeId]) -> Vec<Variable> {
        distinct(nodes.iter().flat_map(|&node| &self.variables[node]).copied())
    }

    /// If the node was split off a formula, all variables of that formula. Otherwise the free variables of the node.
    pub(super) fn variables_around(&self, node: NodeId) -> &[Variable] {
        self.term_of.get(&node).map_or(&self.variables[node], |&(formula, _)| &self.formulas[formula].1)
    }

    pub(super) fn names_of(&self, variables: &[Variable]) -> Table<Proposition, String> {
        variables.iter().map(|&variable| self.names[variable].clone()).collect()
    }

    /// Whether a conjunct is an automaton that is not negated.
    pub(super) fn is_automaton(&self, node: NodeId) -> bool {
        !self.is_formula[node] && matches!(self.nodes[node], Node::Literal(Literal { is_negated: false, .. }))
    }

    /// Whether a conjunct is a disjunction that must be split into cases, and is never handed to an engine whole.
    pub(super) fn must_be_split(&self, node: NodeId) -> bool {
        let Some(&(formula, term)) = self.term_of.get(&node) else {
            return matches!(self.nodes[node], Node::Any(_)) && !self.is_formula[node];
        };
        let terms = &self.formulas[formula].0;
        let is_temporal = |part: &TermId| matches!(terms.all()[*part], Term::Next(_) | Term::Until(_));
        // `F(a | b)` is `F a | F b`.
        matches!(terms.all()[terms.eventually(term).unwrap_or(term)], Term::Any(_))
            && terms.parts(&[term]).into_iter().filter(is_temporal).count() > LARGEST_UNSPLIT
    }

    pub(super) fn conjuncts(&mut self, node: NodeId, meter: &mut Meter) -> Result<Vec<NodeId>> {
        if let Some((formula, term)) = self.term(node, meter)? {
            return self.split_term(formula, term, true, meter);
        }
        match self.nodes[node].clone() {
            Node::All(operands) => {
                let each = operands.into_iter().map(|operand| self.conjuncts(operand, meter));
                Ok(each.collect::<Result<Vec<_>>>()?.concat())
            }
            Node::Exists { body, is_negated: false, .. } => self.conjuncts(body, meter),
            _ => Ok(vec![node]),
        }
    }

    pub(super) fn disjuncts(&mut self, node: NodeId, meter: &mut Meter) -> Result<Vec<NodeId>> {
        match (self.term_of.get(&node), &self.nodes[node]) {
            (Some(&(formula, term)), _) => self.split_term(formula, term, false, meter),
            (None, Node::Any(operands)) => Ok(operands.clone()),
            (None, _) => Ok(vec![node]),
        }
    }

    /// The node as an LTL term that can be split into conjuncts and disjuncts.
    ///
    /// Returns `None` if the node is no formula, or has past operators. It also does so if the question consists of
    /// formulas only, because the lazy product splits such a question by itself.
    fn term(&mut self, node: NodeId, meter: &mut Meter) -> Result<Option<(FormulaId, TermId)>> {
        let has_only_formulas = self.roots.iter().all(|root| self.is_formula[root.node]);
        if self.term_of.contains_key(&node) || !self.is_formula[node] || has_only_formulas {
            return Ok(self.term_of.get(&node).copied());
        }
        let formula = self.formula(&[node], false)?;
        if formula.ltl.has_past() {
            return Ok(None);
        }
        let terms = finish(Terms::new(&formula.ltl, meter))?;
        let root = terms.root();
        let term = (self.formulas.push((terms, self.variables[node].clone())), root);
        self.term_of.insert(node, term);
        Ok(Some(term))
    }

    fn split_term(
        &mut self,
        formula: FormulaId,
        term: TermId,
        is_conjunction: bool,
        meter: &mut Meter,
    ) -> Result<Vec<NodeId>> {
        let parts = self.formulas[formula].0.split(term, is_conjunction);
        parts.into_iter().map(|part| self.node_of_term(formula, part, meter)).collect()
    }

    /// The node for one term of a formula, as a leaf of its own. The node is made on the first request.
    fn node_of_term(&mut self, formula: FormulaId, term: TermId, meter: &mut Meter) -> Result<NodeId> {
        if let Some(&node) = self.node_of.get(&(formula, term)) {
            return Ok(node);
        }
        let (terms, all_variables) = &self.formulas[formula];
        let (ltl, propositions) = terms.to_ltl(&[term]);
        meter.tick(8 * cost::LOOK_UP * ltl.nodes.len())?;
        let variables: Renaming = propositions.iter().map(|name| all_variables[name.index()]).collect();
        let leaf = Formula::new(ltl, self.names_of(&variables), Notes::default())?.into();
        let node = self.push(Node::Literal(Literal { leaf, variables, is_negated: false }));
        self.term_of.insert(node, (formula, term));
        self.node_of.insert((formula, term), node);
        Ok(node)
    }

    /// The conjunction of some nodes that are formulas, or its negation.
    pub(super) fn formula(&self, conjuncts: &[NodeId], is_negated: bool) -> Result<Formula> {
        let (variables, mut ltl) = (self.variables_of(conjuncts), Ltl::default());
        for &conjunct in conjuncts {
            let root = self.write(conjunct, &variables, &mut ltl)?;
            ltl.lines.push(Line::of(root));
        }
        let root = ltl.root();
        ltl.lines = vec![Line::of(if is_negated { ltl.unary(Unary::Not, root) } else { root })];
        Formula::new(ltl, self.names_of(&variables), Notes::default())
    }

    fn write(&self, node: NodeId, variables: &[Variable], ltl: &mut Ltl) -> Result<ltl::NodeId> {
        let no_formula = || Error::internal("an automaton is taken for a formula");
        let (operator, operands) = match &self.nodes[node] {
            Node::Literal(literal) => {
                let renaming =
                    literal.variables.iter().map(|&variable| index_among(variables, variable)).collect();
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
        let joined = roots.into_iter().reduce(|all, one| ltl.binary(operator, all, one));
        Ok(joined.unwrap_or_else(|| ltl.nodes.intern(ltl::Node::Constant(operator == Binary::And))))
    }
}

/// The position of `variable` in the sorted `variables`, which is its proposition in a leaf over those variables.
pub(super) fn index_among(variables: &[Variable], variable: Variable) -> Proposition {
    Proposition::new(variables.partition_point(|&other| other < variable))
}
