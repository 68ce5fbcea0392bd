//! Fair simulation from A to B, as a game on the pairs of states that the two can reach together.
//!
//! A challenges with an edge and a letter, and B answers with an edge on that letter. B wins a play if
//! its run accepts or A's does not. If B can win from `(p, q)`, then `q` accepts every word that `p`
//! does. Only minimal letters are played, since B can answer a larger letter as it would a smaller one.

use crate::alphabet::Pair;
use crate::alphabet::labels::Label;
use crate::alphabet::letters::{Extreme, Letters};
use crate::support::budget::Meter;
use crate::support::error::{Error, Result};
use crate::support::intern::{Interner, Lists};
use crate::support::{Map, NONE};

/// An arena with this many answers takes about 400 MB.
const MOST_ANSWERS: usize = 12 << 20;

/// The pairs from which B wins.
#[derive(Clone, Default)]
pub(crate) struct Wins {
    pub(crate) pairs: Vec<(u32, u32)>,
    /// For each of B's marks and each pair, a bound on A's accepting edges before B takes that mark.
    pub(crate) ranks: Vec<Vec<u32>>,
    /// Whether each initial state of A is matched by one of B, which proves the inclusion.
    pub(crate) is_proof: bool,
}

#[derive(Clone, Copy)]
struct Challenge {
    position: u32,
    is_accepting: bool,
}

struct Arena {
    positions: Interner<(u32, u32)>,
    /// The challenges of each position. A challenge's number is its place among all of them.
    challenges: Lists<Challenge>,
    /// For each challenge, the position that each answer leads to, and the answer's marks.
    answers: Lists<(u32, u32)>,
    /// For each position, the challenge of each answer that leads to it.
    entries: Lists<u32>,
}

impl Arena {
    fn explore(pair: &Pair, meter: &mut Meter) -> Result<Self> {
        let (left, right) = (&pair.left.graph, &pair.right.graph);
        let mut positions = Interner::default();
        for &p in &left.initial {
            meter.tick(16 * right.initial.len())?;
            right.initial.iter().for_each(|&q| _ = positions.intern((p, q)));
        }
        let (mut challenges, mut answers) = (Lists::default(), Lists::default());
        let (mut letters, mut minimal) = (Letters::new(&pair.labels), Vec::new());
        // For a label and a state of B, the span of `enabled` that has its edges on each minimal letter.
        let mut cases: Map<(Label, u32), (u32, u32)> = Map::default();
        let mut enabled: Lists<(u32, u32)> = Lists::default();
        while let Some(&(p, q)) = positions.values().get(challenges.len()) {
            let position = challenges.len() as u32;
            for edge in left.out(p) {
                let (first, end) = match cases.get(&(edge.label, q)) {
                    Some(&span) => span,
                    None => {
                        minimal.clear();
                        if !letters.all(edge.label, 1, &mut minimal) {
                            let tests = right.out(q).iter().map(|answer| answer.label);
                            letters.extreme(Extreme::Minimal, edge.label, tests, &mut minimal, meter)?;
                        }
                        meter.tick(16 + minimal.len() * right.out(q).len())?;
                        let first = enabled.len() as u32;
                        for &letter in &minimal {
                            let edges =
                                right.out(q).iter().filter(|answer| letters.enables(letter, answer.label));
                            edges.for_each(|answer| enabled.push_item((answer.target, answer.marks)));
                            enabled.close();
                        }
                        *cases.entry((edge.label, q)).or_insert((first, enabled.len() as u32))
                    }
                };
                for case in first..end {
                    meter.tick(8 + 8 * enabled[case].len())?;
                    challenges.push_item(Challenge { position, is_accepting: edge.marks != 0 });
                    for &(target, marks) in &enabled[case] {
                        answers.push_item((positions.intern((edge.target, target)), marks));
                    }
                    answers.close();
                }
            }
            challenges.close();
            if answers.items().len() + answers.len() > MOST_ANSWERS {
                return Err(Error::too_large("answers in the simulation game", MOST_ANSWERS));
            }
        }
        let entering =
            answers.iter().zip(0..).flat_map(|(all, challenge)| all.iter().map(move |a| (a.0, challenge)));
        let entries = Lists::grouped(positions.len(), entering);
        Ok(Self { positions, challenges, answers, entries })
    }

    fn challenge(&self, challenge: u32) -> Challenge {
        self.challenges.items()[challenge as usize]
    }

    /// Takes `lost` out of `region`, and then every position with a challenge that has no answer left.
    /// `counts` has the answers of each challenge that lead into the region, or `NONE` to pass it over.
    fn shrink(
        &self,
        region: &mut [bool],
        counts: &mut [u32],
        mut lost: Vec<u32>,
        meter: &mut Meter,
    ) -> Result<()> {
        while let Some(position) = lost.pop() {
            if std::mem::take(&mut region[position as usize]) {
                meter.tick(2 * self.entries[position].len())?;
                for &challenge in &self.entries[position] {
                    let count = &mut counts[challenge as usize];
                    if *count != NONE {
                        *count -= 1;
                        lost.extend((*count == 0).then(|| self.challenge(challenge).position));
                    }
                }
            }
        }
        Ok(())
    }

