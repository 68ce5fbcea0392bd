//! Restates the acceptance condition of an alternating automaton as a set of accepting edges (a Büchi condition).
//!
//! The breakpoint construction, which removes alternation, needs that form. An automaton is refused if one of its SCCs
//! is found to be neither weak nor Büchi.

use super::accepting::AcceptingCycles;
use crate::graph::{EdgeId, Graph, StateId};
use crate::model::Explicit;
use crate::model::acceptance::MarkSetId;
use crate::support::error::{Error, Result};
use crate::support::meter::Meter;
use crate::support::table::Table;

/// The automaton's graph with each universal edge split into one edge for each of its target states. Each new edge is
/// labelled with the id of the edge that it came from. Edges whose guard is false are left out.
pub(crate) fn branch_graph(automaton: &Explicit) -> Graph<EdgeId, MarkSetId> {
    let mut graph = Graph { initial: automaton.initial_states(), ..Graph::default() };
    for state in automaton.graph.states() {
        let usable = automaton
            .graph
            .numbered_out(state)
            .filter(|(_, edge)| automaton.vocabulary.is_satisfiable(edge.label));
        for (id, edge) in usable {
            automaton
                .branches(edge.target)
                .for_each(|target| graph.rows.push_item(edge.labelled(id).to(target)));
        }
        graph.rows.close();
    }
    graph
}

/// For each edge, whether it is accepting under an equivalent Büchi condition.
///
/// Every branch of a run stays in one SCC from some point on, so each SCC can be judged alone. An SCC can be restated
/// if all its cycles accept, if none does, or if the accepting cycles are those that take an edge from some fixed set.
pub(crate) async fn buchi_edges(automaton: &Explicit, meter: &mut Meter<'_>) -> Result<Table<EdgeId, bool>> {
    let graph = branch_graph(automaton);
    let mut cycles = AcceptingCycles::new(&graph, &automaton.mark_sets);
    let rejection = automaton.acceptance.negated();
    let mut is_accepting = Table::filled(automaton.edge_count(), false);
    for component in cycles.components() {
        if !cycles.exist_in(&component, &automaton.acceptance, meter).await? {
            continue;
        }
        let mut clause = None;
        if cycles.exist_in(&component, &rejection, meter).await? {
            match &cycles.parts(&component, &automaton.acceptance, meter).await?[..] {
                [part] if part.edges == component && part.clauses.len() == 1 => {
                    clause = Some(part.clauses[0].clone());
                }
                _ => return Err(neither_buchi_nor_weak(automaton, cycles.splitter.source(component[0]))),
            }
        }
        for branch in component {
            let meets = clause.as_ref().is_none_or(|clause| cycles.meets(branch, clause));
            is_accepting[cycles.splitter.edge(branch).label] = meets;
        }
    }
    Ok(is_accepting)
}

fn neither_buchi_nor_weak(automaton: &Explicit, state: StateId) -> Error {
    automaton.refusal_at(state, |acceptance, state| {
            format!(
                "an alternating automaton must be Büchi or weak, but the condition is `{acceptance}` and state {state} \
                 lies among both accepting and rejecting cycles"
            )
        })
}
