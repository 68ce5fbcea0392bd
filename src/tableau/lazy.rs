//! The tableau as the engines see it: they add formulas and automata, and then ask for the moves of one macrostate at a
//! time.
//!
//! `add` turns a leaf into obligations, and `start` makes a macrostate of them. `all_moves` lists the moves of a
//! macrostate from a BDD. Where that fails, `next_move` finds them one by one with a SAT solver. `all_fulfilled` gives
//! the acceptance condition, in terms of the groups and fairness constraints that `circuit` defines.

use super::alternating::Polarity;
use super::bdd_moves::{self, BddMoves};
use super::bounded::{BoundedLasso, Unrolled, bounded_lasso};
use super::circuit::{Circuit, GroupCondition, Obligation};
use super::formula::Formulas;
use super::macrostates::{FoundMove, MacrostateId, Macrostates};
use super::rewrite::Rewriter;
use super::sat_moves::{Enumeration, MoveFinder, Request};
use crate::alphabet::diagrams::{Diagram, Diagrams};
use crate::graph::StateId;
use crate::model::Leaf;
use crate::model::acceptance::{Acceptance, Atom, Mark, MarkSetId, Term};
use crate::model::ltl::Terms;
use crate::model::vocabulary::GuardId;
use crate::support::error::Result;
use crate::support::id::Id;
use crate::support::lists::distinct;
use crate::support::meter::Meter;
use crate::support::settings::{Settings, Technique};
use crate::support::table::Table;

pub(crate) struct Tableau {
    settings: Settings,
    pub(super) circuit: Circuit,
    formulas: Box<Formulas>,
    bdd: Box<BddMoves>,
    /// The SAT solver's state, which is created by the first call of `next_move`.
    finder: Option<Box<MoveFinder>>,
    pub(crate) macrostates: Macrostates,
    /// For each group, the value of `moves_found` when a move last fulfilled the group.
    last_fulfilled: Table<Mark, usize>,
    moves_found: usize,
}

impl Tableau {
    pub(crate) fn new(settings: Settings) -> Self {
        Self {
            settings,
            circuit: Circuit::default(),
            formulas: Box::default(),
            bdd: Box::default(),
            finder: None,
            macrostates: Macrostates::default(),
            last_fulfilled: Table::default(),
            moves_found: 0,
        }
    }

    /// A rough estimate of the memory in use.
    pub(crate) fn bytes(&self) -> usize {
        128 * (self.bdd.size() + self.macrostates.len())
    }

