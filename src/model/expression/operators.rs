//! Makes expressions from operands, and checks them. This only builds syntax: no product or complement is computed.

use super::leaves::is_deterministic;
use super::resolved::{Resolved, needs_complement};
use super::tree::{Operator, Tree};
use crate::model::atom::Atoms;
use crate::model::leaf::Leaf;
use crate::model::matching::matched_alone;
use crate::model::notes::Notes;
use crate::model::operand::{Expression, Operand};
use crate::model::vocabulary::{Guards, Vocabulary};
use crate::support::error::Result;
use crate::support::hash::Set;
use crate::support::meter::Meter;
use crate::support::step::finish;

impl Expression {
    /// Checks an expression, and finds its free names and its warnings.
    pub(crate) fn checked(tree: Tree, meter: &mut Meter) -> Result<Self> {
        let of_leaves = joint_notes(tree.leaves().into_iter().map(Leaf::notes));
        let mut expression = Self::new(tree, Vec::new(), of_leaves);
        let as_written = Operand::from(expression.clone());
        if !expression.notes.atoms.is_empty() {
            // Enforce the limits on the expression's size before any work is spent on matching its atoms.
            Resolved::new(&[(&as_written, false)])?;
        }
        let Resolved { free, complemented, warnings, .. } =
            Resolved::new(&[(&matched_alone(&as_written, &[])?, false)])?;
        let mut tested = Set::default();
        for (leaf, occurrence) in &complemented {
            if let Leaf::Explicit(automaton) = leaf
                && tested.insert(leaf.identity())
                && !finish(is_deterministic(automaton, meter))?
            {
                return Err(
                    occurrence.locate(needs_complement("this negated automaton is not deterministic"))
                );
            }
        }
        expression.notes.warnings = without_repeats(expression.notes.warnings.iter().chain(&warnings));
        expression.vocabulary.names = free.into_iter().map(|(name, _)| name).collect();
        Ok(expression)
    }

    fn new(tree: Tree, names: Vec<String>, notes: Notes) -> Self {
        Self { tree, vocabulary: Vocabulary { names: names.into(), guards: Some(Guards::default()) }, notes }
    }

    /// The operand as an expression, or its negation if `is_negated`.
    pub(crate) fn of(operand: &Operand, is_negated: bool) -> Self {
        let tree =
            if is_negated { Tree::new(Operator::Not(operand.to_tree()), None) } else { operand.to_tree() };
        Self::new(tree, operand.alphabet().to_vec(), joint_notes([operand.notes()]))
    }

    /// The conjunction or disjunction of some operands. An operand with the same operator is flattened into the result,
    /// so that repeated calls do not run into the limit on depth.
    pub(crate) fn joined(operands: &[Operand], is_conjunction: bool) -> Self {
        let mut trees = Vec::new();
        for tree in operands.iter().map(Operand::to_tree) {
            match (&*tree.operator, is_conjunction) {
                (Operator::All(inner), true) | (Operator::Any(inner), false) => {
                    trees.extend_from_slice(inner)
                }
                _ => trees.push(tree),
            }
        }
        let operator = if is_conjunction { Operator::All(trees) } else { Operator::Any(trees) };
        let names = without_repeats(operands.iter().flat_map(Operand::alphabet));
        let mut joined =
            Self::new(Tree::new(operator, None), names, joint_notes(operands.iter().map(Operand::notes)));
        // If the atoms cannot be matched, the error is dropped here. It is reported when a question is asked.
        if !joined.notes.atoms.is_empty()
            && let Ok(matched) = matched_alone(&joined.clone().into(), &[])
        {
            joined.vocabulary = matched.vocabulary().clone();
        }
        joined
    }
}

/// The warnings and the atoms of all parts.
fn joint_notes<'a>(parts: impl IntoIterator<Item = &'a Notes>) -> Notes {
    let (mut warnings, mut atoms) = (Vec::new(), Atoms::default());
    for part in parts {
        warnings.extend(&part.warnings);
        atoms.extend(&part.atoms);
    }
    Notes { warnings: without_repeats(warnings), atoms, ..Notes::default() }
}

fn without_repeats<'a>(texts: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    let mut seen = Set::default();
    texts.into_iter().filter(|text| seen.insert(*text)).cloned().collect()
}
