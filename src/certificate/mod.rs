//! The proof format and its verifier. `docs/certificates.md` defines both, and argues soundness.
//!
//! Nothing here can see the search, the reductions or the minterm classes.

mod acceptance;
mod claim;
pub(crate) mod codec;
mod digest;
mod evidence;
mod labels;
mod obligation;
mod periods;
mod recode;
mod simulations;
mod stems;
mod steps;
mod strands;
mod threads;
pub(crate) mod verify;

pub use claim::Claim;
pub(crate) use codec::Method;
pub use evidence::Certificate;
pub(crate) use evidence::Proof;
