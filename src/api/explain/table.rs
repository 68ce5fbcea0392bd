//! The steps of a counterexample as a table of text.

use std::fmt::Write;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::steps::{Row, Steps};
use crate::support::id::Id;
use crate::support::intern::Interner;

/// Narrower than this, a table has no room for a heading and one step.
const NARROWEST: usize = 24;
const GAP: usize = 2;

/// A heading, and a cell for each step.
type Line = (String, Vec<String>);

fn lines(steps: &Steps, heading: fn(&Row) -> &String) -> Vec<Line> {
    let marker = |step| if step < steps.cycle_start { "" } else { "*" }.to_owned();
    let mut lines = vec![
        ("step".to_owned(), (0..steps.len).map(|step| step.to_string()).collect()),
        ("cycle".to_owned(), (0..steps.len).map(marker).collect()),
    ];
    lines.extend(steps.rows.iter().map(|row| (heading(row).clone(), row.cells.clone())));
    lines
}

/// The table in blocks of as many steps as fit into `width`, each with a blank line after it. A block with a single
/// step may be wider.
pub(super) fn wrapped(steps: &Steps, width: usize) -> String {
    blocks(
        &lines(steps, |row| row.short_heading.as_ref().unwrap_or(&row.heading)),
        steps.len,
        width,
        |text| text.chars().count(),
    )
}

/// Like `wrapped`, but no line exceeds the width. A heading or cell that is too long is cut short, and written out in a
/// footnote.
pub(super) fn fitted(steps: &Steps, width: usize) -> String {
    let (mut lines, width) = (lines(steps, |row| &row.heading), width.max(NARROWEST));
    let mut footnotes = Interner::<u32, String>::default();
    let widest_cell = lines.iter().flat_map(|(_, cells)| cells).map(|cell| cell.width()).max().unwrap_or(0);
    let for_headings = width - GAP - widest_cell.min(width / 2);
    for (heading, _) in &mut lines {
        shorten(heading, for_headings.min(width * 3 / 5), &mut footnotes);
    }
    let indent = lines.iter().map(|(heading, _)| heading.width()).max().unwrap_or(0);
    for cell in lines.iter_mut().flat_map(|(_, cells)| cells) {
        shorten(cell, width - GAP - indent, &mut footnotes);
    }
    let mut text = blocks(&lines, steps.len, width, UnicodeWidthStr::width);
    for (number, whole) in footnotes.values().entries() {
        text += &folded(&format!("[{}] {whole}", number + 1), width);
    }
    text + if footnotes.len() > 0 { "\n" } else { "" }
}

fn shorten(text: &mut String, width: usize, footnotes: &mut Interner<u32, String>) {
    if text.width() > width {
        let mark = format!("...[{}]", footnotes.intern(text.clone()).number() + 1);
        *text = start_of(text, width.saturating_sub(mark.len())).to_owned() + &mark;
    }
}

/// The longest prefix of `text` that takes at most `width` columns.
pub(super) fn start_of(text: &str, width: usize) -> &str {
    let mut used = 0;
    let is_past = |&(_, character): &(usize, char)| {
        used += character.width().unwrap_or(0);
        used > width
    };
    &text[..text.char_indices().find(is_past).map_or(text.len(), |(at, _)| at)]
}

/// Breaks `text` into lines of at most `width` columns, after a blank where possible.
pub(super) fn folded(mut text: &str, width: usize) -> String {
    let mut lines = String::new();
    while !text.is_empty() {
        let fitting = start_of(text, width);
        let len = fitting
            .rfind(' ')
            .filter(|_| fitting.len() < text.len())
            .map_or(fitting.len(), |blank| blank + 1);
        _ = writeln!(lines, "{}", text[..len].trim_end());
        text = &text[len..];
    }
    lines
}

fn blocks(lines: &[Line], steps: usize, width: usize, width_of: fn(&str) -> usize) -> String {
    let padded = |text: &str, width: usize| text.to_owned() + &" ".repeat(width - width_of(text));
    let indent = lines.iter().map(|(heading, _)| width_of(heading)).max().unwrap_or(0);
    let column = |step: usize| lines.iter().map(|(_, cells)| width_of(&cells[step])).max().unwrap_or(0);
    let columns: Vec<usize> = (0..steps).map(column).collect();
    let (mut text, mut first) = (String::new(), 0);
    while first < steps {
        let mut used = indent;
        let fits = |&step: &usize| {
            used += GAP + columns[step];
            used <= width || step == first
        };
        let block = first..first + (first..steps).take_while(fits).count();
        for (heading, cells) in lines {
            let mut line = padded(heading, indent);
            for step in block.clone() {
                line += &(" ".repeat(GAP) + &padded(&cells[step], columns[step]));
            }
            _ = writeln!(text, "{}", line.trim_end());
        }
        text += "\n";
        first = block.end;
    }
    text
}
