//! Simulations, and the quotients and pruning that they allow. Only an outline has other words than its automaton.

mod bisimulation;
pub(crate) mod factors;
pub(crate) mod game;
pub(crate) mod outline;
mod preorder;
mod quotient;
mod reduction;
mod simulation;
pub(crate) mod twins;
mod view;

pub(crate) use preorder::Preorder;
pub(crate) use reduction::{Change, Pass, Reduction};
pub(crate) use simulation::forward_simulation;
pub(crate) use view::Direction;
