//! Turns a leaf or its negation into conjuncts, from which products can be built.
//!
//! A formula is split at its conjunctions. A negated automaton is complemented here only if it is deterministic, since
//! it then needs no more than a sink state and the negated acceptance condition.

use std::sync::Arc;

use crate::graph::{Edge, StateId};
use crate::model::acceptance::{Acceptance, Atom, Mark, Term};
use crate::model::explicit::{Explicit, GuardedEdge};
use crate::model::formula::Formula;
use crate::model::guard::{self, Bdd, Renaming};
use crate::model::leaf::Leaf;
use crate::model::ltl::{Line, Terms, Unary};
use crate::model::notes::Notes;
use crate::model::vocabulary::{GuardId, Guards, Vocabulary};
use crate::support::error::{Error, Result};
use crate::support::hash::{Map, Set};
use crate::support::id::Id;
use crate::support::lists::{Lists, distinct};
use crate::support::meter::{Meter, cost};
use crate::support::step::finish;

/// A conjunct of a leaf, with the map from the conjunct's propositions to those of the leaf.
pub(crate) type Conjunct = (Leaf, Renaming);

/// Leaves whose intersection is this leaf, or its negation. `None` if that takes the complement of an automaton that
/// is not deterministic. A formula with no past operator gives one for each conjunct.
pub(crate) fn conjuncts(leaf: &Leaf, is_negated: bool, meter: &mut Meter) -> Result<Option<Vec<Conjunct>>> {
    let whole = match leaf {
        Leaf::Formula(formula) => return conjuncts_of_formula(formula, is_negated, meter).map(Some),
        Leaf::Explicit(_) if !is_negated => leaf.with_used_marks(),
        Leaf::Explicit(automaton) if finish(is_deterministic(automaton, meter))? => {
            complemented(automaton, meter)?.into()
        }
        Leaf::Explicit(_) => return Ok(None),
    };
    Ok(Some(vec![(whole, leaf.vocabulary().names.ids().collect())]))
}

fn conjuncts_of_formula(formula: &Formula, is_negated: bool, meter: &mut Meter) -> Result<Vec<Conjunct>> {
    let mut ltl = formula.ltl.clone();
    if is_negated {
        let root = ltl.root();
        ltl.lines = vec![Line::of(ltl.unary(Unary::Not, root))];
    }
    if ltl.has_past() {
        let whole = Formula::new(ltl, formula.vocabulary.names.clone(), formula.notes.clone())?;
        return Ok(vec![(whole.into(), formula.vocabulary.names.ids().collect())]);
    }
    let mut terms = finish(Terms::new(&ltl, meter))?;
    let mut conjuncts = Vec::new();
    for conjunct in terms.conjuncts() {
        meter.tick(terms.all().len())?;
        let (ltl, propositions) = terms.to_ltl(&[conjunct]);
        let names = propositions.iter().map(|&name| formula.vocabulary.names[name].clone()).collect();
        let notes = Notes { file: formula.notes.file.clone(), ..Notes::default() };
        conjuncts.push((Formula::new(ltl, names, notes)?.into(), propositions.into()));
    }
    Ok(conjuncts)
}

/// Whether each word has at most one run. Edges that differ only in their guards count as one.
pub(crate) async fn is_deterministic(automaton: &Explicit, meter: &mut Meter<'_>) -> Result<bool> {
    if automaton.is_alternating() || automaton.initial_states().len() > 1 {
        return Ok(false);
    }
    let mut checked = Set::<Vec<Vec<GuardId>>>::default();
    for row in automaton.graph.rows.iter() {
        let effect = |edge: &GuardedEdge| (edge.target, automaton.marks(edge));
        let mut row = row.to_vec();
        row.sort_unstable_by_key(effect);
        let moves = row.chunk_by(|a, b| effect(a) == effect(b));
        let mut moves = Vec::from_iter(moves.map(|edges| distinct(edges.iter().map(|edge| edge.label))));
        moves.sort_unstable();
        meter.charge(cost::LOOK_UP * row.len());
        meter.pause().await?;
        if checked.insert(moves.clone()) && !are_disjoint(&moves, &automaton.vocabulary, meter)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The complement of an automaton, which must be deterministic. With a sink for the missing letters, each word has
/// exactly one run. The word is rejected iff that run ends in the sink or fails the acceptance condition.
fn complemented(automaton: &Arc<Explicit>, meter: &mut Meter) -> Result<Explicit> {
    let mut complement = Arc::unwrap_or_clone(automaton.with_used_marks());
    let (sink, sink_mark) = (StateId::new(automaton.state_count()), Mark::new(complement.mark_count));
    let marks = complement.mark_sets.push(&[sink_mark]);
    let (mut guards, mut rows) = (
        automaton.vocabulary.guards.clone().ok_or_else(|| Error::internal("a leaf has letters"))?,
        Lists::default(),
    );
    let mut rests = Map::<Vec<GuardId>, GuardId>::default();
    for row in complement.graph.rows.iter().chain([&[][..]]) {
        let labels = distinct(row.iter().map(|edge| edge.label));
        if !rests.contains_key(&labels) {
            let rest = union(&labels, &guards, meter)?.not();
            rests.insert(labels.clone(), guards.intern(rest)?);
        }
        rows.push_all(row.iter().copied().chain([Edge {
            target: sink.into(),
            marks,
            label: rests[&labels],
        }]));
    }
    complement.graph.rows = rows;
    if complement.graph.initial.is_empty() {
        complement.graph.initial.push(sink.into());
    }
    let ends_in_sink = Acceptance::leaf(Term::Inf(Atom::plain(sink_mark)));
    complement.acceptance = Acceptance::any(vec![ends_in_sink, complement.acceptance.negated()]);
    complement.mark_count += 1;
    complement.vocabulary.guards = Some(guards);
    complement.state_names = Default::default();
    Ok(complement)
}

fn union(labels: &[GuardId], guards: &Guards, meter: &mut Meter) -> Result<Bdd> {
    guard::any(labels.iter().map(|&label| guards[label].clone()).collect(), meter)
}

fn are_disjoint(moves: &[Vec<GuardId>], vocabulary: &Vocabulary, meter: &mut Meter) -> Result<bool> {
    let Some(guards) = &vocabulary.guards else {
        let letters = moves.concat();
        return Ok(distinct(&letters).len() == letters.len());
    };
    let mut seen = guard::constant(false);
    for labels in moves {
        let letters = union(labels, guards, meter)?;
        if !guard::and(&seen, &letters, meter)?.is_false() {
            return Ok(false);
        }
        seen = guard::or(&seen, &letters, meter)?;
    }
    Ok(true)
}
