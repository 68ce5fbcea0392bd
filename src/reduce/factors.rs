//! Splits a deterministic automaton whose acceptance condition is a conjunction into small automata, its *factors*.
//!
//! There is one factor for each conjunct of the condition: the automaton under that conjunct alone, quotiented by
//! bisimulation. A word has at most one run, so the automaton accepts the word iff every factor does. Once the marks of
//! the other conjuncts are ignored, many states can be bisimilar. For example, a product of monitors falls apart into
//! the monitors that it was built from.

use super::bisimulation::{BlockId, refine};
use super::selector::{Outcomes, Selector};
use crate::graph::{Graph, MarkMask, StateId};
use crate::model::Explicit;
use crate::model::acceptance::{Acceptance, Mark, MarkSetId, Term};
use crate::model::guard;
use crate::model::vocabulary::{GuardId, Guards, Vocabulary};
use crate::support::error::Result;
use crate::support::id::{Id, id};
use crate::support::intern::ListInterner;
use crate::support::lists::distinct;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// An automaton has many parallel edges if it has more than this many, on average, for each pair of states. A factor
/// joins them, and keeps only one for each combination of its own few marks.
const MANY_PARALLEL_EDGES: usize = 16;

id! {
    /// Identifies the list of a state's guards, in the order of its edges, and the `Selector` that is built from it.
    struct SelectorId;
}

/// The factors, whose languages intersect to the language of the automaton. `None` if the automaton cannot be split, or
/// if that gains too little.
///
/// Splitting is worthwhile if each factor has at most half of the automaton's states, and all factors together have no
/// more states than the automaton. It is also worthwhile if there are so many parallel edges that joining them is a
/// gain in itself.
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
        let marks = distinct(conjunct.mark_polarities().into_iter().map(|(mark, _)| mark));
        if marks.len() > MarkMask::CAPACITY {
            return Ok(None);
        }
        let mask = |set: &[Mark]| (0..marks.len()).filter(|&bit| set.contains(&marks[bit])).collect();
        let masks: Table<MarkSetId, MarkMask> = automaton.mark_sets.iter().map(mask).collect();
        let mut outcomes = Outcomes::default();
        let signature =
            |state: StateId, block_of: &Table<StateId, BlockId>, row: &mut Vec<_>, meter: &mut Meter| {
                let edges = graph.out(state);
                let leaf = |index: usize| (block_of[edges[index].target], masks[edges[index].marks]);
                row.push(selectors[selector_of[state]].outcome(leaf, &mut outcomes, meter));
                Ok(())
            };
        let representative = refine(&reversed, &none_distinguished, signature, meter).await?;
        let own_states = distinct(representative.iter()).len();
        states += own_states;
        if !has_parallel_edges && (states > graph.len() || 2 * own_states > graph.len()) {
            return Ok(None);
        }
        factors.push(factor((automaton, &graph, guards), &representative, conjunct, meter).await?);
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

/// The automaton under one conjunct of its condition, with only that conjunct's marks, and with bisimilar states
/// merged.
async fn factor(
    (automaton, graph, old_guards): (&Explicit, &Graph<GuardId, MarkSetId>, &Guards),
    representative: &Table<StateId, StateId>,
    acceptance: Acceptance,
    meter: &mut Meter<'_>,
) -> Result<Explicit> {
    let (marks, mut mark_sets) =
        (distinct(acceptance.mark_polarities().into_iter().map(|(mark, _)| mark)), ListInterner::default());
    let seen = |set: &[Mark]| {
        mark_sets.intern(&Vec::from_iter(marks.iter().copied().filter(|mark| set.contains(mark))))
    };
    let new_sets: Table<MarkSetId, MarkSetId> = automaton.mark_sets.iter().map(seen).collect();
    // Unions of guards get temporary ids after those of the old guards. The factor uses only a few of the old guards,
    // so the guards that it does use are numbered anew below.
    let mut unions = Vec::new();
    let union = |labels: &[GuardId], meter: &mut Meter| {
        unions.push(guard::any(labels.iter().map(|&label| old_guards[label].clone()).collect(), meter)?);
        Ok(GuardId::new(old_guards.all().len() + unions.len() - 1))
    };
    let representatives_only = graph.filter_map(|source, edge| {
        (representative[source] == source).then(|| edge.marked(new_sets[edge.marks]))
    });
    let Graph { initial, mut rows } =
        representatives_only.quotient(representative, union, meter).await?.graph;
    let mut guards = Guards::default();
    for edge in rows.items_mut() {
        let guard = old_guards
            .all()
            .get(edge.label)
            .unwrap_or_else(|| &unions[edge.label.index() - old_guards.all().len()]);
        edge.label = guards.intern(guard.clone())?;
    }
    Ok(Explicit {
        vocabulary: Vocabulary { names: automaton.vocabulary.names.clone(), guards: Some(guards) },
        graph: Graph {
            initial: initial.into_iter().map(Into::into).collect(),
            rows: rows.map(|edge| edge.to(edge.target.into())),
        },
        mark_sets: mark_sets.into_lists(),
        mark_count: automaton.mark_count,
        acceptance,
        ..Explicit::nothing()
    })
}
