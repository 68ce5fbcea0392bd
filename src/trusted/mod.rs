//! The code that checks evidence. A fault in an engine cannot cause a wrong answer that this code has checked.
//!
//! - `replay` runs a counterexample on the operands as they were read.
//! - `certificate` is the format of a proof of inclusion, and its verifier.
//! - `reference` is the published FORQ algorithm with no tuning, which the tests hold all else against.
//! - `normalize` and `translation` turn any automaton or formula into a Büchi automaton. A certificate is about those.
//! - `accepting` finds accepting cycles under any condition, and `alternation` reads that of an alternating automaton.
//!
//! It is written to be read, not to be fast, and imports only `support`, `graph`, `model` and `format`.

pub(crate) mod accepting;
pub(crate) mod alternation;
pub(crate) mod certificate;
pub(crate) mod normalize;
pub mod reference;
pub(crate) mod replay;
pub(crate) mod translation;
