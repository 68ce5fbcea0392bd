//! Propositions by name, interned BDD guards, acceptance formulas, and LTL formulas.

pub(crate) mod acceptance;
pub(crate) mod alignment;
pub(crate) mod atom;
pub(crate) mod guard;
pub(crate) mod ltl;
pub(crate) mod sum;
pub(crate) mod vocabulary;
