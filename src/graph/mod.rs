//! Directed graphs over any labels and marks: building them, their SCCs, and paths and lassos in them.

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
