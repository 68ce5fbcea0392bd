//! Linear temporal logic: a formula as it was written, and the simplified terms that the engines work on.

mod export;
mod past;
mod syntax;
mod terms;

pub(crate) use past::Bits;
pub(crate) use syntax::{Binary, Line, Ltl, Node, NodeId, Unary, Window};
pub(crate) use terms::{Term, TermId, Terms, Until};
