//! Decides whether an automaton, a formula or an expression accepts a lasso word.
//!
//! Every counterexample is replayed here before it is reported. So this code uses neither an engine nor
//! `decide/compose`, which builds the products of an expression's leaves for the engines.
//!
//! Start with `accepts` in this file, which evaluates an expression from its leaves. A *literal* is a leaf or its
//! negation, and a *variable* is a proposition of the expression: either free, or hidden by an `exists`.
//!
//! - `membership.rs` tests an automaton, with the product that `word_product.rs` builds.
//! - `word_game.rs` solves that product as a game, if the automaton is alternating.
//! - `evaluation.rs` evaluates a formula.
//! - `projection.rs` tests a conjunction of leaves under an `exists`.

pub(crate) mod evaluation;
pub(crate) mod membership;
mod projection;
mod word_game;
pub(crate) mod word_product;

use crate::model::expression::{Literal, Node, NodeId, Resolved, Variable};
use crate::model::guard::{Letter, Proposition};
use crate::model::vocabulary::Joint;
use crate::model::word::{LassoWord, Word};
use crate::model::{Leaf, Operand};
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::lists::distinct;
use crate::support::meter::Meter;
use crate::support::table::Table;
use crate::trusted::replay::evaluation::truth_table;

/// Whether the side accepts the word. For an expression, the word must give every free proposition a value.
pub(crate) fn accepts(side: &Operand, word: &Word, meter: &mut Meter) -> Result<bool> {
    if let Some(leaf) = side.to_leaf() {
        return leaf_accepts(&leaf, word, meter);
    }
    let resolved = Resolved::new(&[(side, false)])?;
    Replay { nodes: &resolved.nodes, word: &over_variables(word, &resolved) }.holds(resolved.root, meter)
}

/// Whether the leaf accepts the word. For a formula or an alternating automaton, the word must give every proposition a
/// value. It cannot pause, so within a race it suits only small inputs.
pub(crate) fn leaf_accepts(leaf: &Leaf, word: &Word, meter: &mut Meter) -> Result<bool> {
    match leaf {
        Leaf::Explicit(automaton) => membership::accepts(automaton, word, meter),
        Leaf::Formula(formula) => {
            let truth = truth_table(formula, word, meter)?;
            Ok(formula.ltl.lines.iter().all(|line| truth.rows[line.root][0]))
        }
    }
}

/// Rewrites each step of a word as the set of variables that hold there. The word must give every free proposition a
/// value.
pub(crate) fn over_variables(word: &Word, resolved: &Resolved) -> LassoWord {
    let variables: Map<&String, Variable> =
        resolved.free.iter().map(|(name, variable)| (name, *variable)).collect();
    let letter = |position: usize| {
        let holding = word.step(position)[0].iter().filter(|&&(_, value)| value);
        distinct(holding.filter_map(|&(name, _)| variables.get(&word.names[name]).copied()))
    };
    let stem = (0..word.stem_len).map(letter).collect();
    LassoWord { stem, period: (word.stem_len..word.positions.len()).map(letter).collect(), run: None }
}

/// Evaluates the subexpressions of one question on one word, whose letters are sets of variables.
pub(crate) struct Replay<'r> {
    pub(crate) nodes: &'r Table<NodeId, Node>,
    pub(crate) word: &'r LassoWord,
}

/// A partial choice of disjuncts in the body of an `exists`: the literals that must hold so far, the variables that are
/// hidden, and the disjunctions from which no disjunct has been chosen yet.
#[derive(Clone, Default)]
struct Choice<'r> {
    literals: Vec<&'r Literal>,
    hidden: Vec<Variable>,
    open_disjunctions: Vec<&'r [NodeId]>,
}

impl<'r> Replay<'r> {
    pub(crate) fn holds(&self, node: NodeId, meter: &mut Meter) -> Result<bool> {
        match &self.nodes[node] {
            Node::Literal(literal) => self.literal_holds(literal, meter),
            Node::All(operands) => Ok(self.first_that(false, operands, meter)?.is_none()),
            Node::Any(operands) => Ok(self.first_that(true, operands, meter)?.is_some()),
            Node::Exists { is_negated, .. } => Ok(self.has_witness(node, meter)? != *is_negated),
        }
    }

    /// The first of the nodes whose truth value on the word is `holds`.
    pub(crate) fn first_that(
        &self,
        holds: bool,
        nodes: &[NodeId],
        meter: &mut Meter,
    ) -> Result<Option<NodeId>> {
        for &node in nodes {
            if self.holds(node, meter)? == holds {
                return Ok(Some(node));
            }
        }
        Ok(None)
    }

    /// The word, restated over the propositions of the literal's leaf.
    pub(crate) fn word_for(&self, Literal { leaf, variables, .. }: &Literal) -> Result<Word> {
        let over_leaf = |letter: &Letter| -> Vec<Proposition> {
            variables.ids().filter(|&name| letter.binary_search(&variables[name]).is_ok()).collect()
        };
        Ok(self.word.map(over_leaf).spell(&Joint::new(&[leaf.vocabulary()])?))
    }

    fn literal_holds(&self, literal: &Literal, meter: &mut Meter) -> Result<bool> {
        Ok(leaf_accepts(&literal.leaf, &self.word_for(literal)?, meter)? != literal.is_negated)
    }

    /// Whether the body of an `exists` holds for some values of its variables.
    ///
    /// This is a backtracking search that chooses one disjunct of each disjunction. It branches next on the disjunction
    /// whose disjuncts have failed most often, wherever that disjunction stands in the expression.
    fn has_witness(&self, exists: NodeId, meter: &mut Meter) -> Result<bool> {
        let mut failures = Map::<&[NodeId], usize>::default();
        let mut pending = vec![(Choice::default(), &[][..], exists)];
        while let Some((mut choice, rivals, chosen)) = pending.pop() {
            self.add(chosen, &mut choice);
            if !self.is_possible(&choice, meter)? {
                *failures.entry(rivals).or_default() += 1;
                continue;
            }
            let open = &mut choice.open_disjunctions;
            let Some(next) = (0..open.len()).max_by_key(|&index| failures.get(open[index])) else {
                return Ok(true);
            };
            let disjuncts = open.swap_remove(next);
            pending.extend(disjuncts.iter().map(|&disjunct| (choice.clone(), disjuncts, disjunct)));
        }
        Ok(false)
    }

    /// Adds what the node requires to the choice. A nested `exists` only adds hidden variables, since `Resolved`
    /// refuses an `exists` that is negated inside another.
    fn add(&self, node: NodeId, choice: &mut Choice<'r>) {
        match &self.nodes[node] {
            Node::Literal(literal) => choice.literals.push(literal),
            Node::All(operands) => operands.iter().for_each(|&operand| self.add(operand, choice)),
            Node::Any(operands) => choice.open_disjunctions.push(operands),
            Node::Exists { bound, body, .. } => {
                choice.hidden.extend(bound);
                self.add(*body, choice);
            }
        }
    }

    fn is_possible(&self, choice: &Choice, meter: &mut Meter) -> Result<bool> {
        let (hidden, mut reading_hidden) = (distinct(choice.hidden.iter().copied()), Vec::new());
        for &literal in &choice.literals {
            if literal.variables.iter().any(|variable| hidden.binary_search(variable).is_ok()) {
                reading_hidden.push(literal);
            } else if !self.literal_holds(literal, meter)? {
                return Ok(false);
            }
        }
        projection::accepts(&reading_hidden, &hidden, self.word, meter)
    }
}
