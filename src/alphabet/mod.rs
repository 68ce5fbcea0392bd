//! Minterm classes, and which of them are worth trying.
//!
//! From here on an edge carries a [`labels::Label`]: a set of classes while the classes are few, and a BDD
//! when they are many. Reduction and search ask the same questions of both.

pub(crate) mod changes;
pub(crate) mod classes;
pub(crate) mod covers;
pub(crate) mod diagrams;
pub(crate) mod growing;
pub(crate) mod labels;
pub(crate) mod letters;
mod pair;
pub(crate) mod projection;
pub(crate) mod walk;

pub use pair::Side;
pub(crate) use pair::{LabelledEdge, LabelledGraph, Pair};
