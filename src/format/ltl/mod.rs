//! LTL formulas, in Spot's syntax and Spin's.

mod operators;
pub(super) mod read;
mod tokens;
pub(crate) mod write;
