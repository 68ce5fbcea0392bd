//! Simulations, and the quotients and pruning that they allow. No step changes an automaton's language.

mod bisimulation;
pub(crate) mod game;
mod preorder;
mod quotient;
mod reduction;
mod simulation;
pub(crate) mod twins;
mod view;

pub(crate) use preorder::Preorder;
pub(crate) use reduction::{Change, Pass, Reduction};
pub(crate) use view::Direction;
