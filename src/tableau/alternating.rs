//! Adds the states of an alternating automaton, or of its dual, to the circuit as obligations.
//!
//! The acceptance condition is taken one *block* at a time. A block is an SCC, or a copy of a part of one, with a list
//! of *clauses*, which are disjunctions of acceptance atoms (see `blocks`). The dual swaps "all" and "any", negates the
//! guards, and negates each block's condition. That leaves two kinds of block:
//!
//! - If a branch must meet every clause infinitely often, a counter waits for the clauses in order, which gives a Büchi
//!   condition. The branch completes a *round* when the counter passes the last clause.
//! - If a branch must not do so, the block is made weak by ranks (Kupferman and Vardi, TOCL 2001). A branch may lower
//!   its rank, must not stay at an even rank for ever, and must not complete a round at an odd rank.

use super::blocks::{Block, Blocks};
use super::circuit::{Circuit, Gate, GateId, Obligation, State};
use crate::alphabet::diagrams::{Diagram, Diagrams};
use crate::graph::components::ComponentId;
use crate::graph::{EdgeId, StateId};
use crate::model::acceptance::Mark;
use crate::model::vocabulary::GuardId;
use crate::model::{Destination, Explicit};
use crate::support::error::{Error, Result};
use crate::support::id::Id;
use crate::support::intern::Interner;
use crate::support::limits;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Polarity {
    /// The word is to be accepted.
    Accepted,
    Rejected,
}

/// What an obligation stands for: a state of the automaton within one block, with a counter and a rank.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct StateCopy {
    state: StateId,
    /// The block's index among the blocks of the state's SCC.
    block: usize,
    /// The clause that the branch waits for.
    waits_for: usize,
    rank: usize,
}

struct Compiler<'c> {
    automaton: &'c Explicit,
    guards: &'c Table<GuardId, Diagram>,
    polarity: Polarity,
    blocks: Blocks,
    circuit: &'c mut Circuit,
    diagrams: &'c mut Diagrams,
    /// The copies made so far. Their obligations are numbered in the same order, from `first_obligation` on.
    copies: Interner<Obligation, StateCopy>,
    first_obligation: usize,
    groups: Interner<Mark, (ComponentId, usize, usize)>,
}

impl Circuit {
    /// Adds the automaton, or its dual for `Polarity::Rejected`. Returns alternative lists of obligations: a word is
    /// accepted, or rejected, iff it meets all obligations of some list.
    pub(super) async fn add_automaton(
        &mut self,
        automaton: &Explicit,
        guards: &Table<GuardId, Diagram>,
        polarity: Polarity,
        diagrams: &mut Diagrams,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Vec<Obligation>>> {
        let (blocks, first_obligation) = (Blocks::new(automaton, meter).await?, self.states.len());
        let (copies, groups) = (Interner::default(), Interner::default());
        let mut compiler = Compiler {
            automaton,
            guards,
            polarity,
            blocks,
            circuit: self,
            diagrams,
            copies,
            first_obligation,
            groups,
        };
        let start = |&initial: &Destination| {
            automaton.branches(initial).map(|state| compiler.obligation(compiler.entry(state, 0))).collect()
        };
        let starts: Vec<Vec<Obligation>> = automaton.graph.initial.iter().map(start).collect();
        while let Some(&copy) =
            compiler.copies.values().get(Obligation::new(compiler.circuit.states.len() - first_obligation))
        {
            meter.charge(4 * cost::LOOK_UP * (1 + automaton.graph.out(copy.state).len()));
            meter.pause().await?;
            if compiler.circuit.gates.len() > limits::NORMALIZED_EDGES / 4 {
                return Err(Error::too_large(
                    "gates in the transitions of an alternating automaton",
                    limits::NORMALIZED_EDGES / 4,
                ));
            }
            let state = compiler.compile(copy, meter)?;
            compiler.circuit.states.push(state);
        }
        compiler.link_ranks();
        self.group_count += compiler.groups.len();
        Ok(match (polarity, &starts[..]) {
            (Polarity::Accepted, _) => starts,
            (Polarity::Rejected, [conjuncts]) => conjuncts.iter().map(|&conjunct| vec![conjunct]).collect(),
            (Polarity::Rejected, _) => vec![starts.iter().map(|conjuncts| self.one_of(conjuncts)).collect()],
        })
    }

    /// A new obligation that is the disjunction of `obligations`.
    fn one_of(&mut self, obligations: &[Obligation]) -> Obligation {
        let transition = self.any(obligations.iter().map(|&one| self.states[one].transition).collect());
        self.states.push(State { transition, group: None, origin: None, stronger: None })
    }
}

impl Compiler<'_> {
    fn block(&self, state: StateId, block: usize) -> &Block {
        &self.blocks.of[self.blocks.components.of(state)][block]
    }

    fn wants_recurrence(&self, block: &Block) -> bool {
        block.recurrence_accepts == (self.polarity == Polarity::Accepted)
    }

