//! The tuned FORQ search. Start with `search.rs`, which follows the paper's figure.

mod anchors;
mod antichain;
mod apart;
mod choices;
mod closure;
mod contexts;
mod index;
mod invariants;
mod merged;
mod order;
mod periods;
mod problem;
mod rows;
mod schedule;
mod search;
mod settled;
mod stems;
mod targets;

pub(crate) use invariants::Invariants;
pub(crate) use problem::{Counts, Problem};
pub(crate) use search::{Finding, search};
