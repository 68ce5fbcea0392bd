//! The proof format and its verifier. `docs/certificates.md` defines both, and argues soundness.
//!
//! Nothing here can see the search, the reductions or the minterm classes.

mod acceptance;
pub(crate) mod cases;
mod claim;
pub(crate) mod codec;
mod digest;
mod evidence;
mod labels;
mod periods;
mod recode;
mod rule;
mod simulations;
mod stems;
mod steps;
mod strands;
#[cfg(test)]
mod tests;
mod threads;
pub(crate) mod verify;

pub use claim::Claim;
pub(crate) use codec::Method;
pub use evidence::Certificate;
pub(crate) use evidence::Proof;
