//! Whether an automaton, as it was read, accepts a word. This replays every counterexample, so it uses
//! neither normalisation nor classes nor the search.

use super::Automaton;
use super::accepting::AcceptingCycles;
use super::word::Word;
use crate::logic::guard::{self, Cube};
use crate::support::budget::Meter;
use crate::support::cache::Cache;
use crate::support::error::Result;
use crate::support::graph::{Edge, Graph};
use crate::support::intern::{Interner, Lists};
use crate::support::{Map, NONE};

/// An automaton reading a word.
pub(crate) struct Reading<'a> {
    automaton: &'a Automaton,
    word: &'a Word,
    /// For each of the automaton's names, its place among the word's, or `NONE`.
    places: Vec<u32>,
    /// Whether a guard meets a step.
    known: Cache,
}

/// The product of an automaton and a word.
pub(crate) struct Product {
    /// An edge's label is its number in the automaton. An edge has one copy for each of its branches.
    pub(crate) graph: Graph,
    /// The state and the position that each node stands for.
    pub(crate) nodes: Interner<(u32, u32)>,
}

impl<'a> Reading<'a> {
    pub(crate) fn new(automaton: &'a Automaton, word: &'a Word) -> Self {
        let in_word: Map<&String, u32> = word.names.iter().zip(0..).collect();
        let places = automaton.alphabet().iter().map(|name| *in_word.get(name).unwrap_or(&NONE)).collect();
        Self { automaton, word, places, known: Cache::default() }
    }

    /// Whether the step at a position allows a letter of the guard.
    pub(crate) fn allows(&mut self, position: usize, guard: u32) -> bool {
        let step = self.word.positions[position];
        let cubes = &self.word.steps[step as usize];
        let Some(guards) = &self.automaton.vocabulary.guards else {
            let letter = self.places[guard as usize];
            return cubes.iter().any(|cube| cube.iter().all(|&(name, value)| value == (name == letter)));
        };
        if let Some(known) = self.known.get(guard, step) {
            return known == 1;
        }
        let value = |cube: &Cube, proposition: u32| {
            let found = cube.binary_search_by_key(&self.places[proposition as usize], |literal| literal.0);
            found.ok().map(|place| cube[place].1)
        };
        let allows = cubes.iter().any(|cube| guard::may_hold(&guards[guard], |p| value(cube, p)));
        self.known.insert(guard, step, u32::from(allows));
        allows
    }

    /// The states that the step at a position leads to.
    pub(crate) fn successors(
        &mut self,
        states: &[u32],
        position: usize,
        meter: &mut Meter,
    ) -> Result<Vec<u32>> {
        let automaton = self.automaton;
        let mut next = Vec::new();
        for &state in states {
            meter.tick(1 + automaton.graph.out(state).len())?;
            for edge in automaton.graph.out(state).iter().filter(|edge| self.allows(position, edge.label)) {
                next.extend(automaton.branches(&edge.target));
            }
        }
        next.sort_unstable();
        next.dedup();
        Ok(next)
    }

    /// The part of the product that these states reach from a position.
    pub(crate) fn product(&mut self, states: &[u32], position: usize, meter: &mut Meter) -> Result<Product> {
        let automaton = self.automaton;
        let (mut graph, mut nodes) = (Graph::default(), Interner::default());
        graph.initial.extend(states.iter().map(|&state| nodes.intern((state, position as u32))));
        while let Some(&(state, position)) = nodes.values().get(graph.len()) {
            let (edges, next) = (automaton.graph.out(state), self.word.next(position as usize) as u32);
            meter.tick(8 + edges.len())?;
            for (edge, label) in edges.iter().zip(automaton.graph.rows.span(state).start as u32..) {
                if self.allows(position as usize, edge.label) {
                    for &target in automaton.branches(&edge.target) {
                        graph.rows.push_item(Edge { target: nodes.intern((target, next)), label, ..*edge });
                    }
                }
            }
            graph.rows.close();
        }
        Ok(Product { graph, nodes })
    }
}

impl Automaton {
    /// Every state that some initial destination names.
    pub(crate) fn initial_states(&self) -> Vec<u32> {
        let mut states: Vec<u32> =
            self.graph.initial.iter().flat_map(|d| self.branches(d)).copied().collect();
        states.sort_unstable();
        states.dedup();
        states
    }

    /// Whether some way of filling in the word's steps is accepted.
    ///
    /// For an alternating automaton the steps must settle every proposition, as its branches would
    /// otherwise be free to fill them in differently.
    pub(crate) fn replay(&self, word: &Word, meter: &mut Meter) -> Result<bool> {
        let mut reading = Reading::new(self, word);
        let mut states = self.initial_states();
        if self.is_alternating() {
            return self.wins(&reading.product(&states, 0, meter)?, meter);
        }
        for position in 0..word.stem_len {
            states = reading.successors(&states, position, meter)?;
        }
        let product = reading.product(&states, word.stem_len, meter)?;
        AcceptingCycles::new(&product.graph, &self.mark_sets).exist(&self.acceptance, meter)
    }

    /// Solves the Büchi game in which the automaton picks an edge and its opponent picks a branch.
    fn wins(&self, product: &Product, meter: &mut Meter) -> Result<bool> {
        let is_accepting = self.buchi_edges(meter)?;
        let graph = &product.graph;
        let moves: Vec<(u32, &[Edge])> = (graph.states())
            .flat_map(|node| graph.out(node).chunk_by(|a, b| a.label == b.label).map(move |all| (node, all)))
            .collect();
        let into = moves.iter().zip(0..).flat_map(|((_, all), id)| all.iter().map(move |b| (b.target, id)));
        let moves_into: Lists<usize> = Lists::grouped(graph.len(), into);
        let mut winning = vec![true; graph.len()];
        loop {
            meter.tick(graph.size())?;
            // Which nodes can force an accepting move into `winning`?
            let is_goal = |all: &[Edge]| {
                is_accepting[all[0].label as usize]
                    && all.iter().all(|branch| winning[branch.target as usize])
            };
            let mut open: Vec<usize> = moves.iter().map(|(_, branches)| branches.len()).collect();
            let mut pending: Vec<u32> = moves.iter().filter(|(_, all)| is_goal(all)).map(|m| m.0).collect();
            let mut forcing = vec![false; graph.len()];
            while let Some(node) = pending.pop() {
                if !std::mem::replace(&mut forcing[node as usize], true) {
                    for &id in &moves_into[node] {
                        open[id] -= 1;
                        pending.extend((open[id] == 0).then_some(moves[id].0));
                    }
                }
            }
            if std::mem::replace(&mut winning, forcing) == winning {
                let wins = |&state: &u32| product.nodes.get(&(state, 0)).is_some_and(|n| winning[n as usize]);
                return Ok(self.graph.initial.iter().any(|initial| self.branches(initial).iter().all(wins)));
            }
        }
    }
}
