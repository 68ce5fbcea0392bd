//! Inclusion in a weak B: the product of A with B's breakpoint construction, and one emptiness check.
//!
//! A run of a weak automaton accepts iff from some point on all its edges are marked. So B rejects a word
//! iff, however often we start following the runs that stay on marked edges, they all die.

use super::Counterexample;
use super::targets::Targets;
use crate::alphabet::Pair;
use crate::alphabet::letters::Extreme;
use crate::normalize::Buchi;
use crate::support::budget::Meter;
use crate::support::cycles::{Components, Lasso};
use crate::support::error::{Error, Result};
use crate::support::graph::{Edge, Graph};
use crate::support::intern::Interner;
use crate::support::sets::EMPTY;

/// Beyond this the product is left to the antichains, which need far less memory.
const MOST_EDGES: usize = 1 << 22;
const LEFT_ACCEPTS: u32 = 1;
const BREAKPOINT: u32 = 2;

/// Whether the inner edges of each SCC all have every mark, or all have none.
pub(crate) fn is_weak(right: &Buchi) -> bool {
    let components = Components::new(&right.graph);
    let accepting = components.accepting(&right.graph, right.all_marks());
    let mut inner = right.graph.sourced_edges().filter(|(source, edge)| components.is_inner(*source, edge));
    inner.all(|(source, edge)| {
        edge.marks == if accepting[components.of(source) as usize] { right.all_marks() } else { 0 }
    })
}

pub(crate) fn decide(pair: &Pair, meter: &mut Meter) -> Result<Option<Counterexample>> {
    let (left, mut targets) = (&pair.left.graph, Targets::new(pair, None, &[]));
    // A node is a state of A, the states of B, and those of them that are being followed.
    let (mut product, mut nodes, mut letters) = (Graph::default(), Interner::default(), Vec::new());
    let start = targets.of(pair.right.graph.initial.iter().copied());
    product.initial.extend(left.initial.iter().map(|&state| nodes.intern((state, start, EMPTY))));
    while let Some(&(state, reached, followed)) = nodes.values().get(product.len()) {
        let (followed, breakpoint) = if followed == EMPTY { (reached, BREAKPOINT) } else { (followed, 0) };
        let mut tests = None;
        for edge in left.out(state) {
            let tests =
                |targets: &mut Targets| *tests.get_or_insert_with(|| targets.tests([reached].into_iter()));
            targets.letters_to_try(Extreme::Minimal, edge.label, tests, &mut letters, meter)?;
            for &letter in &letters {
                let next =
                    (edge.target, targets.post(reached, letter), targets.marked_post(followed, letter, 0));
                let marks = edge.marks * LEFT_ACCEPTS + breakpoint;
                product.rows.push_item(Edge { target: nodes.intern(next), marks, label: letter });
            }
            meter.tick(std::mem::take(&mut targets.work) + 24 * letters.len())?;
        }
        product.rows.close();
        if product.edges().len() > MOST_EDGES {
            return Err(Error::too_large("edges in the breakpoint product", MOST_EDGES));
        }
    }
    let lasso = Lasso::accepting(&product, &product.initial, LEFT_ACCEPTS | BREAKPOINT);
    Ok(lasso.map(|lasso| Counterexample::along(&lasso, |letter| targets.letters.spell(letter))))
}
