//! Expressions: automata and formulas under Boolean operators, `exists` and renaming.
//!
//! Start with `tree`, which is an expression as it was written. Then:
//!
//! - `operators` makes expressions from operands, and checks them.
//! - `resolved` is the form that is decided and replayed. Its names are replaced by variables, and its negations are
//!   pushed inwards.
//! - `scopes` finds the variable that a name stands for, and `order` chooses the BDD order of the variables.
//! - `leaves` turns a leaf or its negation into conjuncts, from which products are built.

pub(crate) mod leaves;
mod operators;
mod order;
mod resolved;
mod scopes;
pub(crate) mod tree;

pub(crate) use resolved::{Literal, Node, NodeId, Resolved};
pub(crate) use scopes::Variable;
