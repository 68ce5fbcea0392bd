//! Tells the comments of formulas from their code, by the rules of a language.
//!
//! A comment is blanked out and not cut out, so that every other character keeps its line and column.

use super::language::{Comment, End, Language, plain_word_at};
use super::promela;
use crate::format::scanner::{character_len, wide_blank_len};
use crate::support::error::Error;

/// What a text starts with.
pub(super) enum Lexeme {
    /// With its length in bytes.
    Blank(usize),
    Comment(Comment),
    /// A word, a string, or a part of an operator, with its length in bytes.
    Code(usize),
    UnclosedString,
}

/// A comment whose end has not come yet.
#[derive(Clone, Copy)]
pub(super) struct OpenComment {
    end: End,
    /// The line and column of its opening.
    start: (usize, usize),
    /// The `/*` that are open, if it nests.
    depth: usize,
    /// Whether a `*/` has closed an inner comment. That ends the whole one in Promela.
    has_ended_in_promela: bool,
    /// Whether its last line ended in `*\`, which C's preprocessor joins with a `/` on the next.
    has_half_an_end: bool,
}

/// How far a text belongs to an open comment.
pub(super) enum Extent {
    /// The comment ends after this many bytes.
    Until(usize),
    /// It goes on after the text.
    All,
    /// It would hide an `ltl` block that Spin reads, which starts at this byte.
    HidesPromela(usize),
}

/// The length of the string that a text starts with, unless it has no end. `\` escapes any byte in double quotes.
pub(in crate::format) fn string_len(text: &[u8]) -> Option<usize> {
    let mut len = 1;
    loop {
        len += match (text[0], *text.get(len)?) {
            (quote, byte) if byte == quote => return Some(len + 1),
            (b'"', b'\\') => 2,
            (b'\'', b'\n' | b'\r') => return None,
            _ => 1,
        };
    }
}

/// Classifies the start of `text`, which must not be empty.
pub(super) fn lexeme_at(text: &[u8], language: &Language) -> Lexeme {
    let starts_with = |sign: &str| text.starts_with(sign.as_bytes());
    if let len @ 1.. = language.word_at(text).len() {
        Lexeme::Code(len)
    } else if text[0].is_ascii_whitespace() {
        Lexeme::Blank(1)
    } else if let Some(len) = wide_blank_len(text) {
        Lexeme::Blank(len)
    } else if let Some(sign) = language.signs_like_comments.iter().find(|sign| starts_with(sign)) {
        Lexeme::Code(sign.len())
    } else if let Some(&comment) = language.comments.iter().find(|comment| starts_with(comment.opening)) {
        Lexeme::Comment(comment)
    } else if matches!(text[0], b'"' | b'\'') {
        string_len(text).map_or(Lexeme::UnclosedString, Lexeme::Code)
    } else {
        Lexeme::Code(character_len(text))
    }
}

/// The length of the comment, or else of the token, that a text starts with. `None` if that has no end.
pub(in crate::format) fn lexeme_len(text: &[u8], language: &Language) -> Option<usize> {
    match lexeme_at(text, language) {
        Lexeme::Blank(len) | Lexeme::Code(len) => Some(len),
        Lexeme::UnclosedString => None,
        Lexeme::Comment(comment) => {
            match OpenComment::new(comment, (1, 1)).extent(&text[comment.opening.len()..]) {
                Extent::Until(len) => Some(comment.opening.len() + len),
                Extent::All | Extent::HidesPromela(_) => None,
            }
        }
    }
}

/// Appends one blank for each character, and keeps the line ends.
pub(super) fn push_blanked(text: &[u8], clean: &mut Vec<u8>) {
    let starts = text.iter().enumerate().filter(|&(at, &byte)| at == 0 || byte & 0xc0 != 0x80);
    clean.extend(starts.map(|(_, &byte)| if matches!(byte, b'\n' | b'\r') { byte } else { b' ' }));
}

pub(super) fn line_len(text: &[u8]) -> usize {
    memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())
}

impl OpenComment {
    pub(super) fn new(comment: Comment, start: (usize, usize)) -> Self {
        Self { end: comment.end, start, depth: 1, has_ended_in_promela: false, has_half_an_end: false }
    }

    /// Reads on in the next text. Where a `\` can continue the comment, that text is one line.
    pub(super) fn extent(&mut self, text: &[u8]) -> Extent {
        match self.end {
            End::UncontinuedLine if text.trim_ascii_end().ends_with(b"\\") => Extent::All,
            End::Line | End::UncontinuedLine => Extent::Until(line_len(text)),
            End::Sign("*/") if self.has_half_an_end && text.starts_with(b"/") => Extent::Until(1),
            End::Sign(sign) => {
                self.has_half_an_end = text.trim_ascii_end().ends_with(b"*\\");
                memchr::memmem::find(text, sign.as_bytes())
                    .map_or(Extent::All, |at| Extent::Until(at + sign.len()))
            }
            End::Nested => self.nested_extent(text),
        }
    }

    fn nested_extent(&mut self, text: &[u8]) -> Extent {
        let mut at = 0;
        while self.depth > 0 {
            at += match &text[at..] {
                [] => return Extent::All,
                [b'/', b'*', ..] => {
                    self.depth += 1;
                    2
                }
                [b'*', b'/', ..] => {
                    self.depth -= 1;
                    self.has_ended_in_promela = true;
                    2
                }
                rest if self.has_ended_in_promela && starts_promela(rest) => return Extent::HidesPromela(at),
                rest => plain_word_at(rest).len().max(1),
            };
        }
        Extent::Until(at)
    }

    /// The error if the file ends here. The end of the file also ends a line.
    pub(super) fn unclosed(&self) -> Option<Error> {
        let cause = match self.end {
            End::Line | End::UncontinuedLine => return None,
            End::Sign(_) => "this starts a comment that has no end",
            End::Nested => "this starts a comment that has no end; comments nest",
        };
        Some(Error::syntax(cause).at(self.start))
    }
}

/// Whether a text starts with an `ltl` block, or with `ltl` and at most a name, so that the `{` may be on a later line.
pub(super) fn starts_promela(text: &[u8]) -> bool {
    let after_keyword = || text[promela::KEYWORD.len()..].trim_ascii();
    plain_word_at(text) == promela::KEYWORD
        && (promela::head(text).is_some() || plain_word_at(after_keyword()) == after_keyword())
}
