//! A *tracker* is a deterministic automaton that accepts when no run that ends in one part of B does.

mod slice;
mod tracker;
mod trees;

pub(super) use slice::{Slice, SliceId};
pub(super) use tracker::{Multiplied, Slices, Tracker};
pub(super) use trees::{Forest, Trees};
