//! Shared parts that know nothing of automata theory: errors, budgets, sets and graphs.

pub(crate) mod budget;
pub(crate) mod cache;
pub(crate) mod cycles;
mod descriptor;
pub(crate) mod error;
pub(crate) mod graph;
pub(crate) mod intern;
pub(crate) mod limits;
pub(crate) mod output_file;
pub(crate) mod parallel;
pub(crate) mod sets;
pub(crate) mod vector;

/// Keys are fixed, so that a run repeats exactly and a new table costs nothing to seed.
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

/// Stands for "no number" in tables of four-byte numbers.
pub(crate) const NONE: u32 = u32::MAX;
