//! What is tried when: the attempts on one inclusion, and the race between them.
//!
//! Start with `plan.rs`, which lists the attempts. The choice depends only on the automata's structure.

mod attempt;
mod certify;
pub(crate) mod options;
mod plan;
mod race;
mod stage;
pub(crate) mod stats;

pub(crate) use attempt::Answer;
pub(crate) use plan::{Question, decide};
pub use stage::Side;
