//! The accepting cycles of a graph under any Emerson-Lei condition.
//!
//! The formula is simplified to the marks of each SCC, a `Fin` that must hold removes its edges, and a
//! disjunction is tried case by case. That is exponential at worst, as the problem is NP-complete, but
//! emptiness is polynomial for the Rabin, Streett and parity families (Baier et al., ATVA 2019).

use crate::logic::acceptance::{Atom, Formula, Term};
use crate::support::budget::Meter;
use crate::support::cycles::{EdgeSplitter, Lasso};
use crate::support::error::{Error, Result};
use crate::support::graph::{Edge, Graph};
use crate::support::intern::Lists;
use crate::support::{Map, Set, limits};

/// Strongly connected edges. A run that stays on them accepts if it meets each clause infinitely often.
pub(crate) struct Part {
    pub(crate) edges: Vec<u32>,
    /// An edge meets a clause if one of the atoms covers it.
    pub(crate) clauses: Vec<Vec<Atom>>,
}

pub(crate) struct AcceptingCycles<'a> {
    pub(crate) splitter: EdgeSplitter<'a>,
    mark_sets: &'a Lists<u32>,
    edge_count: usize,
    steps_left: usize,
}

impl<'a> AcceptingCycles<'a> {
    /// The graph's marks index `mark_sets`.
    pub(crate) fn new(graph: &'a Graph, mark_sets: &'a Lists<u32>) -> Self {
        let steps_left = 4 * limits::NORMALIZED_EDGES + 64 * graph.size();
        Self { splitter: EdgeSplitter::new(graph), mark_sets, edge_count: graph.edges().len(), steps_left }
    }

    /// The inner edges of each SCC of the graph.
    pub(crate) fn components(&mut self) -> Vec<Vec<u32>> {
        self.splitter.split(&(0..self.edge_count as u32).collect::<Vec<_>>())
    }

