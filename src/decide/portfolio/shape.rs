//! Classifies a question by the kinds and sizes of its two sides. This *shape* selects the attempts in `plan`, and does
//! not depend on what the sides accept.
//!
//! A is the left side and B the right side. A *system* is an A that is not alternating, such as the model of a program.

use super::decider::Inclusion;
use crate::model::Leaf;

/// Below this many states and edges, the FORQ search copies and normalises a system within milliseconds.
const LARGE_SYSTEM: usize = 1 << 16;
/// Against a right side that is this many times smaller, the product is hardly larger than the system.
const LARGE_SYSTEM_RATIO: usize = 256;
/// Against a left side that is this many times smaller, the product is hardly larger than the subsets of B.
const LARGE_RIGHT_RATIO: usize = 256;
/// From this many states and edges on, the FORQ search wins most pairs that it need not degeneralise.
const LARGE_PAIR: usize = 1 << 11;

/// A question has the first shape that fits it. A formula counts as alternating, and any other side as nondeterministic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// B is a formula, and A is alternating.
    AlternatingAgainstFormula,
    /// B is a formula, and A is a large system.
    LargeSystemAgainstFormula,
    /// B is a formula.
    AgainstFormula,
    /// A is alternating, and B is too or has no state, so that the question is whether a conjunction is empty.
    Alternating,
    /// A is nondeterministic, has over `LARGE_SYSTEM` states and edges, and is `LARGE_SYSTEM_RATIO` times as large as B.
    LargeSystem,
    /// A side is alternating, or not generalised Büchi, so that the FORQ search would first have to convert it.
    NeedsUnfolding,
    /// B was prepared for many left sides, so its complement is kept from one question to the next.
    Prepared,
    /// B has over `LARGE_PAIR` states and edges, and is `LARGE_RIGHT_RATIO` times as large as A.
    LargeRight,
    /// A has at most one mark, and the two have over `LARGE_PAIR` states and edges.
    LargeBuchi,
    /// Both are generalised Büchi automata, which includes the condition `t`.
    Buchi,
}

pub(super) fn shape(inclusion: Inclusion) -> Shape {
    let Inclusion { left, right, prepared } = inclusion;
    let needs_unfolding =
        |side: &Leaf| !side.as_nondeterministic().is_some_and(|side| side.is_generalized_buchi());
    let is_large_system =
        !left.is_alternating() && left.size() > LARGE_SYSTEM.max(LARGE_SYSTEM_RATIO * right.size());
    if right.is_formula() && left.is_alternating() {
        Shape::AlternatingAgainstFormula
    } else if right.is_formula() && is_large_system {
        Shape::LargeSystemAgainstFormula
    } else if right.is_formula() {
        Shape::AgainstFormula
    } else if left.is_alternating() && (right.is_alternating() || right.size() == 0) {
        Shape::Alternating
    } else if is_large_system {
        Shape::LargeSystem
    } else if needs_unfolding(left) || needs_unfolding(right) {
        Shape::NeedsUnfolding
    } else if prepared.is_some() {
        Shape::Prepared
    } else if right.size() > LARGE_PAIR.max(LARGE_RIGHT_RATIO * left.size()) {
        Shape::LargeRight
    } else if left.as_explicit().is_some_and(|left| left.mark_count <= 1)
        && left.size() + right.size() > LARGE_PAIR
    {
        Shape::LargeBuchi
    } else {
        Shape::Buchi
    }
}
