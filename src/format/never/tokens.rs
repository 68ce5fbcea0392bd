//! The tokens of Promela. Its comments and names are C's, not HOA's.

use crate::format::scanner::{Scanner, character_len, wide_blank_len};
use crate::support::error::{Error, Result};

pub(crate) struct Tokens<'s, 'a> {
    pub(in crate::format) scanner: &'s mut Scanner<'a>,
}

/// The length of the `\` and the line end that a text starts with, if it does. C's preprocessor drops them.
pub(super) fn continuation_len(text: &[u8]) -> Option<usize> {
    let blanks = text.strip_prefix(b"\\")?.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    match text[1 + blanks..] {
        [b'\r', b'\n', ..] => Some(blanks + 3),
        [b'\n' | b'\r', ..] => Some(blanks + 2),
        _ => None,
    }
}

/// The length of the first line, with those that continue it, and without its end.
fn continued_line_len(text: &[u8]) -> usize {
    let mut len = 0;
    while !matches!(text.get(len), None | Some(b'\n' | b'\r')) {
        len += continuation_len(&text[len..]).unwrap_or(1);
    }
    len
}

/// The length of the comment that the text starts with, unless that has no end yet.
pub(in crate::format) fn comment_len(text: &[u8]) -> Option<usize> {
    match text {
        [b'/', b'*', rest @ ..] => memchr::memchr_iter(b'*', rest).find_map(|star| {
            let end = star + 1 + continuation_len(&rest[star + 1..]).unwrap_or(0);
            (rest.get(end) == Some(&b'/')).then_some(end + 3)
        }),
        [b'/', b'/', ..] => Some(continued_line_len(text)).filter(|&len| len < text.len()).map(|len| len + 1),
        // Spin's graphical interfaces save a claim with these two blocks after it.
        [b'#', rest @ ..] if rest.starts_with(b"ifdef NOTES") || rest.starts_with(b"ifdef RESULT") => {
            memchr::memmem::find(rest, b"#endif").map(|end| end + "##endif".len())
        }
        _ => None,
    }
}

/// The length of the name or number that a text starts with.
pub(in crate::format) fn name_len(text: &[u8]) -> usize {
    let mut len = 0;
    loop {
        len += match &text[len..] {
            rest @ [0x80..=0xff, ..] if wide_blank_len(rest).is_none() => character_len(rest),
            [byte, ..] if byte.is_ascii_alphanumeric() || *byte == b'_' => 1,
            _ => return len,
        };
    }
}

impl<'s, 'a> Tokens<'s, 'a> {
    pub(crate) fn new(scanner: &'s mut Scanner<'a>) -> Self {
        Self { scanner }
    }

    /// Skips blanks and comments, and returns the next byte. An unclosed `/*` is left in place.
    pub(crate) fn peek(&mut self) -> Option<u8> {
        loop {
            let rest = self.scanner.rest();
            self.scanner.at += match rest {
                [b' ' | b'\t'..=b'\r', ..] => 1,
                [0x80..=0xff, ..] if let Some(len) = wide_blank_len(rest) => len,
                [b'/', b'/', ..] => comment_len(rest).unwrap_or(rest.len()),
                _ => match comment_len(rest) {
                    Some(len) => len,
                    None => return rest.first().copied(),
                },
            };
        }
    }

    /// The byte offset of the next token.
    pub(crate) fn start(&mut self) -> usize {
        self.peek();
        self.scanner.at
    }

    pub(super) fn is_at(&mut self, token: &str) -> bool {
        self.peek();
        self.scanner.rest().starts_with(token.as_bytes())
    }

    pub(super) fn eat(&mut self, token: &str) -> bool {
        let is_there = self.is_at(token);
        self.scanner.at += if is_there { token.len() } else { 0 };
        is_there
    }

    pub(super) fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// The next name or number, which is left in place. It is empty if something else is next.
    pub(super) fn next_name(&mut self) -> &'a [u8] {
        self.peek();
        let rest = self.scanner.rest();
        &rest[..name_len(rest)]
    }

    pub(super) fn name(&mut self) -> &'a [u8] {
        let name = self.next_name();
        self.scanner.at += name.len();
        name
    }

    pub(super) fn eat_keyword(&mut self, keyword: &str) -> bool {
        self.next_name() == keyword.as_bytes() && self.eat(keyword)
    }

    /// Takes `never`, and the claim's name if it has one.
    pub(crate) fn eat_claim_name(&mut self) -> bool {
        let is_there = self.eat_keyword("never");
        if is_there {
            self.name();
        }
        is_there
    }

    pub(super) fn expected(&mut self, what: &str) -> Error {
        self.peek();
        self.scanner.expected(what)
    }
}
