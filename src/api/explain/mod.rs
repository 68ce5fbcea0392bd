//! Explains a verdict to people: a counterexample step by step, and the requirements that an inclusion needs.

mod conjunct;
pub(crate) mod explanation;
mod failure;
mod rejection;
pub(crate) mod requirements;
mod steps;
mod table;
mod timing;
