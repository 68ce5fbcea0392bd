//! Writes formulas in Spot's syntax, with no more parentheses than it needs.

use super::language::Class;
use super::spot;
use crate::format::word::name_text;
use crate::model::Formula;
use crate::model::guard::Proposition;
use crate::model::ltl::{Binary, Ltl, Node, NodeId, Unary, Window};
use crate::support::table::Table;

#[derive(Clone, Copy, PartialEq)]
enum Parentheses {
    Needed,
    All,
}

/// What is yet to be written.
enum Fragment {
    Text(&'static str),
    Operator(Binary),
    Formula(NodeId),
}

/// The text of a subformula, or its start if that has more than `most_bytes`.
pub(crate) fn text(ltl: &Ltl, root: NodeId, names: &Table<Proposition, String>, most_bytes: usize) -> String {
    text_in(Parentheses::Needed, ltl, root, names, most_bytes)
}

/// The same, with parentheses that leave nothing to precedence.
pub(super) fn fully_grouped(
    ltl: &Ltl,
    root: NodeId,
    names: &Table<Proposition, String>,
    most_bytes: usize,
) -> String {
    text_in(Parentheses::All, ltl, root, names, most_bytes)
}

fn text_in(
    parentheses: Parentheses,
    ltl: &Ltl,
    root: NodeId,
    names: &Table<Proposition, String>,
    most_bytes: usize,
) -> String {
    let encloses_all = parentheses == Parentheses::All;
    let (mut text, mut pending) = (String::new(), vec![Fragment::Formula(root)]);
    let operator_of =
        |id: NodeId| if let Node::Binary(operator, ..) = ltl.nodes[id] { Some(operator) } else { None };
    let push = |pending: &mut Vec<Fragment>, operand: NodeId, is_enclosed: bool| {
        pending.extend(is_enclosed.then_some(Fragment::Text(")")));
        pending.push(Fragment::Formula(operand));
        pending.extend(is_enclosed.then_some(Fragment::Text("(")));
    };
    while let Some(fragment) = pending.pop() {
        if text.len() > most_bytes {
            return text + "...";
        }
        let node = match fragment {
            Fragment::Text(fragment) => {
                text += fragment;
                continue;
            }
            Fragment::Operator(operator) => {
                text += &format!(" {} ", binary_text(operator));
                continue;
            }
            Fragment::Formula(id) => ltl.nodes[id],
        };
        match node {
            Node::Constant(value) => text += if value { "true" } else { "false" },
            Node::Name(name) => text += &name_text(&names[name]),
            Node::Unary(operator, only) => {
                text += &unary_text(operator);
                // A past operator is recognised only as a separate word, so it needs a blank next to another operator.
                let is_apart = match ltl.nodes[only] {
                    Node::Constant(_) | Node::Name(_) => true,
                    inner @ Node::Unary(..) => node.is_past() || inner.is_past(),
                    Node::Binary(..) => false,
                };
                if operator != Unary::Not && is_apart {
                    text += " ";
                }
                push(&mut pending, only, operator_of(only).is_some());
            }
            Node::Binary(operator, left, right) => {
                let encloses_right = |inner| encloses_all || goes_first(operator, inner);
                push(&mut pending, right, operator_of(right).is_some_and(encloses_right));
                pending.push(Fragment::Operator(operator));
                let encloses_left = |inner| encloses_all && inner != operator || !goes_first(inner, operator);
                push(&mut pending, left, operator_of(left).is_some_and(encloses_left));
            }
        }
    }
    text
}

fn goes_first(first: Binary, second: Binary) -> bool {
    let class = |operator| match operator {
        Binary::Implies | Binary::Equivalent => Class::Implies,
        Binary::Or => Class::Or,
        Binary::Xor => Class::Xor,
        Binary::And => Class::And,
        Binary::Until
        | Binary::WeakUntil
        | Binary::Release
        | Binary::StrongRelease
        | Binary::UntilWithin(_)
        | Binary::ReleaseWithin(_)
        | Binary::Since
        | Binary::Triggered => Class::Until,
    };
    spot::LANGUAGE.goes_first(class(first), class(second))
}

fn bounds(window: Window) -> String {
    match window {
        Window::UNBOUNDED => String::new(),
        Window { first, last: None } => format!("[{first}:$]"),
        Window { first, last: Some(last) } => format!("[{first}:{last}]"),
    }
}

fn binary_text(operator: Binary) -> String {
    let (sign, window) = match operator {
        Binary::Implies => ("->", None),
        Binary::Equivalent => ("<->", None),
        Binary::Or => ("|", None),
        Binary::Xor => ("xor", None),
        Binary::And => ("&", None),
        Binary::Until => ("U", None),
        Binary::WeakUntil => ("W", None),
        Binary::Release => ("R", None),
        Binary::StrongRelease => ("M", None),
        Binary::UntilWithin(window) => ("U", Some(window)),
        Binary::ReleaseWithin(window) => ("R", Some(window)),
        Binary::Since => ("S", None),
        Binary::Triggered => ("T", None),
    };
    format!("{sign}{}", window.map(bounds).unwrap_or_default())
}

fn unary_text(operator: Unary) -> String {
    match operator {
        Unary::Not => "!".to_owned(),
        Unary::Next(1) => "X".to_owned(),
        Unary::Next(steps) => format!("X[{steps}]"),
        Unary::Finally(window) => format!("F{}", bounds(window)),
        Unary::Globally(window) => format!("G{}", bounds(window)),
        Unary::Yesterday => "Y".to_owned(),
        Unary::WeakYesterday => "Z".to_owned(),
        Unary::Once(window) => format!("O{}", bounds(window)),
        Unary::Historically(window) => format!("H{}", bounds(window)),
    }
}

/// All lines of a formula as one conjunction.
pub(crate) fn whole_text(formula: &Formula) -> String {
    let mut ltl = formula.ltl.clone();
    let root = ltl.root();
    text(&ltl, root, &formula.vocabulary.names, usize::MAX)
}
