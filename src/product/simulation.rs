//! Proves inclusion by a simulation game between A and B under any acceptance conditions, on the pairs of states that
//! they reach together.
//!
//! A *challenge* is an edge of A with one of its minimal letters, and a *response* is an edge of B on that letter. The
//! game is not solved. Instead B is given a strategy: one response to each challenge. If no cycle of the plays that
//! remain is accepting for A and rejecting for B, then B accepts every word of A.
//!
//! Soundness rests on that check alone, so the strategy may be a guess. The guess pairs each mark of B with the mark of
//! A that it can follow best, and prefers responses with at least A's `Inf` marks and at most A's `Fin` marks.

use std::sync::Arc;

use super::complement::Complement;
use super::engine::LazyProduct;
use super::regions::{Condition, GoodRegions, Region};
use crate::alphabet::diagrams::Diagram;
use crate::graph::StateId;
use crate::graph::explore::Explored;
use crate::model::acceptance::{Acceptance, Mark, MarkSetId};
use crate::model::vocabulary::GuardId;
use crate::model::{Explicit, Leaf};
use crate::reduce::game::arena::{Arena, Position, Response};
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::intern::Interner;
use crate::support::lists::distinct;
use crate::support::meter::{Meter, cost};
use crate::support::settings::Settings;
use crate::support::table::Table;

/// An arena of this size takes about 200 MB.
const LARGEST_ARENA: usize = 6 << 20;

/// The marks of a challenge or response. They are `None` at the game's first position, where both sides only choose
/// their initial states.
type Marks = Option<MarkSetId>;

/// True only if `right` accepts every word of `left`. Neither is alternating.
pub(crate) async fn is_simulated(
    left: &Arc<Explicit>,
    right: &Arc<Explicit>,
    meter: &mut Meter<'_>,
) -> Result<bool> {
    let sides = [left, right].map(|side| Leaf::Explicit(side.clone()));
    let mut product = LazyProduct::new(&sides[1], Settings::default(), None, meter).await?;
    let guards = product.import(&sides[0], &sides[1], meter).await?;
    let Some(arena) = explore(left, &guards, &mut product.complement, meter).await? else {
        return Ok(false);
    };
    let safe = arena.safe_trap(|_, _| true, meter)?.has;
    if !safe[Position::FIRST] {
        return Ok(false);
    }
    let matching = Matching::new(&arena, &safe, left, right, meter);
    let faithful =
        arena.safe_trap(|challenged, response| matching.shortfall(challenged, response) == 0, meter)?.has;
    let allowed = if faithful[Position::FIRST] { faithful } else { safe };

    let mut kinds = Interner::<MarkSetId, _>::default();
    let played = Explored::new([Position::FIRST]).complete(meter, |position, played, _| {
        for challenge in arena.challenges_at(position) {
            let challenged = arena.challenge(challenge).marks;
            let responses = arena.responses[challenge].iter().filter(|response| allowed[response.target]);
            if let Some(best) =
                responses.min_by_key(|response| matching.shortfall(challenged, response.marks))
            {
                played.add(best.marked(kinds.intern((challenged, best.marks))));
            }
        }
        Ok(())
    });
    let components = Region::whole(played.await?.graph).sccs();
    let marks = |&(challenged, response): &(Marks, Marks)| {
        marks_of(left, challenged)
            .iter()
            .copied()
            .chain(marks_of(right, response).iter().map(|mark| mark.plus(left.mark_count)))
    };
    let a_wins =
        Acceptance::all(vec![left.acceptance.clone(), right.acceptance.negated().shifted(left.mark_count)]);
    let condition = Condition::new(
        a_wins,
        kinds.values().iter().map(marks).collect(),
        left.mark_count + right.mark_count,
    );
    Ok(GoodRegions::new(components, Arc::new(condition)).next(meter).await?.is_none())
}

fn marks_of(automaton: &Explicit, set: Marks) -> &[Mark] {
    set.map_or(&[], |set| &automaton.mark_sets[set])
}

