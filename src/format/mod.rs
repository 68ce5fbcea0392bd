//! Reads and writes the text formats of automata, formulas, expressions and words.
//!
//! Start with `source`, whose `Reader` takes a file or a stream. It undoes compression and encodings with `decode`,
//! recognises the format with `detect`, and calls one of these:
//!
//! - `hoa`: the Hanoi Omega-Automata format.
//! - `ba`: the .ba format of RABIT and FORKLIFT.
//! - `never`: Spin's never claims.
//! - `ltl`: LTL formulas.
//! - `expression`: Boolean combinations, projections and renamings of automata and formulas.
//!
//! Besides these, `word` reads and writes lassos, `dot` draws automata, and `builder` lets a program construct one. The
//! rest is shared: `scanner` reads tokens, `boolean` parses guards and acceptance conditions, `macros` expands
//! `#define`, `unfinished` collects the states and edges that are read, and `text` has helpers for the writers.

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
