//! The public questions. This layer picks the steps, and replays every counterexample before it leaves.

mod certify;
mod convert;
pub(crate) mod explain;
mod improve;
mod inclusion;
pub(crate) mod info;
pub(crate) mod options;
pub(crate) mod prepared;
mod questions;
pub(crate) mod report;
mod spelled_out;
mod strategy;
#[cfg(test)]
mod tests;
