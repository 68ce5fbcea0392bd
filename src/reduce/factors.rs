//! Splits a deterministic automaton whose condition is a conjunction into small automata, one for each conjunct.
//!
//! A word has at most one run, so the automaton accepts it iff it does under each conjunct alone. With the other
//! marks out of sight, many states can be bisimilar: a product of monitors falls back into its monitors.

use std::collections::BTreeMap;

use super::bisimulation::{BlockId, refine};
use super::selector::{Outcomes, Selector};
use crate::graph::{Edge, Graph, MarkMask, StateId};
use crate::model::Explicit;
use crate::model::acceptance::{Acceptance, Mark, MarkSetId, Term};
use crate::model::guard::{self, Bdd};
use crate::model::vocabulary::{GuardId, Guards, Vocabulary};
use crate::support::error::Result;
use crate::support::id::{Id, id};
use crate::support::intern::{Interner, ListInterner};
use crate::support::lists::distinct;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// On average, between any two states. A factor has one for each set of its own few marks.
const MANY_PARALLEL_EDGES: usize = 16;

id! {
    /// The guards of some state, in the order of its edges.
    struct SelectorId;
}

/// Automata whose languages intersect to this one's. `None` unless each has at most half its states,
/// and they have no more between them, or else it has so many parallel edges that joining them is a gain in itself.
pub(crate) async fn factors(automaton: &Explicit, meter: &mut Meter<'_>) -> Result<Option<Vec<Explicit>>> {
    let is_conjunction = matches!(automaton.acceptance.top(), Term::And(_)) && !automaton.is_alternating();
    let Some(guards) = automaton.vocabulary.guards.as_ref().filter(|_| is_conjunction) else {
        return Ok(None);
    };
    meter.charge(4 * automaton.graph.pass_cost());
    meter.pause().await?;
    let graph = automaton.usable_graph();
    let Some((selectors, selector_of)) = selectors(&graph, guards, meter).await? else { return Ok(None) };
    let (reversed, none_distinguished) = (graph.reversed(), Table::filled(graph.len(), false));
    let has_parallel_edges = graph.edges().len() / MANY_PARALLEL_EDGES > graph.len().pow(2);
    let (mut factors, mut states) = (Vec::new(), 0);
    for conjunct in automaton.acceptance.operands() {
        let marks = distinct(conjunct.wishes().into_iter().map(|(mark, _)| mark));
        if marks.len() > MarkMask::CAPACITY {
            return Ok(None);
        }
        let mask = |set: &[Mark]| (0..marks.len()).filter(|&bit| set.contains(&marks[bit])).collect();
        let masks: Table<MarkSetId, MarkMask> = automaton.mark_sets.iter().map(mask).collect();
        let mut outcomes = Outcomes::default();
        let signature =
            |state: StateId, block_of: &Table<StateId, BlockId>, row: &mut Vec<_>, meter: &mut Meter| {
                let edges = graph.out(state);
                let leaf = |place: usize| (block_of[edges[place].target], masks[edges[place].marks]);
                row.push(selectors[selector_of[state]].outcome(leaf, &mut outcomes, meter));
                Ok(())
            };
        let representative = refine(&reversed, &none_distinguished, signature, meter).await?;
        let own_states = distinct(representative.iter()).len();
        states += own_states;
        if !has_parallel_edges && (states > graph.len() || 2 * own_states > graph.len()) {
            return Ok(None);
        }
        factors.push(quotient((automaton, guards), &representative, conjunct, meter).await?);
    }
    Ok(Some(factors))
}

/// The selector of each state. States with the same guards share one. `None` if the graph is not deterministic,
/// or a selector is too large.
async fn selectors(
    graph: &Graph<GuardId, MarkSetId>,
    guards: &Guards,
    meter: &mut Meter<'_>,
) -> Result<Option<(Table<SelectorId, Selector>, Table<StateId, SelectorId>)>> {
    if graph.initial.windows(2).any(|pair| pair[0] != pair[1]) {
        return Ok(None);
    }
    let (mut lists, mut selectors, mut selector_of) =
        (ListInterner::default(), Table::default(), Table::default());
    for row in graph.rows.iter() {
        meter.charge(cost::LOOK_UP + row.len());
        let id = lists.intern(&Vec::from_iter(row.iter().map(|edge| edge.label)));
        if selectors.is_next(id) {
            let Some(selector) =
                Selector::new(&Vec::from_iter(row.iter().map(|edge| &guards[edge.label])), meter)?
            else {
                return Ok(None);
            };
            selectors.push(selector);
        }
        selector_of.push(id);
        meter.pause().await?;
    }
    Ok(Some((selectors, selector_of)))
}

/// The representatives, with only the marks of the condition, and with their parallel edges joined.
async fn quotient(
    (automaton, old_guards): (&Explicit, &Guards),
    representative: &Table<StateId, StateId>,
    acceptance: Acceptance,
    meter: &mut Meter<'_>,
) -> Result<Explicit> {
    let kept = distinct(representative.iter().copied());
    let image = |old: StateId| StateId::new(kept.partition_point(|&state| state < representative[old]));
    let marks = distinct(acceptance.wishes().into_iter().map(|(mark, _)| mark));
    let initial = automaton.graph.initial.iter().map(|initial| image(initial.state()).into()).collect();
    let (mut graph, mut guards) = (Graph { initial, ..Graph::default() }, Guards::default());
    let mut mark_sets = Interner::<MarkSetId, Vec<Mark>>::default();
    for &state in &kept {
        let mut parallel: BTreeMap<_, Vec<Bdd>> = BTreeMap::new();
        for edge in automaton.graph.out(state) {
            let own = marks.iter().copied().filter(|mark| automaton.marks(edge).contains(mark)).collect();
            let key = (image(edge.target.state()), mark_sets.intern(own));
            parallel.entry(key).or_default().push(old_guards[edge.label].clone());
        }
        for ((target, marks), operands) in parallel {
            let label = guards.intern(guard::any(operands, meter)?)?;
            graph.rows.push_item(Edge { target: target.into(), marks, label });
        }
        graph.rows.close();
        meter.pause().await?;
    }
    Ok(Explicit {
        vocabulary: Vocabulary { names: automaton.vocabulary.names.clone(), guards: Some(guards) },
        graph,
        mark_sets: mark_sets.into_values().into_vec().into_iter().collect(),
        mark_count: automaton.mark_count,
        acceptance,
        ..Explicit::nothing()
    })
}
