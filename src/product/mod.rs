//! The lazy product: A against a complement of B, both built only as far as the search asks.
//!
//! - `complement` is the entry point.
//! - `search` explores A with the `subsets` of B, and with the tableau of an alternating side.
//! - `refine` decides each SCC that it finds. It adds one of the `trackers` of B's runs only when a lasso
//!   shows that this one is needed, and `regions` finds the accepting cycles under any formula.
//! - `conjuncts` splits a question about alternating automata into small ones.
//! - `proof` lays out a certificate.
//! - `simulation` is a shortcut, for a B that can copy A's runs step by step, and `branches` is its like with alternation.

mod branches;
mod classes;
mod complement;
mod condition;
mod conjuncts;
mod engine;
mod order;
mod parts;
mod proof;
mod refine;
mod regions;
mod right;
mod safra;
mod search;
mod simulation;
mod subsets;
mod subsumption;
mod system;
#[cfg(test)]
mod tests;

pub(crate) use branches::are_branches_simulated;
pub(crate) use complement::Means;
pub(crate) use engine::{LazyProduct, Run};
pub(crate) use order::Order;
pub(crate) use proof::proof;
pub(crate) use simulation::is_simulated;
