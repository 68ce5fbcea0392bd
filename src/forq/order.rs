//! What an antichain needs to know of targets and contexts.

/// What most comparisons end on: a value below another has no more weight, and no other bits.
#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    pub(super) weight: u32,
    pub(super) signature: u64,
}

impl Summary {
    /// Each part's signature is rotated further, so that equal states in different parts differ.
    #[inline]
    pub(super) fn of_parts(parts: impl Iterator<Item = Self>, rotation: u32) -> Self {
        parts.fold(Self::default(), |all, part| Self {
            weight: all.weight.saturating_add(part.weight),
            signature: all.signature.rotate_left(rotation) | part.signature,
        })
    }
}

/// A quasiorder on values.
pub(super) trait Order<V> {
    fn summary(&self, value: V) -> Summary;
    fn is_below(&self, lower: V, upper: V) -> bool;
}
