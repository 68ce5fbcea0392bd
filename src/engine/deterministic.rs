//! Inclusion in a deterministic B of any acceptance: a product, and one emptiness check.
//!
//! B has at most one run on a word, so it rejects iff that run dies or meets the negated condition. This
//! needs no normalisation, which for Streett-like conditions is exponential.

use super::Counterexample;
use crate::alphabet::Pair;
use crate::alphabet::letters::{Extreme, Letters};
use crate::automaton::Automaton;
use crate::automaton::accepting::AcceptingCycles;
use crate::logic::acceptance::{Atom, Formula, Term};
use crate::support::NONE;
use crate::support::budget::Meter;
use crate::support::error::{Error, Result};
use crate::support::graph::{Edge, Graph};
use crate::support::intern::{Interner, Lists};

/// `pair.right` is the graph of `right` as it was read, so its marks index `right.mark_sets`.
pub(crate) fn decide(pair: &Pair, right: &Automaton, meter: &mut Meter) -> Result<Option<Counterexample>> {
    let (left, graph) = (&pair.left.graph, &pair.right.graph);
    let (mut letters, mut minimal) = (Letters::new(&pair.labels), Vec::new());
    let (mut product, mut nodes) = (Graph::default(), Interner::default());
    let start = graph.initial.first().copied().unwrap_or(NONE);
    product.initial.extend(left.initial.iter().map(|&p| nodes.intern((p, start))));
    while let Some(&(p, q)) = nodes.values().get(product.len()) {
        if q == NONE {
            let node = product.len() as u32;
            (product.len()..nodes.len()).for_each(|_| _ = product.rows.close());
            let path = match product.initial.contains(&node) {
                true => Some(Vec::new()),
                false => product.shortest_path(&product.initial, |_| true, |edge| edge.target == node),
            };
            let path = path.ok_or_else(|| Error::internal("a node of the product is unreachable"))?;
            let stem = path.iter().map(|(_, edge)| letters.spell(edge.label)).collect();
            return Counterexample::after_stuck(stem, left, p, &letters).map(Some);
        }
        for edge in left.out(p) {
            minimal.clear();
            letters.extreme(
                Extreme::Minimal,
                edge.label,
                graph.out(q).iter().map(|e| e.label),
                &mut minimal,
                meter,
            )?;
            for &letter in &minimal {
                let answer = graph.out(q).iter().find(|answer| letters.enables(letter, answer.label));
                let (target, marks) = answer.map_or((NONE, 0), |answer| (answer.target, answer.marks));
                let target = nodes.intern((edge.target, target));
                product.rows.push_item(Edge { target, marks: 2 * marks + edge.marks, label: letter });
            }
        }
        product.rows.close();
    }
    // Each of B's sets of marks comes twice: as it is, and with one more mark that says that A accepts.
    let (mut mark_sets, left_accepts) = (Lists::default(), right.mark_count);
    for marks in right.mark_sets.iter() {
        mark_sets.push(marks);
        mark_sets.push(&[marks, &[left_accepts]].concat());
    }
    let left_accepts = Formula::leaf(Term::Inf(Atom { mark: left_accepts, negated: false }));
    let condition = Formula::all(vec![left_accepts, right.acceptance.negated()]);
    let lasso = AcceptingCycles::lasso(&product, &mark_sets, &condition, meter)?;
    Ok(lasso.map(|lasso| Counterexample::along(&lasso, |letter| letters.spell(letter))))
}
