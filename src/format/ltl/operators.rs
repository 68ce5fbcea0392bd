//! The spellings of the LTL operators, which all languages share. A *sign* is a spelling made of symbols, such as `->`
//! or `[]`, and a *word* is one made of letters, such as `U` or `always`.

use super::language::Class;
use crate::model::ltl::{Binary, Unary, Window};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Infix {
    Plain(Binary, Class),
    /// `a ~> b`, which is `G(a -> F b)`.
    LeadsTo,
}

impl Infix {
    pub(super) fn class(self) -> Class {
        match self {
            Self::Plain(_, class) => class,
            Self::LeadsTo => Class::Implies,
        }
    }
}

const fn temporal(operator: Binary) -> Infix {
    Infix::Plain(operator, Class::Until)
}

const IMPLIES: Infix = Infix::Plain(Binary::Implies, Class::Implies);
const EQUIVALENT: Infix = Infix::Plain(Binary::Equivalent, Class::Equivalent);
const FINALLY: Unary = Unary::Finally(Window::UNBOUNDED);
const GLOBALLY: Unary = Unary::Globally(Window::UNBOUNDED);

/// The first match is taken, so a sign must be listed before any that is a prefix of it.
///
/// An atom ends at any of these. So a sign that is also arithmetic or a comparison in `atoms.rs` would cut atoms short.
pub(super) const BINARY_SIGNS: [(Infix, &[&str]); 9] = [
    (IMPLIES, &["->", "-->", "=>", "→", "⟶", "⇒", "⟹"]),
    (EQUIVALENT, &["<->", "<-->", "<=>", "↔", "⇔"]),
    (Infix::LeadsTo, &["~>"]),
    (Infix::Plain(Binary::Or, Class::Or), &["||", "\\/", "+", "∨", "∪"]),
    (Infix::Plain(Binary::Or, Class::BitOr), &["|"]),
    (Infix::Plain(Binary::Xor, Class::Xor), &["⊕"]),
    (Infix::Plain(Binary::Xor, Class::BitXor), &["^"]),
    (Infix::Plain(Binary::And, Class::And), &["&&", "/\\", "*", "∧", "∩"]),
    (Infix::Plain(Binary::And, Class::BitAnd), &["&"]),
];

/// Binary operators that Spot never reads as names. Where Spot expects an operator, it also splits one of these letters
/// off the start of a word, as in `a Ub`.
pub(super) const RESERVED_WORDS: [(&str, Infix); 6] = [
    ("U", temporal(Binary::Until)),
    ("W", temporal(Binary::WeakUntil)),
    ("R", temporal(Binary::Release)),
    ("V", temporal(Binary::Release)),
    ("M", temporal(Binary::StrongRelease)),
    ("xor", Infix::Plain(Binary::Xor, Class::Xor)),
];

/// Words that are binary operators after an operand, and names where an operand is expected.
pub(super) const BINARY_WORDS: [(&str, Infix); 9] = [
    ("S", temporal(Binary::Since)),
    ("T", temporal(Binary::Triggered)),
    ("until", temporal(Binary::Until)),
    ("stronguntil", temporal(Binary::Until)),
    ("weakuntil", temporal(Binary::WeakUntil)),
    ("release", temporal(Binary::Release)),
    ("implies", IMPLIES),
    ("equivalent", EQUIVALENT),
    ("xnor", Infix::Plain(Binary::Equivalent, Class::Xor)),
];

pub(super) const UNARY_SIGNS: [(Unary, &[&str]); 4] = [
    (Unary::Not, &["!", "~", "¬"]),
    (Unary::Next(1), &["()", "○", "◯", "Ⓧ"]),
    (FINALLY, &["<>", "◇", "⋄", "♢", "◊"]),
    (GLOBALLY, &["[]", "□", "⬜", "◻"]),
];

/// These are names unless an operand follows, except where a tool reserves `F`, `G` and `X`.
pub(super) const UNARY_WORDS: [(&str, Unary); 10] = [
    ("X", Unary::Next(1)),
    ("F", FINALLY),
    ("G", GLOBALLY),
    ("Y", Unary::Yesterday),
    ("Z", Unary::WeakYesterday),
    ("O", Unary::Once(Window::UNBOUNDED)),
    ("H", Unary::Historically(Window::UNBOUNDED)),
    ("next", Unary::Next(1)),
    ("eventually", FINALLY),
    ("always", GLOBALLY),
];

/// Unary operators of other notations. As names, they would make `not Up` mean `not U p`.
const FOREIGN_UNARY: [&str; 15] = [
    "always",
    "eventually",
    "next",
    "not",
    "never",
    "once",
    "historically",
    "previously",
    "yesterday",
    "AG",
    "AF",
    "AX",
    "EG",
    "EF",
    "EX",
];

pub(super) fn look_up<T: Copy>(words: &[(&str, T)], word: &[u8]) -> Option<T> {
    words.iter().find(|(spelling, _)| spelling.as_bytes() == word).map(|&(_, meaning)| meaning)
}

/// The meaning and the length of the sign that a text starts with.
pub(super) fn sign_at<T: Copy>(signs: &[(T, &[&str])], text: &[u8]) -> Option<(T, usize)> {
    signs.iter().find_map(|&(meaning, spellings)| {
        spellings.iter().find(|sign| text.starts_with(sign.as_bytes())).map(|sign| (meaning, sign.len()))
    })
}

pub(super) fn is_foreign_unary(word: &[u8]) -> bool {
    FOREIGN_UNARY.iter().any(|foreign| foreign.as_bytes().eq_ignore_ascii_case(word))
}
