//! The data that all other modules share: automata, formulas, expressions and words, and what they are made of.
//!
//! A question is about two [`Operand`]s. Each is an [`Explicit`] automaton, an LTL [`Formula`], or an [`Expression`] whose
//! [`Leaf`]s are of the first two kinds. Edges carry a `guard`, which is a BDD over the propositions of a `vocabulary`, and
//! marks, which an `acceptance` condition judges.
//!
//! Nothing here decides a question. But two sides must be over the same names before they can be compared, both by the
//! engines and by the verifier, so that is done here: `matching` for atoms such as `x > 3`, `realphabet` for the letters of
//! .ba files, and `past` for past operators.

pub(crate) mod acceptance;
pub(crate) mod alignment;
pub(crate) mod atom;
mod explicit;
pub(crate) mod expression;
mod formula;
pub(crate) mod guard;
mod leaf;
pub(crate) mod ltl;
pub(crate) mod matching;
mod notes;
mod operand;
pub(crate) mod past;
pub(crate) mod realphabet;
pub(crate) mod state_names;
pub(crate) mod sum;
pub(crate) mod vocabulary;
pub(crate) mod word;

pub(crate) use explicit::{ConjunctionId, Destination, Explicit, Fork, GuardedEdge, MarkSets};
pub(crate) use formula::Formula;
pub(crate) use leaf::{Identity, Leaf};
pub(crate) use notes::{GluedName, Notes, Origin};
pub use operand::Automaton;
pub(crate) use operand::{Expression, Operand};
