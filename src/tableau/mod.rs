//! Formulas and alternating automata as nondeterministic automata, built only as far as an engine asks.
//!
//! An *obligation* is a state of an alternating automaton that the rest of the word must satisfy, and a *macrostate*
//! is a set of them.
//!
//! - `rewrite` turns a formula into `forms`, and `formula` those into the obligations of a `circuit`.
//! - `alternating` does that for an automaton, or its dual.
//! - `lazy` is the entry point. The moves of its `macrostates` come from a BDD `relation` in `bdd_moves` or, where that is too
//!   large, one at a time from `sat_moves`.
//! - `explicit` lists a formula's whole automaton, and `bounded` unrolls the circuit into a short lasso.

mod alternating;
mod bdd_moves;
mod blocks;
mod bounded;
mod circuit;
mod encoding;
mod explicit;
mod forms;
mod formula;
mod lazy;
mod macrostates;
mod relation;
mod rewrite;
mod sat_moves;
mod solver;
#[cfg(test)]
mod tests;

pub(crate) use alternating::Polarity;
pub(crate) use bounded::Unrolled;
pub(crate) use circuit::Obligation;
pub(crate) use explicit::explicit;
pub(crate) use lazy::Tableau;
pub(crate) use macrostates::{FoundMove, MacrostateId};
pub(crate) use sat_moves::Enumeration;
