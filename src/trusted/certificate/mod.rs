//! The certificate format and its verifier. `docs/certificates.md` defines both, and argues soundness.
//!
//! A certificate is evidence for a verdict that can be checked without a search: a word for a no, and a proof for a
//! yes. It is valid if it meets a number of *rules*, which are named conditions such as `stem closure`. The verifier
//! imports nothing from the searches, the reductions or the minterm classes, so it cannot inherit their faults.
//!
//! Start with `verify.rs`, which reads a certificate and calls the checks in order.
//!
//! - `claim.rs`, `evidence.rs`, `codec.rs` and `digest.rs` are the format: what is claimed, a certificate in memory,
//!   its bytes, and the hashes of the two sides.
//! - `rule.rs` reports a rule that fails, and checks that numbers are in range.
//! - `labels.rs` and `recode.rs` handle sets of letters, `steps.rs` sets of B's states, and `simulations.rs` the
//!   simulation relations.
//! - `stems.rs`, `periods.rs`, `acceptance.rs` and `strands.rs` check a proof from the FORQ search.
//! - `threads.rs` checks a proof from the lazy product.
//! - `cases.rs` divides a question about formulas into cases, each of which has a proof of another kind.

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