/// Builds the arena of the game. `None` if it is too large.
async fn explore(
    left: &Explicit,
    guards: &Table<GuardId, Diagram>,
    complement: &mut Complement,
    meter: &mut Meter<'_>,
) -> Result<Option<Arena<Marks>>> {
    let mut arena = Arena::default();
    let mut positions = Interner::<Position, Option<(StateId, StateId)>>::default();
    positions.intern(None);
    let respond = |positions: &mut Interner<_, _>, pair, marks| Response {
        target: positions.intern(Some(pair)),
        marks,
        label: (),
    };
    for initial in &left.graph.initial {
        let starts = &complement.subsets.right.graph.initial;
        arena.add(None, starts.iter().map(|&q| respond(&mut positions, (initial.state(), q), None)));
        meter.charge(cost::LOOK_UP * starts.len());
        meter.pause().await?;
    }
    arena.close_position();
    while let Some(&Some((p, q))) = positions.values().get(arena.position_in_hand()) {
        // B has won in a state that accepts every word, and on the letters that lead to one, so A gets no challenges
        // there.
        if let Some(alone) = complement.subsets.of(&[q]) {
            let state = complement.state(Id::FIRST, alone);
            for edge in left.graph.out(p) {
                if !complement.known_moves(state, guards[edge.label]).1 {
                    complement.find_moves(state, guards[edge.label], meter).await?;
                }
                for next in complement.known_moves(state, guards[edge.label]).0 {
                    meter.charge(cost::LOOK_UP * (1 + complement.subsets.right.graph.out(q).len()));
                    let taken = complement.subsets.taken(q, next.step, &complement.alphabet);
                    let responses = taken.map(|taken_edge| {
                        respond(
                            &mut positions,
                            (edge.target.state(), taken_edge.target),
                            Some(taken_edge.marks),
                        )
                    });
                    arena.add(Some(edge.marks), responses);
                }
            }
        }
        arena.close_position();
        meter.pause().await?;
        if arena.size() > LARGEST_ARENA {
            return Ok(None);
        }
    }
    Ok(Some(arena.completed()))
}

/// For B's marks, the marks of A that they stand for.
struct Matching<'a> {
    left: &'a Explicit,
    right: &'a Explicit,
    /// A mark of B, the mark of A that it is paired with, and whether having the mark helps B to accept.
    mark_polarities: Vec<(Mark, Mark, bool)>,
}

impl<'a> Matching<'a> {
    fn new(
        arena: &Arena<Marks>,
        safe: &Table<Position, bool>,
        left: &'a Explicit,
        right: &'a Explicit,
        meter: &mut Meter,
    ) -> Self {
        // Counts the challenges by their marks and by the marks of their safe responses, after which B can respond for
        // ever.
        let mut kinds: Map<(MarkSetId, Vec<MarkSetId>), usize> = Map::default();
        for (id, responses) in arena.responses.entries() {
            let challenge = arena.challenge(id);
            if let Some(challenged) = challenge.marks.filter(|_| safe[challenge.position]) {
                let safe_ones = responses.iter().filter(|response| safe[response.target]);
                *kinds
                    .entry((challenged, distinct(safe_ones.filter_map(|response| response.marks))))
                    .or_default() += 1;
            }
        }
        let mut mark_polarities = Vec::new();
        for (mark, is_wanted) in right.acceptance.mark_polarities() {
            meter.charge(cost::LOOK_UP * kinds.len() * (1 + left.mark_count / 16));
            // Scores each mark of A by the number of challenges on which B's `mark` can agree with it, relative to the
            // score of a mark that is on no edge.
            let mut gains: Map<Mark, isize> = Map::default();
            for ((challenged, sets), &count) in &kinds {
                let can = |has: bool| sets.iter().any(|&set| right.mark_sets[set].contains(&mark) == has);
                let gain = (isize::from(can(true)) - isize::from(can(false))) * count.cast_signed();
                left.mark_sets[*challenged]
                    .iter()
                    .for_each(|&challenged| *gains.entry(challenged).or_default() += gain);
            }
            let best =
                gains.into_iter().max_by_key(|&(challenged, gain)| (gain, challenged == mark, challenged));
            mark_polarities.extend(best.map(|(challenged, _)| (mark, challenged, is_wanted)));
        }
        Self { left, right, mark_polarities }
    }

    /// In how many marks a response is worse than the challenge.
    fn shortfall(&self, challenged: Marks, response: Marks) -> usize {
        let (challenged, response) = (marks_of(self.left, challenged), marks_of(self.right, response));
        let falls_short = |(mark, original, is_wanted): &&(Mark, Mark, bool)| {
            challenged.binary_search(original).is_ok() == *is_wanted
                && response.binary_search(mark).is_ok() != *is_wanted
        };
        self.mark_polarities.iter().filter(falls_short).count()
    }
}