    /// Adds the leaf, or its negation for `Polarity::Rejected`. Returns alternative lists of obligations: the leaf
    /// accepts a word, or rejects it, iff the word meets all obligations of some list.
    pub(crate) async fn add(
        &mut self,
        leaf: &Leaf,
        guards: &Table<GuardId, Diagram>,
        polarity: Polarity,
        diagrams: &mut Diagrams,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Vec<Obligation>>> {
        let ways = match leaf {
            Leaf::Formula(formula) => {
                let mut terms = Terms::new(&formula.ltl, meter).await?;
                let ways =
                    if polarity == Polarity::Accepted { vec![terms.conjuncts()] } else { terms.rejections() };
                let rewriter = Rewriter::new(
                    &mut self.formulas.forms,
                    diagrams,
                    self.settings.uses(Technique::Rewriting),
                    meter,
                );
                let ways =
                    rewriter.conjunctions(&terms, &ways, polarity == Polarity::Accepted, guards).await?;
                self.formulas.compile(&ways, &mut self.circuit, self.settings, meter).await?
            }
            Leaf::Explicit(automaton) => {
                self.circuit.add_automaton(automaton, guards, polarity, diagrams, meter).await?
            }
        };
        self.last_fulfilled.grown_to(Mark::new(self.circuit.group_count));
        Ok(ways)
    }

    pub(crate) fn has_ranks(&self) -> bool {
        self.circuit.states.iter().any(|state| state.stronger.is_some())
    }

    pub(crate) fn group_count(&self) -> usize {
        self.circuit.group_count
    }

    /// The acceptance condition for paths whose moves have these sets of unfulfilled groups: every fairness constraint
    /// must hold. A mark of the condition is a group, and a move has the mark if it leaves the group *unfulfilled*.
    pub(crate) fn all_fulfilled(&self, sets: impl Iterator<Item = MarkSetId>) -> Acceptance {
        let is_done = |&GroupCondition { group: mark, persists }: &GroupCondition| match persists {
            true => Acceptance::leaf(Term::Fin(Atom::plain(mark))),
            false => Acceptance::leaf(Term::Inf(Atom { mark, negated: true })),
        };
        let constraints = self
            .circuit
            .constraints(distinct(sets.flat_map(|set| self.macrostates.unfulfilled(set)).copied()));
        Acceptance::all(
            constraints
                .iter()
                .map(|constraint| Acceptance::any(constraint.iter().map(is_done).collect()))
                .collect(),
        )
    }

    /// Whether some fairness constraint has all its groups unfulfilled in each of these sets. Then no path of moves
    /// with these sets accepts.
    pub(crate) fn never_fulfils(&self, mut sets: impl Iterator<Item = MarkSetId>) -> bool {
        let Some(first) = sets.next() else { return true };
        let mut always_unfulfilled = self.macrostates.unfulfilled(first).to_vec();
        for set in sets {
            always_unfulfilled.retain(|group| self.macrostates.unfulfilled(set).binary_search(group).is_ok());
            if always_unfulfilled.is_empty() {
                return false;
            }
        }
        let is_never_done = |condition: &GroupCondition| always_unfulfilled.contains(&condition.group);
        self.circuit
            .constraints(always_unfulfilled.iter().copied())
            .iter()
            .any(|constraint| constraint.iter().all(is_never_done))
    }

    /// Whether the obligation only forbids some letters, so that taking it into use does not multiply the macrostates.
    pub(crate) fn is_invariant(&self, obligation: Obligation) -> bool {
        self.formulas.meanings.get(&obligation).is_some_and(|&form| self.formulas.forms.is_invariant(form))
    }

    /// Whether each of a formula's conjuncts holds on a lasso, whose letters are bits for their true variables.
    pub(crate) fn hold_on(
        &self,
        conjuncts: &[Obligation],
        letters: &[&[u64]],
        cycle_start: usize,
        diagrams: &Diagrams,
        meter: &mut Meter,
    ) -> Result<Vec<bool>> {
        let forms: Vec<_> = conjuncts.iter().map(|conjunct| self.formulas.meanings[conjunct]).collect();
        self.formulas.forms.hold_on(&forms, letters, cycle_start, diagrams, meter)
    }

    /// The states of the alternating A that a macrostate has branches in.
    pub(crate) fn origins(&self, macrostate: MacrostateId) -> Vec<StateId> {
        distinct(self.macrostates.of(macrostate).iter().filter_map(|&one| self.circuit.states[one].origin))
    }

    /// The guards of these obligations, and of all that they lead to.
    pub(crate) fn guards(&self, obligations: &[Obligation]) -> Vec<Diagram> {
        self.circuit.guards(obligations)
    }

    /// Looks for a lasso by bounded model checking. Each of the `choices` has alternative lists of obligations, and the
    /// lasso must meet all obligations of one list.
    pub(crate) async fn bounded_lasso(
        &self,
        choices: &[&[Vec<Obligation>]],
        diagrams: &Diagrams,
        meter: &mut Meter<'_>,
    ) -> Result<Unrolled<BoundedLasso>> {
        bounded_lasso(&self.circuit, choices, diagrams, self.settings, meter).await
    }

    pub(crate) fn start(&mut self, obligations: Vec<Obligation>) -> MacrostateId {
        self.macrostates.intern(obligations, &[], &self.circuit).0
    }

    /// All minimal moves on the letters of a label, the most promising first. `None` if there are more than `most` or
    /// they are hard to find, and the caller must use `next_move`.
    pub(crate) fn all_moves(
        &mut self,
        (macrostate, label): (MacrostateId, Diagram),
        most: usize,
        alphabet: &Diagrams,
        meter: &mut Meter,
    ) -> Option<Vec<FoundMove>> {
        let request = bdd_moves::Request { macrostate, label, most, circuit: &self.circuit, alphabet };
        let mut moves = self.bdd.all_moves(&request, &mut self.macrostates, meter)?;
        // The SAT solver learns a conflict only by finding for itself that a macrostate has no move. So if the solver
        // is in use, this macrostate is left to it.
        if moves.is_empty()
            && label == Diagram::TRUE
            && self.settings.uses(Technique::Learning)
            && self.finder.is_some()
        {
            return None;
        }
        self.steer(&mut moves);
        Some(moves)
    }

    /// The next minimal move, which no earlier move of the enumeration makes redundant (see `sat_moves`). `tests` are
    /// the guards that leave B's current states.
    pub(crate) async fn next_move(
        &mut self,
        enumeration: &mut Enumeration,
        (macrostate, label): (MacrostateId, Diagram),
        tests: &[Diagram],
        diagrams: &Diagrams,
        meter: &mut Meter<'_>,
    ) -> Result<Option<FoundMove>> {
        let request = Request {
            obligations: self.macrostates.of(macrostate),
            transitions: self.macrostates.transitions(macrostate, &self.circuit),
            label,
            tests,
            learns: self.settings.uses(Technique::Learning),
        };
        let states = &self.circuit.states;
        // Preferring the group that has been unfulfilled longest steers the search towards a cycle that fulfils all
        // groups.
        let last_fulfilled = |(one, _)| states[one].group.map_or(0, |group| self.last_fulfilled[group]);
        let finder = self.finder.get_or_insert_default();
        let found = finder.next(enumeration, request, (&self.circuit, diagrams), last_fulfilled, meter);
        let Some((model, outcomes)) = found.await? else { return Ok(None) };
        let (target, unfulfilled) = self.macrostates.after(&outcomes, &self.circuit);
        self.note_fulfilled(unfulfilled);
        Ok(Some(FoundMove { letter: model.letter, target, unfulfilled }))
    }

    /// Puts first a move that fulfils the groups that have been unfulfilled longest, which `next_move` also prefers.
    fn steer(&mut self, moves: &mut [FoundMove]) {
        let oldest_unfulfilled = |index: &usize| {
            let ages = self
                .macrostates
                .unfulfilled(moves[*index].unfulfilled)
                .iter()
                .map(|&group| self.moves_found - self.last_fulfilled[group]);
            ages.max()
        };
        if let Some(best) = (0..moves.len()).min_by_key(oldest_unfulfilled).filter(|_| moves.len() > 1) {
            moves[..=best].rotate_right(1);
            self.note_fulfilled(moves[0].unfulfilled);
        }
    }

    fn note_fulfilled(&mut self, unfulfilled: MarkSetId) {
        self.moves_found += 1;
        for group in self
            .last_fulfilled
            .ids()
            .filter(|group| self.macrostates.unfulfilled(unfulfilled).binary_search(group).is_err())
        {
            self.last_fulfilled[group] = self.moves_found;
        }
    }
}
