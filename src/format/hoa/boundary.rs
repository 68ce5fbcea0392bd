//! Finds where the text of a HOA automaton ends, so that a stream can be cut into automata before they are parsed.
//!
//! It tracks only names, strings and comments, and so also works on text that has a syntax error.

use crate::format::scanner::is_name_byte;

const END: &str = "--END--";
pub(crate) const ABORT: &str = "--ABORT--";

#[derive(Clone, Copy, Default, PartialEq)]
enum Inside {
    #[default]
    Nothing,
    /// An identifier or an alias that began at this offset. Names may contain `-`, so an `--END--` here is part of the
    /// name.
    Name(usize),
    /// A string that this quote ends.
    String(u8),
    /// Comments, nested to this depth.
    Comments(usize),
}

/// A resumable search: when more text has arrived, `find` continues where it stopped.
#[derive(Default)]
pub(crate) struct BoundaryFinder {
    at: usize,
    inside: Inside,
    /// Whether we are in the `VAR_MAP:` line that Pecan writes before the header, where single quotes also delimit
    /// strings.
    is_in_variable_map: bool,
    /// How many times `HOA:` has occurred.
    headers: usize,
}

impl BoundaryFinder {
    /// The length of the text up to and including `--END--` or `--ABORT--`, if it has one so far.
    pub(crate) fn find(&mut self, text: &[u8]) -> Option<usize> {
        // Stop when fewer bytes are left than `--END--` has. No end marker fits in them, and so a two-byte token such
        // as `/*` is never seen in halves.
        while let Some(rest) = text.get(self.at..).filter(|rest| rest.len() >= END.len()) {
            let (inside, len) = match (self.inside, rest) {
                (Inside::Name(_), [byte, ..]) if is_name_byte(*byte) => (self.inside, 1),
                (Inside::Name(start), [byte, ..]) => {
                    self.headers += usize::from(*byte == b':' && &text[start..self.at] == b"HOA");
                    self.is_in_variable_map |= *byte == b':' && &text[start..self.at] == b"VAR_MAP";
                    (Inside::Nothing, 0)
                }
                (Inside::String(_), [b'\\', ..]) => (self.inside, 2),
                (Inside::String(quote), [byte, ..]) if *byte == quote => (Inside::Nothing, 1),
                (Inside::Comments(1), [b'*', b'/', ..]) => (Inside::Nothing, 2),
                (Inside::Comments(depth), [b'*', b'/', ..]) => (Inside::Comments(depth - 1), 2),
                (Inside::Comments(depth), [b'/', b'*', ..]) => (Inside::Comments(depth + 1), 2),
                (Inside::Nothing, [b'/', b'*', ..]) => (Inside::Comments(1), 2),
                (Inside::Nothing, [b'"', ..]) => (Inside::String(b'"'), 1),
                (Inside::Nothing, [b'\'', ..]) if self.is_in_variable_map => (Inside::String(b'\''), 1),
                (Inside::Nothing, [b'}', ..]) => {
                    self.is_in_variable_map = false;
                    (Inside::Nothing, 1)
                }
                (Inside::Nothing, [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'@', ..]) => {
                    (Inside::Name(self.at), 1)
                }
                (Inside::Nothing, [b'-', ..]) => match rest {
                    _ if rest.starts_with(END.as_bytes()) => return Some(self.at + END.len()),
                    _ if rest.starts_with(ABORT.as_bytes()) => return Some(self.at + ABORT.len()),
                    _ if ABORT.as_bytes().starts_with(rest) => return None,
                    _ if rest.starts_with(b"--BODY--") => (Inside::Nothing, "--BODY--".len()),
                    _ if b"--BODY--".starts_with(rest) => return None,
                    _ => (Inside::Nothing, 1),
                },
                _ => (self.inside, 1),
            };
            (self.inside, self.at) = (inside, self.at + len);
        }
        None
    }

    /// The length of the aborted automaton that the text starts with, if it does.
    ///
    /// A truncated automaton that is followed by an aborted one does not count: the `--ABORT--` belongs to the second.
    pub(crate) fn aborted_len(text: &[u8]) -> Option<usize> {
        let mut finder = Self::default();
        finder.find(text).filter(|&len| text[..len].ends_with(ABORT.as_bytes()) && finder.headers <= 1)
    }
}
