//! Reduces a single automaton whose edges have guards or named letters.
//!
//! The reductions work on `Label`s, which are sets of letters in a shared table. This module converts the guards or
//! letters to labels, reduces, and converts the resulting labels back.

use super::oriented::Direction;
use super::reduction::{Pass, Reduction};
use crate::alphabet::LabelledGraph;
use crate::alphabet::labels::{Derivation, Label, Labels};
use crate::alphabet::letters::Letters;
use crate::graph::{Graph, MarkMask};
use crate::model::guard::{self, Bdd};
use crate::model::vocabulary::{GuardId, Guards, Joint, Vocabulary};
use crate::support::error::Result;
use crate::support::id::Id;
use crate::support::meter::Meter;
use crate::support::step::{finish, within};
use crate::support::table::Table;
use crate::trusted::normalize::Buchi;

/// Reduces for at most this many `turns`, and returns what has been reached by then. The guards are `None` if the
/// automaton has named letters.
pub(crate) fn reduced(
    vocabulary: &Vocabulary,
    buchi: &Buchi<GuardId>,
    directions: &[Direction],
    turns: usize,
    class_steps: usize,
    meter: &mut Meter,
) -> Result<(Option<Guards>, Buchi<GuardId>)> {
    let (mut labels, of_guard) = finish(Labels::new(&Joint::new(&[vocabulary])?, class_steps, meter))?;
    let graph = finish(labels.relabel(&buchi.graph, &of_guard[0], meter))?;
    let mut reduction = Reduction::new(Buchi { graph, mark_count: buchi.mark_count }, false);
    finish(within(turns, reduction.run(Pass::Simulation, directions, &mut labels, meter)))?;
    let (guards, graph) = with_guards(&reduction.automaton.graph, &labels, vocabulary, meter)?;
    Ok((guards, Buchi { graph, mark_count: buchi.mark_count }))
}

/// Converts the labels of a graph back to guards, or to one edge for each letter if `source` has no guards. All labels
/// must derive from the vocabulary `source`.
fn with_guards(
    graph: &LabelledGraph,
    labels: &Labels,
    source: &Vocabulary,
    meter: &mut Meter,
) -> Result<(Option<Guards>, Graph<GuardId, MarkMask>)> {
    let mut guarded = Graph { initial: graph.initial.clone(), ..Graph::default() };
    let Some(given) = &source.guards else {
        let (letters, mut classes) = (Letters::new(labels), Vec::new());
        for row in graph.rows.iter() {
            for &edge in row {
                letters.all(edge.label, usize::MAX, &mut classes);
                classes
                    .drain(..)
                    .for_each(|letter| guarded.rows.push_item(edge.labelled(GuardId::new(letter.index()))));
            }
            guarded.rows.close();
        }
        return Ok((None, guarded));
    };
    let mut bdds: Table<Label, Bdd> = Table::default();
    for (label, &is_needed) in labels.needed(graph.edges().iter().map(|edge| edge.label)).entries() {
        bdds.push(match labels.derivations[label] {
            _ if !is_needed => guard::constant(false),
            Derivation::Guard(guard) => given[GuardId::new(guard.index())].clone(),
            Derivation::Union(list) => {
                guard::any(labels.operands[list].iter().map(|&part| bdds[part].clone()).collect(), meter)?
            }
            Derivation::Difference(whole, part) => guard::and_not(&bdds[whole], &bdds[part], meter)?,
        });
    }
    let mut guards = Guards::default();
    for row in graph.rows.iter() {
        for edge in row {
            guarded.rows.push_item(edge.labelled(guards.intern(bdds[edge.label].clone())?));
        }
        guarded.rows.close();
    }
    Ok((Some(guards), guarded))
}
