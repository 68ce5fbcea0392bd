//! What an antichain needs to know of targets and contexts.

use crate::graph::StateId;

/// What most comparisons end on: a value below another has no more weight, and no other bits.
#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    pub(super) weight: u32,
    pub(super) signature: u64,
}

impl Summary {
    /// Each part's signature is turned further, so that equal states in different parts differ.
    #[inline]
    pub(super) fn of_parts(parts: impl Iterator<Item = Self>, turn: u32) -> Self {
        parts.fold(Self::default(), |all, part| Self {
            weight: all.weight.saturating_add(part.weight),
            signature: all.signature.rotate_left(turn) | part.signature,
        })
    }
}

/// That a state of B is in a plane of a row. A target has just the first of each.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Feature {
    pub(super) row: usize,
    pub(super) plane: usize,
    pub(super) state: StateId,
}

/// A quasiorder on values.
pub(super) trait Order<V> {
    fn summary(&self, value: V) -> Summary;
    fn is_below(&self, lower: V, upper: V) -> bool;
    /// A value has the features of all those below it.
    fn has(&self, value: V, feature: Feature) -> bool;
    /// Some feature that `other` lacks, if one is quickly found. Another `choice` may give another.
    fn feature_only_in(&self, value: V, other: V, choice: usize) -> Option<Feature>;
}
