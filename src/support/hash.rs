//! Hash tables whose hash function has a fixed seed, so that a run repeats exactly and a new table needs no randomness.

#[derive(Clone, Copy, Default)]
pub(crate) struct FixedKeys;

impl std::hash::BuildHasher for FixedKeys {
    type Hasher = ahash::AHasher;

    #[inline]
    fn build_hasher(&self) -> ahash::AHasher {
        const KEYS: ahash::RandomState = ahash::RandomState::with_seeds(0x243f, 0x6a88, 0x85a3, 0x08d3);
        KEYS.build_hasher()
    }
}

pub(crate) type Map<K, V> = std::collections::HashMap<K, V, FixedKeys>;
pub(crate) type Set<K> = std::collections::HashSet<K, FixedKeys>;
