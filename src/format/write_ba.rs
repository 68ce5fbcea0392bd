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
    if graph.initial.is_empty() {
        // Without an accepting line all states accept, so an unreachable state is named.
        return Ok(format!(
            "[0]\n{},[0]->[0]\n{0},[1]->[1]\n[1]\n",
            names.first().map_or("c0", String::as_str)
        ));
    }
    let all_marked: Vec<bool> = graph.rows.iter().map(|row| row.iter().all(|edge| edge.marks != 0)).collect();
    // A state, or `NONE` for all initial states as one, and whether it accepts.
    let mut states = Interner::default();
    states.intern(if let [only] = graph.initial[..] {
        (only, all_marked[only as usize])
    } else {
        (NONE, false)
    });
    let (mut text, mut source) = ("[0]\n".to_owned(), 0);
    while let Some(&(state, _)) = states.values().get(source) {
        for &state in if state == NONE { &graph.initial } else { std::slice::from_ref(&state) } {
            for edge in graph.out(state) {
                let accepts =
                    all_marked[edge.target as usize] || edge.marks != 0 && !all_marked[state as usize];
                let target = states.intern((edge.target, accepts));
                meter.tick(16 * letters(edge.label).len())?;
                for &letter in letters(edge.label) {
                    _ = writeln!(text, "{},[{source}]->[{target}]", names[letter as usize]);
                }
            }
        }
        if text.len() > limits::TEXT_BYTES {
            return Err(Error::too_large("bytes in one automaton", limits::TEXT_BYTES));
        }
        source += 1;
    }
    for (number, _) in states.values().iter().enumerate().filter(|(_, state)| state.1) {
        _ = writeln!(text, "[{number}]");
    }
    Ok(text)
}
