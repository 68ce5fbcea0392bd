//! An automaton reading a word: the edges that each step allows, and the product of the two.

use super::Automaton;
use super::word::Word;
use crate::logic::guard::{self, Cube};
use crate::support::budget::Meter;
use crate::support::error::Result;
use crate::support::graph::{Edge, Graph};
use crate::support::intern::{Interner, Lists};
use crate::support::{Map, NONE};

/// A state with more edges than this has them tried on a block of steps at once.
const WIDE: usize = 32;
/// Positions in a block: one for each bit of a mask.
const BLOCK: usize = 64;

pub(crate) struct Reading<'a> {
    automaton: &'a Automaton,
    word: &'a Word,
    /// For each of the automaton's names, its place among the word's, or `NONE`.
    places: Vec<u32>,
    is_settled: bool,
    /// For a wide state and a block, its list in `allowed`.
    blocks: Map<(u32, usize), u32>,
    /// Edges, each with the positions of a block that allow it.
    allowed: Lists<(u32, u64)>,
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
        let is_letter = |step: &Vec<Cube>| matches!(&step[..], [cube] if matches!(cube[..], [(_, true)]));
        let is_settled =
            if automaton.has_letters() { word.steps.iter().all(is_letter) } else { word.settles(automaton) };
        Self { automaton, word, places, is_settled, blocks: Map::default(), allowed: Lists::default() }
    }

    /// Whether the step at a position allows a letter of the guard.
    pub(crate) fn allows(&self, position: usize, guard: u32) -> bool {
        let cubes = &self.word.steps[self.word.positions[position] as usize];
        let place = |name: u32| self.places[name as usize];
        let value = |cube: &Cube, name| {
            Some(cube[cube.binary_search_by_key(&place(name), |literal| literal.0).ok()?].1)
        };
        match &self.automaton.vocabulary.guards {
            None => {
                cubes.iter().any(|cube| cube.iter().all(|&(name, value)| value == (name == place(guard))))
            }
            Some(guards) if self.is_settled => {
                guard::holds(&guards[guard], |name| cubes[0][place(name) as usize].1)
            }
            Some(guards) => {
                cubes.iter().any(|cube| guard::may_hold(&guards[guard], |name| value(cube, name)))
            }
        }
    }

    /// Replaces `edges` by the numbers of the state's edges that the step at a position allows.
    pub(crate) fn edges(
        &mut self,
        state: u32,
        position: usize,
        edges: &mut Vec<u32>,
        meter: &mut Meter,
    ) -> Result<()> {
        let graph = &self.automaton.graph;
        let numbered = graph.out(state).iter().zip(graph.rows.span(state).start as u32..);
        edges.clear();
        if graph.out(state).len() <= WIDE || !self.is_settled {
            edges.extend(
                numbered.filter(|(edge, _)| self.allows(position, edge.label)).map(|(_, number)| number),
            );
            return meter.tick(8 + 4 * graph.out(state).len());
        }
        let (block, bit) = (position / BLOCK, position % BLOCK);
        if !self.blocks.contains_key(&(state, block)) {
            meter.tick(16 * graph.out(state).len())?;
            // For each of the word's names, the positions of the block where it holds.
            let mut holds = vec![0u64; self.word.names.len()];
            for (&step, bit) in self.word.positions[block * BLOCK..].iter().zip(0..BLOCK) {
                let literals = self.word.steps[step as usize][0].iter();
                literals.for_each(|&(name, value)| holds[name as usize] |= u64::from(value) << bit);
            }
            let holds = |name: u32| holds.get(self.places[name as usize] as usize).copied().unwrap_or(0);
            let (guards, mut pending) = (self.automaton.vocabulary.guards.as_ref(), Vec::new());
            for (edge, number) in numbered {
                let mask = guards.map_or_else(
                    || holds(edge.label),
                    |all| guard::holds_at(&all[edge.label], holds, &mut pending),
                );
                if mask != 0 {
                    self.allowed.push_item((number, mask));
                }
            }
            self.blocks.insert((state, block), self.allowed.close());
        }
        let allowed = &self.allowed[self.blocks[&(state, block)]];
        edges.extend(allowed.iter().filter(|(_, mask)| mask >> bit & 1 == 1).map(|(number, _)| number));
        meter.tick(8 + allowed.len())
    }

    /// The states that the step at a position leads to.
    pub(crate) fn successors(
        &mut self,
        states: &[u32],
        position: usize,
        meter: &mut Meter,
    ) -> Result<Vec<u32>> {
        let (automaton, mut next, mut edges) = (self.automaton, Vec::new(), Vec::new());
        for &state in states {
            self.edges(state, position, &mut edges, meter)?;
            next.extend(
                edges
                    .iter()
                    .flat_map(|&edge| automaton.branches(&automaton.graph.edges()[edge as usize].target)),
            );
        }
        next.sort_unstable();
        next.dedup();
        Ok(next)
    }

    /// The part of the product that these states reach from a position.
    pub(crate) fn product(&mut self, states: &[u32], position: usize, meter: &mut Meter) -> Result<Product> {
        let (automaton, mut edges) = (self.automaton, Vec::new());
        let (mut graph, mut nodes) = (Graph::default(), Interner::default());
        graph.initial.extend(states.iter().map(|&state| nodes.intern((state, position as u32))));
        while let Some(&(state, position)) = nodes.values().get(graph.len()) {
            let next = self.word.next(position as usize) as u32;
            self.edges(state, position as usize, &mut edges, meter)?;
            for &label in &edges {
                let edge = &automaton.graph.edges()[label as usize];
                for &target in automaton.branches(&edge.target) {
                    graph.rows.push_item(Edge {
                        target: nodes.intern((target, next)),
                        marks: edge.marks,
                        label,
                    });
                }
            }
            graph.rows.close();
        }
        Ok(Product { graph, nodes })
    }
}
