//! A counterexample as rows with a cell for each step, which `table` prints and `timing` draws.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// Its cells are `0` and `1`.
    Proposition,
    /// Its cells are `0` and `1`, as for a proposition.
    Subformula,
    /// The bits of a variable, or a letter.
    Value,
    States,
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) heading: String,
    /// A shortened heading, for the table layout that has no footnotes to hold a long one.
    pub(super) short_heading: Option<String>,
    pub(super) cells: Vec<String>,
    pub(super) kind: Kind,
}

#[derive(Clone, Debug)]
pub(super) struct Steps {
    pub(super) rows: Vec<Row>,
    pub(super) len: usize,
    pub(super) cycle_start: usize,
    /// The step at which the rejecting formula fails, or at which the rejecting automaton has no edge to take.
    pub(super) failing_step: Option<usize>,
}

impl Row {
    pub(super) fn new(heading: &str, kind: Kind, cells: impl IntoIterator<Item = String>) -> Self {
        Self {
            heading: printable(heading),
            short_heading: None,
            cells: cells.into_iter().map(|cell| printable(&cell)).collect(),
            kind,
        }
    }
}

/// The text, with escapes for the characters that a terminal or XML cannot show.
pub(super) fn printable(text: &str) -> String {
    let is_hidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.chars().map(|c| if is_hidden(c) { c.escape_debug().to_string() } else { c.to_string() }).collect()
}
