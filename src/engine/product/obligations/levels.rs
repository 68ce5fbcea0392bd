//! Sets of obligations, and their minimal moves, which a SAT solver finds one at a time.
//!
//! A *level* is the set of obligations of all branches, and those among them that *owe* an accepting step. When none
//! of a group owes any more, the group is paid, and all of its obligations owe again (Miyano and Hayashi). A group
//! of one obligation thus needs no memory. A move is dropped only for one with fewer obligations, fewer debts and
//! fewer of B's guards enabled, all three: by obligations alone, a debt could be put off for ever.

use super::bounded::{ShortLasso, short_lasso};
use super::circuit::{Circuit, Obligation};
use super::compile::Polarity;
use super::encoding::{Encoding, Outcome};
use super::solver::{Literal, Solver};
use crate::alphabet::diagrams::{Diagram, Diagrams};
use crate::automaton::Automaton;
use crate::graph::StateId;
use crate::logic::acceptance::{Atom, Formula, Mark, MarkSetId, Term};
use crate::logic::vocabulary::GuardId;
use crate::support::bits::signature_bit;
use crate::support::error::Result;
use crate::support::id::{Id, id};
use crate::support::intern::{Interner, ListInterner};
use crate::support::lists::{distinct, sort_distinct};
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

id! {
    pub(crate) struct LevelId;
}

impl LevelId {
    pub(crate) const NO_OBLIGATION: Self = Self::FIRST;
}

/// Both are sorted.
#[derive(Default, PartialEq, Eq, Hash)]
struct Level {
    obligations: Vec<Obligation>,
    owing: Vec<Obligation>,
}

/// The moves of one level on one label that have been found: the switch of the clauses that exclude them.
#[derive(Clone, Copy)]
pub(crate) struct Enumeration(Literal);

pub(crate) struct FoundMove {
    /// Bits for its true variables.
    pub(crate) letter: Vec<u64>,
    pub(crate) target: LevelId,
    /// The groups that it does not pay.
    pub(crate) owed: MarkSetId,
}

pub(crate) struct Obligations {
    circuit: Circuit,
    /// From the first move on.
    encoding: Option<Box<(Encoding, Solver)>>,
    levels: Interner<LevelId, Level>,
    /// The first is empty.
    owed: ListInterner<MarkSetId, Mark>,
    /// For each group, how many moves had been found when one last paid it.
    last_paid: Table<Mark, usize>,
    moves_found: usize,
}

impl Default for Obligations {
    fn default() -> Self {
        let (mut levels, mut owed) = (Interner::default(), ListInterner::default());
        levels.intern(Level::default());
        owed.intern(&[]);
        Self {
            circuit: Circuit::default(),
            encoding: None,
            levels,
            owed,
            last_paid: Table::default(),
            moves_found: 0,
        }
    }
}

