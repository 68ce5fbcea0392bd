//! Splits a deterministic automaton whose condition is a conjunction into small automata, one for each conjunct.
//!
//! A word has at most one run, so the automaton accepts it iff it does under each conjunct alone. With the other
//! marks out of sight, many states can be bisimilar: a product of monitors falls back into its monitors.

use std::collections::BTreeMap;

use super::bisimulation;
use super::view::{Direction, View};
use crate::alphabet::labels::{Label, Labels};
use crate::automaton::Automaton;
use crate::graph::{Edge, Graph, MarkMask, StateId};
use crate::logic::acceptance::{Formula, Mark, MarkSetId, Term};
use crate::logic::guard::{self, Bdd};
use crate::logic::vocabulary::{Guards, Joint, Vocabulary};
use crate::support::error::Result;
use crate::support::id::Id;
use crate::support::intern::Interner;
use crate::support::lists::distinct;
use crate::support::meter::Meter;
use crate::support::table::Table;

/// Automata whose languages intersect to this one's. `None` unless each has at most half its states,
/// and they have no more between them.
pub(crate) async fn factors(automaton: &Automaton, meter: &mut Meter<'_>) -> Result<Option<Vec<Automaton>>> {
    let is_conjunction = matches!(automaton.acceptance.top(), Term::And(_)) && !automaton.is_alternating();
    let Some(guards) = automaton.vocabulary.guards.as_ref().filter(|_| is_conjunction) else {
        return Ok(None);
    };
    meter.charge(4 * automaton.graph.pass_cost());
    meter.pause().await?;
    let (mut labels, of_guard) = Labels::new(&Joint::new(&[&automaton.vocabulary])?, 0, meter).await?;
    let graph: Graph<Label, MarkSetId> =
        automaton.usable_graph().map(|edge| edge.labelled(of_guard[0][edge.label]));
    if !labels.is_deterministic(&graph, meter).await? {
        return Ok(None);
    }
    let (mut factors, mut states) = (Vec::new(), 0);
    for conjunct in automaton.acceptance.operands() {
        let marks = distinct(conjunct.wishes().into_iter().map(|(mark, _)| mark));
        if marks.len() > MarkMask::CAPACITY {
            return Ok(None);
        }
        let mask = |set: &[Mark]| (0..marks.len()).filter(|&bit| set.contains(&marks[bit])).collect();
        let masks: Table<MarkSetId, MarkMask> = automaton.mark_sets.iter().map(mask).collect();
        let graph = &graph.map(|edge| edge.marked(masks[edge.marks]));
        let view = View { graph, reversed: &graph.reversed(), direction: Direction::Forward };
        let representative = bisimulation::representatives(view, &mut labels, meter).await?;
        let own_states = distinct(representative.iter()).len();
        states += own_states;
        if states > graph.len() || 2 * own_states > graph.len() {
            return Ok(None);
        }
        factors.push(quotient((automaton, guards), &representative, conjunct, meter).await?);
    }
    Ok(Some(factors))
}

/// The representatives, with only the marks of the condition, and with their parallel edges joined.
async fn quotient(
    (automaton, old_guards): (&Automaton, &Guards),
    representative: &Table<StateId, StateId>,
    acceptance: Formula,
    meter: &mut Meter<'_>,
) -> Result<Automaton> {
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
    Ok(Automaton {
        vocabulary: Vocabulary { names: automaton.vocabulary.names.clone(), guards: Some(guards) },
        graph,
        mark_sets: mark_sets.into_values().into_vec().into_iter().collect(),
        mark_count: automaton.mark_count,
        acceptance,
        ..Automaton::nothing()
    })
}