    /// Ranks the positions from which B, staying `alive`, takes `mark` or keeps A from accepting.
    /// The others get `NONE`.
    fn ranks(&self, alive: &[bool], mark: u32, meter: &mut Meter) -> Result<Vec<u32>> {
        meter.tick(self.answers.len() + self.answers.items().len())?;
        let mut unranked: Vec<u32> =
            (0..alive.len() as u32).filter(|&position| alive[position as usize]).collect();
        // A challenge is met if an answer takes the mark or leads to a position that has a rank.
        let mut is_met = vec![true; self.answers.len()];
        let mut unmet = vec![0; alive.len()];
        for &position in &unranked {
            for challenge in self.challenges.span(position) {
                let takes_mark = |&(next, marks): &(u32, u32)| marks >> mark & 1 == 1 && alive[next as usize];
                is_met[challenge] = self.answers[challenge as u32].iter().any(takes_mark);
                unmet[position as usize] += u32::from(!is_met[challenge]);
            }
        }
        let (mut ranks, mut rank) = (vec![NONE; alive.len()], 0);
        let (mut region, mut counts) = (vec![false; alive.len()], vec![NONE; self.answers.len()]);
        let mut ready: Vec<u32> =
            unranked.iter().copied().filter(|&position| unmet[position as usize] == 0).collect();
        loop {
            while !ready.is_empty() {
                ready.iter().for_each(|&position| ranks[position as usize] = rank);
                for position in std::mem::take(&mut ready) {
                    meter.tick(2 * self.entries[position].len())?;
                    for &challenge in &self.entries[position] {
                        if !std::mem::replace(&mut is_met[challenge as usize], true) {
                            let owner = self.challenge(challenge).position as usize;
                            counts[challenge as usize] = NONE;
                            unmet[owner] -= 1;
                            ready.extend((unmet[owner] == 0 && ranks[owner] == NONE).then_some(owner as u32));
                        }
                    }
                }
                rank += 1;
            }
            // The next rank goes to the largest region where B can wait until A takes an accepting edge.
            unranked.retain(|&position| ranks[position as usize] == NONE);
            unranked.iter().for_each(|&position| region[position as usize] = true);
            let mut lost = Vec::new();
            for &position in &unranked {
                for challenge in self.challenges.span(position).filter(|&challenge| !is_met[challenge]) {
                    let answers = &self.answers[challenge as u32];
                    meter.tick(2 + answers.len())?;
                    counts[challenge] =
                        answers.iter().filter(|answer| region[answer.0 as usize]).count() as u32;
                    if counts[challenge] == 0 || self.challenge(challenge as u32).is_accepting {
                        lost.push(position);
                    }
                }
                meter.tick(self.challenges.span(position).len())?;
            }
            self.shrink(&mut region, &mut counts, lost, meter)?;
            ready.extend(unranked.iter().filter(|&&position| std::mem::take(&mut region[position as usize])));
            if ready.is_empty() {
                return Ok(ranks);
            }
            for &position in &ready {
                self.challenges.span(position).for_each(|challenge| counts[challenge] = NONE);
            }
        }
    }
}

pub(crate) fn solve(pair: &Pair, meter: &mut Meter) -> Result<Wins> {
    let arena = Arena::explore(pair, meter)?;
    let mark_count = pair.right.mark_count as usize;
    let mut alive = vec![true; arena.positions.len()];
    let mut counts: Vec<u32> = arena.answers.iter().map(|answers| answers.len() as u32).collect();
    let unanswered = counts.iter().zip(0..).filter(|(count, _)| **count == 0);
    let lost = unanswered.map(|(_, challenge)| arena.challenge(challenge).position).collect();
    arena.shrink(&mut alive, &mut counts, lost, meter)?;

    // B must be able to reach each mark from every position that is left, whatever A does.
    let mut ranks = vec![Vec::new(); mark_count];
    let (mut mark, mut stable) = (0, 0);
    while stable < mark_count {
        ranks[mark] = arena.ranks(&alive, mark as u32, meter)?;
        let is_lost = |&position: &u32| alive[position as usize] && ranks[mark][position as usize] == NONE;
        let lost: Vec<u32> = (0..alive.len() as u32).filter(is_lost).collect();
        stable = if lost.is_empty() { stable + 1 } else { 0 };
        arena.shrink(&mut alive, &mut counts, lost, meter)?;
        mark = (mark + 1) % mark_count;
    }

    let wins = |p: u32, q: u32| arena.positions.get(&(p, q)).is_some_and(|position| alive[position as usize]);
    let is_proof =
        pair.left.graph.initial.iter().all(|&p| pair.right.graph.initial.iter().any(|&q| wins(p, q)));
    let won: Vec<usize> = (0..alive.len()).filter(|&position| alive[position]).collect();
    Ok(Wins {
        pairs: won.iter().map(|&position| arena.positions[position as u32]).collect(),
        ranks: ranks.iter().map(|ranks| won.iter().map(|&position| ranks[position]).collect()).collect(),
        is_proof,
    })
}
