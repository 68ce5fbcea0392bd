//! Turns a question about expressions into inclusions between automata, and builds no more than those need.
//!
//! A *piece* is a generalised Büchi automaton for a leaf, or for a product of leaves with some variables hidden.
//!
//! - `scoped` moves each `exists` inwards.
//! - `cases` is the entry point. It splits the disjunctions, and `sides` makes an inclusion of each case.
//! - `build` makes the pieces of a subexpression, and `conjunction` multiplies them in an order of its own.
//! - `product` multiplies two, `shrink` reduces the result, and `extension` gives hidden variables their values back.

mod build;
mod cases;
mod composer;
mod conjunction;
mod extension;
mod guards;
mod product;
mod scoped;
mod shrink;
mod sides;
#[cfg(test)]
mod tests;

pub(crate) use build::built;
pub(crate) use cases::counterexample;
pub(crate) use composer::Means;
