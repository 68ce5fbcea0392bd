//! Text to automaton and back: HOA, never claims, .ba, LTL, words and DOT.

pub(crate) mod ba;
mod boolean;
pub(crate) mod builder;
mod decode;
mod detect;
pub(crate) mod dot;
pub(crate) mod expression;
pub(crate) mod hoa;
pub(crate) mod ltl;
mod macros;
mod never;
mod scanner;
pub(crate) mod source;
mod text;
mod unfinished;
pub(crate) mod word;
