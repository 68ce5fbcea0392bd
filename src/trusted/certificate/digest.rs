//! Hashes the sides of a question, so that a certificate can say which sides it is for.
//!
//! Soundness does not rest on the digest. It is there to give a clear message when a certificate is checked against the
//! wrong input.

use sha2::{Digest, Sha256};

use crate::format::ltl::write::whole_text;
use crate::model::expression::tree::{Operator, Tree};
use crate::model::guard::{self, Node};
use crate::model::{Explicit, Identity, Operand};
use crate::support::hash::Map;
use crate::support::id::Id;

/// SHA-256 of the alphabet, the acceptance and the graph, formula or expression.
/// Layout, comments and state names do not count.
pub(super) fn digest(operand: &Operand) -> String {
    // A formula or an expression is hashed with the graph and the condition of an automaton that has no state.
    let automaton = if let Operand::Explicit(automaton) = operand { automaton } else { &Explicit::nothing() };
    let formula_text = if let Operand::Formula(formula) = operand { Some(whole_text(formula)) } else { None };
    let mut bytes = Vec::new();
    let mut list = |numbers: &mut dyn Iterator<Item = u32>| {
        numbers.chain([u32::MAX]).for_each(|number| bytes.extend(number.to_le_bytes()));
    };
    let texts =
        operand.alphabet().iter().cloned().chain([automaton.acceptance.to_string()]).chain(formula_text);
    texts.for_each(|text| list(&mut text.chars().map(u32::from)));
    list(&mut automaton.graph.initial.iter().map(|initial| initial.number()));
    for row in automaton.graph.rows.iter() {
        list(
            &mut row.iter().flat_map(|edge| [edge.label.number(), edge.target.number(), edge.marks.number()]),
        );
    }
    for marks in automaton.mark_sets.iter() {
        list(&mut marks.iter().map(|mark| mark.number()));
    }
    for states in automaton.conjunctions.iter() {
        list(&mut states.iter().map(|state| state.number()));
    }
    for guard in operand.vocabulary().guards.iter().flat_map(|guards| guards.all().iter()) {
        let numbers =
            |Node { proposition, links: [low, high] }| [proposition.number(), low.number(), high.number()];
        list(&mut guard::nodes(guard).flat_map(numbers).chain([u32::new(guard.size())]));
    }
    if let Operand::Expression(expression) = operand {
        add_expression(&expression.tree, &mut Map::default(), &mut bytes);
    }
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Appends the expression to `bytes` in prefix order, with each leaf written as its digest. The names of files do not
/// count.
fn add_expression(tree: &Tree, known: &mut Map<Identity, String>, bytes: &mut Vec<u8>) {
    let (sign, texts): (u8, Vec<&String>) = match &*tree.operator {
        Operator::Leaf(leaf) => {
            (b'.', vec![known.entry(leaf.identity()).or_insert_with(|| digest(&leaf.clone().into()))])
        }
        Operator::Not(_) => (b'!', Vec::new()),
        Operator::All(_) => (b'&', Vec::new()),
        Operator::Any(_) => (b'|', Vec::new()),
        Operator::Implies(_) => (b'>', Vec::new()),
        Operator::Equivalent(_) => (b'=', Vec::new()),
        Operator::Exists(names, _) => (b'E', names.iter().collect()),
        Operator::Rename(pairs, _) => (b'R', pairs.iter().flat_map(|(old, new)| [old, new]).collect()),
        Operator::Refused(_) => (b'?', Vec::new()),
    };
    bytes.push(sign);
    // The bytes 0xfe and 0xff never occur in UTF-8, so they can end a text and an operator.
    for text in texts {
        bytes.extend(text.bytes().chain([0xfe]));
    }
    for operand in tree.operator.operands() {
        add_expression(operand, known, bytes);
    }
    bytes.push(0xff);
}
