//! The operands of a question as they were read, the lasso word, and the plain decisions about them.

pub(crate) mod accepting;
pub(crate) mod alternation;
pub(crate) mod atoms;
pub(crate) mod evaluation;
mod explicit;
pub(crate) mod expression;
mod formula;
mod leaf;
pub(crate) mod membership;
pub(crate) mod names;
mod notes;
mod operand;
pub(crate) mod past;
pub(crate) mod realphabet;
pub(crate) mod translation;
pub(crate) mod union;
pub(crate) mod word;
mod word_game;
pub(crate) mod word_product;

pub(crate) use explicit::{ConjunctionId, Destination, Explicit, Fork, GuardedEdge, MarkSets};
pub(crate) use formula::Formula;
pub(crate) use leaf::{Identity, Leaf};
pub(crate) use notes::{GluedName, Notes, Origin};
pub use operand::Automaton;
pub(crate) use operand::{Expression, Operand};
