//! Any acceptance, and alternation, to generalised Büchi acceptance on edges.
//!
//! Certificates number states as this module does, so its output is part of their format.

mod acceptance;
mod alternation;
mod buchi;
mod degeneralize;
mod normal;
#[cfg(test)]
mod tests;

pub(crate) use buchi::Buchi;
pub(crate) use normal::Normal;
