//! Builds the graph of the fair simulation game, from the pairs of initial states onwards.
//!
//! If the graph turns out large, it is built again on the *hopeful* pairs only: those from which B can respond for ever
//! when marks are ignored. B loses from all other pairs anyway.

use std::ops::Range;

use super::arena::{Arena, Position};
use crate::alphabet::labels::Label;
use crate::alphabet::letters::Letters;
use crate::alphabet::{LabelledEdge, Pair};
use crate::graph::{Edge, MarkMask, StateId};
use crate::reduce::oriented::Oriented;
use crate::reduce::preorder::Preorder;
use crate::reduce::simulation;
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::id::{Id, id};
use crate::support::intern::Interner;
use crate::support::lists::Lists;
use crate::support::meter::{Meter, cost};

/// An arena of this size takes about 400 MB.
const LARGEST_ARENA: usize = 12 << 20;
/// One response in the arena costs about as much as this many pairs in the computation of the hopeful pairs.
const PAIRS_PER_RESPONSE: usize = 2;
const REPORT_EVERY: usize = 256;

id! {
    /// The edges of one state of B on one letter.
    struct ResponseListId;
}

/// An arena, and the pair of states at each position.
type Game = (Arena<MarkMask>, Interner<Position, (StateId, StateId)>);

/// Caches B's responses. For a label of A and a state of B, there is one *case* for each minimal letter of the label:
/// the edges of that state which the letter enables.
struct ResponseLists<'a> {
    pair: &'a Pair,
    letters: Letters<'a>,
    known: Map<(Label, Option<StateId>, StateId), Range<usize>>,
    edges: Lists<ResponseListId, Edge<(), MarkMask>>,
}

impl ResponseLists<'_> {
    /// The indices of the cases for an edge of A and a state of B. If the `hopeful` pairs are given, B's edges that
    /// lead to other pairs are left out, so their guards do not split the letters into more cases either.
    async fn of(
        &mut self,
        challenge: &LabelledEdge,
        state: StateId,
        hopeful: Option<&Preorder>,
        meter: &mut Meter<'_>,
    ) -> Result<Range<usize>> {
        let (label, key) = (challenge.label, (challenge.label, hopeful.map(|_| challenge.target), state));
        if let Some(cases) = self.known.get(&key) {
            return Ok(cases.clone());
        }
        let is_hopeful =
            |edge: &&LabelledEdge| hopeful.is_none_or(|hopeful| hopeful.holds(challenge.target, edge.target));
        let (all, mut minimal) = (self.pair.right.graph.out(state), Vec::new());
        let edges: Vec<&LabelledEdge> = all.iter().filter(is_hopeful).collect();
        if !self.letters.all(label, 1, &mut minimal) {
            let tests: Vec<Label> = edges.iter().map(|edge| edge.label).collect();
            self.letters.minimal(label, tests.into_iter(), &mut minimal, meter).await?;
        }
        meter.charge(cost::LOOK_UP + all.len() + minimal.len() * edges.len());
        let first = self.edges.len();
        for &letter in &minimal {
            let enabled = edges.iter().filter(|edge| self.letters.enables(letter, edge.label));
            self.edges.push_all(enabled.map(|edge| edge.labelled(())));
        }
        Ok(self.known.entry(key).or_insert(first..self.edges.len()).clone())
    }
}

/// The game on all reachable pairs, if these are few, and otherwise on the hopeful pairs. Finding the hopeful pairs
/// takes a bit for each pair of states, but lists no letters. `None` if there are too many pairs for that, or if the
/// arena is still too large.
pub(super) async fn explore(pair: &Pair, meter: &mut Meter<'_>) -> Result<Option<Game>> {
    let (left, right) = (&pair.left.graph, &pair.right.graph);
    let small_size = left.len().saturating_mul(right.len()) / PAIRS_PER_RESPONSE;
    if let Some(game) = explore_within(pair, None, small_size.min(LARGEST_ARENA), meter).await? {
        return Ok(Some(game));
    }
    let unmarked = left.map(|edge| edge.marked(MarkMask::NONE));
    let (left_reversed, right_reversed) = (unmarked.reversed(), right.reversed());
    let (lower, upper) =
        (Oriented::forward(&unmarked, &left_reversed), Oriented::forward(right, &right_reversed));
    match simulation::between(lower, upper, &mut pair.labels.clone(), meter).await? {
        Some(hopeful) => explore_within(pair, Some(&hopeful), LARGEST_ARENA, meter).await,
        None => Ok(None),
    }
}

/// Builds the game, or returns `None` once it is larger than `largest_size`. If the `hopeful` pairs are given, only
/// they are visited. A pair from which B wins is then missed if it is reached only through pairs from which B loses.
async fn explore_within(
    pair: &Pair,
    hopeful: Option<&Preorder>,
    largest_size: usize,
    meter: &mut Meter<'_>,
) -> Result<Option<Game>> {
    let (left, right) = (&pair.left.graph, &pair.right.graph);
    let (mut arena, mut positions) = (Arena::default(), Interner::default());
    for &p in &left.initial {
        meter.charge(cost::LOOK_UP * right.initial.len());
        meter.pause().await?;
        for &q in right.initial.iter().filter(|&&q| hopeful.is_none_or(|hopeful| hopeful.holds(p, q))) {
            positions.intern((p, q));
        }
    }
    let letters = Letters::new(&pair.labels);
    let mut cases = ResponseLists { pair, letters, known: Map::default(), edges: Lists::default() };
    while let Some(&(p, q)) = positions.values().get(arena.position_in_hand()) {
        for edge in left.out(p) {
            for case in cases.of(edge, q, hopeful, meter).await? {
                let responses = &cases.edges[ResponseListId::new(case)];
                meter.charge(cost::LOOK_UP * (1 + responses.len()));
                let arrive =
                    |response: &Edge<_, _>| response.to(positions.intern((edge.target, response.target)));
                arena.add(edge.marks, responses.iter().map(arrive));
                meter.pause().await?;
            }
        }
        arena.close_position();
        if arena.position_in_hand().index().is_multiple_of(REPORT_EVERY) {
            meter.budget.count(["simulation game", "positions"], REPORT_EVERY);
        }
        if arena.size() > largest_size {
            return Ok(None);
        }
    }
    Ok(Some((arena.completed(), positions)))
}
