//! Finds the accepting cycles of a graph under any Emerson-Lei condition, as strongly connected subgraphs, or
//! *regions*, that together contain them all.
//!
//! This follows the generic emptiness check of Baier et al. (ATVA 2019). An SCC is *good* if a run that takes all its
//! edges infinitely often accepts. If it is not good, an accepting cycle must avoid the edges of some `Fin` atom. Where
//! the formula leaves no choice of atom, those edges are removed and the SCC is split. Where a disjunction leaves a
//! choice, each of its operands is tried alone. Streett and parity conditions leave no choice, and Rabin conditions
//! leave one.
//!
//! `trusted/accepting.rs` does the same job with separate code, on purpose: it replays the words that are found here.

use std::sync::Arc;

use crate::graph::components::{ComponentId, Components};
use crate::graph::lasso::Path;
use crate::graph::subgraph::Subgraph;
use crate::graph::{Edge, Graph, StateId};
use crate::model::acceptance::{Acceptance, Atom, Mark, MarkSetId, Term};
use crate::model::{Explicit, MarkSets};
use crate::support::error::Result;
use crate::support::id::{Id, id};
use crate::support::lists::{distinct, sort_distinct};
use crate::support::meter::Meter;
use crate::support::table::Table;

id! {
    /// The index of a term of an acceptance formula, which is in postfix order. It also stands for the subformula that
    /// ends with that term.
    struct TermId;
}

/// A subgraph, usually an SCC.
pub(super) type Region<L> = Subgraph<L, MarkSetId>;

/// What the marks of a graph's edges are, and which runs accept.
pub(super) struct Condition {
    pub(super) formula: Acceptance,
    pub(super) mark_sets: MarkSets,
    /// Every mark is below this.
    pub(super) mark_count: usize,
    /// For each term, the first term of its subformula.
    starts: Table<TermId, TermId>,
}

/// Why a run accepts: it meets each `required` atom infinitely often, and each `banned` atom only finitely often.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Reason {
    pub(super) banned: Vec<Atom>,
    pub(super) required: Vec<Atom>,
}

/// What is known of a subformula on the cycles of an SCC.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Truth {
    Never,
    /// It can hold only on a cycle that leaves out some edges.
    Possibly,
    /// It holds on a cycle that takes every edge.
    OnAllEdges,
}

/// What to do about an SCC.
enum Judgement {
    Hopeless,
    Good(Reason),
    Ban(Vec<Atom>),
    /// Try each of these operands of a disjunction alone, with the others counted as false.
    Choose(Vec<TermId>),
}

impl Condition {
    pub(super) fn new(formula: Acceptance, mark_sets: MarkSets, mark_count: usize) -> Self {
        let mut starts: Table<TermId, TermId> = Table::default();
        for (index, term) in formula.terms().iter().enumerate() {
            let before = |start: TermId| starts[TermId::new(start.index() - 1)];
            starts.push((0..term.arity()).fold(TermId::new(index), |start, _| before(start)));
        }
        Self { formula, mark_sets, mark_count, starts }
    }

    pub(super) fn of(automaton: &Explicit) -> Self {
        Self::new(automaton.acceptance.clone(), automaton.mark_sets.clone(), automaton.mark_count)
    }

    /// For each SCC, false only if none of its cycles accepts.
    pub(super) fn may_hold_in<L: Copy>(
        &self,
        graph: &Graph<L, MarkSetId>,
        components: &Components,
    ) -> Table<ComponentId, bool> {
        let may_hold = |members: &[StateId]| {
            let inner = members
                .iter()
                .flat_map(|&state| graph.out(state))
                .filter(|edge| components.is_inner(members[0], edge));
            inner.clone().next().is_some() && self.is_possible_on(inner.map(|edge| edge.marks))
        };
        components.members.iter().map(may_hold).collect()
    }

    /// A cycle of an SCC, from its first state, that meets each of the atoms.
    pub(super) fn cycle<L: Copy>(
        &self,
        region: &Region<L>,
        atoms: &[Atom],
        meter: &mut Meter,
    ) -> Result<Path<L, MarkSetId>> {
        let meets = |atom: &Atom, edge: &Edge<L, MarkSetId>| atom.covers(&self.mark_sets[edge.marks]);
        region.graph.cycle_through(StateId::FIRST, atoms.to_vec(), meets, meter)
    }

    /// The operands of a term, from the last to the first.
    fn operands(&self, term: TermId) -> impl Iterator<Item = TermId> {
        let before = move |end: TermId| (end > self.starts[term]).then(|| TermId::new(end.index() - 1));
        std::iter::successors(before(term), move |&operand| before(self.starts[operand]))
    }

    /// False only if no cycle on edges with these sets of marks accepts.
    pub(super) fn is_possible_on(&self, sets: impl Iterator<Item = MarkSetId>) -> bool {
        self.truths(&distinct(sets), &[]).last() > Some(&Truth::Never)
    }

    /// If a run accepts on which exactly these sets of marks recur, the reason why it does.
    pub(super) fn reason_on(&self, sets: &[MarkSetId]) -> Option<Reason> {
        if let Judgement::Good(reason) = self.judge(sets, &[]) { Some(reason) } else { None }
    }

