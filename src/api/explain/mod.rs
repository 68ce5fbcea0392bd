//! Explains a verdict to people: a counterexample step by step, and the requirements that an inclusion needs.
//!
//! - `explanation` assembles the explanation of a counterexample, with a run of the accepting side. Start there.
//! - `rejection` says why the other side rejects the word. It uses `failure` for a formula, and `conjunct` for an
//!   expression.
//! - `steps` holds the result as rows, which `table` prints as text and `timing` draws as SVG.
//! - `requirements` splits a side into the conjuncts that the explanation of a yes can name.

mod conjunct;
pub(crate) mod explanation;
mod failure;
mod rejection;
pub(crate) mod requirements;
mod steps;
mod table;
mod timing;
