//! Whether an automaton, as it was read, accepts a word. This replays every counterexample, so it uses
//! neither normalisation nor classes nor the search.

use super::accepting::AcceptingCycles;
use super::model::Automaton;
use super::word::Word;
use super::word_product::{WordProduct, WordRunner};
use crate::graph::{Edge, EdgeId, StateId};
use crate::logic::acceptance::MarkSetId;
use crate::support::error::Result;
use crate::support::id::id;
use crate::support::lists::Lists;
use crate::support::meter::Meter;
use crate::support::step::finish;
use crate::support::table::Table;

id! {
    /// One edge of the automaton at one node of the product.
    struct MoveId;
}

struct Move<'a> {
    node: StateId,
    branches: &'a [Edge<EdgeId, MarkSetId>],
}

impl Automaton {
    /// Whether some way of filling in the word's steps is accepted.
    ///
    /// For an alternating automaton the steps must settle every proposition, as its branches would
    /// otherwise be free to fill them in differently.
    pub(crate) fn replay(&self, word: &Word, meter: &mut Meter) -> Result<bool> {
        let mut runner = WordRunner::new(self, word);
        let mut states = self.initial_states();
        if self.is_alternating() {
            return self.wins(&runner.product(&states, 0, meter)?, meter);
        }
        for position in 0..word.stem_len {
            states = runner.successors(&states, position, meter)?;
        }
        let product = runner.product(&states, word.stem_len, meter)?;
        Ok(finish(AcceptingCycles::new(&product.graph, &self.mark_sets).any(&self.acceptance, meter))?
            .is_some())
    }

    /// Solves the Büchi game in which the automaton picks an edge and its opponent picks a branch.
    fn wins(&self, product: &WordProduct, meter: &mut Meter) -> Result<bool> {
        let is_accepting = finish(self.buchi_edges(meter))?;
        let graph = &product.graph;
        let moves_of = |node| {
            graph.out(node).chunk_by(|a, b| a.label == b.label).map(move |branches| Move { node, branches })
        };
        let moves: Table<MoveId, Move> = graph.states().flat_map(moves_of).collect();
        let into =
            moves.entries().flat_map(|(id, one)| one.branches.iter().map(move |branch| (branch.target, id)));
        let moves_into = Lists::grouped(graph.len(), into);
        let mut winning = Table::filled(graph.len(), true);
        loop {
            meter.tick(graph.pass_cost())?;
            // Which nodes can force an accepting move into `winning`?
            let is_goal = |one: &&Move| {
                is_accepting[one.branches[0].label]
                    && one.branches.iter().all(|branch| winning[branch.target])
            };
            let mut open: Table<MoveId, usize> = moves.iter().map(|one| one.branches.len()).collect();
            let mut pending: Vec<StateId> = moves.iter().filter(is_goal).map(|one| one.node).collect();
            let mut forcing = Table::filled(graph.len(), false);
            while let Some(node) = pending.pop() {
                if forcing.insert(node) {
                    for &id in &moves_into[node] {
                        open[id] -= 1;
                        pending.extend((open[id] == 0).then_some(moves[id].node));
                    }
                }
            }
            if std::mem::replace(&mut winning, forcing) == winning {
                let wins = |state| product.states.get(&(state, 0)).is_some_and(|node| winning[node]);
                return Ok(self.graph.initial.iter().any(|&initial| self.branches(initial).all(wins)));
            }
        }
    }
}
