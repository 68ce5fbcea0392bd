//! A cursor over the bytes of a text, which all parsers use to keep their position and to report lines and columns.
//!
//! Its methods for tokens follow HOA's rules for names, numbers, strings and nested comments. Lassos are read by the
//! same rules.

use crate::model::state_names::decode;
use crate::support::error::{Error, Result};
use crate::support::id::Id;
use crate::support::limits;

pub(super) struct Scanner<'a> {
    pub(super) text: &'a [u8],
    pub(super) at: usize,
    /// The line and column of `text[0]`.
    origin: (usize, usize),
}

/// The line and column that follow `text`, which starts at `origin`.
pub(super) fn position_after(text: &[u8], origin: (usize, usize)) -> (usize, usize) {
    let characters = |line: &[u8]| line.iter().filter(|&&byte| byte & 0xc0 != 0x80).count();
    let line_end = if memchr::memchr(b'\n', text).is_some() { b'\n' } else { b'\r' };
    match memchr::memrchr(line_end, text) {
        Some(last) => {
            (origin.0 + memchr::memchr_iter(line_end, text).count(), 1 + characters(&text[last + 1..]))
        }
        None => (origin.0, origin.1 + characters(text)),
    }
}

/// The length of the blank past ASCII that a text starts with, if it does.
///
/// Text from a PDF or a web page has such spaces, and a byte-order mark stands inside files that were concatenated.
pub(super) fn wide_blank_len(text: &[u8]) -> Option<usize> {
    let start = text[..text.len().min(3)].utf8_chunks().next()?;
    let Some(character) = start.valid().chars().next() else {
        // Latin-1's no-break space, unless it is part of a character of UTF-8.
        return (text[0] == 0xa0).then_some(1);
    };
    let is_blank = character.is_whitespace() || matches!(character, '\u{200b}' | '\u{2060}' | '\u{feff}');
    (is_blank && !character.is_ascii()).then(|| character.len_utf8())
}

/// The length of the character of UTF-8 that a text starts with, or 1 if it starts with none.
pub(super) fn character_len(text: &[u8]) -> usize {
    let start = text[..text.len().min(4)].utf8_chunks().next();
    start.and_then(|start| start.valid().chars().next()).map_or(1, char::len_utf8)
}

