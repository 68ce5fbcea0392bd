//! Expressions over automata and formulas.
//!
//! - `tree` is an expression as it was written, and `operators` makes one from operands.
//! - `resolved` is the form that is decided and replayed: `scopes` turns its names into variables, in the `order` of
//!   their BDDs, and negations go down to its `leaves`.

pub(crate) mod leaves;
mod operators;
mod order;
mod resolved;
mod scopes;
pub(crate) mod tree;

pub(crate) use resolved::{Literal, Node, NodeId, Resolved};
pub(crate) use scopes::Variable;
