//! The ways to decide an inclusion. None knows another. `docs/algorithm.md` has their proofs.

pub(crate) mod deterministic;
pub(crate) mod forq;
pub mod reference;
