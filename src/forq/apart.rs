//! Proves that an anchor has no counterexample by searching its periods for each source separately.
//!
//! A context has one *row* for each of some states of B, its *sources*. The row says where the period leads B from that
//! source, and past which marks. If the rows vary independently, the number of contexts is the product of the numbers
//! of rows. Searching the sources *apart*, one at a time, costs only the sum.
//!
//! For each source, the row of any period is above one of that source's minimal rows. So it is enough that the target
//! of each stem has a source from which B wins this game: at a source, A picks any of its minimal rows, and B moves on
//! to a source that the row reaches. B wins if it takes each mark infinitely often. That is fair simulation in which B
//! sees a whole period ahead. If B loses, nothing follows.

use super::closure::{MinimalPeriods, Pools, Site};
use super::contexts::ContextId;
use super::rows::RowId;
use super::targets::Target;
use crate::graph::StateId;
use crate::support::error::Result;
use crate::support::lists::distinct;
use crate::support::meter::{Meter, cost};

/// A finished search for minimal periods whose contexts have only one source.
pub(super) struct SingleSourceSearch {
    pub(super) source: StateId,
    /// See [`MinimalPeriods::members`].
    pub(super) members: Vec<(StateId, ContextId)>,
    /// The rows of the members that are back at the anchor. These are A's choices in the game.
    rows: Vec<RowId>,
}

pub(super) struct Apart {
    searched: Vec<SingleSourceSearch>,
    closure: MinimalPeriods,
}

impl Apart {
    pub(super) fn new() -> Self {
        Self { searched: Vec::new(), closure: MinimalPeriods::new() }
    }

    /// Forgets the finished searches, which hold for one anchor only.
    pub(super) fn clear(&mut self) {
        self.searched.clear();
    }

    /// Returns the searches of the sources from which B wins, if the target of each stem has such a source.
    ///
    /// The given `sources` are searched first, and then the states in their rows and in the stems' targets. Each word
    /// that is found is deducted from the `allowance`, and the proof is given up when that runs out.
    pub(super) async fn prove(
        &mut self,
        sources: &[StateId],
        allowance: &mut usize,
        site: Site<'_>,
        pools: &mut Pools<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Vec<SingleSourceSearch>>> {
        let mut wanted = sources.to_vec();
        wanted.retain(|&state| !self.has(state));
        loop {
            for source in wanted {
                let Some(alone) = self.search(source, allowance, site, pools, meter).await? else {
                    return Ok(None);
                };
                self.searched.push(alone);
            }
            let winners = self.winners(pools, meter).await?;
            if site.each_stem_has_one_of(winners.iter().copied(), &pools.targets) {
                self.searched.retain(|alone| winners.contains(&alone.source));
                self.searched.sort_by_key(|alone| alone.source);
                return Ok(Some(std::mem::take(&mut self.searched)));
            }
            let surviving = self.searched.iter().filter(|alone| !alone.rows.contains(&RowId::DEAD));
            let planes =
                surviving.flat_map(|alone| &alone.rows).flat_map(|&row| pools.contexts.rows.planes(row));
            wanted = distinct(planes.chain(site.stems).flat_map(|&plane| pools.targets.generators(plane)));
            wanted.retain(|&state| !self.has(state));
            if wanted.is_empty() {
                return Ok(None);
            }
        }
    }

    fn has(&self, source: StateId) -> bool {
        self.searched.iter().any(|alone| alone.source == source)
    }

    async fn search(
        &mut self,
        source: StateId,
        allowance: &mut usize,
        site: Site<'_>,
        pools: &mut Pools<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Option<SingleSourceSearch>> {
        self.closure.start_over(vec![source]);
        while self.closure.next(site, pools, meter).await?.is_some() {
            let Some(rest) = allowance.checked_sub(1) else { return Ok(None) };
            *allowance = rest;
        }
        let members = self.closure.members(site.anchor);
        let returned = members.iter().filter(|&&(state, _)| state == site.anchor.start);
        let rows = returned.map(|&(_, context)| pools.contexts.lists[context][0]).collect();
        Ok(Some(SingleSourceSearch { source, members, rows }))
    }

    /// The sources from which B wins the game: the largest set from which, for each mark, B can force a play past that
    /// mark and back into the set.
    async fn winners(&self, pools: &Pools<'_>, meter: &mut Meter<'_>) -> Result<Vec<StateId>> {
        let Pools { targets, contexts, .. } = pools;
        let meets = |plane: Target, states: &[StateId]| {
            states.iter().any(|&state| targets.sets.contains(plane, state))
        };
        let mut winners: Vec<StateId> = self.searched.iter().map(|alone| alone.source).collect();
        let (mut mark, mut stable) = (0, 0);
        while stable < targets.right.mark_count {
            let mut forcing = Vec::new();
            loop {
                let known = forcing.len();
                for SingleSourceSearch { source, rows, .. } in &self.searched {
                    meter.tick(cost::VISIT * (1 + rows.len()) * (1 + winners.len()))?;
                    let is_answered = |&row: &RowId| {
                        let planes = contexts.rows.planes(row);
                        row == RowId::WON || meets(planes[1 + mark], &winners) || meets(planes[0], &forcing)
                    };
                    if winners.contains(source) && !forcing.contains(source) && rows.iter().all(is_answered) {
                        forcing.push(*source);
                    }
                }
                if forcing.len() == known {
                    break;
                }
                meter.pause().await?;
            }
            stable = if forcing.len() == winners.len() { stable + 1 } else { 0 };
            winners = forcing;
            mark = (mark + 1) % targets.right.mark_count;
        }
        Ok(winners)
    }
}
