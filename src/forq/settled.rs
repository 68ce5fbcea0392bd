//! One search that can spare many anchors theirs.
//!
//! A *strand* follows a stem along the edges of an SCC of A, with the states of B that have passed some mark since it
//! started. It *ends* once those are a stem's whole target. A state of A is *settled* if, for each mark, the strands
//! of its stems end before A has accepted infinitely often.
//!
//! B accepts the word of any accepting run that keeps coming back to a settled state: the run is cut into pieces
//! from one stem to another, where each state of the later target is reached from the earlier one past the mark that
//! is due. No target is empty, so by König's lemma B has an infinite run through them, which takes each mark in turn.

use std::sync::atomic::Ordering::Relaxed;

use super::antichain::{Antichains, WordId};
use super::problem::Problem;
use super::stems::Stems;
use super::targets::{Target, Targets};
use crate::alphabet::LabelledEdge;
use crate::alphabet::classes::ClassId;
use crate::graph::components::{ComponentId, Components};
use crate::graph::explore::Explored;
use crate::graph::{Edge, MarkMask, StateId};
use crate::support::error::{Error, Result};
use crate::support::lists::sort_distinct;
use crate::support::meter::{Meter, cost};
use crate::support::settings::Technique;
use crate::support::table::Table;

/// Strands can be exponentially many. Their search gives up past this many for each stem.
const STRANDS_PER_STEM: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Strand {
    pub(super) stem: WordId,
    /// The part of the stem's target that has passed the mark.
    pub(super) marked: Target,
}

pub(super) struct Settled {
    pub(super) is_settled: Table<StateId, bool>,
    /// For each mark, the strands that are sure to end. No step raises their rank, and an accepting edge lowers it.
    pub(super) strands: Vec<Vec<(Strand, ComponentId)>>,
    /// The SCCs of A.
    pub(super) components: Components,
}

impl Settled {
    /// `None` if no state is settled.
    pub(super) async fn find(
        stems: &mut Stems<'_>,
        problem: &Problem<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Self>> {
        let (left, mark_count) = (stems.left, stems.targets.right.mark_count);
        let may_be_anchor = |state: StateId| {
            stems.needs_periods_at(state) && left.out(state).iter().any(|edge| !edge.marks.is_empty())
        };
        let mut candidates: Vec<StateId> = left.states().filter(|&state| may_be_anchor(state)).collect();
        if !problem.settings.uses(Technique::Settling)
            || candidates.len() / mark_count < problem.settings.pace.settles_from
        {
            return Ok(None);
        }
        meter.charge(2 * left.pass_cost());
        let mut settled = Self {
            is_settled: Table::filled(left.len(), false),
            strands: Vec::new(),
            components: Components::new(left),
        };
        for mark in 0..mark_count {
            let start = |stem| Strand { stem, marked: Target::EMPTY };
            let starts = candidates.iter().flat_map(|&state| stems.words.members(state)).map(start);
            let Some(Explored { graph, states: strands, .. }) =
                settled.explore(Explored::new(starts), mark, stems, meter).await?
            else {
                return Ok(None);
            };
            meter.charge(4 * graph.pass_cost());
            let ranks = Components::new(&graph);
            let is_endless = ranks.reaching(&graph, ranks.accepting(&graph, MarkMask::BUCHI));
            let ends = |strand: Strand| strands.get(&strand).is_some_and(|node| !is_endless[ranks.of(node)]);
            candidates.retain(|&state| stems.words.members(state).map(start).all(ends));
            if candidates.is_empty() {
                return Ok(None);
            }
            let ranked = strands.values().entries().map(|(node, &strand)| (strand, ranks.of(node)));
            settled.strands.push(ranked.filter(|&(_, rank)| !is_endless[rank]).collect());
        }
        candidates.iter().for_each(|&state| settled.is_settled[state] = true);
        problem.counts.settled.fetch_max(candidates.len(), Relaxed);
        Ok(Some(settled))
    }

    /// The steps between strands that have not ended, marked as A's edges are. `None` if they are too many.
    async fn explore(
        &self,
        mut strands: Explored<Strand, (), MarkMask>,
        mark: usize,
        stems: &mut Stems<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Explored<Strand, (), MarkMask>>> {
        let Stems { left, words, targets, rcat, .. } = stems;
        let stem_count: usize = left.states().map(|state| words.members(state).count()).sum();
        let mut steps = Vec::new();
        while let Some(strand) = strands.next_state() {
            let state = words.state(strand.stem);
            rcat.take_in_hand([words.value(strand.stem), strand.marked]);
            for edge in left.out(state).iter().filter(|edge| self.components.is_inner(state, edge)) {
                for &class in rcat.classes(edge.label, targets, meter).await? {
                    meter.pause().await?;
                    if let Some(target) = strand.step(edge, class, mark, words, targets, meter)? {
                        steps.push(Edge { target, marks: edge.marks, label: () });
                    }
                }
            }
            sort_distinct(&mut steps);
            meter.charge(cost::LOOK_UP * steps.len());
            for step in steps.drain(..) {
                strands.add(step);
            }
            if strands.states.len() > STRANDS_PER_STEM * stem_count {
                return Ok(None);
            }
        }
        Ok(Some(strands))
    }
}

impl Strand {
    /// `None` if it ends, or if B has won.
    fn step(
        self,
        edge: &LabelledEdge,
        letter: ClassId,
        mark: usize,
        words: &Antichains<Target>,
        targets: &mut Targets,
        meter: &mut Meter,
    ) -> Result<Option<Self>> {
        meter.tick(cost::LOOK_UP)?;
        let marked = targets.marked_post([words.value(self.stem), self.marked], letter, mark, meter);
        let all = targets.post(words.value(self.stem), letter, meter);
        if targets.is_won(edge.target, all)
            || words.member_below(edge.target, marked, targets, meter).is_some()
        {
            return Ok(None);
        }
        let stem = words
            .member_below(edge.target, all, targets, meter)
            .ok_or_else(|| Error::internal("the stems are not closed"))?;
        Ok(Some(Self { stem, marked: targets.intersection(marked, words.value(stem), meter) }))
    }
}
