//! Turns LTL formulas and alternating automata into nondeterministic automata, built only as far as an engine asks.
//!
//! Both kinds of input first become one alternating automaton. Its states are *obligations*, which the rest of the word
//! must satisfy. The states of the nondeterministic automaton, the tableau, are *macrostates*: sets of obligations,
//! with a breakpoint set (Miyano and Hayashi, Theoretical Computer Science, 1984). The edges of the tableau are
//! *moves*.
//!
//! Start with `lazy`, which is the entry point, and then read `circuit` and `macrostates`.
//!
//! - `circuit` holds the alternating automaton, and defines its acceptance condition.
//! - `rewrite` simplifies a formula into the negation normal form of `forms`, and `formula` adds that to the circuit.
//! - `alternating` adds an alternating automaton or its dual to the circuit, and `blocks` analyses its SCCs for that.
//! - `macrostates` is the breakpoint construction.
//! - `bdd_moves` reads all moves of a macrostate off a BDD, which `relation` builds.
//! - `sat_moves` finds moves one at a time where that BDD is too large, with the clauses of `encoding` and the SAT
//!   solver of `solver`.
//! - `explicit` builds the whole automaton of a formula.
//! - `bounded` looks for an accepted lasso by bounded model checking.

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
