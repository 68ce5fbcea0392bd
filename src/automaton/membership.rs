//! Whether an automaton, as it was read, accepts a word. This replays every counterexample, so it uses
//! neither normalisation nor classes nor the search.

use super::Automaton;
use super::accepting::AcceptingCycles;
use super::reading::{Product, Reading};
use super::word::Word;
use crate::support::budget::Meter;
use crate::support::error::Result;
use crate::support::graph::Edge;
use crate::support::intern::Lists;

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