pub(super) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.')
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a [u8], origin: (usize, usize)) -> Self {
        Self { text, at: 0, origin }
    }

    /// Whether the cursor is at the very start of the file.
    pub(super) fn is_at_start(&self) -> bool {
        self.at == 0 && self.origin == (1, 1)
    }

    #[inline]
    pub(super) fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    /// Skips blanks and comments, and returns the next byte. An unclosed comment is left in place.
    #[inline]
    pub(super) fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.get(self.at)? {
                b' ' | b'\t'..=b'\r' => self.at += 1,
                byte @ (b'/' | 0x80..) if !self.skip_comment_or_wide_blank() => return Some(byte),
                b'/' | 0x80.. => {}
                byte => return Some(byte),
            }
        }
    }

    #[cold]
    fn skip_comment_or_wide_blank(&mut self) -> bool {
        if let Some(len) = wide_blank_len(self.rest()) {
            self.at += len;
            return true;
        }
        let (mut depth, mut end) = (0, self.at);
        loop {
            match self.text.get(end..end + 2) {
                Some(b"/*") => (depth, end) = (depth + 1, end + 2),
                Some(b"*/") if depth > 0 => (depth, end) = (depth - 1, end + 2),
                Some(_) if depth > 0 => end += 1,
                _ => return false,
            }
            if depth == 0 {
                self.at = end;
                return true;
            }
        }
    }

    /// The byte offset of the next token.
    #[inline]
    pub(super) fn token_start(&mut self) -> usize {
        self.peek();
        self.at
    }

    /// Consumes `token` if it comes next. Always inlined, so that the token is compared as a constant.
    #[inline(always)]
    pub(super) fn eat(&mut self, token: &str) -> bool {
        let found = self.peek() == Some(token.as_bytes()[0]) && self.rest().starts_with(token.as_bytes());
        self.at += if found { token.len() } else { 0 };
        found
    }

    /// Consumes `&` or `|`, or the doubled form `&&` or `||`, which Spot also writes.
    #[inline]
    pub(super) fn eat_operator(&mut self, operator: u8) -> bool {
        let found = self.peek() == Some(operator);
        if found {
            self.at += 1 + usize::from(self.text.get(self.at + 1) == Some(&operator));
        }
        found
    }

    #[inline]
    pub(super) fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    #[inline]
    pub(super) fn at_digit(&mut self) -> bool {
        self.peek().is_some_and(|byte| byte.is_ascii_digit())
    }

    /// `what` names the number, for messages.
    #[inline]
    pub(super) fn number(&mut self, what: &str) -> Result<usize> {
        if !self.at_digit() {
            return Err(self.expected(what));
        }
        let (start, mut value) = (self.at, 0);
        while let Some(digit) = self.text.get(self.at).filter(|byte| byte.is_ascii_digit()) {
            value = usize::saturating_mul(value, 10).saturating_add(usize::from(digit - b'0'));
            if value >= limits::NUMBER.index() {
                return Err(self.number_too_large(start, what));
            }
            self.at += 1;
        }
        Ok(value)
    }

    #[cold]
    fn number_too_large(&self, start: usize, what: &str) -> Error {
        Error::too_large(&format!("for {what}"), limits::NUMBER.index() - 1).at(self.position(start))
    }

    /// The letters, digits, `_`, `-` and `.` that stand right here.
    pub(super) fn name(&mut self) -> &'a [u8] {
        let rest = self.rest();
        let len = rest.iter().position(|&byte| !is_name_byte(byte)).unwrap_or(rest.len());
        self.at += len;
        &rest[..len]
    }

    /// Takes the next token if it is this whole name.
    pub(super) fn eat_name(&mut self, name: &str) -> bool {
        let start = self.token_start();
        let found = self.name() == name.as_bytes();
        self.at = if found { self.at } else { start };
        found
    }

    /// Passes the content of the string that opens here to `fragment`, in slices between the escapes. `\` escapes any
    /// byte.
    #[inline]
    pub(super) fn string_fragments(&mut self, mut fragment: impl FnMut(&[u8])) -> Result<()> {
        let (start, quote) = (self.at, self.text[self.at]);
        let (mut from, mut search) = (start + 1, start + 1);
        while let Some(found) = self.text.get(search..).and_then(|rest| memchr::memchr2(quote, b'\\', rest)) {
            let found = search + found;
            fragment(&self.text[from..found]);
            if self.text[found] == quote {
                self.at = found + 1;
                return Ok(());
            }
            (from, search) = (found + 1, found + 2);
        }
        Err(self.error(start, "this string has no end"))
    }

    /// The string that opens here.
    pub(super) fn string(&mut self) -> Result<String> {
        let mut bytes = Vec::new();
        self.string_fragments(|fragment| bytes.extend_from_slice(fragment))?;
        Ok(decode(&bytes))
    }

    /// The strings in double quotes that come next.
    pub(super) fn strings(&mut self) -> Result<Vec<String>> {
        std::iter::from_fn(|| (self.peek() == Some(b'"')).then(|| self.string())).collect()
    }

    pub(super) fn position(&self, at: usize) -> (usize, usize) {
        position_after(&self.text[..at], self.origin)
    }

    #[cold]
    pub(super) fn error(&self, at: usize, cause: impl Into<String>) -> Error {
        Error::syntax(cause).at(self.position(at))
    }

    /// A warning's text, less the file's name.
    pub(super) fn warning(&self, at: usize, cause: &str) -> String {
        self.error(at, cause).to_string()
    }

    #[cold]
    pub(super) fn expected(&mut self, what: &str) -> Error {
        let start = self.token_start();
        let token: Vec<u8> =
            self.rest().iter().copied().take_while(|b| !b.is_ascii_whitespace()).take(24).collect();
        let found = match &token[..] {
            [] => "the end of the text".to_owned(),
            [b'/', b'*', ..] => "a comment that has no end".to_owned(),
            token => format!("`{}`", String::from_utf8_lossy(token).escape_debug()).replace("\\\"", "\""),
        };
        self.error(start, format!("expected {what}, found {found}"))
    }
}