    /// The copy of `state` in which a branch enters a block. Where ranks are needed, the branch starts at the highest.
    /// Twice the block's size, taken as the SCC's states times the clauses, is high enough.
    fn entry(&self, state: StateId, index: usize) -> StateCopy {
        let (block, members) =
            (self.block(state, index), &self.blocks.components.members[self.blocks.components.of(state)]);
        let rank = if self.wants_recurrence(block) { 0 } else { 2 * members.len() * block.clauses.len() };
        StateCopy { state, block: index, waits_for: 0, rank }
    }

    fn obligation(&mut self, copy: StateCopy) -> Obligation {
        self.copies.intern(copy).plus(self.first_obligation)
    }

    /// Records the copy with the next lower rank as `stronger` than each copy. That is sound because every word that a
    /// copy accepts is also accepted at a higher rank.
    fn link_ranks(&mut self) {
        for (local, &copy) in self.copies.values().entries() {
            let lower = (0..copy.rank).rev().find_map(|rank| self.copies.get(&StateCopy { rank, ..copy }));
            self.circuit.states[local.plus(self.first_obligation)].stronger =
                lower.map(|lower| lower.plus(self.first_obligation));
        }
    }

    fn next(&mut self, copy: StateCopy, postpones: bool) -> GateId {
        let target = self.obligation(copy);
        self.circuit.gates.intern(Gate::Next { target, postpones })
    }

    /// The conjunction of `inputs` if `is_all`, and otherwise their disjunction. In the dual it is the other way round.
    fn join(&mut self, is_all: bool, inputs: Vec<GateId>) -> GateId {
        if is_all == (self.polarity == Polarity::Accepted) {
            self.circuit.all(inputs)
        } else {
            self.circuit.any(inputs)
        }
    }

    fn compile(&mut self, copy: StateCopy, meter: &mut Meter) -> Result<State> {
        let (automaton, component) = (self.automaton, self.blocks.components.of(copy.state));
        let mut choices = Vec::new();
        for (id, edge) in automaton.graph.numbered_out(copy.state) {
            let is_in_block = self
                .block(copy.state, copy.block)
                .only
                .as_ref()
                .is_none_or(|(_, edges)| edges.binary_search(&id).is_ok());
            if !is_in_block || self.guards[edge.label] == Diagram::FALSE {
                continue;
            }
            let guard = if self.polarity == Polarity::Accepted {
                self.guards[edge.label]
            } else {
                self.diagrams.negated(self.guards[edge.label], meter)?
            };
            let mut inputs = vec![self.circuit.gates.intern(Gate::Letter(guard))];
            for target in automaton.branches(edge.target) {
                let is_inner = self.blocks.components.of(target) == component;
                inputs.push(if is_inner {
                    self.inner_branch(copy, id, target)
                } else {
                    self.next(self.entry(target, 0), false)
                });
            }
            choices.push(self.join(true, inputs));
        }
        let block = self.block(copy.state, copy.block);
        let can_postpone = if self.wants_recurrence(block) {
            !block.clauses.is_empty()
        } else {
            copy.rank.is_multiple_of(2)
        };
        let group = can_postpone
            .then(|| self.groups.intern((component, copy.block, copy.rank)).plus(self.circuit.group_count));
        Ok(State {
            transition: self.join(false, choices),
            group,
            origin: (self.polarity == Polarity::Accepted).then_some(copy.state),
            stronger: None,
        })
    }

    /// The gate for a branch that stays in a ranked block: it keeps its rank, or lowers it by one.
    ///
    /// Larger drops are not offered. A branch that keeps its rank at or above that of some accepting run never needs to
    /// lower it by more than one in a step.
    fn ranked(&mut self, stayed: StateCopy, completes_round: bool) -> GateId {
        let is_odd = stayed.rank % 2 == 1;
        let mut ways = Vec::new();
        if !(is_odd && completes_round) {
            ways.push(self.next(stayed, !is_odd));
        }
        if stayed.rank > 0 && (!is_odd || completes_round) {
            ways.push(self.next(StateCopy { rank: stayed.rank - 1, ..stayed }, false));
        }
        self.circuit.any(ways)
    }

    fn inner_branch(&mut self, copy: StateCopy, edge: EdgeId, target: StateId) -> GateId {
        let (block, marks) = (
            self.block(copy.state, copy.block),
            &self.automaton.mark_sets[self.automaton.graph.edge(edge).marks],
        );
        let unmet = (copy.waits_for..block.clauses.len())
            .find(|&clause| !block.clauses[clause].iter().any(|atom| atom.covers(marks)));
        let (stayed, completes_round) =
            (StateCopy { state: target, waits_for: unmet.unwrap_or(0), ..copy }, unmet.is_none());
        let stay = if self.wants_recurrence(block) {
            self.next(stayed, !completes_round)
        } else {
            self.ranked(stayed, completes_round)
        };
        let mut ways = vec![stay];
        if copy.block == 0 {
            for index in 1..self.blocks.of[self.blocks.components.of(target)].len() {
                if self
                    .block(target, index)
                    .only
                    .as_ref()
                    .is_some_and(|(states, _)| states.binary_search(&target).is_ok())
                {
                    ways.push(self.next(self.entry(target, index), false));
                }
            }
        }
        self.join(false, ways)
    }
}
