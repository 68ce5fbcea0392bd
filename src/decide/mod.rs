//! Decides a question: whether the right side accepts every word of the left.
//!
//! - `entry` is where a question comes in. A pair of automata or formulas goes straight to the `portfolio`, which runs the
//!   engines by turns.
//! - Any other is lowered to a `question`: a conjunction that must be empty.
//! - `refinement` is the loop over that conjunction. It splits disjunctions, and takes conjuncts into use as they turn out
//!   to be needed.
//! - `solver` turns the conjuncts in use into a pair for the portfolio, and `compose` builds the products that this takes.

pub(crate) mod compose;
mod entry;
pub(crate) mod event;
mod portfolio;
mod question;
mod refinement;
mod solver;
pub(crate) mod stats;
#[cfg(test)]
mod technique_tests;
#[cfg(test)]
mod tests;
pub(crate) mod union;

pub(crate) use entry::decide;
pub(crate) use portfolio::{Conclusion, Preparation};
