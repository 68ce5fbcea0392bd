//! Several marks to one, by a counter that runs only inside accepting SCCs.

use super::{Buchi, check_growth, redirected};
use crate::support::budget::Meter;
use crate::support::cycles::Components;
use crate::support::error::Result;
use crate::support::graph::Graph;
use crate::support::intern::Interner;

/// The automaton with one mark, and the old number of each state.
///
/// A state's level is the mark that it waits for. An edge is accepting when it completes a round.
pub(super) fn degeneralized(buchi: &Buchi, meter: &mut Meter) -> Result<(Buchi, Vec<u32>)> {
    let old = &buchi.graph;
    let components = Components::new(old);
    let needed = needed_marks(buchi, &components);
    let (mut graph, mut states) = (Graph::default(), Interner::default());
    let first_level = |state: u32| needed[components.of(state) as usize].trailing_zeros();
    graph.initial.extend(old.initial.iter().map(|&state| states.intern((state, first_level(state)))));
    while let Some(&(state, level)) = states.values().get(graph.len()) {
        meter.tick(8 * old.out(state).len())?;
        check_growth(graph.edges().len(), old.edges().len())?;
        for &edge in old.out(state) {
            let missing = needed[components.of(state) as usize] & !edge.marks & u32::MAX << level;
            let (level, marks) = match components.is_inner(state, &edge) {
                true if missing != 0 => (missing.trailing_zeros(), 0),
                is_inner => (first_level(edge.target), u32::from(is_inner)),
            };
            graph.rows.push_item(redirected(edge, states.intern((edge.target, level)), marks));
        }
        graph.rows.close();
    }
    Ok((Buchi { graph, mark_count: 1 }, states.values().iter().map(|&(state, _)| state).collect()))
}

/// For each SCC, marks that imply the others on its inner edges. There is always at least one.
fn needed_marks(buchi: &Buchi, components: &Components) -> Vec<u32> {
    let needed = |members: &[u32]| {
        // Each mark implies those that are on all of its edges. One that is on no edge implies all.
        let mut implied = [buchi.all_marks(); 32];
        for &state in members {
            for edge in buchi.graph.out(state).iter().filter(|edge| components.is_inner(state, edge)) {
                let marks = (0..buchi.mark_count).filter(|mark| edge.marks >> mark & 1 == 1);
                marks.for_each(|mark| implied[mark as usize] &= edge.marks);
            }
        }
        (0..buchi.mark_count).fold(buchi.all_marks(), |needed, mark| match needed >> mark & 1 {
            1 => needed & !implied[mark as usize] | 1 << mark,
            _ => needed,
        })
    };
    components.members.iter().map(needed).collect()
}
