//! Writes the .ba that every reader agrees on: one initial line, transitions, and accepting lines.

use std::fmt::Write;

use crate::support::budget::Meter;
use crate::support::error::{Error, Result};
use crate::support::graph::Graph;
use crate::support::intern::Interner;
use crate::support::{NONE, limits};

/// `graph` is trimmed and has one mark. `letters` gives the places in `names` of a label's letters.
///
/// The format has accepting states, not edges. A state accepts if all its edges are marked. Any other
/// marked edge leads to an accepting twin of its target.
pub(crate) fn write_ba<'a>(
    graph: &Graph,
    letters: impl Fn(u32) -> &'a [u32],
    names: &[String],
    meter: &mut Meter,
) -> Result<String> {
    let all_marked: Vec<bool> = graph.rows.iter().map(|row| row.iter().all(|edge| edge.marks != 0)).collect();
    // A state, or `NONE` for all initial states as one, and whether it accepts.
    let mut states = Interner::default();
    states.intern(if let [only] = graph.initial[..] {
        (only, all_marked[only as usize])
    } else {
        (NONE, false)
    });
    let (mut text, mut source, mut is_used) = ("[0]\n".to_owned(), 0, vec![false; names.len()]);
    while let Some(&(state, _)) = states.values().get(source) {
        for &state in if state == NONE { &graph.initial } else { std::slice::from_ref(&state) } {
            for edge in graph.out(state) {
                let accepts =
                    all_marked[edge.target as usize] || edge.marks != 0 && !all_marked[state as usize];
                let target = states.intern((edge.target, accepts));
                meter.tick(16 * letters(edge.label).len())?;
                for &letter in letters(edge.label) {
                    is_used[letter as usize] = true;
                    _ = writeln!(text, "{},[{source}]->[{target}]", names[letter as usize]);
                }
            }
        }
        if text.len() > limits::TEXT_BYTES {
            return Err(Error::too_large("bytes in one automaton", limits::TEXT_BYTES));
        }
        source += 1;
    }
    // The alphabet is what the transitions read, so a state that no run reaches keeps the other letters.
    for (name, _) in names.iter().zip(is_used).filter(|(_, is_used)| !is_used) {
        _ = writeln!(text, "{name},[{source}]->[{source}]");
    }
    if graph.initial.is_empty() {
        // Without an accepting line, every state would accept.
        _ = writeln!(text, "[{source}]");
    }
    for (number, _) in states.values().iter().enumerate().filter(|(_, state)| state.1) {
        _ = writeln!(text, "[{number}]");
    }
    Ok(text)
}
