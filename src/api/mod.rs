//! The public questions. This layer replays every counterexample before it leaves.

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
