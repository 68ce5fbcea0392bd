//! How operators are spelt, and how tightly they bind.

use crate::logic::ltl::Binary;

/// The first spelling is the one that is written. A spelling stands before any that it starts with.
pub(super) const BINARY: [(Binary, &[&str]); 9] = [
    (Binary::Implies, &["->", "-->", "=>", "→", "⟶", "⇒", "⟹"]),
    (Binary::Equivalent, &["<->", "<-->", "<=>", "↔", "⇔"]),
    (Binary::Or, &["|", "\\/", "+", "∨", "∪"]),
    (Binary::Xor, &["xor", "^", "⊕"]),
    (Binary::And, &["&", "/\\", "*", "∧", "∩"]),
    (Binary::Until, &["U"]),
    (Binary::WeakUntil, &["W"]),
    (Binary::Release, &["R", "V"]),
    (Binary::StrongRelease, &["M"]),
];

/// Higher binds tighter. Unary operators bind tighter than all.
pub(super) fn precedence(operator: Binary) -> u8 {
    match operator {
        Binary::Implies | Binary::Equivalent => 0,
        Binary::Or => 1,
        Binary::Xor => 2,
        Binary::And => 3,
        Binary::Until | Binary::WeakUntil | Binary::Release | Binary::StrongRelease => 4,
    }
}

/// Whether `a first b second c` means `(a first b) second c`.
pub(super) fn goes_first(first: Binary, second: Binary) -> bool {
    let groups_left = matches!(first, Binary::Or | Binary::Xor | Binary::And);
    precedence(first) > precedence(second) || first == second && groups_left
}
