//! The public questions. This layer replays every counterexample before it leaves.

pub(crate) mod checker;
mod inclusion;
pub(crate) mod prepared;
mod questions;
#[cfg(test)]
mod tests;
pub(crate) mod verdict;
