//! Minterm classes, and which of them are worth trying.
//!
//! From here on an edge carries a [`Label`]: a set of classes while the classes are few, and a BDD when
//! they are many. Reduction and search ask the same questions of both.

pub(crate) mod classes;
pub(crate) mod labels;
pub(crate) mod letters;

use labels::{Label, Labels};

use crate::logic::vocabulary::Joint;
use crate::normalize::Buchi;
use crate::support::budget::Meter;
use crate::support::error::Result;
use crate::support::graph::{Edge, Graph};

/// Two automata over one table of labels. The left one has a single mark.
#[derive(Clone)]
pub(crate) struct Pair {
    pub(crate) labels: Labels,
    pub(crate) left: Buchi,
    pub(crate) right: Buchi,
}

impl Pair {
    /// `joint` holds the vocabularies of `left` and `right`, in that order.
    pub(crate) fn new(
        joint: &Joint,
        sides: [&Buchi; 2],
        global_classes: bool,
        meter: &mut Meter,
    ) -> Result<Self> {
        let (mut labels, of_guard) = Labels::new(joint, global_classes, meter)?;
        let left = labelled(sides[0], &of_guard[0], &mut labels, meter)?;
        let right = labelled(sides[1], &of_guard[1], &mut labels, meter)?;
        Ok(Self { labels, left, right })
    }

    /// States plus edges, of both sides.
    pub(crate) fn size(&self) -> usize {
        self.left.graph.size() + self.right.graph.size()
    }
}

/// The automaton with labels for guards. Parallel edges are joined where that is sure to be cheap.
pub(crate) fn labelled(
    buchi: &Buchi,
    of_guard: &[Label],
    labels: &mut Labels,
    meter: &mut Meter,
) -> Result<Buchi> {
    let mut graph = Graph { initial: buchi.graph.initial.clone(), ..Graph::default() };
    let mut row = Vec::new();
    for edges in buchi.graph.rows.iter() {
        row.clear();
        row.extend(edges.iter().map(|edge| Edge { label: of_guard[edge.label as usize], ..*edge }));
        if labels.class_count().is_some() {
            labels.join_parallel(&mut row, meter)?;
        }
        graph.rows.push(&row);
    }
    Ok(Buchi { graph, mark_count: buchi.mark_count })
}
