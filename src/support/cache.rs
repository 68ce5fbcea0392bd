//! A memo table of bounded size.

use super::NONE;

const FIRST_SLOTS: usize = 1 << 6;
/// 12 MB of slots.
const MOST_SLOTS: usize = 1 << 20;

/// Maps pairs of numbers to a number. A new entry evicts the one in its slot.
#[derive(Clone, Default)]
pub(crate) struct Cache {
    slots: Vec<[u32; 3]>,
    /// Since the last growth.
    insertions: usize,
}

impl Cache {
    #[inline]
    fn slot(&self, a: u32, b: u32) -> usize {
        let mixed = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((mixed >> 32 ^ mixed >> 44) as usize) & self.slots.len().wrapping_sub(1)
    }

    /// `a` is never `NONE`, which marks a free slot.
    #[inline]
    pub(crate) fn get(&self, a: u32, b: u32) -> Option<u32> {
        self.slots.get(self.slot(a, b)).filter(|slot| slot[0] == a && slot[1] == b).map(|slot| slot[2])
    }

    #[inline]
    pub(crate) fn insert(&mut self, a: u32, b: u32, value: u32) {
        self.insertions += 1;
        if self.insertions > self.slots.len() / 2 && self.slots.len() < MOST_SLOTS {
            self.grow();
        }
        let slot = self.slot(a, b);
        self.slots[slot] = [a, b, value];
    }

    #[cold]
    fn grow(&mut self) {
        let size = (self.slots.len() * 4).max(FIRST_SLOTS);
        for entry in std::mem::replace(&mut self.slots, vec![[NONE; 3]; size]) {
            if entry[0] != NONE {
                let slot = self.slot(entry[0], entry[1]);
                self.slots[slot] = entry;
            }
        }
        self.insertions = 0;
    }
}
