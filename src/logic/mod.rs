//! Propositions by name, interned BDD guards, and acceptance formulas.

pub(crate) mod acceptance;
pub(crate) mod alignment;
pub(crate) mod guard;
pub(crate) mod vocabulary;
