//! The Hanoi Omega-Automata format, HOA (Babiak et al., CAV 2015).
//!
//! Start with `read`, which parses an automaton's body. It leaves the header to `header`, which skips irrelevant items
//! with `values`. `boundary` finds where an automaton ends in a stream, and `strict` finds what Spot would complain
//! about. `write` is the writer, and `hoars_bridge` converts to and from the types of the `hoars` crate.

pub(super) mod boundary;
mod header;
pub(crate) mod hoars_bridge;
pub(super) mod read;
pub(super) mod strict;
mod values;
pub(crate) mod write;
