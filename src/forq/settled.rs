//! Shows in a single search that many states of A need no search for periods, and so need not become anchors.
//!
//! A *strand* starts at a stem and follows the edges of an SCC of A. For one mark of B, it keeps track of the states of
//! B that are reached by a run that has passed the mark since the strand started. The strand *ends* once these states
//! include the whole target of a minimal stem at the current state of A. A state of A is *settled* if, for each mark,
//! no strand that starts at one of its stems can take infinitely many accepting edges of A without ending.
//!
//! B accepts the word of any accepting run of A that keeps coming back to a settled state. To see this, cut the run
//! into stretches from one stem to another, and assign B's marks to the stretches in rotation, so that each state of
//! the later target is reached from the earlier target past the assigned mark. No target is empty, so by König's lemma
//! B has an infinite run through all the targets, and that run takes each mark infinitely often.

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

/// There can be exponentially many strands, so the search gives up once it has more than this many for each stem.
const STRANDS_PER_STEM: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Strand {
    pub(super) stem: WordId,
    /// The states of the stem's target that are reached by a run that has passed the mark.
    pub(super) marked: Target,
}

pub(super) struct Settled {
    pub(super) is_settled: Table<StateId, bool>,
    /// For each mark, the strands that are sure to end, each with a rank that shows it: no step raises the rank, and a
    /// step along an accepting edge of A lowers it.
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

    /// Builds the graph of the steps between strands that have not ended. Each step has the marks of the edge of A that
    /// it follows. `None` if there are too many strands.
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
            rcat.set_word([words.value(strand.stem), strand.marked]);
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
    /// The strand after one more letter. `None` if the strand ends, or if B reaches a state that is known to accept
    /// every word that A accepts from the end of the edge.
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
