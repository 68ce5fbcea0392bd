//! Deterministic automata that accept when no run that ends in one part of B does.

mod breakpoint;
mod run_list;
mod tracker;
mod trees;
mod view;

pub(super) use breakpoint::Breakpoint;
pub(super) use run_list::RunList;
pub(super) use tracker::{Multiplied, Tracker, Views};
pub(super) use trees::{Forest, Trees};
pub(super) use view::{View, ViewId};
