//! A *Safra automaton* is a deterministic automaton that accepts when no run that ends in one part of B does.

mod automaton;
mod slice;
mod trees;

pub(super) use automaton::{Multiplied, SafraAutomaton, Slices};
pub(super) use slice::{Slice, SliceId};
pub(super) use trees::{Forest, Trees};
