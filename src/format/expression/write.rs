//! The text of an expression, for people. A leaf that came from no file stands as `<automaton>`.

use super::tokens::{is_identifier, word_at};
use crate::format::ltl::write::whole_text;
use crate::format::text::{joined, quoted};
use crate::model::Leaf;
use crate::model::expression::tree::{Operator, Tree};

pub(crate) fn text(tree: &Tree, is_negated: bool) -> String {
    if is_negated {
        return format!("!{}", operand(tree));
    }
    match &*tree.operator {
        Operator::Leaf(leaf) => leaf_text(leaf),
        Operator::Not(only) => text(only, true),
        Operator::All(operands) => joined(operands.iter().map(operand), " & "),
        Operator::Any(operands) => joined(operands.iter().map(operand), " | "),
        Operator::Implies(both) => joined(both.iter().map(operand), " -> "),
        Operator::Equivalent(both) => joined(both.iter().map(operand), " <-> "),
        Operator::Exists(names, body) => {
            format!("exists {}: {}", joined(names.iter().map(|bound| name(bound)), ", "), text(body, false))
        }
        Operator::Rename(pairs, body) => {
            let pairs = pairs.iter().map(|(old, new)| format!("{}={}", name(old), name(new)));
            let is_leaf = matches!(*body.operator, Operator::Leaf(_));
            let body = if is_leaf { text(body, false) } else { format!("({})", text(body, false)) };
            format!("{body}({})", joined(pairs, ", "))
        }
        Operator::Refused(error) => format!("<{error}>"),
    }
}

fn operand(tree: &Tree) -> String {
    match *tree.operator {
        Operator::Leaf(_) | Operator::Not(_) | Operator::Rename(..) => text(tree, false),
        _ => format!("({})", text(tree, false)),
    }
}

fn name(name: &str) -> String {
    if is_identifier(name) { name.to_owned() } else { quoted(name) }
}

fn leaf_text(leaf: &Leaf) -> String {
    let inline =
        leaf.as_formula().filter(|formula| formula.ltl.lines.iter().all(|line| line.number.is_none()));
    match leaf.notes().file.as_str() {
        _ if let Some(formula) = inline => format!("ltl{{{}}}", whole_text(formula)),
        "" => "<automaton>".to_owned(),
        file if file.contains('.') && word_at(file) == file => file.to_owned(),
        file => quoted(file),
    }
}