    /// The truth of each subformula in an SCC whose edges have these sets of marks. The `disabled` terms, which must be
    /// sorted, count as false.
    fn truths(&self, sets: &[MarkSetId], disabled: &[TermId]) -> Table<TermId, Truth> {
        let mut marks: Vec<Mark> = sets.iter().flat_map(|&set| &self.mark_sets[set]).copied().collect();
        marks.sort_unstable();
        let covered = |atom: Atom| {
            let with_mark = marks.partition_point(|&mark| mark <= atom.mark)
                - marks.partition_point(|&mark| mark < atom.mark);
            if atom.negated { sets.len() - with_mark } else { with_mark }
        };
        let mut truths: Table<TermId, Truth> = Table::default();
        for (id, term) in self.starts.ids().zip(self.formula.terms()) {
            let operands = self.operands(id).map(|operand| truths[operand]);
            let truth = match *term {
                _ if disabled.binary_search(&id).is_ok() => Truth::Never,
                Term::Constant(true) => Truth::OnAllEdges,
                Term::Inf(atom) if covered(atom) > 0 => Truth::OnAllEdges,
                Term::Fin(atom) if covered(atom) == 0 => Truth::OnAllEdges,
                Term::Fin(atom) if covered(atom) < sets.len() => Truth::Possibly,
                Term::And(_) => operands.fold(Truth::OnAllEdges, Truth::min),
                Term::Or(_) => operands.fold(Truth::Never, Truth::max),
                _ => Truth::Never,
            };
            truths.push(truth);
        }
        truths
    }

    fn judge(&self, sets: &[MarkSetId], disabled: &[TermId]) -> Judgement {
        let truths = self.truths(sets, disabled);
        let root = TermId::new(truths.len() - 1);
        let truth = truths[root];
        if truth == Truth::Never {
            return Judgement::Hopeless;
        }
        // Descends into the operands that have the same truth as the whole formula. They are what makes the SCC good,
        // or what keeps it from being good.
        let (mut reason, mut choice, mut pending) = (Reason::default(), Vec::new(), vec![root]);
        while let Some(id) = pending.pop() {
            let alike = self.operands(id).filter(|&operand| truths[operand] == truth);
            match self.formula.terms()[id.index()] {
                Term::Constant(_) => {}
                Term::Inf(atom) => reason.required.push(atom),
                Term::Fin(atom) => reason.banned.push(atom),
                Term::And(_) => pending.extend(alike),
                Term::Or(_) if truth == Truth::OnAllEdges => pending.extend(alike.last()),
                Term::Or(_) => match alike.collect::<Vec<_>>() {
                    only if only.len() == 1 => pending.extend(only),
                    several => choice = several,
                },
            }
        }
        sort_distinct(&mut reason.banned);
        sort_distinct(&mut reason.required);
        match truth {
            Truth::OnAllEdges => Judgement::Good(reason),
            _ if reason.banned.is_empty() => Judgement::Choose(choice),
            _ => Judgement::Ban(reason.banned),
        }
    }
}

/// Good SCCs such that every accepting cycle lies in one of them. They may overlap.
pub(super) struct GoodRegions<L> {
    pub(super) condition: Arc<Condition>,
    /// SCCs, each with the terms that count as false in it.
    pending: Vec<(Arc<Region<L>>, Vec<TermId>)>,
}

impl<L: Copy> GoodRegions<L> {
    pub(super) fn new(components: Vec<Region<L>>, condition: Arc<Condition>) -> Self {
        Self {
            condition,
            pending: components.into_iter().map(|region| (Arc::new(region), Vec::new())).collect(),
        }
    }

    pub(super) async fn next(&mut self, meter: &mut Meter<'_>) -> Result<Option<(Arc<Region<L>>, Reason)>> {
        let condition = &*self.condition;
        while let Some((region, disabled)) = self.pending.pop() {
            meter.charge(region.graph.size() + 4 * condition.starts.len() + 64);
            meter.pause().await?;
            let sets = distinct_sets(&region.graph, condition.mark_sets.len());
            match condition.judge(&sets, &disabled) {
                Judgement::Hopeless => {}
                Judgement::Good(reason) => return Ok(Some((region, reason))),
                Judgement::Ban(atoms) => {
                    let mut is_allowed = Table::filled(condition.mark_sets.len(), false);
                    for &set in &sets {
                        is_allowed[set] = !atoms.iter().any(|atom| atom.covers(&condition.mark_sets[set]));
                    }
                    meter.charge(2 * region.graph.pass_cost());
                    let parts = region.sccs_of(|edge| is_allowed[edge.marks]);
                    self.pending.extend(parts.into_iter().map(|part| (Arc::new(part), disabled.clone())));
                }
                Judgement::Choose(operands) => {
                    for &chosen in &operands {
                        let others = operands.iter().filter(|&&other| other != chosen);
                        self.pending.push((region.clone(), distinct(others.chain(&disabled).copied())));
                    }
                }
            }
        }
        Ok(None)
    }
}

fn distinct_sets<L: Copy>(graph: &Graph<L, MarkSetId>, set_count: usize) -> Vec<MarkSetId> {
    let mut is_seen = Table::filled(set_count, false);
    graph.edges().iter().map(|edge| edge.marks).filter(|&set| is_seen.insert(set)).collect()
}
