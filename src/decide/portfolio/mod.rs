//! What is tried when: the attempts on one inclusion, and the race between them.
//!
//! `shape.rs` gives a question its shape, `plan.rs` has the table of each shape's attempts, and `attempt.rs` says what
//! each attempt does. `phases.rs` runs them, in the `race.rs`.

mod attempt;
mod case_attempts;
mod decider;
pub(crate) mod event;
mod expressions;
mod factor_attempts;
mod forq_attempts;
mod job;
mod past;
mod phases;
mod plan;
mod preparation;
mod product_attempts;
mod race;
mod shape;
pub(crate) mod stats;
#[cfg(test)]
mod tests;

pub(crate) use expressions::decide;
pub(crate) use job::Conclusion;
pub(crate) use preparation::Preparation;
