//! The syntax of Spot's formulas. It applies to a formula outside any `ltl` block or `LTLSPEC`, unless the user names
//! another dialect.

use super::language::Class::*;
use super::language::Grouping::{Left, Right};
use super::language::{Comment, End, Language, Terms, plain_word_at};
use crate::model::atom::Names;

/// Spot has no comments in formulas, so these are all borrowed from other languages.
pub(super) const COMMENTS: &[Comment] = &[
    Comment::borrowed("/*", End::Nested),
    Comment::borrowed("//", End::Line),
    Comment::borrowed("--", End::Line),
    Comment::borrowed("#", End::Line),
];

pub(super) static LANGUAGE: Language = Language {
    word_at: plain_word_at,
    names: Names::C,
    comments: COMMENTS,
    signs_like_comments: &["-->", "\\/"],
    true_words: &[],
    reserved_words: &["X", "F", "G", "U", "V", "W", "R", "M", "xor"],
    waiting_words: &["X", "F", "G"],
    splits_words: true,
    terms: Terms::Borrowed,
    levels: &[
        (Right, &[Implies, Equivalent]),
        (Left, &[Or, BitOr]),
        (Left, &[Xor, BitXor]),
        (Left, &[And, BitAnd]),
        (Right, &[Until]),
    ],
    plain_parenthesis: None,
};

/// To Spot, `Full` is `F ull`, but `F1` is a name.
pub(super) fn starts_with_glued_operator(word: &[u8]) -> bool {
    matches!(word, [b'F' | b'G' | b'X', rest @ ..] if !rest.first().is_some_and(u8::is_ascii_digit))
        && !word.eq_ignore_ascii_case(b"false")
}
