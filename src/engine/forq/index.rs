//! Finds, in a long antichain, the few members that may be below a value.
//!
//! It picks some *features* in which the members differ, and keeps a column of bits for each: which members have it.
//! A member that has a feature which the value lacks is not below it, so a few passes over words rule out most members.
//! Those that are left are compared in full, so the choice of features bears on speed alone.

use std::hash::BuildHasher;

use super::order::{Feature, Order};
use crate::support::bits::set_bit;
use crate::support::hash::FixedKeys;
use crate::support::id::Id;
use crate::support::meter::{Meter, cost};
use crate::support::vector;

const MOST_FEATURES: usize = 96;
/// Pairs of members that are looked at for a difference.
const TRIES: usize = 4 * MOST_FEATURES;

pub(super) struct Index<V, T> {
    /// Each value with its tag, oldest first.
    entries: Vec<(V, T)>,
    /// How many there is room for. By then the features are out of date.
    capacity: usize,
    columns: Vec<(Feature, Vec<u64>)>,
}

impl<V: Id, T: Copy> Index<V, T> {
    /// There is at least one member.
    pub(super) fn new(members: &[(V, T)], order: &impl Order<V>, meter: &mut Meter) -> Self {
        let capacity = (2 * members.len()).next_multiple_of(64);
        let mut index = Self { entries: Vec::new(), capacity, columns: Vec::new() };
        for attempt in 0..TRIES {
            meter.charge(4 * cost::LOOK_UP);
            let scrambled =
                |salt: usize| usize::try_from(FixedKeys.hash_one((attempt, salt)) >> 32).unwrap_or(attempt);
            let [one, other] = [0, 1].map(|salt| members[scrambled(salt) % members.len()].0);
            let feature = order.feature_only_in(one, other, scrambled(2));
            if let Some(new) = feature.filter(|new| index.columns.iter().all(|(known, _)| known != new)) {
                index.columns.push((new, vec![0; capacity / 64]));
            }
            if index.columns.len() == MOST_FEATURES {
                break;
            }
        }
        members.iter().for_each(|&(value, tag)| index.push(value, tag, order, meter));
        index
    }

    pub(super) fn is_full(&self) -> bool {
        self.entries.len() == self.capacity
    }

    pub(super) fn push(&mut self, value: V, tag: T, order: &impl Order<V>, meter: &mut Meter) {
        meter.charge(cost::VISIT * self.columns.len());
        for (_, column) in self.columns.iter_mut().filter(|(feature, _)| order.has(value, *feature)) {
            set_bit(column, u32::new(self.entries.len()));
        }
        self.entries.push((value, tag));
    }

    /// The tag of the newest entry that is below the value.
    pub(super) fn newest_below(&self, value: V, order: &impl Order<V>, meter: &mut Meter) -> Option<T> {
        let width = self.entries.len().div_ceil(64);
        let mut candidates = vec![u64::MAX; width];
        meter.charge(self.columns.len() * (cost::VISIT + width / 16));
        for (_, column) in self.columns.iter().filter(|(feature, _)| !order.has(value, *feature)) {
            vector::subtract(&mut candidates, &column[..width]);
        }
        for (entries, mut bits) in self.entries.chunks(64).zip(candidates).rev() {
            while let Some(place) = bits.checked_ilog2() {
                bits ^= 1 << place;
                meter.charge(cost::VISIT);
                if let Some(&(_, tag)) =
                    entries.get(place.index()).filter(|(lower, _)| order.is_below(*lower, value))
                {
                    return Some(tag);
                }
            }
        }
        None
    }
}
