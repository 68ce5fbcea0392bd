//! The lexer of expressions, with one token of lookahead. A whole `ltl{...}` is one token, whose content is left to the
//! parser of formulas.

use crate::format::ltl::comments::lexeme_len;
use crate::format::ltl::language::Language;
use crate::format::scanner::wide_blank_len;
use crate::support::error::{Error, Result};

const SIGNS: [&str; 10] = ["!", "&", "|", "->", "<->", "(", ")", ",", "=", ":"];
/// A message shows this many characters of what it has found.
const MOST_SHOWN: usize = 24;

pub(super) type Position = (usize, usize);

#[derive(Clone, PartialEq)]
pub(super) enum Token<'a> {
    Sign(&'static str),
    /// A name, a file, or `exists`.
    Word(&'a str),
    Quoted(String),
    /// What stands between the braces of `ltl{...}`, and where.
    Formula(&'a str, Position),
    /// Something that no token starts with.
    Stray,
    End,
}

pub(super) struct Tokens<'a> {
    pub(super) next: Token<'a>,
    /// The line and column of the next token.
    pub(super) start: Position,
    /// The text from the start of the next token, for error messages.
    from_next: &'a str,
    /// What follows the next token, and where.
    rest: &'a str,
    position: Position,
    /// The language inside `ltl{...}`. It is needed to find the closing brace, since a comment may contain braces.
    language: &'static Language,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str, language: &'static Language) -> Result<Self> {
        let mut tokens =
            Self { next: Token::End, start: (1, 1), from_next: text, rest: text, position: (1, 1), language };
        tokens.advance()?;
        Ok(tokens)
    }

    pub(super) fn advance(&mut self) -> Result<()> {
        self.skip_blanks();
        self.start = self.position;
        self.from_next = self.rest;
        let word = word_at(self.rest);
        self.next = if let Some(sign) = SIGNS.into_iter().find(|sign| self.rest.starts_with(sign)) {
            self.take(sign.len());
            Token::Sign(sign)
        } else if self.rest.starts_with('"') {
            Token::Quoted(self.quoted()?)
        } else if word == "ltl" && self.rest[word.len()..].trim_start().starts_with('{') {
            self.formula()?
        } else if !word.is_empty() {
            Token::Word(self.take(word.len()))
        } else if self.rest.is_empty() {
            Token::End
        } else {
            Token::Stray
        };
        Ok(())
    }

    pub(super) fn eat(&mut self, sign: &'static str) -> Result<bool> {
        let is_next = self.next == Token::Sign(sign);
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        let shown: String =
            self.from_next.chars().take_while(|c| !c.is_whitespace()).take(MOST_SHOWN).collect();
        let found = match self.next {
            Token::End => "the end of the text".to_owned(),
            _ => format!("`{}`", shown.escape_debug()).replace("\\\"", "\""),
        };
        let cure = if shown.starts_with('[') { "; put a bit in double quotes, as in \"x[0]\"" } else { "" };
        Error::syntax(format!("expected {what}, found {found}{cure}")).at(self.start)
    }

    fn take(&mut self, len: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(len);
        for (at, character) in taken.char_indices() {
            if character == '\n' || character == '\r' && !self.rest[at..].starts_with("\r\n") {
                self.position = (self.position.0 + 1, 1);
            } else {
                self.position.1 += 1;
            }
        }
        self.rest = rest;
        taken
    }

    fn skip_blanks(&mut self) {
        loop {
            let text = self.rest.trim_start_matches(is_blank);
            self.take(self.rest.len() - text.len());
            if !text.starts_with('#') {
                return;
            }
            self.skip_comment();
        }
    }

    fn skip_comment(&mut self) {
        self.take(self.rest.find(['\n', '\r']).unwrap_or(self.rest.len()));
    }

    /// `\"` and `\\` are the only escapes, so that a path of Windows needs none.
    fn quoted(&mut self) -> Result<String> {
        let (start, mut text) = (self.position, String::new());
        self.take(1);
        loop {
            if self.rest.starts_with("\\\"") || self.rest.starts_with("\\\\") {
                self.take(1);
            } else if self.rest.starts_with('"') {
                self.take(1);
                return Ok(text);
            }
            match self.rest.chars().next() {
                None | Some('\n' | '\r') => return Err(Error::syntax("this string has no end").at(start)),
                Some(character) => text += self.take(character.len_utf8()),
            }
        }
    }

    fn formula(&mut self) -> Result<Token<'a>> {
        self.take(self.rest.find('{').map_or(0, |brace| brace + 1));
        let (text, position, mut open) = (self.rest, self.position, 1);
        while open > 0 {
            let rest = self.rest.as_bytes();
            let len = if rest.is_empty() { None } else { lexeme_len(rest, self.language) };
            let unclosed = || Error::syntax("this `ltl{` is not closed").at(self.start);
            match self.take(len.ok_or_else(unclosed)?) {
                "{" => open += 1,
                "}" => open -= 1,
                _ => {}
            }
        }
        Ok(Token::Formula(&text[..text.len() - self.rest.len() - 1], position))
    }
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || wide_blank_len(character.encode_utf8(&mut [0; 4]).as_bytes()).is_some()
}

/// The letters, digits and `_ . / -` that a text starts with, up to an arrow.
pub(super) fn word_at(text: &str) -> &str {
    let is_past = |&(at, c): &(usize, char)| {
        !c.is_alphanumeric() && !"_./-".contains(c) || text[at..].starts_with("->")
    };
    &text[..text.char_indices().find(is_past).map_or(text.len(), |(at, _)| at)]
}

pub(super) fn is_identifier(word: &str) -> bool {
    word.starts_with(|c: char| !c.is_numeric()) && word.chars().all(|c| c.is_alphanumeric() || c == '_')
}
