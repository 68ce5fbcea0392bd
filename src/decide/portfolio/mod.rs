//! What is tried when: the attempts on one inclusion, and the race between them.
//!
//! `shape.rs` gives a question its shape, `plan.rs` has the table of each shape's attempts, and `attempt.rs` says what
//! each attempt does. `phases.rs` runs them, in the `race.rs`.

mod attempt;
mod case_attempts;
mod decider;
mod factor_attempts;
mod forq_attempts;
mod job;
mod phases;
mod plan;
mod preparation;
mod product_attempts;
mod race;
mod shape;
#[cfg(test)]
mod tests;

pub(super) use decider::Inclusion;
pub(crate) use job::Conclusion;
pub(super) use phases::decide;
pub(crate) use preparation::Preparation;
