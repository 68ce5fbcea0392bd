//! The ways to decide an inclusion. None knows another. `docs/algorithm.md` has their proofs.

pub(crate) mod forq;
pub(crate) mod product;
pub mod reference;
