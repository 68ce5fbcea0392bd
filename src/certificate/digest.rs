//! Binds a certificate to an automaton. Soundness does not rest on this; a clear message does.

use sha2::{Digest, Sha256};

use crate::automaton::Automaton;

/// SHA-256 of the alphabet, the acceptance and the graph. Layout, comments and state names do not count.
pub(super) fn digest(automaton: &Automaton) -> String {
    let mut bytes = Vec::new();
    let mut list = |numbers: &mut dyn Iterator<Item = u32>| {
        numbers.chain([u32::MAX]).for_each(|number| bytes.extend(number.to_le_bytes()));
    };
    let texts = automaton.alphabet().iter().cloned().chain([automaton.acceptance.to_string()]);
    texts.for_each(|text| list(&mut text.chars().map(u32::from)));
    list(&mut automaton.graph.initial.iter().copied());
    for row in automaton.graph.rows.iter() {
        list(&mut row.iter().flat_map(|edge| [edge.label, edge.target, edge.marks]));
    }
    for numbers in automaton.mark_sets.iter().chain(automaton.conjunctions.iter()) {
        list(&mut numbers.iter().copied());
    }
    for guard in automaton.vocabulary.guards.iter().flat_map(|guards| guards.all()) {
        let nodes = crate::logic::guard::nodes(guard).flat_map(|n| [n.proposition, n.links[0], n.links[1]]);
        list(&mut nodes.chain([guard.size() as u32]));
    }
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
