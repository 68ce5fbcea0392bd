//! Spin's formulas: those in the `ltl` blocks of its language Promela, and those of `spin -f`.
//!
//! ```text
//! block = "ltl" [NAME] "{" formula [";"] "}"
//! ```

use super::language::Class::*;
use super::language::Grouping::Left;
use super::language::{Comment, End, Language, Terms, plain_word_at};
use super::spot;
use crate::model::atom::Names;

pub(super) const KEYWORD: &[u8] = b"ltl";

/// The keywords that start a declaration.
#[rustfmt::skip]
pub(in crate::format) const DECLARATION_WORDS: &[&str] = &[
    "bit", "bool", "byte", "chan", "hidden", "int", "local", "mtype", "pid", "short", "show", "typedef", "unsigned",
    "xr", "xs",
];
/// The other keywords, except for those that are operators or constants in an expression.
#[rustfmt::skip]
pub(in crate::format) const STATEMENT_WORDS: &[&str] = &[
    "D_proctype", "active", "assert", "atomic", "break", "c_code", "c_decl", "c_expr", "c_state", "c_track", "d_step",
    "do", "else", "fi", "for", "goto", "if", "init", "inline", "ltl", "never", "notrace", "od", "of", "printf", "printm",
    "priority", "proctype", "provided", "return", "select", "set_priority", "trace", "unless",
];
/// The functions that are conditions by themselves.
pub(super) const TESTS: &[&str] = &["len", "empty", "nempty", "full", "nfull", "enabled", "pc_value"];

/// Inside an `ltl` block. Its comments are those of C's preprocessor, which Spin runs first.
pub(super) static BLOCK: Language = Language {
    word_at: plain_word_at,
    names: Names::C,
    comments: &[
        Comment::native("/*", End::Sign("*/")),
        Comment::native("//", End::UncontinuedLine),
        Comment::borrowed("--", End::Line),
        Comment::borrowed("#", End::Line),
    ],
    signs_like_comments: &["-->", "\\/"],
    true_words: &["skip"],
    reserved_words: &["X", "U", "V", "xor"],
    waiting_words: &["X", "always", "eventually", "next"],
    splits_words: false,
    terms: Terms::Promela,
    levels: &[
        (Left, &[Implies, Equivalent]),
        (Left, &[Or, Xor]),
        (Left, &[And]),
        (Left, &[Until]),
        (Left, &[BitOr]),
        (Left, &[BitXor]),
        (Left, &[BitAnd]),
    ],
    plain_parenthesis: None,
};

/// The argument of `spin -f`, which passes a parenthesis with no temporal operator or arrow on to Promela.
pub(super) static COMMAND_LINE: Language = Language {
    comments: spot::COMMENTS,
    levels: &[(Left, &[Implies, Equivalent, Or, Xor, And, BitOr, BitXor, BitAnd]), (Left, &[Until])],
    plain_parenthesis: Some(&BLOCK),
    ..BLOCK
};

/// If a text starts with the head of a block, the block's name, which may be empty, and the length of the head.
pub(super) fn head(text: &[u8]) -> Option<(&[u8], usize)> {
    let rest = text.strip_prefix(KEYWORD).filter(|_| plain_word_at(text) == KEYWORD)?.trim_ascii_start();
    let name_len =
        rest.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || b"_.-".contains(&byte)).count();
    let (name, rest) = rest.split_at(name_len);
    let body = rest.trim_ascii_start().strip_prefix(b"{")?;
    Some((name, text.len() - body.len()))
}
