//! Proves inclusion by direct simulation between alternating automata with the same acceptance condition (Fritz and
//! Wilke, Theoretical Computer Science, 2005).
//!
//! A state `q` of B simulates a state `p` of A if `q` has a response to each edge of `p` and each letter of that edge.
//! A response is an edge on that letter with marks at least as good, each of whose branches simulates some branch of
//! the edge of `p`. From an accepting run of A, B then builds a run in which each branch follows one of A's, with marks
//! at least as good at every step. So B's run accepts too.

use crate::alphabet::diagrams::{Diagram, Diagrams, Operator};
use crate::alphabet::growing::Alphabet;
use crate::graph::StateId;
use crate::model::acceptance::Mark;
use crate::model::vocabulary::GuardId;
use crate::model::{Destination, Explicit, GuardedEdge};
use crate::support::error::Result;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// The relation is held as a table of all pairs of states, so it is not computed for more pairs than this.
const MOST_PAIRS: usize = 1 << 22;

struct Simulation<'a> {
    left: &'a Explicit,
    right: &'a Explicit,
    guards: [Table<GuardId, Diagram>; 2],
    /// Each mark of the condition, with `true` if having the mark helps a run to accept, and `false` if lacking it
    /// does.
    mark_polarities: Vec<(Mark, bool)>,
    /// For each state of A, the states of B that may still simulate it.
    above: Table<StateId, Table<StateId, bool>>,
}

/// True only if `right` accepts every word of `left`. Neither is a formula.
pub(crate) async fn are_branches_simulated(
    left: &Explicit,
    right: &Explicit,
    meter: &mut Meter<'_>,
) -> Result<bool> {
    if left.acceptance != right.acceptance
        || left.state_count().saturating_mul(right.state_count()) > MOST_PAIRS
    {
        return Ok(false);
    }
    let mut alphabet = Alphabet::default();
    let Some(of_right) = alphabet.import(&right.vocabulary, meter).await? else { return Ok(false) };
    let Some(of_left) = alphabet.import(&left.vocabulary, meter).await? else { return Ok(false) };
    let above = Table::filled(left.state_count(), Table::filled(right.state_count(), true));
    let mut simulation = Simulation {
        left,
        right,
        guards: [of_left, of_right],
        mark_polarities: right.acceptance.mark_polarities(),
        above,
    };
    while simulation.covers_starts() {
        if !simulation.shrink(&mut alphabet.diagrams, meter).await? {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Simulation<'_> {
    fn covers_starts(&self) -> bool {
        let is_covered = |&challenge: &Destination| {
            self.right.graph.initial.iter().any(|&start| self.covers(challenge, start))
        };
        self.left.graph.initial.iter().all(is_covered)
    }

    fn covers(&self, challenge: Destination, response: Destination) -> bool {
        self.right.branches(response).all(|q| self.left.branches(challenge).any(|p| self.above[p][q]))
    }

    fn responds(&self, challenge: &GuardedEdge, response: &GuardedEdge) -> bool {
        let is_as_good = |&(mark, is_wanted): &(Mark, bool)| {
            self.right.marks(response).contains(&mark) == is_wanted
                || self.left.marks(challenge).contains(&mark) != is_wanted
        };
        self.mark_polarities.iter().all(is_as_good) && self.covers(challenge.target, response.target)
    }

    fn keeps(&self, p: StateId, q: StateId, diagrams: &mut Diagrams, meter: &mut Meter) -> Result<bool> {
        for challenge in self.left.graph.out(p) {
            meter.tick(cost::LOOK_UP * (1 + self.right.graph.out(q).len()))?;
            let mut unanswered = self.guards[0][challenge.label];
            for response in
                self.right.graph.out(q).iter().filter(|response| self.responds(challenge, response))
            {
                unanswered =
                    diagrams.combine(Operator::AndNot, unanswered, self.guards[1][response.label], meter)?;
            }
            if unanswered != Diagram::FALSE {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Removes each pair in which B's state lacks a response, and says whether any pair was removed.
    async fn shrink(&mut self, diagrams: &mut Diagrams, meter: &mut Meter<'_>) -> Result<bool> {
        let mut has_shrunk = false;
        for p in self.left.graph.states() {
            for q in self.right.graph.states() {
                if self.above[p][q] && !self.keeps(p, q, diagrams, meter)? {
                    self.above[p][q] = false;
                    has_shrunk = true;
                }
                meter.charge(cost::VISIT);
                meter.pause().await?;
            }
        }
        Ok(has_shrunk)
    }
}
