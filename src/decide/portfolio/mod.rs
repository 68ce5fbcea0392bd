//! Decides one inclusion between two leaves by racing several algorithms, since none of them is best on all inputs.
//!
//! An *attempt* is one way to decide the inclusion or to help decide it, and a *job* is an attempt that has been set up
//! to run. Start with `phases.rs`, which holds the entry point.
//!
//! - `attempt.rs` lists the attempts, and says what each does.
//! - `shape.rs` classifies a question by the kinds and sizes of its sides, and `plan.rs` lists the attempts for each
//!   shape.
//! - `race.rs` schedules the jobs, and `job.rs` defines a job and its possible outcomes.
//! - `forq_attempts.rs`, `product_attempts.rs`, `factor_attempts.rs` and `case_attempts.rs` implement the attempts.
//! - `decider.rs` holds what the attempts on one question share, and `preparation.rs` what is kept between questions
//!   with the same right side.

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
