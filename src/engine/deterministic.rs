//! Inclusion in a deterministic B of any acceptance: a product, and one emptiness check.
//!
//! B has at most one run on a word, so it rejects iff that run dies or meets the negated condition. This
//! needs no normalisation, which for Streett-like conditions is exponential.

use crate::alphabet::labels::Labels;
use crate::alphabet::letters::Letters;
use crate::automaton::Automaton;
use crate::automaton::accepting::AcceptingCycles;
use crate::automaton::word::LassoWord;
use crate::graph::Edge;
use crate::graph::explore::Explored;
use crate::logic::acceptance::{Atom, Formula, Mark, Term};
use crate::logic::vocabulary::Joint;
use crate::normalize::Normal;
use crate::support::error::Result;
use crate::support::id::Id;
use crate::support::intern::Interner;
use crate::support::meter::Meter;

pub(crate) enum Finding {
    Refuted(LassoWord),
    Included,
    NotDeterministic,
}

pub(crate) async fn decide(
    left: &Normal<'_>,
    right: &Automaton,
    global_classes: bool,
    meter: &mut Meter<'_>,
) -> Result<Finding> {
    let joint = Joint::new(&[&left.vocabulary, &right.vocabulary])?;
    let (mut labels, of_guard) = Labels::new(&joint, global_classes, meter).await?;
    let graph = labels.relabel(&right.usable_graph(), &of_guard[1], meter).await?;
    if !labels.is_deterministic(&graph, meter)? {
        return Ok(Finding::NotDeterministic);
    }
    let left = labels.relabel(&left.buchi.graph, &of_guard[0], meter).await?;
    let (mut letters, mut minimal, mut kinds) = (Letters::new(&labels), Vec::new(), Interner::default());
    // B is in no state once its run has died.
    let start = Explored::new(left.initial.iter().map(|&p| (p, graph.initial.first().copied())));
    let product = start.complete(meter, |(p, q), product, meter| {
        let answers = q.map_or(&[][..], |q| graph.out(q));
        for edge in left.out(p) {
            letters.minimal(edge.label, answers.iter().map(|answer| answer.label), &mut minimal, meter)?;
            for letter in minimal.drain(..) {
                let answer = answers.iter().find(|answer| letters.enables(letter, answer.label));
                let marks = kinds.intern((!edge.marks.is_empty(), answer.map(|answer| answer.marks)));
                product.add(Edge {
                    target: (edge.target, answer.map(|answer| answer.target)),
                    marks,
                    label: letter,
                });
            }
        }
        Ok(())
    });
    let product = product.await?;
    let (left_accepts, is_dead) = (Mark::new(right.mark_count), Mark::new(right.mark_count + 1));
    let marks = |&(accepts, marks): &(bool, Option<_>)| {
        let of_right = marks.map_or(&[][..], |marks| &right.mark_sets[marks]).iter().copied();
        of_right.chain(accepts.then_some(left_accepts)).chain(marks.is_none().then_some(is_dead))
    };
    let mark_sets = kinds.values().iter().map(marks).collect();
    let inf = |mark| Formula::leaf(Term::Inf(Atom::plain(mark)));
    let condition =
        Formula::all(vec![inf(left_accepts), Formula::any(vec![inf(is_dead), right.acceptance.negated()])]);
    let lasso = AcceptingCycles::new(&product.graph, &mark_sets).lasso(&condition, meter).await?;
    Ok(lasso.map_or(Finding::Included, |lasso| {
        Finding::Refuted(LassoWord::along(&lasso, |letter| letters.spell(letter)))
    }))
}
