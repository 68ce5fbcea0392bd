//! Reads the .ba format of RABIT and FORKLIFT in one pass. `docs/formats.md` gives our reading of it.

use std::borrow::Cow;

use crate::format::scanner::Scanner;
use crate::graph::{Edge, Graph, MarkMask, StateId};
use crate::model::Explicit;
use crate::model::state_names::{NameId, StateNames, decode};
use crate::model::vocabulary::{GuardId, Vocabulary};
use crate::support::error::{Error, Result};
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::lists::Lists;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// Numbers names in the order of first sight. Looking them up is most of the reading.
#[derive(Default)]
struct Names {
    texts: Lists<NameId, u8>,
    /// Names of up to eight bytes, packed into an integer. The packing is injective because no name has a zero byte.
    short: Map<u64, NameId>,
    long: Map<Box<[u8]>, NameId>,
}

impl Names {
    #[inline]
    fn intern<I: Id>(&mut self, name: &[u8]) -> I {
        I::from_number(self.name_id(name).number())
    }

    #[inline]
    fn name_id(&mut self, name: &[u8]) -> NameId {
        if name.len() <= 8 {
            let key = match name.first_chunk().zip(name.last_chunk()) {
                Some((&first, &last)) => {
                    u64::from(u32::from_le_bytes(first))
                        | u64::from(u32::from_le_bytes(last)) << (8 * (name.len() - 4))
                }
                None => name.iter().rev().fold(0, |key, &byte| key << 8 | u64::from(byte)),
            };
            return *self.short.entry(key).or_insert_with(|| self.texts.push(name));
        }
        let known = self.long.get(name).copied();
        known.unwrap_or_else(|| *self.long.entry(name.into()).or_insert(self.texts.push(name)))
    }
}

#[derive(Default)]
struct Reader<'a> {
    states: Names,
    letters: Names,
    edges: Vec<(StateId, Edge<GuardId, MarkMask>)>,
    /// Lines that name a state, and where they stand.
    state_lines: Vec<(&'a [u8], usize)>,
    /// How many of the `state_lines` come before the first transition, and so name initial states.
    initial_lines: usize,
}

/// The byte offsets of a line's start and of its punctuation.
#[derive(Default)]
struct Line {
    start: usize,
    /// The first comma, if it comes before any arrow.
    comma: Option<usize>,
    arrow: usize,
    arrows: usize,
}

/// Reads all of the scanner's text as .ba. `is_certain` says that the file is known to be .ba, in which case a text
/// with no transitions may name its states without brackets.
pub(crate) fn read_ba(scanner: &mut Scanner, is_certain: bool, meter: &mut Meter) -> Result<Explicit> {
    let text = scanner.text;
    scanner.at = text.len();
    if let Some(at) = memchr::memchr(0, text) {
        return Err(scanner.error(at, "a zero byte: this is neither HOA nor .ba text"));
    }
    let has_bare_returns = memchr::memchr_iter(b'\r', text).any(|at| text.get(at + 1) != Some(&b'\n'));
    let with_newlines =
        |text: &[u8]| text.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }).collect();
    let text: Cow<[u8]> =
        if has_bare_returns { Cow::Owned(with_newlines(text)) } else { Cow::Borrowed(text) };
    let (mut reader, mut line) = (Reader::default(), Line::default());
    // One vectorised scan finds all punctuation. Scans of each short field would mostly mispredict.
    for at in memchr::memchr3_iter(b'\n', b',', b'>', &text).chain([text.len()]) {
        match text.get(at) {
            Some(b',') if line.arrows == 0 => _ = line.comma.get_or_insert(at),
            Some(b'>') if text[..at].ends_with(b"-") => (line.arrow, line.arrows) = (at - 1, line.arrows + 1),
            Some(b',' | b'>') => {}
            _ => {
                meter.tick(cost::TEXT_ITEM)?;
                reader.read_line(&text[..at], &line).map_err(|cause| scanner.error(line.start, cause))?;
                line = Line { start: at + 1, ..Line::default() };
            }
        }
    }
    reader.finish(scanner, is_certain)
}

#[inline]
fn trimmed(text: &[u8]) -> &[u8] {
    let text = text.trim_ascii();
    match (text.first(), text.last()) {
        (Some(0x80..), _) | (_, Some(0x80..)) => trimmed_of_wide_spaces(text),
        _ => text,
    }
}

/// Trims white space outside ASCII. Otherwise a stray no-break space would turn one state into two.
#[cold]
fn trimmed_of_wide_spaces(text: &[u8]) -> &[u8] {
    let is_blank = |c: char| c.is_whitespace() || c == '\u{feff}';
    str::from_utf8(text).map_or_else(
        |_| {
            let is_solid = |&byte: &u8| !is_blank(char::from(byte));
            &text[text.iter().position(is_solid).unwrap_or(0)
                ..text.iter().rposition(is_solid).map_or(0, |last| last + 1)]
        },
        |text| text.trim_matches(is_blank).as_bytes(),
    )
}

fn is_bracketed(name: &[u8]) -> bool {
    name.starts_with(b"[") && name.ends_with(b"]")
}

