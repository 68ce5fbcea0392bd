//! The Hanoi Omega-Automata format, and the bridge to `hoars`.

pub(super) mod boundary;
mod header;
pub(crate) mod hoars_bridge;
pub(super) mod read;
pub(super) mod strict;
mod values;
pub(crate) mod write;
