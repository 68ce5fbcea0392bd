//! Simulations, and the quotients, pruning and factors that they allow. All of them keep the language.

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
