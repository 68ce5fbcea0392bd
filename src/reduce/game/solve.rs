//! Finds the pairs of states from which B wins the fair simulation game, with ranks by which a verifier can check that.
//!
//! The winning positions are the largest set in which, for each of B's marks, B can force the play to take that mark or
//! to stop taking accepting edges of A. The marks are examined in rotation, and the positions that fail for a mark are
//! removed, until a whole rotation removes none.

use super::arena::{Arena, ChallengeId, Position, Response, Trap};
use super::explore::explore;
use crate::alphabet::Pair;
use crate::graph::{MarkMask, StateId};
use crate::support::error::Result;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// The pairs from which B wins.
#[derive(Clone, Default)]
pub(crate) struct Wins {
    pub(crate) pairs: Vec<(StateId, StateId)>,
    /// For each of B's marks and each pair, a bound on how many accepting edges A can take before B takes that mark.
    pub(crate) ranks: Vec<Vec<u32>>,
    /// Whether B wins against each initial state of A from one of its own initial states, which proves the inclusion.
    pub(crate) is_proof: bool,
}

fn any_marks(_: MarkMask, _: MarkMask) -> bool {
    true
}

/// For one mark, ranks the positions from which B can force the play to take that mark, or keep A from accepting.
struct Ranking<'a> {
    arena: &'a Arena<MarkMask>,
    ranks: Table<Position, Option<u32>>,
    next_rank: u32,
    unranked: Vec<Position>,
    /// A challenge is met if a response takes the mark, or leads to a position that has a rank.
    is_met: Table<ChallengeId, bool>,
    unmet: Table<Position, u32>,
    waiting: Trap,
}

impl<'a> Ranking<'a> {
    /// B may move only to positions that are `alive`, which are those not yet known to be lost.
    fn new(arena: &'a Arena<MarkMask>, alive: &Table<Position, bool>, mark: usize) -> Self {
        let unranked: Vec<Position> = alive.ids().filter(|&position| alive[position]).collect();
        let mut is_met = Table::filled(arena.responses.len(), true);
        let mut unmet = Table::filled(alive.len(), 0);
        let takes_mark = |response: &Response<MarkMask>| response.marks.has(mark) && alive[response.target];
        for &position in &unranked {
            for challenge in arena.challenges_at(position) {
                is_met[challenge] = arena.responses[challenge].iter().any(takes_mark);
                unmet[position] += u32::from(!is_met[challenge]);
            }
        }
        let responses_left = Table::filled(is_met.len(), 0);
        let waiting = Trap { has: Table::filled(alive.len(), false), responses_left };
        Self {
            arena,
            ranks: Table::filled(alive.len(), None),
            next_rank: 0,
            unranked,
            is_met,
            unmet,
            waiting,
        }
    }

    async fn finish(mut self, meter: &mut Meter<'_>) -> Result<Table<Position, Option<u32>>> {
        meter.charge(self.arena.size());
        let mut ready =
            Vec::from_iter(self.unranked.iter().copied().filter(|&position| self.unmet[position] == 0));
        loop {
            while !ready.is_empty() {
                ready = self.rank(&ready, meter);
            }
            meter.pause().await?;
            ready = self.where_b_can_wait(meter)?;
            if ready.is_empty() {
                return Ok(self.ranks);
            }
        }
    }

    /// Gives the next rank to some positions, and returns those whose challenges are then all met.
    fn rank(&mut self, positions: &[Position], meter: &mut Meter) -> Vec<Position> {
        for &position in positions {
            self.ranks[position] = Some(self.next_rank);
        }
        self.next_rank += 1;
        let mut ready = Vec::new();
        for &(challenge, _) in positions.iter().flat_map(|&position| &self.arena.entries[position]) {
            meter.charge(cost::VISIT);
            let owner = self.arena.challenge(challenge).position;
            if self.is_met.insert(challenge) {
                self.waiting.responses_left[challenge] = 0;
                self.unmet[owner] -= 1;
                if self.unmet[owner] == 0 && self.ranks[owner].is_none() {
                    ready.push(owner);
                }
            }
        }
        ready
    }

    /// The largest set of unranked positions in which B can wait: each challenge there is either met, or is not an
    /// accepting edge of A and has a response that stays in the set.
    fn where_b_can_wait(&mut self, meter: &mut Meter) -> Result<Vec<Position>> {
        let Self { arena, ranks, unranked, is_met, waiting, .. } = self;
        unranked.retain(|&position| ranks[position].is_none());
        for &position in unranked.iter() {
            waiting.has[position] = true;
        }
        let mut lost = Vec::new();
        for id in
            unranked.iter().flat_map(|&position| arena.challenges_at(position)).filter(|&id| !is_met[id])
        {
            let (challenge, responses) = (arena.challenge(id), &arena.responses[id]);
            meter.charge(2 * cost::VISIT + responses.len());
            waiting.responses_left[id] =
                responses.iter().filter(|response| waiting.has[response.target]).count();
            if waiting.responses_left[id] == 0 || !challenge.marks.is_empty() {
                lost.push(challenge.position);
            }
        }
        arena.remove_attractor(waiting, lost, any_marks, meter)?;
        let staying = Vec::from_iter(unranked.iter().copied().filter(|&position| waiting.has[position]));
        for &position in &staying {
            waiting.has[position] = false;
            arena.challenges_at(position).for_each(|challenge| waiting.responses_left[challenge] = 0);
        }
        Ok(staying)
    }
}

/// Solves the game. If the arena is too large to build, the result has no pairs, which is sound but proves nothing.
pub(crate) async fn solve(pair: &Pair, meter: &mut Meter<'_>) -> Result<Wins> {
    let Some((arena, positions)) = explore(pair, meter).await? else { return Ok(Wins::default()) };
    let mut alive = arena.safe_trap(any_marks, meter)?;

    // From every position that is left, B must be able to force each mark, unless A stops taking accepting edges.
    let mark_count = pair.right.mark_count;
    let mut ranks = vec![Table::default(); mark_count];
    let (mut mark, mut stable) = (0, 0);
    while stable < mark_count {
        ranks[mark] = Ranking::new(&arena, &alive.has, mark).finish(meter).await?;
        let is_lost = |&position: &Position| alive.has[position] && ranks[mark][position].is_none();
        let lost: Vec<Position> = alive.has.ids().filter(is_lost).collect();
        stable = if lost.is_empty() { stable + 1 } else { 0 };
        arena.remove_attractor(&mut alive, lost, any_marks, meter)?;
        mark = (mark + 1) % mark_count;
    }

    let wins = |p, q| positions.get(&(p, q)).is_some_and(|position| alive.has[position]);
    let is_proof =
        pair.left.graph.initial.iter().all(|&p| pair.right.graph.initial.iter().any(|&q| wins(p, q)));
    let won: Vec<Position> = alive.has.ids().filter(|&position| alive.has[position]).collect();
    let ranks_of_won =
        |ranks: &Table<Position, Option<u32>>| won.iter().filter_map(|&position| ranks[position]).collect();
    Ok(Wins {
        pairs: won.iter().map(|&position| positions[position]).collect(),
        ranks: ranks.iter().map(ranks_of_won).collect(),
        is_proof,
    })
}
