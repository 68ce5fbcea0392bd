//! Linear temporal logic: a formula as it was written, and the simplified terms that the engines work on.
//!
//! Start with `syntax`, which holds a formula as the parser made it. `terms` brings it into negation normal form,
//! `past` expresses its past operators by fresh propositions, and `export` turns terms back into a formula.

mod export;
mod past;
mod syntax;
mod terms;

pub(crate) use past::Bits;
pub(crate) use syntax::{Binary, Line, Ltl, Node, NodeId, Unary, Window};
pub(crate) use terms::{Term, TermId, Terms, Until};
