//! What is tried when: the attempts on one inclusion, and the race between them.
//!
//! Start with `plan.rs`, which lists the attempts. The choice depends only on the automata's structure.

mod attempt;
mod certify;
mod context;
mod forq_attempts;
pub(crate) mod options;
mod plan;
mod preparation;
mod product_attempts;
mod race;
mod stage;
pub(crate) mod stats;

pub(crate) use attempt::Answer;
pub(crate) use context::Question;
pub(crate) use plan::decide;
pub(crate) use preparation::Preparation;
pub use stage::Side;
