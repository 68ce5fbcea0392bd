//! Splits a side into its *requirements*: the formulas of its file, or the conjuncts of its single formula or of its
//! expression. The explanation of a yes names the requirements that are enough for it.

use super::steps::printable;
use crate::format::expression::write as expression;
use crate::format::ltl::write as formula;
use crate::model::expression::tree::{Operator, Tree};
use crate::model::ltl::{Binary, Line, Ltl, Node};
use crate::model::{Expression, Formula, Operand};
use crate::support::hash::Set;

/// A longer requirement is cut short. Macros and `<->` can make its text far longer than its file.
const MOST_BYTES: usize = 1 << 16;

/// One of the formulas of a file, or a conjunct of a formula or an expression.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Requirement {
    /// That of its `ltl` block or `LTLSPEC`.
    pub name: Option<String>,
    /// Where it starts, if it is in a file.
    pub line: Option<usize>,
    /// As it is printed back.
    pub text: String,
}

impl std::fmt::Display for Requirement {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match title(self.name.as_deref(), self.line) {
            Some(title) => write!(f, "{title}: {}", printable(&self.text)),
            None => f.write_str(&printable(&self.text)),
        }
    }
}

/// What a requirement of a file is called.
pub(super) fn title(name: Option<&str>, line: Option<usize>) -> Option<String> {
    let line = line?;
    Some(name.map_or_else(|| format!("line {line}"), |name| format!("{name} (line {line})")))
}

enum Parts<'a> {
    Lines(&'a Formula, Vec<Line>),
    Conjuncts(&'a Expression, Vec<Tree>),
}

/// A side as the conjunction of its requirements, which are identified by their indices.
pub(crate) struct Requirements<'a> {
    parts: Parts<'a>,
}

impl<'a> Requirements<'a> {
    /// `None` for an automaton.
    pub(crate) fn of(side: &'a Operand) -> Option<Self> {
        let parts = match side {
            Operand::Explicit(_) => return None,
            Operand::Formula(formula) if let [only] = &formula.ltl.lines[..] => {
                Parts::Lines(formula, conjuncts_of_line(&formula.ltl, only))
            }
            Operand::Formula(formula) => Parts::Lines(formula, formula.ltl.lines.clone()),
            Operand::Expression(expression) => {
                Parts::Conjuncts(expression, conjuncts_of_tree(&expression.tree))
            }
        };
        Some(Self { parts })
    }

    pub(crate) fn count(&self) -> usize {
        match &self.parts {
            Parts::Lines(_, lines) => lines.len(),
            Parts::Conjuncts(_, conjuncts) => conjuncts.len(),
        }
    }

    /// The conjunction of the requirements at these indices, over the same propositions as the whole side.
    pub(crate) fn only(&self, indices: &[usize]) -> Operand {
        match &self.parts {
            Parts::Lines(whole, lines) => {
                let kept =
                    whole.ltl.with_only(&Vec::from_iter(indices.iter().map(|&index| lines[index].root)));
                Formula { ltl: kept, vocabulary: whole.vocabulary.clone(), notes: whole.notes.clone() }.into()
            }
            Parts::Conjuncts(whole, conjuncts) => {
                let kept = Operator::All(indices.iter().map(|&index| conjuncts[index].clone()).collect());
                Expression { tree: Tree::new(kept, None), ..Expression::clone(whole) }.into()
            }
        }
    }

    pub(crate) fn get(&self, index: usize) -> Requirement {
        match &self.parts {
            Parts::Lines(whole, lines) => {
                let Line { root, number, name } = &lines[index];
                let text = formula::text(&whole.ltl, *root, &whole.vocabulary.names, MOST_BYTES);
                Requirement { name: name.as_deref().map(str::to_owned), line: *number, text }
            }
            Parts::Conjuncts(whole, conjuncts) => {
                let tree = &conjuncts[index];
                let in_this_file = tree.location.as_ref().filter(|at| *at.file == whole.notes.file);
                let line = in_this_file.filter(|at| &*at.file != "expression").map(|at| at.position.0);
                Requirement { name: None, line, text: expression::text(tree, false) }
            }
        }
    }
}

fn conjuncts_of_line(ltl: &Ltl, line: &Line) -> Vec<Line> {
    let (mut conjuncts, mut pending, mut seen) = (Vec::new(), vec![line.root], Set::default());
    while let Some(root) = pending.pop() {
        match ltl.nodes[root] {
            _ if !seen.insert(root) => {}
            Node::Binary(Binary::And, left, right) => pending.extend([right, left]),
            _ => conjuncts.push(Line { root, ..line.clone() }),
        }
    }
    conjuncts
}

fn conjuncts_of_tree(tree: &Tree) -> Vec<Tree> {
    match &*tree.operator {
        Operator::All(operands) => operands.iter().flat_map(conjuncts_of_tree).collect(),
        Operator::Rename(pairs, body) if let inner @ [_, _, ..] = &conjuncts_of_tree(body)[..] => {
            let renamed = |conjunct: &Tree| {
                Tree::new(Operator::Rename(pairs.clone(), conjunct.clone()), conjunct.location.clone())
            };
            inner.iter().map(renamed).collect()
        }
        _ => vec![tree.clone()],
    }
}