/// A line with blanks or commas is more likely prose or a broken transition than the name of a state.
fn is_one_word(name: &[u8]) -> bool {
    !name.iter().any(|byte| byte.is_ascii_whitespace() || *byte == b',')
}

/// Whether a name looks like a damaged `[state]`, as results from a comment after it or from a comma in the letter.
fn is_half_bracketed(name: &[u8]) -> bool {
    !is_bracketed(name) && (name.starts_with(b"[") || name.ends_with(b"]") && name.contains(&b','))
}

impl<'a> Reader<'a> {
    /// `text` ends where the line does.
    #[inline]
    fn read_line(&mut self, text: &'a [u8], line: &Line) -> std::result::Result<(), &'static str> {
        let whole = trimmed(&text[line.start..]);
        if whole.first().is_none_or(|&first| first == b'%') {
            return Ok(());
        } else if line.arrows == 0 {
            self.state_lines.push((whole, line.start));
            self.initial_lines += usize::from(self.edges.is_empty());
            return Ok(());
        }
        let comma = line
            .comma
            .ok_or("expected a .ba transition `letter,source->target`, or `HOA:` as the first word")?;
        let (letter, source, target) = (
            trimmed(&text[line.start..comma]),
            trimmed(&text[comma + 1..line.arrow]),
            trimmed(&text[line.arrow + 2..]),
        );
        // A letter in Latin-1 is the same letter in UTF-8.
        let decoded = (!letter.is_ascii()).then(|| decode(letter));
        let letter = decoded.as_ref().map_or(letter, |text| trimmed(text.as_bytes()));
        if letter.is_empty() {
            return Err("this transition's letter is empty");
        } else if letter[0] == b'%' {
            return Err("a letter cannot start with `%`");
        } else if source.is_empty() || target.is_empty() {
            return Err("this transition's source or target is empty");
        } else if line.arrows > 1 {
            return Err("this line has `->` twice, so its states cannot be told apart");
        }
        let source = self.states.intern(source);
        let label = self.letters.intern(letter);
        self.edges.push((source, Edge { target: self.states.intern(target), marks: MarkMask::NONE, label }));
        Ok(())
    }

    fn finish(mut self, scanner: &Scanner, is_certain: bool) -> Result<Explicit> {
        let in_transitions = self.states.texts.len();
        let mut named = Vec::with_capacity(self.state_lines.len());
        for &(name, at) in &self.state_lines {
            let state: StateId = self.states.intern(name);
            // Any line of text could name a state. So a state that occurs in no transition is checked further, unless
            // it has the usual form `[name]`.
            if state.index() >= in_transitions
                && (!is_bracketed(name) || memchr::memmem::find(name, b"],[").is_some())
            {
                if self.edges.is_empty() && !(is_certain && is_one_word(name)) {
                    return Err(scanner
                        .error(at, "neither HOA, which starts with `HOA:`, nor .ba, which has transitions"));
                } else if name.contains(&b',') {
                    return Err(scanner.error(at, "this looks like a transition, but has no `->`"));
                }
            }
            named.push(state);
        }
        if named.is_empty() && self.edges.is_empty() {
            return Err(Error::syntax("the file is empty, but for comments"));
        }
        let (initial, accepting) = named.split_at(if self.edges.is_empty() { 1 } else { self.initial_lines });
        let initial = if initial.is_empty() { vec![self.edges[0].0] } else { initial.to_vec() };
        let mut is_accepting = Table::filled(self.states.texts.len(), accepting.is_empty());
        accepting.iter().for_each(|&state| is_accepting[state] = true);
        self.edges
            .iter_mut()
            .for_each(|(source, edge)| edge.marks = MarkMask::BUCHI.when(is_accepting[*source]));

        let doubt = self.doubt(scanner, &named, in_transitions);
        let graph = Graph::from_edges(self.states.texts.len(), initial, &self.edges);
        let vocabulary = Vocabulary { names: self.letters.texts.iter().map(decode).collect(), guards: None };
        let mut automaton = Explicit::generalized_buchi(vocabulary, &graph, 1);
        automaton.state_names = StateNames::from_texts(self.states.texts);
        automaton.notes.warnings.extend(doubt);
        Ok(automaton)
    }

    /// A warning about the first sign of a typo. Nearly any text is a legal name, so these are not errors.
    fn doubt(&self, scanner: &Scanner, named: &[StateId], in_transitions: usize) -> Option<String> {
        let is_stray = |position: &usize| named[*position].index() >= in_transitions;
        let cannot_start = in_transitions > 0 && (0..self.initial_lines).all(|position| is_stray(&position));
        let is_doubtful = |position: &usize| {
            in_transitions > 0 && !is_bracketed(self.state_lines[*position].0)
                || cannot_start && *position < self.initial_lines
        };
        if let Some(position) = (0..named.len()).filter(is_stray).find(is_doubtful) {
            return Some(scanner.warning(
                self.state_lines[position].1,
                "this line is read as a state, but no transition has it",
            ));
        }
        let name = self.states.texts.iter().find(|name| is_half_bracketed(name))?;
        let cause = format!("{:?} is read as the name of one state", decode(name));
        Some(scanner.warning(memchr::memmem::find(scanner.text, name)?, &cause))
    }
}
