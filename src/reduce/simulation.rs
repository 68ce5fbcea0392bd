//! The greatest direct simulation: `q` is above `p` if it can answer each edge of `p`, letter by letter,
//! with an edge that has at least its marks and leads to a state above its target.
//!
//! The relation takes a bit for each pair, so it is computed on the bisimulation quotient, and only once
//! the fuel would pay for the bits.

use std::collections::VecDeque;

use super::View;
use crate::alphabet::labels::{Label, Labels};
use crate::support::NONE;
use crate::support::budget::Meter;
use crate::support::cycles::Components;
use crate::support::error::Result;
use crate::support::graph::Edge;
use crate::support::intern::Interner;
use crate::support::sets::{self, clear_bit, has_bit, set_bit};

/// The matrix of this many states takes 32 MB.
const MOST_STATES: usize = 1 << 14;

#[derive(Clone)]
pub(crate) struct Preorder {
    states: u32,
    /// Words in a row.
    width: usize,
    /// Row `p` holds the states above `p`.
    bits: Vec<u64>,
}

impl Preorder {
    #[inline]
    fn row(&self, state: u32) -> &[u64] {
        &self.bits[state as usize * self.width..][..self.width]
    }

    fn row_mut(&mut self, state: u32) -> &mut [u64] {
        &mut self.bits[state as usize * self.width..][..self.width]
    }

    #[inline]
    pub(crate) fn holds(&self, lower: u32, upper: u32) -> bool {
        has_bit(self.row(lower), upper)
    }

    pub(crate) fn above(&self, state: u32) -> impl Iterator<Item = u32> + Clone {
        sets::View::Dense(self.row(state)).iter()
    }

    /// Every `(lower, upper)`.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        (0..self.states).flat_map(|lower| self.above(lower).map(move |upper| (lower, upper)))
    }

    /// The relation on `states` new states. Old states with one image are equivalent.
    pub(super) fn mapped(&self, image: &[u32], states: usize) -> Self {
        let width = states.div_ceil(64);
        let mut new = Self { states: states as u32, width, bits: vec![0; states * width] };
        for (lower, upper) in
            self.pairs().map(|(lower, upper)| (image[lower as usize], image[upper as usize]))
        {
            if lower != NONE && upper != NONE {
                set_bit(new.row_mut(lower), upper);
            }
        }
        new
    }

    /// For each state, the first state that is equivalent to it.
    pub(super) fn representatives(&self) -> Vec<u32> {
        (0..self.states).map(|p| self.above(p).find(|&q| self.holds(q, p)).unwrap_or(p)).collect()
    }
}

/// `None` if the graph has too many states.
pub(super) fn greatest(view: View, labels: &mut Labels, meter: &mut Meter) -> Result<Option<Preorder>> {
    let graph = view.graph;
    if graph.len() > MOST_STATES {
        return Ok(None);
    }
    meter.tick(graph.len() * graph.len() / 8)?;
    let mut order = first_guess(view, labels, meter)?;
    let signatures: Vec<u64> = graph.edges().iter().map(|edge| labels.signature(edge.label)).collect();
    let is_exact = labels.signatures_are_exact();
    // The states whose rows have shrunk since their incoming edges were checked, successors first.
    let mut pending: VecDeque<u32> = Components::new(graph).members.items().iter().copied().collect();
    let mut is_pending = vec![true; graph.len()];
    let (mut candidates, mut cover): (Vec<u32>, Vec<Label>) = (Vec::new(), Vec::new());
    while let Some(target) = pending.pop_front() {
        is_pending[target as usize] = false;
        for &Edge { target: lower, marks, label } in view.reversed.out(target) {
            let (needed, mut cost) = (labels.signature(label), order.width);
            candidates.clear();
            candidates.extend(order.above(lower).filter(|&upper| upper != lower));
            for &upper in &candidates {
                let (span, above_target) = (graph.rows.span(upper), order.row(target));
                cost += 1 + span.len();
                let answers = |edge: &Edge| (marks & !edge.marks == 0) & has_bit(above_target, edge.target);
                let edges = graph.edges()[span.clone()].iter().zip(&signatures[span]);
                let offered =
                    edges.clone().fold(0, |all, (edge, bits)| all | if answers(edge) { *bits } else { 0 });
                let mut holds = needed & !offered == 0;
                if holds && !is_exact {
                    cover.clear();
                    cover.extend(
                        edges.filter(|(e, bits)| answers(e) && *bits & needed != 0).map(|(e, _)| e.label),
                    );
                    holds = labels.is_covered(label, &cover, meter)?;
                }
                if !holds {
                    clear_bit(order.row_mut(lower), upper);
                    if !std::mem::replace(&mut is_pending[lower as usize], true) {
                        pending.push_back(lower);
                    }
                }
            }
            meter.tick(cost)?;
        }
    }
    Ok(Some(order))
}

/// Partitions the states by the letters and marks that they offer, and orders the blocks by those.
fn first_guess(view: View, labels: &Labels, meter: &mut Meter) -> Result<Preorder> {
    let (graph, distinguished) = (view.graph, view.distinguished());
    let offer = |state: u32| {
        let add =
            |(letters, marks), edge: &Edge| (letters | labels.signature(edge.label), marks | edge.marks);
        (graph.out(state).iter().fold((0, 0), add), distinguished[state as usize])
    };
    let mut blocks = Interner::default();
    let block_of: Vec<u32> = graph.states().map(|state| blocks.intern(offer(state))).collect();
    let width = graph.len().div_ceil(64);
    meter.tick(blocks.len() * graph.len())?;
    let mut rows = vec![vec![0; width]; blocks.len()];
    for (row, &((letters, marks), is_distinguished)) in rows.iter_mut().zip(blocks.values()) {
        for upper in graph.states() {
            let ((more_letters, more_marks), also) = blocks[block_of[upper as usize]];
            if letters & !more_letters == 0 && marks & !more_marks == 0 && (also || !is_distinguished) {
                set_bit(row, upper);
            }
        }
    }
    let bits = block_of.iter().flat_map(|&block| &rows[block as usize]).copied().collect();
    Ok(Preorder { states: graph.len() as u32, width, bits })
}
