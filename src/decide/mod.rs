//! Decides whether the right side of a question accepts every word of the left side. Start with `entry`.
//!
//! - `entry` is where a question comes in. A pair of automata or formulas goes straight to `portfolio`, which runs the
//!   engines by turns until one of them has the answer.
//! - `question` rewrites a question with an expression on either side as a conjunction that must have no word.
//! - `refinement` is the abstraction refinement loop over that conjunction. It splits disjunctions, and takes conjuncts
//!   into use as they turn out to be needed.
//! - `solver` turns the conjuncts in use into a pair for the portfolio, and `compose` builds the products for that
//!   pair.
//! - `union` builds the union of several automata or formulas, to serve as one right side.
//! - `event` and `stats` record what was done, for `--stats`.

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
