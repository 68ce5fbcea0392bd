//! An alternating automaton, or its dual, as obligations.
//!
//! The dual swaps "all" and "any", negates the guards, and negates each block's condition. A block that then wants
//! its clauses to recur counts them off, and is Büchi. One that wants them not to is made weak by ranks (Kupferman
//! and Vardi, TOCL 2001): a branch may lower its rank, must not stay at an even one, and must not complete a round
//! of the clauses at an odd one.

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

/// What an obligation stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct StateCopy {
    state: StateId,
    /// The block's place among those of the state's SCC.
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
    /// Their obligations follow those that the circuit had before, in this order.
    copies: Interner<Obligation, StateCopy>,
    first_obligation: usize,
    groups: Interner<Mark, (ComponentId, usize, usize)>,
}

impl Circuit {
    /// The ways in which a word can be as the polarity wants it, each as obligations that it must all meet.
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

    /// An obligation that is met if one of these is.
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

    /// The copy in which a branch enters a block. Twice the block's size is enough for a rank.
    fn entry(&self, state: StateId, index: usize) -> StateCopy {
        let (block, members) =
            (self.block(state, index), &self.blocks.components.members[self.blocks.components.of(state)]);
        let rank = if self.wants_recurrence(block) { 0 } else { 2 * members.len() * block.clauses.len() };
        StateCopy { state, block: index, waits_for: 0, rank }
    }

    fn obligation(&mut self, copy: StateCopy) -> Obligation {
        self.copies.intern(copy).plus(self.first_obligation)
    }

    /// A copy accepts no word that it rejects at a higher rank.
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

    /// "All" or "any" as the automaton has it, which the dual swaps.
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

    /// A branch that keeps its rank at or above that of some accepting run never needs to lower it by more than one.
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
