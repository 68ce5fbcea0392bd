//! The product of two components, with some variables hidden, that is, existentially quantified.
//!
//! Hiding changes only the guards, and keeps every run and its marks. That is sound because a component has no
//! universal branching: a run is a single path, so the hidden values can be chosen separately for each of its edges.

use std::borrow::Cow;

use super::composer::{Component, Composer};
use crate::alphabet::changes::{Change, Changer};
use crate::alphabet::diagrams::{Diagram, Operator};
use crate::graph::explore::Explored;
use crate::graph::{Edge, MarkMask, StateId};
use crate::model::expression::Variable;
use crate::support::cache::Cache;
use crate::support::error::Result;
use crate::support::meter::cost;
use crate::support::step::finish;
use crate::trusted::normalize::Buchi;

pub(super) type StatePair = (StateId, StateId);
type PairEdge = Edge<Diagram, MarkMask, StatePair>;

/// A product whose edges are computed on demand, one state at a time.
pub(super) struct Product<'p> {
    first: Cow<'p, Buchi<Diagram>>,
    second: Cow<'p, Buchi<Diagram>>,
    hiding: Changer<'p>,
    labels: Cache<Diagram, Diagram, Diagram>,
}

impl<'p> Product<'p> {
    pub(super) fn new(
        [first, second]: [&'p Component; 2],
        hidden: &'p [Variable],
        composer: &mut Composer,
    ) -> Result<Self> {
        let fits = first.buchi.mark_count + second.buchi.mark_count <= MarkMask::CAPACITY;
        let mut fitted = |component: &'p Component| match fits {
            true => Ok(Cow::Borrowed(&component.buchi)),
            false => finish(component.buchi.with_one_mark(&mut composer.meter)).map(Cow::Owned),
        };
        let hiding = Changer::new(Change::Hide(hidden));
        Ok(Self { first: fitted(first)?, second: fitted(second)?, hiding, labels: Cache::default() })
    }

    pub(super) fn mark_count(&self) -> usize {
        self.first.mark_count + self.second.mark_count
    }

    pub(super) fn initial(&self) -> Vec<StatePair> {
        let with_second = |&first| self.second.graph.initial.iter().map(move |&second| (first, second));
        self.first.graph.initial.iter().flat_map(with_second).collect()
    }

    /// Replaces `row` with the edges of a state. It stops early once there are more than `most_edges`.
    pub(super) fn edges(
        &mut self,
        (first, second): StatePair,
        most_edges: usize,
        row: &mut Vec<PairEdge>,
        composer: &mut Composer,
    ) -> Result<()> {
        let Composer { diagrams, meter, .. } = composer;
        row.clear();
        meter.budget.count(["products of leaves", "states"], 1);
        for a in self.first.graph.out(first) {
            if row.len() > most_edges {
                break;
            }
            meter.tick(cost::VISIT * self.second.graph.out(second).len())?;
            for b in self.second.graph.out(second) {
                if diagrams.hull(a.label).contradicts(diagrams.hull(b.label)) {
                    continue;
                }
                let label = match self.labels.get(a.label, b.label) {
                    Some(known) => known,
                    None => {
                        let both = diagrams.combine(Operator::And, a.label, b.label, meter)?;
                        let label = self.hiding.apply(both, diagrams, meter)?;
                        self.labels.insert(a.label, b.label, label);
                        label
                    }
                };
                if label != Diagram::FALSE {
                    let marks = a.marks | MarkMask(b.marks.0 << self.first.mark_count);
                    row.push(Edge { target: (a.target, b.target), marks, label });
                }
            }
        }
        meter.tick(cost::LOOK_UP * row.len())
    }

    /// Builds the reachable part of the product. Returns `None` if that has more than `most_edges` edges.
    pub(super) fn whole(
        &mut self,
        most_edges: usize,
        composer: &mut Composer,
    ) -> Result<Option<Buchi<Diagram>>> {
        let (mut product, mut row) = (Explored::new(self.initial()), Vec::new());
        while let Some(state) = product.next_state() {
            let room = most_edges - product.graph.edges().len();
            self.edges(state, room, &mut row, composer)?;
            if row.len() > room {
                return Ok(None);
            }
            for &edge in &row {
                product.add(edge);
            }
        }
        Ok(Some(Buchi { graph: product.graph, mark_count: self.mark_count() }))
    }
}

impl Composer<'_> {
    pub(super) fn meet(&mut self, a: Diagram, b: Diagram) -> Result<Diagram> {
        self.meter.tick(cost::LOOK_UP)?;
        match self.diagrams.hull(a).contradicts(self.diagrams.hull(b)) {
            true => Ok(Diagram::FALSE),
            false => self.diagrams.combine(Operator::And, a, b, &mut self.meter),
        }
    }
}
