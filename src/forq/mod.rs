//! The tuned FORQ search. Start with `search.rs`, which follows the paper's figure.

mod anchors;
mod antichain;
mod apart;
mod closure;
mod contexts;
mod invariants;
mod periods;
mod problem;
mod proof;
mod rcat;
mod rows;
mod schedule;
mod search;
mod settled;
mod stems;
mod targets;
#[cfg(test)]
mod tests;

pub(crate) use problem::{Counts, Problem};
pub(crate) use search::{Finding, search};
