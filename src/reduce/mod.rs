//! Makes an inclusion question easier, by simulations and by replacing automata with smaller ones.
//!
//! Start with `reduction.rs`, which shrinks one automaton and keeps its language. These files go with it:
//!
//! - `bisimulation.rs` and `simulation.rs` compute the relations, forward or backward (`oriented.rs`). `preorder.rs`
//!   stores a simulation.
//! - `pruning.rs` merges equivalent states and removes redundant transitions.
//! - `stage.rs` applies reductions to the two sides of a question, and `guarded.rs` to an automaton on its own.
//!
//! The others are independent of it:
//!
//! - `game` solves fair simulation from A to B, which proves an inclusion or prunes the search for a counterexample.
//! - `factors.rs` splits a deterministic B into smaller automata whose intersection it is, with the help of
//!   `selector.rs`.
//! - `abstraction.rs` and `projection.rs` replace A by a simpler automaton that has all its words and perhaps more. So
//!   they can only prove an inclusion.

pub(crate) mod abstraction;
pub(crate) mod bisimulation;
pub(crate) mod factors;
pub(crate) mod game;
mod guarded;
mod oriented;
mod preorder;
pub(crate) mod projection;
mod pruning;
mod reduction;
mod selector;
mod simulation;
mod stage;
#[cfg(test)]
mod tests;

pub(crate) use guarded::reduced;
pub(crate) use oriented::Direction;
pub(crate) use preorder::Preorder;
pub(crate) use reduction::{Change, Pass};
pub(crate) use simulation::forward_simulation;
pub(crate) use stage::Stage;
