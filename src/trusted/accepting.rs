//! Finds the accepting cycles of a graph under any Emerson-Lei condition: a Boolean formula over `Inf` and `Fin`.
//!
//! In each SCC, the formula is first simplified by the marks that occur there. If a `Fin` must hold, the edges that it
//! forbids are removed and the rest is split into SCCs again. A disjunction is tried one operand at a time. That is
//! exponential at worst, as the problem is NP-complete, but emptiness is polynomial for the Rabin, Streett and parity
//! families (Baier et al., ATVA 2019).
//!
//! An *atom* is the argument of an `Inf` or `Fin`. It *covers* the edges that have its mark or, if it is negated, the
//! edges that lack the mark. A *clause* is a disjunction of `Inf`s.
//!
//! The lazy product has its own search in `product/regions.rs`. The two are separate on purpose: this search replays
//! the counterexamples that the other finds, so they must not share a fault.

use crate::graph::lasso::Lasso;
use crate::graph::subgraph::{EdgeSplitter, Subgraph};
use crate::graph::{EdgeId, Graph, StateId};
use crate::model::MarkSets;
use crate::model::acceptance::{Acceptance, Atom, Mark, MarkSetId, Term};
use crate::support::error::{Error, Result};
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::limits;
use crate::support::lists::{distinct, sort_distinct};
use crate::support::meter::{Meter, cost};

/// A strongly connected set of edges on which the condition is generalised Büchi: a run that stays on these edges
/// accepts if it meets each clause infinitely often.
pub(crate) struct Part {
    pub(crate) edges: Vec<EdgeId>,
    /// An edge meets a clause if one of the atoms covers it.
    pub(crate) clauses: Vec<Vec<Atom>>,
}

/// How much a search is to find.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    /// One set of edges such that a run which takes just these edges infinitely often accepts.
    Any,
    AllParts,
}

pub(crate) struct AcceptingCycles<'a, L> {
    pub(crate) splitter: EdgeSplitter<'a, L, MarkSetId>,
    mark_sets: &'a MarkSets,
    /// The work that may still be done before the search is refused as too large.
    steps_left: usize,
}

impl<'a, L: Copy> AcceptingCycles<'a, L> {
    pub(crate) fn new(graph: &'a Graph<L, MarkSetId>, mark_sets: &'a MarkSets) -> Self {
        let steps_left = 4 * limits::NORMALIZED_EDGES + 64 * graph.size();
        Self { splitter: EdgeSplitter::new(graph), mark_sets, steps_left }
    }

    /// The inner edges of each SCC of the graph.
    pub(crate) fn components(&mut self) -> Vec<Vec<EdgeId>> {
        self.splitter.components(|_| true)
    }

