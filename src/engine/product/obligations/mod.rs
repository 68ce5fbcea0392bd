//! Alternation on demand. An *obligation* is a state of an alternating Büchi automaton that the rest of the word
//! must satisfy. They come from an alternating A, and from the dual of an alternating B.

mod blocks;
mod bounded;
mod circuit;
mod compile;
mod encoding;
mod levels;
mod solver;

pub(super) use circuit::Obligation;
pub(super) use compile::Polarity;
pub(super) use levels::{Enumeration, LevelId, Obligations};
