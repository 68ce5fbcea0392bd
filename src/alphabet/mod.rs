//! Sets of letters, and the choice of the few letters that an engine needs to try.
//!
//! An alphabet over propositions is exponentially large, so the engines work with sets of letters. For the reductions
//! and the FORQ search, an edge carries a [`labels::Label`]: a set of minterm classes if the classes are few, and a BDD
//! if they are many. Both representations answer the same queries. Start with `labels`.
//!
//! - `classes` lists the minterm classes of some guards.
//! - `diagrams` is a BDD package with shared nodes, and `changes` renames and hides variables in its BDDs.
//! - `pair` holds the two automata of a question over one table of labels.
//! - `letters` picks the letters to try on an edge of A, and `walk` finds such letters in BDDs.
//! - `covers` tests whether a label lies within a union of labels.
//! - `growing` is the alphabet of the lazy product, to which automata are added one by one.
//! - `projection` hides propositions from A's guards for the lazy product.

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
