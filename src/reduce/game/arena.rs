//! The graph of a simulation game, and the attractor computation that removes the positions where B loses.
//!
//! At each position, A picks a *challenge*, which is one of its edges with a letter. B then picks one of the
//! *responses* to that challenge, which leads to the next position. B loses if there is none.

use crate::graph::Edge;
use crate::support::error::Result;
use crate::support::id::{Id, id};
use crate::support::lists::Lists;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

id! {
    /// A state of A and a state of B.
    pub(crate) struct Position;
    /// An edge of A and one of its letters, at one position.
    pub(crate) struct ChallengeId;
}

#[derive(Clone, Copy)]
pub(crate) struct Challenge<M> {
    pub(crate) position: Position,
    /// The marks of A's edge.
    pub(crate) marks: M,
}

/// An edge of B, and the position that it leads to.
pub(crate) type Response<M> = Edge<(), M, Position>;

#[derive(Default)]
pub(crate) struct Arena<M> {
    challenges: Lists<Position, Challenge<M>>,
    pub(crate) responses: Lists<ChallengeId, Response<M>>,
    /// For each position, the challenge and marks of each response that leads to it. Empty until the arena is complete.
    pub(super) entries: Lists<Position, (ChallengeId, M)>,
}

impl<M: Copy + Default> Arena<M> {
    /// The position whose challenges are being added. All earlier positions are complete.
    pub(crate) fn position_in_hand(&self) -> Position {
        Position::new(self.challenges.len())
    }

    pub(crate) fn add(&mut self, marks: M, responses: impl Iterator<Item = Response<M>>) {
        self.challenges.push_item(Challenge { position: self.position_in_hand(), marks });
        self.responses.push_all(responses);
    }

    pub(crate) fn close_position(&mut self) {
        self.challenges.close();
    }

    /// The number of challenges plus the number of responses.
    pub(crate) fn size(&self) -> usize {
        self.responses.len() + self.responses.items().len()
    }

    pub(crate) fn completed(self) -> Self {
        let entering = self.responses.entries().flat_map(|(challenge, responses)| {
            responses.iter().map(move |response| (response.target, (challenge, response.marks)))
        });
        Self { entries: Lists::grouped(self.challenges.len(), entering), ..self }
    }

    pub(crate) fn challenge(&self, challenge: ChallengeId) -> Challenge<M> {
        self.challenges.items()[challenge.index()]
    }

    pub(crate) fn challenges_at(&self, position: Position) -> impl Iterator<Item = ChallengeId> + use<M> {
        self.challenges.span(position).map(ChallengeId::new)
    }

    /// The positions from which B can respond for ever. A response counts only if `suits` holds for the marks of the
    /// challenge and the marks of the response.
    pub(crate) fn safe_trap(&self, suits: impl Fn(M, M) -> bool, meter: &mut Meter) -> Result<Trap> {
        meter.tick(cost::VISIT * self.size())?;
        let mut trap =
            Trap { has: Table::filled(self.challenges.len(), true), responses_left: Table::default() };
        let mut lost = Vec::new();
        for (responses, challenge) in self.responses.iter().zip(self.challenges.items()) {
            let count = responses.iter().filter(|response| suits(challenge.marks, response.marks)).count();
            trap.responses_left.push(count);
            if count == 0 {
                lost.push(challenge.position);
            }
        }
        self.remove_attractor(&mut trap, lost, suits, meter)?;
        Ok(trap)
    }

    /// Removes A's attractor of `lost` from the trap: first `lost` itself, and then, repeatedly, every position with a
    /// challenge that has no suitable response into the trap left.
    pub(super) fn remove_attractor(
        &self,
        trap: &mut Trap,
        mut lost: Vec<Position>,
        suits: impl Fn(M, M) -> bool,
        meter: &mut Meter,
    ) -> Result<()> {
        while let Some(position) = lost.pop() {
            if !std::mem::take(&mut trap.has[position]) {
                continue;
            }
            meter.tick(cost::VISIT * self.entries[position].len())?;
            for &(id, marks) in &self.entries[position] {
                if trap.responses_left[id] > 0 && suits(self.challenge(id).marks, marks) {
                    trap.responses_left[id] -= 1;
                    if trap.responses_left[id] == 0 {
                        lost.push(self.challenge(id).position);
                    }
                }
            }
        }
        Ok(())
    }
}

/// A set of positions within which B can keep the play, whatever A does.
pub(crate) struct Trap {
    pub(crate) has: Table<Position, bool>,
    /// For each challenge, how many of its responses lead into the trap. `remove_attractor` ignores a challenge whose
    /// count is already 0.
    pub(super) responses_left: Table<ChallengeId, usize>,
}
