//! Where B wins, with ranks that show it.

use super::arena::{Answer, Arena, ChallengeId, Position};
use crate::alphabet::Pair;
use crate::graph::{MarkMask, StateId};
use crate::reduce::simulation;
use crate::reduce::view::{Direction, View};
use crate::support::error::Result;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// An arena with this many answers takes about 400 MB.
const MOST_ANSWERS: usize = 12 << 20;
/// One answer costs about as much as this many pairs of a simulation.
const PAIRS_PER_ANSWER: usize = 2;

/// The pairs from which B wins.
#[derive(Clone, Default)]
pub(crate) struct Wins {
    pub(crate) pairs: Vec<(StateId, StateId)>,
    /// For each of B's marks and each pair, a bound on A's accepting edges before B takes that mark.
    pub(crate) ranks: Vec<Vec<u32>>,
    /// Whether each initial state of A is matched by one of B, which proves the inclusion.
    pub(crate) is_proof: bool,
}

/// Positions where B can stay, whatever A does.
struct Region {
    has: Table<Position, bool>,
    /// For each challenge, its answers that lead into the region. One that has 0 is passed over.
    answers_left: Table<ChallengeId, usize>,
}

impl Region {
    /// Takes out `lost`, and then every position with a challenge that has no answer left.
    fn shrink(&mut self, arena: &Arena, mut lost: Vec<Position>, meter: &mut Meter) -> Result<()> {
        while let Some(position) = lost.pop() {
            if std::mem::take(&mut self.has[position]) {
                meter.tick(cost::VISIT * arena.entries[position].len())?;
                for &challenge in &arena.entries[position] {
                    let count = &mut self.answers_left[challenge];
                    lost.extend((*count == 1).then(|| arena.challenge(challenge).position));
                    *count = count.saturating_sub(1);
                }
            }
        }
        Ok(())
    }
}

/// Ranks the positions from which B, staying `alive`, takes `mark` or keeps A from accepting.
async fn rank(
    arena: &Arena,
    alive: &Table<Position, bool>,
    mark: usize,
    meter: &mut Meter<'_>,
) -> Result<Table<Position, Option<u32>>> {
    meter.charge(arena.answers.len() + arena.answers.items().len());
    let mut unranked: Vec<Position> = alive.ids().filter(|&position| alive[position]).collect();
    // A challenge is met if an answer takes the mark or leads to a position that has a rank.
    let mut is_met = Table::filled(arena.answers.len(), true);
    let mut unmet = Table::filled(alive.len(), 0);
    for &position in &unranked {
        for challenge in arena.challenges_at(position) {
            let takes_mark = |answer: &Answer| answer.marks.has(mark) && alive[answer.target];
            is_met[challenge] = arena.answers[challenge].iter().any(takes_mark);
            unmet[position] += u32::from(!is_met[challenge]);
        }
    }
    let (mut ranks, mut rank) = (Table::filled(alive.len(), None), 0);
    let mut waiting = Region {
        has: Table::filled(alive.len(), false),
        answers_left: Table::filled(arena.answers.len(), 0),
    };
    let mut ready: Vec<Position> =
        unranked.iter().copied().filter(|&position| unmet[position] == 0).collect();
    loop {
        while !ready.is_empty() {
            ready.iter().for_each(|&position| ranks[position] = Some(rank));
            for position in std::mem::take(&mut ready) {
                meter.charge(cost::VISIT * arena.entries[position].len());
                for &challenge in
                    arena.entries[position].iter().filter(|&&challenge| is_met.insert(challenge))
                {
                    let owner = arena.challenge(challenge).position;
                    waiting.answers_left[challenge] = 0;
                    unmet[owner] -= 1;
                    ready.extend((unmet[owner] == 0 && ranks[owner].is_none()).then_some(owner));
                }
            }
            rank += 1;
        }
        meter.pause().await?;
        // The next rank goes to the largest region where B can wait until A takes an accepting edge.
        unranked.retain(|&position| ranks[position].is_none());
        unranked.iter().for_each(|&position| waiting.has[position] = true);
        let mut lost = Vec::new();
        for &position in &unranked {
            for challenge in arena.challenges_at(position).filter(|&challenge| !is_met[challenge]) {
                let answers = &arena.answers[challenge];
                meter.charge(2 * cost::VISIT + answers.len());
                waiting.answers_left[challenge] =
                    answers.iter().filter(|answer| waiting.has[answer.target]).count();
                if waiting.answers_left[challenge] == 0 || arena.challenge(challenge).is_accepting {
                    lost.push(position);
                }
            }
        }
        waiting.shrink(arena, lost, meter)?;
        ready.extend(unranked.iter().filter(|&&position| std::mem::take(&mut waiting.has[position])));
        if ready.is_empty() {
            return Ok(ranks);
        }
        for &position in &ready {
            arena.challenges_at(position).for_each(|challenge| waiting.answers_left[challenge] = 0);
        }
    }
}

