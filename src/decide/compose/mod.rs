//! Builds the products and projections that an expression asks for.
//!
//! A *component* is a generalised Büchi automaton for a leaf, or for a product of leaves with some variables hidden.
//!
//! - `build` makes the components of a subexpression, and `conjunction` multiplies them in an order of its own.
//! - `product` multiplies two, `shrink` reduces the result, and `extension` gives hidden variables their values back.

mod build;
mod composer;
mod conjunction;
mod extension;
mod product;
mod shrink;

pub(crate) use build::built;
pub(super) use build::union;
pub(super) use composer::Composer;
pub(super) use conjunction::Conjunction;
