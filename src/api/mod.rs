//! The public interface of the library. Every counterexample is replayed on the automata as they were read before it is
//! returned, so that a bug in an engine cannot produce a wrong one.
//!
//! Start with `questions`, which has the main methods of `Checker`.
//!
//! - `checker` holds the options, and `verdict` the types of the answers.
//! - `inclusion` calls the decision procedure and replays its counterexample. `prepared` does so for a right side that
//!   is checked against many left sides.
//! - `query` represents a question as a value. `reason` and `explain` say why it has its answer.
//! - `automaton`, `inspect` and `operators` read and write automata, show their edges, and combine them into
//!   expressions.
//! - `convert` reduces automata and writes several over one alphabet, `info` measures an automaton, and `hints` warns
//!   of names that look like mistakes.

mod automaton;
pub(crate) mod checker;
mod convert;
pub(crate) mod explain;
mod hints;
mod inclusion;
pub(crate) mod info;
pub(crate) mod inspect;
mod operators;
pub(crate) mod prepared;
pub(crate) mod query;
mod questions;
pub(crate) mod reason;
#[cfg(test)]
mod tests;
pub(crate) mod verdict;
