//! The data that all other modules share: automata, formulas, expressions and words, and what they are made of.
//!
//! Start with `operand`. A question is about two [`Operand`]s, its *sides*. Each is an [`Explicit`] automaton, an LTL
//! [`Formula`], or an [`Expression`] whose [`Leaf`]s are of the first two kinds. The other files hold their parts:
//!
//! - `guard` has the BDDs that label edges, and `sum` builds them quickly from disjunctions of cubes.
//! - `vocabulary` has the names of an automaton's propositions or letters, and the table of its guards.
//! - `acceptance` has the conditions on the marks that a run takes infinitely often.
//! - `ltl` and `expression` have the syntax of formulas and of expressions, and `word` has lassos.
//! - `notes` and `state_names` keep what an input says besides its language, mostly for messages.
//!
//! Nothing here decides a question. But two sides must be over the same names before they can be compared, both by the
//! engines and by the verifier of certificates, so that is done here:
//!
//! - `atom` and `matching` identify the different spellings of a proposition such as `x > 3`.
//! - `realphabet` encodes the named letters of .ba files by propositions.
//! - `past` replaces past operators with fresh propositions.
//! - `alignment` finds one BDD variable order for the guards of both sides.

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
