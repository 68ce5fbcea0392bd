//! Simplifies the acceptance condition of an alternating automaton for each SCC separately.
//!
//! That is enough because every infinite branch of a run ends up in one SCC. The result is a list of *blocks* for each
//! SCC. A block is the SCC, or a copy of a part of it, under a generalised Büchi condition or the negation of one. An
//! SCC with universal branching inside is refused if its condition has neither form.

use crate::graph::components::{ComponentId, Components};
use crate::graph::{EdgeId, StateId};
use crate::model::Explicit;
use crate::model::acceptance::Atom;
use crate::support::error::{Error, Result};
use crate::support::lists::distinct;
use crate::support::meter::Meter;
use crate::support::table::Table;
use crate::trusted::accepting::{AcceptingCycles, Part};
use crate::trusted::alternation::branch_graph;

/// A *clause* is a disjunction of acceptance atoms, and an edge meets it if one of the atoms covers the edge. If
/// `recurrence_accepts`, a branch that stays in the block accepts iff it meets each clause infinitely often. Otherwise
/// the branch accepts iff it does not.
#[derive(Clone, Default)]
pub(super) struct Block {
    pub(super) clauses: Vec<Vec<Atom>>,
    pub(super) recurrence_accepts: bool,
    /// The states and edges, sorted, of a block that copies a part of its SCC.
    pub(super) only: Option<(Vec<StateId>, Vec<EdgeId>)>,
}

pub(super) struct Blocks {
    pub(super) components: Components,
    /// For each SCC, a block for the whole SCC, and then copies of parts of it that a branch may jump to. There are
    /// copies only where no edge has two branches in the SCC, so that a branch can guess where it will stay.
    pub(super) of: Table<ComponentId, Vec<Block>>,
}

impl Blocks {
    pub(super) async fn new(automaton: &Explicit, meter: &mut Meter<'_>) -> Result<Self> {
        let graph = branch_graph(automaton);
        let components = Components::new(&graph);
        let mut of = Table::filled(components.len(), vec![Block::default()]);
        let mut cycles = AcceptingCycles::new(&graph, &automaton.mark_sets);
        let (acceptance, rejection) = (&automaton.acceptance, &automaton.acceptance.negated());
        for branches in cycles.components() {
            let state = cycles.splitter.source(branches[0]);
            let blocks = &mut of[components.of(state)];
            if !cycles.exist_in(&branches, acceptance, meter).await? {
                continue;
            }
            if !cycles.exist_in(&branches, rejection, meter).await? {
                blocks[0].recurrence_accepts = true;
                continue;
            }
            let whole = |parts: &[Part], recurrence_accepts| match parts {
                [part] if part.edges == branches => {
                    Some(Block { clauses: part.clauses.clone(), recurrence_accepts, only: None })
                }
                _ => None,
            };
            let edges_of =
                |branches: &[EdgeId]| distinct(branches.iter().map(|&branch| graph.edge(branch).label));
            let parts = cycles.parts(&branches, acceptance, meter).await?;
            if let Some(block) = whole(&parts, true) {
                blocks[0] = block;
            } else if edges_of(&branches).len() == branches.len() {
                for Part { edges, clauses } in parts {
                    let states = distinct(edges.iter().map(|&branch| graph.edge(branch).target));
                    blocks.push(Block {
                        clauses,
                        recurrence_accepts: true,
                        only: Some((states, edges_of(&edges))),
                    });
                }
            } else {
                let parts = cycles.parts(&branches, rejection, meter).await?;
                blocks[0] = whole(&parts, false).ok_or_else(|| unsupported(automaton, state))?;
            }
        }
        Ok(Self { components, of })
    }
}

fn unsupported(automaton: &Explicit, state: StateId) -> Error {
    automaton.refusal_at(state, |acceptance, state| {
        format!(
            "an SCC with universal branching inside must be Büchi, co-Büchi or weak, but the condition is `{acceptance}` \
             in that of state {state}"
        )
    })
}