    /// Whether the graph has an accepting cycle.
    pub(crate) fn exist(&mut self, formula: &Formula, meter: &mut Meter) -> Result<bool> {
        for component in self.components() {
            if self.exist_in(component, formula, meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// An accepting lasso from an initial state, if there is one. Every state must be reachable.
    pub(crate) fn lasso(
        graph: &'a Graph,
        mark_sets: &'a Lists<u32>,
        formula: &Formula,
        meter: &mut Meter,
    ) -> Result<Option<Lasso>> {
        let mut cycles = Self::new(graph, mark_sets);
        for component in cycles.components() {
            if let Some(part) = cycles.search(component, formula, true, meter)?.pop() {
                return cycles.lasso_through(graph, &part.edges, meter).map(Some);
            }
        }
        Ok(None)
    }

    /// A lasso whose cycle stays on strongly connected `edges`, and has each of their sets of marks.
    fn lasso_through(&mut self, graph: &Graph, edges: &[u32], meter: &mut Meter) -> Result<Lasso> {
        let lost = || Error::internal("an accepting part has no lasso");
        let (part, origin) = self.splitter.subgraph(edges);
        let local = |state: u32| origin.binary_search(&state).ok().map(|place| place as u32);
        let stem = match graph.initial.iter().any(|&state| local(state).is_some()) {
            true => Vec::new(),
            false => graph
                .shortest_path(&graph.initial, |_| true, |e| local(e.target).is_some())
                .ok_or_else(lost)?,
        };
        let entry = stem.last().map(|(_, edge)| edge.target);
        let start = entry.iter().chain(&graph.initial).find_map(|&state| local(state)).ok_or_else(lost)?;
        let mut missing: Set<u32> = part.edges().iter().map(|edge| edge.marks).collect();
        let (mut cycle, mut at) = (Vec::new(), start);
        while !missing.is_empty() || at != start {
            meter.tick(part.size())?;
            let goal =
                |edge: &Edge| missing.contains(&edge.marks) || missing.is_empty() && edge.target == start;
            for (source, edge) in part.shortest_path(&[at], |_| true, goal).ok_or_else(lost)? {
                missing.remove(&edge.marks);
                cycle.push((origin[source as usize], self.splitter.edge(edge.label)));
                at = edge.target;
            }
        }
        Ok(Lasso { stem, cycle })
    }

    /// Whether strongly connected edges hold an accepting cycle.
    pub(crate) fn exist_in(&mut self, edges: Vec<u32>, formula: &Formula, meter: &mut Meter) -> Result<bool> {
        Ok(!self.search(edges, formula, true, meter)?.is_empty())
    }

    /// Parts such that a run on the strongly connected `edges` accepts iff one of the parts says so.
    pub(crate) fn parts(
        &mut self,
        edges: Vec<u32>,
        formula: &Formula,
        meter: &mut Meter,
    ) -> Result<Vec<Part>> {
        self.search(edges, formula, false, meter)
    }

    /// With `any`, stops at the first edges that are accepting when all of them recur.
    fn search(
        &mut self,
        edges: Vec<u32>,
        formula: &Formula,
        any: bool,
        meter: &mut Meter,
    ) -> Result<Vec<Part>> {
        let mut parts = Vec::new();
        let mut cases = vec![(edges, formula.clone())];
        while let Some((edges, formula)) = cases.pop() {
            self.spend(edges.len(), &formula, meter)?;
            let formula = self.simplified(&formula, &edges);
            if any && formula.holds(|_| true) {
                return Ok(vec![Part { edges, clauses: Vec::new() }]);
            }
            let mut conjuncts = match formula.top() {
                Term::Constant(false) => continue,
                Term::Constant(true) => Vec::new(),
                Term::And(_) => formula.operands(),
                _ => vec![formula.clone()],
            };
            let fin =
                |conjunct: &Formula| if let Term::Fin(atom) = conjunct.top() { Some(atom) } else { None };
            let banned: Vec<Atom> = conjuncts.iter().filter_map(fin).collect();
            if !banned.is_empty() {
                let kept: Vec<u32> = edges.into_iter().filter(|&edge| !self.meets(edge, &banned)).collect();
                for inner in self.splitter.split(&kept) {
                    self.spend(0, &formula, meter)?;
                    cases.push((inner, formula.clone()));
                }
            } else if let Some(clauses) = conjuncts.iter().map(Formula::as_inf_clause).collect() {
                parts.push(Part { edges, clauses });
            } else {
                // A disjunction that the whole SCC fails must give way somewhere, so it goes first.
                let rank = |c: &Formula| (c.as_inf_clause().is_some(), c.holds(|_| true));
                let first = (0..conjuncts.len()).min_by_key(|&place| rank(&conjuncts[place])).unwrap_or(0);
                for case in cases_of(&conjuncts.swap_remove(first)) {
                    self.spend(edges.len(), &formula, meter)?;
                    cases.push((edges.clone(), Formula::all([&conjuncts[..], &[case]].concat())));
                }
            }
        }
        Ok(parts)
    }

    fn spend(&mut self, edges: usize, formula: &Formula, meter: &mut Meter) -> Result<()> {
        // Short formulas are free, so that many small SCCs cost no more than their edges.
        let steps = edges + 16 * formula.terms().len().saturating_sub(2);
        let too_large =
            || Error::too_large("edges in unfolding the acceptance condition", limits::NORMALIZED_EDGES);
        self.steps_left = self.steps_left.checked_sub(steps).ok_or_else(too_large)?;
        meter.tick(4 * steps)
    }

    pub(crate) fn meets(&self, edge: u32, clause: &[Atom]) -> bool {
        let marks = &self.mark_sets[self.splitter.edge(edge).marks];
        clause.iter().any(|atom| atom.covers(marks))
    }

    /// Settles the atoms that cover none of the edges, or all of them.
    fn simplified(&self, formula: &Formula, edges: &[u32]) -> Formula {
        let mut sets: Vec<u32> = edges.iter().map(|&edge| self.splitter.edge(edge).marks).collect();
        sets.dedup();
        sets.sort_unstable();
        sets.dedup();
        let mut counts: Map<u32, usize> = Map::default();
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

/// The operands of a disjunction, with all its `Inf`s as one, since one mark can stand for them.
fn cases_of(disjunction: &Formula) -> Vec<Formula> {
    let (infs, mut cases): (Vec<_>, Vec<_>) =
        disjunction.operands().into_iter().partition(|operand| matches!(operand.top(), Term::Inf(_)));
    cases.push(Formula::any(infs));
    cases
}
