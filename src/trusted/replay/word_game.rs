//! Decides whether an alternating automaton accepts a lasso word, under any acceptance condition, by solving a game
//! with Zielonka's recursive algorithm (Theoretical Computer Science, 1998).
//!
//! The game is played on the product of the automaton and the word, and has two kinds of vertices. At a *node* of the
//! product, the automaton picks an edge, which leads to a *move*. At the move, the opponent picks one of the edge's
//! target states. The automaton wins a play that satisfies the acceptance condition, and loses if it has no edge to
//! pick.

use crate::graph::{Edge, EdgeId, Graph, StateId};
use crate::model::Explicit;
use crate::model::acceptance::{Acceptance, Atom, MarkSetId, Term};
use crate::support::error::{Error, Result};
use crate::support::limits;
use crate::support::lists::distinct;
use crate::support::meter::Meter;
use crate::support::table::Table;

#[derive(Clone, Copy, PartialEq)]
enum Player {
    Automaton,
    Opponent,
}

/// A flag for each vertex.
type Vertices = Table<StateId, bool>;

pub(super) struct WordGame<'a> {
    automaton: &'a Explicit,
    /// Its vertices are the nodes, under their own ids, and then the moves.
    graph: Graph<(), ()>,
    reversed: Graph<(), ()>,
    /// For a move, the marks of its edge. `None` at a node.
    marks: Table<StateId, Option<MarkSetId>>,
}

impl<'a> WordGame<'a> {
    /// In `product`, the edges that come from one edge of the automaton must be adjacent, and have the same label.
    pub(super) fn new(automaton: &'a Explicit, product: &Graph<EdgeId, MarkSetId>) -> Self {
        let (mut marks, mut edges) = (Table::filled(product.len(), None), Vec::new());
        let to = |target| Edge { target, marks: (), label: () };
        for node in product.states() {
            for branches in product.out(node).chunk_by(|a, b| a.label == b.label) {
                let choice = marks.push(Some(branches[0].marks));
                edges.push((node, to(choice)));
                edges.extend(branches.iter().map(|branch| (choice, to(branch.target))));
            }
        }
        let graph = Graph::from_edges(marks.len(), Vec::new(), &edges);
        Self { automaton, reversed: graph.reversed(), graph, marks }
    }

    /// Whether the automaton wins, for each vertex.
    pub(super) fn winning_nodes(&self, meter: &mut Meter) -> Result<Vertices> {
        let mut rest = Table::filled(self.graph.len(), true);
        self.take_attractor(Player::Opponent, |vertex| self.graph.out(vertex).is_empty(), &mut rest);
        self.solve(rest, 0, meter)
    }

    /// Takes out of `game`, and returns, the vertices from which the player can force a visit to a `goal`.
    fn take_attractor(
        &self,
        player: Player,
        is_goal: impl Fn(StateId) -> bool,
        game: &mut Vertices,
    ) -> Vec<StateId> {
        let escapes = |vertex| self.graph.out(vertex).iter().filter(|edge| game[edge.target]).count();
        let mut escapes: Table<StateId, usize> = self.graph.states().map(escapes).collect();
        let mut taken: Vec<StateId> =
            self.graph.states().filter(|&vertex| game[vertex] && is_goal(vertex)).collect();
        taken.iter().for_each(|&vertex| game[vertex] = false);
        let mut done = 0;
        while let Some(&vertex) = taken.get(done) {
            done += 1;
            for source in self.reversed.out(vertex).iter().map(|edge| edge.target) {
                escapes[source] -= 1;
                let owner = if self.marks[source].is_none() { Player::Automaton } else { Player::Opponent };
                if (owner == player || escapes[source] == 0) && std::mem::take(&mut game[source]) {
                    taken.push(source);
                }
            }
        }
        taken
    }

    /// The vertices that the automaton wins in a part of the game where each vertex has an edge.
    fn solve(&self, mut game: Vertices, depth: usize, meter: &mut Meter) -> Result<Vertices> {
        if depth > limits::GAME_DEPTH {
            return Err(Error::too_large(
                "alternations in the condition of an alternating automaton",
                limits::GAME_DEPTH,
            ));
        }
        let (mark_sets, mut wins) = (&self.automaton.mark_sets, Table::filled(game.len(), false));
        'smaller_game: while game.contains(&true) {
            // The favourite is the player who wins a play that sees all marks left in the game. To win, it is enough
            // for that player to see each of the `needed` atoms (arguments of `Inf` or `Fin`) infinitely often.
            let sets =
                distinct(game.ids().filter(|&vertex| game[vertex]).filter_map(|vertex| self.marks[vertex]));
            let recurs = |atom: Atom| sets.iter().any(|&set| atom.covers(&mark_sets[set]));
            let (favourite, other, needed) = match needed_atoms(&self.automaton.acceptance, recurs) {
                Some(needed) => (Player::Automaton, Player::Opponent, needed),
                None => (
                    Player::Opponent,
                    Player::Automaton,
                    needed_atoms(&self.automaton.acceptance.negated(), recurs).unwrap_or_default(),
                ),
            };
            for atom in needed {
                meter.tick(4 * self.graph.pass_cost())?;
                let mut avoiding = game.clone();
                self.take_attractor(
                    favourite,
                    |vertex| self.marks[vertex].is_some_and(|set| atom.covers(&mark_sets[set])),
                    &mut avoiding,
                );
                let inner_wins = self.solve(avoiding.clone(), depth + 1, meter)?;
                let is_others =
                    |vertex: StateId| avoiding[vertex] && inner_wins[vertex] == (other == Player::Automaton);
                let lost = self.take_attractor(other, is_others, &mut game);
                if !lost.is_empty() {
                    lost.iter().for_each(|&vertex| wins[vertex] = other == Player::Automaton);
                    continue 'smaller_game;
                }
            }
            game.ids()
                .filter(|&vertex| game[vertex])
                .for_each(|vertex| wins[vertex] = favourite == Player::Automaton);
            break;
        }
        Ok(wins)
    }
}

/// `None` if the formula is false when just the atoms for which `recurs` is true are seen infinitely often. Otherwise
/// some of these atoms, such that the formula holds on any play that sees them infinitely often and stays within
/// `recurs`.
fn needed_atoms(formula: &Acceptance, recurs: impl Fn(Atom) -> bool) -> Option<Vec<Atom>> {
    formula.fold(|term, operands: Vec<Option<Vec<Atom>>>| match term {
        Term::Constant(value) => value.then(Vec::new),
        Term::Inf(atom) => recurs(atom).then(|| vec![atom]),
        Term::Fin(atom) => (!recurs(atom)).then(Vec::new),
        Term::And(_) => operands.into_iter().collect::<Option<Vec<_>>>().map(|all| all.concat()),
        Term::Or(_) => operands.into_iter().flatten().min_by_key(Vec::len),
    })
}
