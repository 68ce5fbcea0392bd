//! Text to automaton and back: HOA, never claims, .ba, words and DOT.

pub(crate) mod ba;
pub(crate) mod builder;
mod decode;
mod detect;
pub(crate) mod dot;
mod expression;
mod hoa;
mod never;
mod scanner;
pub(crate) mod source;
mod text;
mod unfinished;
pub(crate) mod word;
