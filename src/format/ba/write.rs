//! Writes a Büchi automaton as .ba.
//!
//! Tools differ on the format's corner cases, so the output keeps to what they all agree on: one line for the initial
//! state, the transitions, and a line for each accepting state.

use std::fmt::Write;

use crate::graph::explore::Explored;
use crate::graph::{Graph, MarkMask, StateId};
use crate::model::guard::Proposition;
use crate::support::error::{Error, Result};
use crate::support::limits;
use crate::support::meter::{Meter, cost};
use crate::support::step::finish;
use crate::support::table::Table;

/// A state of the file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Written {
    /// The state that it copies, or `None` for all initial states as one.
    state: Option<StateId>,
    accepts: bool,
}

/// The .ba text of `graph`, which must be trimmed and have one mark. `letters` gives a label's letters, as indices into
/// `names`.
pub(crate) fn write_ba<L: Copy, Letters: Iterator<Item = Proposition>>(
    graph: &Graph<L, MarkMask>,
    letters: impl Fn(L) -> Letters,
    names: &Table<Proposition, String>,
    meter: &mut Meter,
) -> Result<String> {
    let written = with_accepting_states(graph, meter)?;
    let (mut text, mut is_used) = ("[0]\n".to_owned(), Table::filled(names.len(), false));
    for (source, edge) in written.graph.sourced_edges() {
        for letter in letters(edge.label) {
            meter.tick(cost::TEXT_ITEM)?;
            is_used[letter] = true;
            _ = writeln!(text, "{},[{source}]->[{}]", names[letter], edge.target);
        }
        if text.len() > limits::TEXT_BYTES {
            return Err(Error::too_large("bytes in one automaton", limits::TEXT_BYTES));
        }
    }
    // The alphabet is what the transitions read, so a state that no run reaches keeps the other letters.
    let unreached = written.graph.len();
    for (_, name) in names.entries().filter(|&(letter, _)| !is_used[letter]) {
        _ = writeln!(text, "{name},[{unreached}]->[{unreached}]");
    }
    if graph.initial.is_empty() {
        // Without an accepting line, every state would accept.
        _ = writeln!(text, "[{unreached}]");
    }
    for (state, _) in written.states.values().entries().filter(|(_, state)| state.accepts) {
        _ = writeln!(text, "[{state}]");
    }
    Ok(text)
}

/// The format has accepting states, not edges. A state accepts if all its edges are marked. Any other
/// marked edge leads to an accepting twin of its target.
fn with_accepting_states<L: Copy>(
    graph: &Graph<L, MarkMask>,
    meter: &mut Meter,
) -> Result<Explored<Written, L, ()>> {
    let all_marked: Table<StateId, bool> =
        graph.rows.iter().map(|row| row.iter().all(|edge| !edge.marks.is_empty())).collect();
    let start = match graph.initial[..] {
        [only] => Written { state: Some(only), accepts: all_marked[only] },
        _ => Written { state: None, accepts: false },
    };
    finish(Explored::new([start]).complete(meter, |source, written, _| {
        for &state in source.state.as_ref().map_or(&graph.initial[..], std::slice::from_ref) {
            for edge in graph.out(state) {
                let accepts = all_marked[edge.target] || !edge.marks.is_empty() && !all_marked[state];
                written.add(edge.marked(()).to(Written { state: Some(edge.target), accepts }));
            }
        }
        Ok(())
    }))
}
