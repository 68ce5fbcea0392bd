//! Simulations, and the quotients and pruning that they allow. Only outlines, factors and projections have more words than their automaton.

mod bisimulation;
pub(crate) mod factors;
pub(crate) mod game;
pub(crate) mod outline;
mod preorder;
pub(crate) mod projection;
mod quotient;
mod reduction;
mod selector;
mod simulation;
pub(crate) mod twins;
mod view;

pub(crate) use preorder::Preorder;
pub(crate) use reduction::{Change, Pass, Reduction};
pub(crate) use simulation::forward_simulation;
pub(crate) use view::Direction;
