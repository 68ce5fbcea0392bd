//! Names the conjunct of an expression that rejects a word.

use super::failure::Failure;
use crate::format::expression::write::text;
use crate::model::Operand;
use crate::model::expression::{Node, Resolved};
use crate::model::word::Word;
use crate::support::error::{Error, Result};
use crate::support::meter::Meter;
use crate::trusted::replay::{Replay, over_variables};

/// A longer conjunct is cut short.
const MOST_CHARACTERS: usize = 400;

/// A sentence that names the conjunct of `expression` that rejects `word`. The expression must reject the word, and the
/// word must give each free proposition of the expression a value.
pub(super) fn rejecting_conjunct(expression: &Operand, word: &Word, meter: &mut Meter) -> Result<String> {
    let resolved = Resolved::new(&[(expression, false)])?;
    let replay = Replay { nodes: &resolved.nodes, word: &over_variables(word, &resolved) };
    let accepts = || Error::internal("an expression rejects, but none of its conjuncts does");
    let (mut node, mut conjunctions) = (resolved.root, 0);
    while let Node::All(conjuncts) = &resolved.nodes[node] {
        node = replay.first_that(false, conjuncts, meter)?.ok_or_else(accepts)?;
        conjunctions += usize::from(conjuncts.len() > 1);
    }
    let (tree, is_negated) = resolved.sources[node].as_ref().ok_or_else(accepts)?;
    let mut shown = text(tree, *is_negated);
    if let Some((cut, _)) = shown.char_indices().nth(MOST_CHARACTERS) {
        shown.replace_range(cut.., "...");
    }
    let location = tree.location.as_ref().filter(|_| conjunctions > 0);
    let location =
        location.map_or(String::new(), |at| format!(", at {}:{}:{},", at.file, at.position.0, at.position.1));
    let why = match &resolved.nodes[node] {
        Node::Exists { is_negated: false, .. } => ": no values of its bound names make it hold".to_owned(),
        Node::Literal(literal)
            if let Some(formula) = literal.leaf.as_formula().filter(|_| !literal.is_negated) =>
        {
            format!(": {}", Failure::new(formula, &replay.word_for(literal)?, meter)?.cause)
        }
        _ => String::new(),
    };
    let subject = if conjunctions > 0 { "its conjunct " } else { "" };
    Ok(format!("{subject}`{shown}`{location} rejects the word{why}"))
}
