//! The code that checks the engines' evidence: counterexamples, and proofs of inclusion. A fault in an engine cannot
//! cause a wrong answer that this code has checked.
//!
//! Start with `replay`, which every counterexample goes through.
//!
//! - `replay` tests whether the operands, as they were read, accept a counterexample.
//! - `certificate` is the file format for evidence, and its verifier.
//! - `reference` is the published FORQ algorithm with no tuning. The tests compare the other engines with it.
//! - `normalize` and `translation` turn any automaton or formula into a Büchi automaton. A proof of inclusion is about
//!   the automata that they build.
//! - `accepting` finds accepting cycles under any acceptance condition.
//! - `alternation` restates the acceptance condition of an alternating automaton as a Büchi condition.
//!
//! This code is written to be read, not to be fast, and imports only `support`, `graph`, `model` and `format`.

pub(crate) mod accepting;
pub(crate) mod alternation;
pub(crate) mod certificate;
pub(crate) mod normalize;
pub mod reference;
pub(crate) mod replay;
pub(crate) mod translation;
