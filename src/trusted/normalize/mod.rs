//! Turns any automaton or formula into its *normal form*: a nondeterministic generalised Büchi automaton with marks on
//! edges, in which every state lies on an accepting run.
//!
//! Start with `normal.rs`, which runs the steps in order.
//!
//! - `alternation.rs` removes universal branching.
//! - `acceptance.rs` turns any other acceptance condition into a generalised Büchi condition.
//! - `buchi.rs` has the type of the result, and trims it.
//! - `degeneralize.rs` reduces several marks to one.
//!
//! Certificates refer to states by the numbers that this module gives them, so its output is part of their format.

mod acceptance;
mod alternation;
mod buchi;
mod degeneralize;
mod normal;
#[cfg(test)]
mod tests;

pub(crate) use buchi::Buchi;
pub(crate) use normal::Normal;
