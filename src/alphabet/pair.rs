//! The two sides of an inclusion, over one table of labels.

use super::labels::{Label, Labels};
use crate::graph::{Edge, Graph, MarkMask};
use crate::model::vocabulary::Joint;
use crate::support::error::Result;
use crate::support::meter::Meter;
use crate::trusted::normalize::{Buchi, Normal};

pub(crate) type LabelledGraph = Graph<Label, MarkMask>;
pub(crate) type LabelledEdge = Edge<Label, MarkMask>;

/// One of the two automata of a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Side {
    /// The first.
    Left,
    /// The second.
    Right,
}

#[derive(Clone)]
pub(crate) struct Pair {
    pub(crate) labels: Labels,
    /// A, which has a single mark.
    pub(crate) left: Buchi<Label>,
    /// B.
    pub(crate) right: Buchi<Label>,
}

impl Pair {
    pub(crate) fn side(&self, side: Side) -> &Buchi<Label> {
        if side == Side::Left { &self.left } else { &self.right }
    }

    pub(crate) fn state_counts(&self) -> [usize; 2] {
        [self.left.graph.len(), self.right.graph.len()]
    }

    pub(crate) async fn new(
        left: &Normal<'_>,
        right: &Normal<'_>,
        class_steps: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        debug_assert_eq!(left.buchi.mark_count, 1);
        let joint = Joint::new(&[&left.vocabulary, &right.vocabulary])?;
        let (mut labels, of_guard) = Labels::new(&joint, class_steps, meter).await?;
        let left =
            Buchi { graph: labels.relabel(&left.buchi.graph, &of_guard[0], meter).await?, mark_count: 1 };
        let graph = labels.relabel(&right.buchi.graph, &of_guard[1], meter).await?;
        Ok(Self { labels, left, right: Buchi { graph, mark_count: right.buchi.mark_count } })
    }
}
