//! Directed graphs over any labels and marks: building them, their SCCs, and paths and lassos in them.
//!
//! Start with `directed`, which defines the `Graph` that every kind of automaton uses.
//!
//! - `explore` builds a graph from initial states and a successor function. `pairs` has fast tables for the states of a
//!   product.
//! - `components` finds the SCCs, and `subgraph` extracts them as graphs of their own.
//! - `lasso` finds shortest paths and accepting lassos.
//! - `quotient` merges equivalent states, and joins parallel edges.
//! - `mask` holds a set of marks as bits.

pub(crate) mod components;
pub(crate) mod directed;
pub(crate) mod explore;
pub(crate) mod lasso;
pub(crate) mod mask;
pub(crate) mod pairs;
pub(crate) mod quotient;
pub(crate) mod subgraph;

pub(crate) use directed::{Edge, EdgeId, Graph, StateId};
pub(crate) use mask::MarkMask;