impl Obligations {
    /// The ways in which a word can be as the polarity wants it, each as obligations that it must all meet.
    pub(crate) async fn add(
        &mut self,
        automaton: (&Automaton, &Table<GuardId, Diagram>),
        polarity: Polarity,
        diagrams: &mut Diagrams,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Vec<Obligation>>> {
        let ways = self.circuit.add_automaton(automaton, polarity, diagrams, meter).await?;
        self.last_paid.grown_to(Mark::new(self.circuit.group_count));
        Ok(ways)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.circuit.states.is_empty()
    }

    pub(crate) fn group_count(&self) -> usize {
        self.circuit.group_count
    }

    pub(crate) fn owed(&self, set: MarkSetId) -> &[Mark] {
        &self.owed[set]
    }

    /// That each group is paid infinitely often, on a path whose moves owe these sets.
    pub(crate) fn all_paid(&self, sets: impl Iterator<Item = MarkSetId>) -> Formula {
        let groups = distinct(sets.flat_map(|set| &self.owed[set]).copied());
        Formula::all(
            groups.into_iter().map(|mark| Formula::leaf(Term::Inf(Atom { mark, negated: true }))).collect(),
        )
    }

    /// The states of the alternating A that a level has branches in.
    pub(crate) fn origins(&self, level: LevelId) -> Vec<StateId> {
        distinct(self.levels[level].obligations.iter().filter_map(|&one| self.circuit.states[one].origin))
    }

    /// The guards of these obligations, and of all that they lead to.
    pub(crate) fn guards(&self, obligations: &[Obligation]) -> Vec<Diagram> {
        self.circuit.guards(obligations)
    }

    pub(crate) fn of(&self, level: LevelId) -> &[Obligation] {
        &self.levels[level].obligations
    }

    /// A short lasso that meets all obligations of one way of each of the `choices`. `None` proves nothing.
    pub(crate) async fn short_lasso(
        &self,
        choices: &[&[Vec<Obligation>]],
        diagrams: &Diagrams,
        meter: &mut Meter<'_>,
    ) -> Result<Option<ShortLasso>> {
        short_lasso(&self.circuit, choices, diagrams, meter).await
    }

    pub(crate) fn signature(&self, level: LevelId) -> u64 {
        self.levels[level].obligations.iter().fold(0, |bits, &one| bits | signature_bit(one))
    }

    /// Debts do not count, since they do not change the words that a level accepts.
    pub(crate) fn is_subset(&self, small: LevelId, large: LevelId) -> bool {
        let large_ones = &self.levels[large].obligations;
        small == large
            || self.levels[small].obligations.iter().all(|one| large_ones.binary_search(one).is_ok())
    }

    /// The level of these obligations, in which the groups that nothing `still_owes` owe afresh, and the other groups.
    pub(crate) fn level(
        &mut self,
        mut obligations: Vec<Obligation>,
        still_owing: &[Obligation],
    ) -> (LevelId, MarkSetId) {
        sort_distinct(&mut obligations);
        let is_needed = |one: &Obligation| !self.circuit.is_implied(*one, &obligations);
        let still_owing: &[Obligation] = &Vec::from_iter(still_owing.iter().copied().filter(is_needed));
        let obligations: Vec<Obligation> = obligations.iter().copied().filter(is_needed).collect();
        let group = |one: &Obligation| self.circuit.states[*one].group;
        let owed = distinct(still_owing.iter().filter_map(group));
        let afresh = obligations
            .iter()
            .filter(|one| group(one).is_some_and(|group| owed.binary_search(&group).is_err()));
        let owing = distinct(afresh.chain(still_owing).copied());
        (self.levels.intern(Level { obligations, owing }), self.owed.intern(&owed))
    }

    pub(crate) fn begin_enumeration(&mut self) -> Enumeration {
        Enumeration(self.encoding.get_or_insert_default().1.switch())
    }

    /// A minimal move that is above none of the enumeration's. `tests` are the guards that leave B's states.
    pub(crate) async fn next_move(
        &mut self,
        Enumeration(switch): Enumeration,
        (level, label): (LevelId, Diagram),
        tests: &[Diagram],
        diagrams: &Diagrams,
        meter: &mut Meter<'_>,
    ) -> Result<Option<FoundMove>> {
        let ((encoding, solver), Level { obligations, owing }) =
            (&mut **self.encoding.get_or_insert_default(), &self.levels[level]);
        let mut assumed = vec![switch, encoding.guard(solver, label, diagrams)];
        let mut outcomes: Vec<(Outcome, Literal)> = Vec::new();
        for one in obligations {
            let transition = (self.circuit.states[*one].transition, owing.binary_search(one).is_ok());
            let (literal, mentioned) = encoding.transition(solver, transition, &self.circuit, diagrams);
            assumed.push(literal);
            outcomes.extend(mentioned);
        }
        sort_distinct(&mut outcomes);
        meter.charge(cost::LOOK_UP * (outcomes.len() + tests.len()));
        // The oldest debt is paid first, which steers the search towards a cycle that pays all.
        let mut debts: Vec<_> = outcomes.iter().filter(|((_, owes), _)| *owes).collect();
        debts.sort_by_key(|((one, _), _)| self.circuit.states[*one].group.map(|group| self.last_paid[group]));
        let debts: Vec<Literal> = debts.iter().map(|(_, literal)| *literal).collect();
        let mut costs: Vec<Literal> = outcomes.iter().map(|(_, literal)| *literal).collect();
        costs.extend(tests.iter().map(|&test| encoding.guard(solver, test, diagrams)));
        sort_distinct(&mut costs);

        let Some(model) = minimal_model(encoding, solver, assumed, &debts, &costs, meter).await? else {
            solver.add([!switch]);
            return Ok(None);
        };
        solver.add(model.costs.iter().map(|&cost| !cost).chain([!switch]));
        let chosen = outcomes
            .iter()
            .filter(|(_, literal)| model.costs.binary_search(literal).is_ok())
            .map(|(outcome, _)| *outcome);
        let still_owing: Vec<Obligation> =
            chosen.clone().filter(|(_, owes)| *owes).map(|(one, _)| one).collect();
        self.moves_found += 1;
        for one in owing.iter().filter(|one| !still_owing.contains(one)) {
            self.circuit.states[*one].group.inspect(|&group| self.last_paid[group] = self.moves_found);
        }
        let (target, owed) = self.level(chosen.map(|(one, _)| one).collect(), &still_owing);
        Ok(Some(FoundMove { letter: model.letter, target, owed }))
    }
}

struct Model {
    letter: Vec<u64>,
    /// Those that are true. Sorted.
    costs: Vec<Literal>,
}

/// A model with a minimal set of true `costs`, which are sorted. The `debts` among them are avoided first, in order.
async fn minimal_model(
    encoding: &Encoding,
    solver: &mut Solver,
    mut assumed: Vec<Literal>,
    debts: &[Literal],
    costs: &[Literal],
    meter: &mut Meter<'_>,
) -> Result<Option<Model>> {
    let read = |solver: &Solver| Model {
        letter: encoding.letter(solver),
        costs: costs.iter().copied().filter(|&cost| solver.is_true(cost)).collect(),
    };
    let required = assumed.len();
    assumed.extend(debts.iter().map(|&debt| !debt));
    while !solver.is_satisfiable(&assumed, meter).await? {
        let Some(youngest) = assumed[required..].iter().rposition(|&unpaid| solver.is_to_blame(unpaid))
        else {
            return Ok(None);
        };
        assumed.remove(required + youngest);
    }
    let mut model = read(solver);
    loop {
        let one_fewer = solver.switch();
        solver.add(model.costs.iter().map(|&cost| !cost).chain([!one_fewer]));
        assumed.truncate(required);
        assumed
            .extend(costs.iter().filter(|cost| model.costs.binary_search(cost).is_err()).map(|&cost| !cost));
        assumed.push(one_fewer);
        let smaller = solver.is_satisfiable(&assumed, meter).await?.then(|| read(solver));
        solver.add([!one_fewer]);
        match smaller {
            Some(smaller) => model = smaller,
            None => return Ok(Some(model)),
        }
    }
}
