//! Builds the products and projections that an expression asks for.
//!
//! A *component* is a generalised Büchi automaton for a leaf, or for a product of leaves with some variables hidden. To
//! *hide* a variable is to quantify it existentially in every guard.
//!
//! - `composer` defines components and the state that all operations on them share. Start there.
//! - `build` turns a subexpression into components.
//! - `conjunction` chooses the order in which components are multiplied, and when each variable is hidden.
//! - `product` multiplies two components, and `shrink` reduces the result.
//! - `extension` finds values for the hidden variables of a word, so that a counterexample is complete.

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