/// All pairs that are reached, if they are few. Otherwise those where B can go on for ever, since it loses at the others.
/// That takes a bit for each pair, but lists no letters.
async fn arena(pair: &Pair, meter: &mut Meter<'_>) -> Result<Option<Arena>> {
    let (left, right) = (&pair.left.graph, &pair.right.graph);
    let few_answers = left.len().saturating_mul(right.len()) / PAIRS_PER_ANSWER;
    if let Some(arena) = Arena::explore(pair, None, few_answers.min(MOST_ANSWERS), meter).await? {
        return Ok(Some(arena));
    }
    let unmarked = left.map(|edge| edge.marked(MarkMask::NONE));
    let lower = View { graph: &unmarked, reversed: &unmarked.reversed(), direction: Direction::Forward };
    let upper = View { graph: right, reversed: &right.reversed(), direction: Direction::Forward };
    match simulation::between(lower, upper, &mut pair.labels.clone(), meter).await? {
        Some(hopeful) => Arena::explore(pair, Some(&hopeful), MOST_ANSWERS, meter).await,
        None => Ok(None),
    }
}

/// No pair wins if the arena is too large.
pub(crate) async fn solve(pair: &Pair, meter: &mut Meter<'_>) -> Result<Wins> {
    let Some(arena) = arena(pair, meter).await? else { return Ok(Wins::default()) };
    let mark_count = pair.right.mark_count;
    let mut alive = Region {
        has: Table::filled(arena.positions.len(), true),
        answers_left: arena.answers.iter().map(<[_]>::len).collect(),
    };
    let unanswered = arena.answers.entries().filter(|(_, answers)| answers.is_empty());
    alive.shrink(
        &arena,
        unanswered.map(|(challenge, _)| arena.challenge(challenge).position).collect(),
        meter,
    )?;

    // B must be able to reach each mark from every position that is left, whatever A does.
    let mut ranks = vec![Table::default(); mark_count];
    let (mut mark, mut stable) = (0, 0);
    while stable < mark_count {
        ranks[mark] = rank(&arena, &alive.has, mark, meter).await?;
        let lost: Vec<Position> = alive
            .has
            .ids()
            .filter(|&position| alive.has[position] && ranks[mark][position].is_none())
            .collect();
        stable = if lost.is_empty() { stable + 1 } else { 0 };
        alive.shrink(&arena, lost, meter)?;
        mark = (mark + 1) % mark_count;
    }

    let wins = |p, q| arena.positions.get(&(p, q)).is_some_and(|position| alive.has[position]);
    let is_proof =
        pair.left.graph.initial.iter().all(|&p| pair.right.graph.initial.iter().any(|&q| wins(p, q)));
    let won: Vec<Position> = alive.has.ids().filter(|&position| alive.has[position]).collect();
    Ok(Wins {
        pairs: won.iter().map(|&position| arena.positions[position]).collect(),
        ranks: ranks
            .iter()
            .map(|ranks| won.iter().filter_map(|&position| ranks[position]).collect())
            .collect(),
        is_proof,
    })
}
