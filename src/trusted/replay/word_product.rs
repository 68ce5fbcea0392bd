//! Runs an automaton on a lasso word: finds the edges that each step of the word allows, and builds the product of the
//! automaton with the word's positions.
//!
//! The engines have such a product in `graph/explore.rs`. This one is separate on purpose: it replays the engines'
//! counterexamples, so it must not share a fault with them.

use crate::graph::explore::Explored;
use crate::graph::{EdgeId, StateId};
use crate::model::Explicit;
use crate::model::acceptance::MarkSetId;
use crate::model::guard::{self, Cube, Proposition};
use crate::model::vocabulary::{GuardId, Vocabulary};
use crate::model::word::Word;
use crate::support::error::Result;
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::lists::sort_distinct;
use crate::support::meter::{Meter, cost};
use crate::support::step::finish;
use crate::support::table::Table;

/// A state with more edges than this is *wide*. Each of its guards is evaluated on a whole block of positions at once.
const WIDE: usize = 32;
/// Positions in a block: one for each bit of a mask.
const BLOCK: usize = 64;

/// Says which guards of a vocabulary each step of a word allows.
pub(crate) struct StepGuards<'a> {
    vocabulary: &'a Vocabulary,
    word: &'a Word,
    /// For each of the vocabulary's names, its index among the word's.
    indices: Table<Proposition, Option<Proposition>>,
    /// Whether each step is one letter.
    is_concrete: bool,
}

pub(crate) struct WordRunner<'a> {
    automaton: &'a Explicit,
    word: &'a Word,
    pub(crate) guards: StepGuards<'a>,
    /// For a wide state and a block of positions, the state's edges, each with a mask of the positions that allow it.
    blocks: Map<(StateId, usize), Vec<(EdgeId, u64)>>,
}

/// The product of an automaton and a word. A node is a state and a position. An edge of the automaton gives one edge
/// for each of its target states, labelled with the id of the automaton's edge.
pub(crate) type WordProduct = Explored<(StateId, usize), EdgeId, MarkSetId>;

impl<'a> StepGuards<'a> {
    pub(crate) fn new(vocabulary: &'a Vocabulary, word: &'a Word) -> Self {
        let in_word: Map<&String, Proposition> = word.names.iter().zip(word.names.ids()).collect();
        let indices = vocabulary.names.iter().map(|name| in_word.get(name).copied()).collect();
        let is_letter = |step: &Vec<Cube>| matches!(&step[..], [cube] if matches!(cube[..], [(_, true)]));
        let is_concrete = if vocabulary.has_letters() {
            word.steps.iter().all(is_letter)
        } else {
            word.is_concrete_for(vocabulary)
        };
        Self { vocabulary, word, indices, is_concrete }
    }

    /// Whether the step at a position allows a letter of the guard.
    pub(crate) fn allows(&self, position: usize, guard: GuardId) -> bool {
        let cubes = self.word.step(position);
        match &self.vocabulary.guards {
            None => {
                let letter = self.indices[guard.letter()];
                cubes.iter().any(|cube| cube.iter().all(|&(name, value)| value == (Some(name) == letter)))
            }
            Some(guards) if self.is_concrete => guard::holds(&guards[guard], |name| {
                self.indices[name].is_some_and(|id| cubes[0][id.index()].1)
            }),
            Some(guards) => {
                let value = |cube: &Cube, name: Proposition| {
                    let found = cube.binary_search_by_key(&self.indices[name]?, |literal| literal.0).ok()?;
                    Some(cube[found].1)
                };
                cubes.iter().any(|cube| guard::may_hold(&guards[guard], |name| value(cube, name)))
            }
        }
    }
}

impl<'a> WordRunner<'a> {
    pub(crate) fn new(automaton: &'a Explicit, word: &'a Word) -> Self {
        Self { automaton, word, guards: StepGuards::new(&automaton.vocabulary, word), blocks: Map::default() }
    }

    /// Replaces `edges` by the state's edges that the step at a position allows.
    fn allowed_edges(
        &mut self,
        state: StateId,
        position: usize,
        edges: &mut Vec<EdgeId>,
        meter: &mut Meter,
    ) -> Result<()> {
        let (graph, block, bit) = (&self.automaton.graph, position / BLOCK, position % BLOCK);
        edges.clear();
        if graph.out(state).len() <= WIDE || !self.guards.is_concrete {
            edges.extend(
                graph
                    .numbered_out(state)
                    .filter(|(_, edge)| self.guards.allows(position, edge.label))
                    .map(|(id, _)| id),
            );
            return meter.tick(cost::LOOK_UP * graph.out(state).len());
        }
        if !self.blocks.contains_key(&(state, block)) {
            meter.charge(cost::LOOK_UP * graph.out(state).len());
            self.blocks.insert((state, block), self.allowed_in_block(state, block));
        }
        let allowed = &self.blocks[&(state, block)];
        edges.extend(allowed.iter().filter(|(_, positions)| positions >> bit & 1 == 1).map(|(id, _)| id));
        meter.tick(cost::LOOK_UP + allowed.len())
    }

    fn allowed_in_block(&self, state: StateId, block: usize) -> Vec<(EdgeId, u64)> {
        // For each of the word's names, the positions of the block where it holds.
        let mut holds = Table::filled(self.word.names.len(), 0u64);
        for (bit, position) in (block * BLOCK..self.word.positions.len()).take(BLOCK).enumerate() {
            self.word.step(position)[0]
                .iter()
                .for_each(|&(name, value)| holds[name] |= u64::from(value) << bit);
        }
        let holds = |name: Proposition| self.guards.indices[name].map_or(0, |index| holds[index]);
        let mut scratch = Vec::new();
        let mut positions = |guard: GuardId| match &self.automaton.vocabulary.guards {
            None => holds(guard.letter()),
            Some(guards) => guard::holds_at(&guards[guard], holds, &mut scratch),
        };
        let edges = self.automaton.graph.numbered_out(state).map(|(id, edge)| (id, positions(edge.label)));
        edges.filter(|&(_, positions)| positions != 0).collect()
    }

    /// The states that the step at a position leads to, sorted.
    pub(crate) fn successors(
        &mut self,
        states: &[StateId],
        position: usize,
        meter: &mut Meter,
    ) -> Result<Vec<StateId>> {
        let (automaton, mut next, mut edges) = (self.automaton, Vec::new(), Vec::new());
        for &state in states {
            self.allowed_edges(state, position, &mut edges, meter)?;
            next.extend(edges.iter().flat_map(|&edge| automaton.branches(automaton.graph.edge(edge).target)));
        }
        sort_distinct(&mut next);
        Ok(next)
    }

    /// The part of the product that these states reach from a position.
    pub(crate) fn product(
        &mut self,
        states: &[StateId],
        position: usize,
        meter: &mut Meter,
    ) -> Result<WordProduct> {
        let (automaton, mut edges) = (self.automaton, Vec::new());
        let product = WordProduct::new(states.iter().map(|&state| (state, position)));
        finish(product.complete(meter, |(state, position), product, meter| {
            self.allowed_edges(state, position, &mut edges, meter)?;
            for &id in &edges {
                let edge = automaton.graph.edge(id);
                for target in automaton.branches(edge.target) {
                    product.add(edge.labelled(id).to((target, self.word.next(position))));
                }
            }
            Ok(())
        }))
    }
}
