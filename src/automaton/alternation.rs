//! Reads the acceptance of an alternating automaton as a Büchi condition, where it is one.

use super::Automaton;
use super::accepting::AcceptingCycles;
use crate::support::budget::Meter;
use crate::support::error::{Error, Result};
use crate::support::graph::{Edge, Graph};

impl Automaton {
    /// The graph with one edge for each branch. An edge's label is the number of the edge it came from.
    pub(crate) fn branch_graph(&self) -> Graph {
        let mut graph = Graph::default();
        graph.initial.extend(self.graph.initial.iter().flat_map(|initial| self.branches(initial)));
        for state in self.graph.states() {
            for (edge, label) in self.graph.out(state).iter().zip(self.graph.rows.span(state).start as u32..)
            {
                if self.vocabulary.is_satisfiable(edge.label) {
                    for &target in self.branches(&edge.target) {
                        graph.rows.push_item(Edge { target, marks: edge.marks, label });
                    }
                }
            }
            graph.rows.close();
        }
        graph
    }

    /// For each edge, whether it is accepting under an equivalent Büchi condition.
    ///
    /// Every branch of a run ends in one SCC, so each SCC can be judged alone. It is enough that all
    /// its cycles accept, or none, or those that take one of a set of edges.
    pub(crate) fn buchi_edges(&self, meter: &mut Meter) -> Result<Vec<bool>> {
        let graph = self.branch_graph();
        let mut cycles = AcceptingCycles::new(&graph, &self.mark_sets);
        let rejection = self.acceptance.negated();
        let mut is_accepting = vec![false; self.edge_count()];
        for component in cycles.components() {
            if !cycles.exist_in(component.clone(), &self.acceptance, meter)? {
                continue;
            }
            let mut clause = None;
            if cycles.exist_in(component.clone(), &rejection, meter)? {
                match &cycles.parts(component.clone(), &self.acceptance, meter)?[..] {
                    [part] if part.edges == component && part.clauses.len() == 1 => {
                        clause = Some(part.clauses[0].clone());
                    }
                    _ => return Err(self.neither_buchi_nor_weak(cycles.splitter.source(component[0]))),
                }
            }
            for branch in component {
                let meets = clause.as_ref().is_none_or(|clause| cycles.meets(branch, clause));
                is_accepting[cycles.splitter.edge(branch).label as usize] = meets;
            }
        }
        Ok(is_accepting)
    }

    fn neither_buchi_nor_weak(&self, state: u32) -> Error {
        let cause = format!(
            "an alternating automaton must be Büchi or weak, but the condition is `{}` and state {} lies \
             among both accepting and rejecting cycles",
            self.acceptance,
            self.state_names.display(state),
        );
        Error::unsupported(cause).in_file(&self.notes.file)
    }
}