    /// A strongly connected set of edges such that a run which takes just these edges infinitely often accepts, if
    /// there is such a set.
    pub(crate) async fn any(
        &mut self,
        formula: &Acceptance,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Vec<EdgeId>>> {
        for component in self.components() {
            if let Some(part) = self.search(component, formula, Goal::Any, meter).await?.pop() {
                return Ok(Some(part.edges));
            }
        }
        Ok(None)
    }

    /// An accepting lasso from an initial state, if there is one. Every state must be reachable.
    pub(crate) async fn lasso(
        &mut self,
        formula: &Acceptance,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Lasso<L, MarkSetId>>> {
        self.any(formula, meter).await?.map(|edges| self.lasso_through(&edges, meter)).transpose()
    }

    /// A lasso whose cycle stays on the strongly connected `edges`, and takes an edge with each set of marks that
    /// occurs among them.
    fn lasso_through(&mut self, edges: &[EdgeId], meter: &mut Meter) -> Result<Lasso<L, MarkSetId>> {
        let lost = || Error::internal("an accepting part has no lasso");
        let (whole, Subgraph { graph: part, origin }) = (self.splitter.graph, self.splitter.subgraph(edges));
        let local = |state: StateId| origin.binary_search(&state).ok().map(StateId::new);
        let (stem, entry) = whole.path_to(&whole.initial, |state| local(state).is_some()).ok_or_else(lost)?;
        let start = local(entry).ok_or_else(lost)?;
        let sets = distinct(part.edges().iter().map(|edge| edge.marks));
        let cycle = part.cycle_through(start, sets, |&set, edge| edge.marks == set, meter)?;
        let cycle =
            cycle.into_iter().map(|(source, edge)| (origin[source], whole.edge(edge.label))).collect();
        Ok(Lasso { stem, cycle })
    }

    /// Whether there is an accepting cycle among the strongly connected `edges`.
    pub(crate) async fn exist_in(
        &mut self,
        edges: &[EdgeId],
        formula: &Acceptance,
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        Ok(!self.search(edges.to_vec(), formula, Goal::Any, meter).await?.is_empty())
    }

    /// Parts such that a run on the strongly connected `edges` accepts iff it eventually stays in one of the parts, and
    /// meets each clause of that part infinitely often.
    pub(crate) async fn parts(
        &mut self,
        edges: &[EdgeId],
        formula: &Acceptance,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Part>> {
        self.search(edges.to_vec(), formula, Goal::AllParts, meter).await
    }

    async fn search(
        &mut self,
        edges: Vec<EdgeId>,
        formula: &Acceptance,
        goal: Goal,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Part>> {
        let mut parts = Vec::new();
        let mut cases = vec![(edges, formula.clone())];
        while let Some((edges, formula)) = cases.pop() {
            self.spend(edges.len(), &formula, meter)?;
            meter.pause().await?;
            let formula = self.simplified(&formula, &edges);
            if goal == Goal::Any && formula.holds(|_| true) {
                return Ok(vec![Part { edges, clauses: Vec::new() }]);
            }
            let mut conjuncts = match formula.top() {
                Term::Constant(false) => continue,
                Term::Constant(true) => Vec::new(),
                Term::And(_) => formula.operands(),
                _ => vec![formula.clone()],
            };
            let fin =
                |conjunct: &Acceptance| if let Term::Fin(atom) = conjunct.top() { Some(atom) } else { None };
            let banned: Vec<Atom> = conjuncts.iter().filter_map(fin).collect();
            if !banned.is_empty() {
                let kept: Vec<EdgeId> =
                    edges.into_iter().filter(|&edge| !self.meets(edge, &banned)).collect();
                for inner in self.splitter.split(&kept) {
                    self.spend(0, &formula, meter)?;
                    cases.push((inner, formula.clone()));
                }
            } else if let Some(clauses) = conjuncts.iter().map(Acceptance::as_inf_clause).collect() {
                parts.push(Part { edges, clauses });
            } else {
                // Split first on a disjunction that is false when all edges of the SCC recur. Every accepting cycle
                // must avoid some edges to satisfy that disjunction.
                let rank = |c: &Acceptance| (c.as_inf_clause().is_some(), c.holds(|_| true));
                let first = (0..conjuncts.len()).min_by_key(|&index| rank(&conjuncts[index])).unwrap_or(0);
                for case in cases_of(&conjuncts.swap_remove(first)) {
                    self.spend(edges.len(), &formula, meter)?;
                    cases.push((edges.clone(), Acceptance::all([&conjuncts[..], &[case]].concat())));
                }
            }
        }
        Ok(parts)
    }

    fn spend(&mut self, edges: usize, formula: &Acceptance, meter: &mut Meter) -> Result<()> {
        // Short formulas are free, so that many small SCCs cost no more than their edges.
        let steps = edges + 16 * formula.terms().len().saturating_sub(2);
        let too_large =
            || Error::too_large("edges in unfolding the acceptance condition", limits::NORMALIZED_EDGES);
        self.steps_left = self.steps_left.checked_sub(steps).ok_or_else(too_large)?;
        meter.tick(2 * cost::VISIT * steps)
    }

    pub(crate) fn meets(&self, edge: EdgeId, clause: &[Atom]) -> bool {
        let marks = &self.mark_sets[self.splitter.edge(edge).marks];
        clause.iter().any(|atom| atom.covers(marks))
    }

    /// Replaces an `Inf` or `Fin` by a constant if its atom covers none of the edges, or all of them.
    fn simplified(&self, formula: &Acceptance, edges: &[EdgeId]) -> Acceptance {
        let mut sets: Vec<MarkSetId> = edges.iter().map(|&edge| self.splitter.edge(edge).marks).collect();
        sets.dedup();
        sort_distinct(&mut sets);
        let mut counts: Map<Mark, usize> = Map::default();
        sets.iter()
            .flat_map(|&set| &self.mark_sets[set])
            .for_each(|&mark| *counts.entry(mark).or_default() += 1);
        let recurs = |atom: Atom| match counts.get(&atom.mark) {
            None => Some(atom.negated),
            Some(&count) => (count == sets.len()).then_some(!atom.negated),
        };
        formula.substitute(|term| match term {
            Term::Inf(atom) => recurs(atom).map_or(term, Term::Constant),
            Term::Fin(atom) => recurs(atom).map_or(term, |recurs| Term::Constant(!recurs)),
            _ => term,
        })
    }
}

/// The operands of a disjunction, to be tried one at a time. All its `Inf`s stay together as one case, since they form
/// a clause, for which a single mark can stand.
fn cases_of(disjunction: &Acceptance) -> Vec<Acceptance> {
    let (infs, mut cases): (Vec<_>, Vec<_>) =
        disjunction.operands().into_iter().partition(|operand| matches!(operand.top(), Term::Inf(_)));
    cases.push(Acceptance::any(infs));
    cases
}
