//! Safra's determinisation (FOCS 1988), applied to one part of B at a time.
//!
//! A *part* is an SCC of B without some banned edges, in which accepting runs can end: see `product::parts`. Its *Safra
//! automaton* is deterministic, and accepts a word iff no run of B that ends in the part is accepting there.
//!
//! Start with `trees`, which has the states and the transition function. `slice` is the input that a transition reads,
//! and `automaton` builds the states on demand, in a product with an SCC that the search has found.

mod automaton;
mod slice;
mod trees;

pub(super) use automaton::{Multiplied, SafraAutomaton, Slices};
pub(super) use slice::{Slice, SliceId};
pub(super) use trees::{Forest, Trees};
