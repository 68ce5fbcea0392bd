//! The `#define` lines of never claims and formulas, which are expanded as Spin's preprocessor does it.

use super::ltl::comments::string_len;
use super::never::tokens::{Tokens, comment_len, name_len};
use super::scanner::{Scanner, character_len};
use crate::model::state_names::decode;
use crate::support::error::{Error, Result};
use crate::support::hash::{Map, Set};
use crate::support::limits;
use crate::support::meter::Meter;

enum Macro {
    Plain(Vec<u8>),
    WithParameters,
}

#[derive(Default)]
pub(super) struct Macros {
    by_name: Map<Vec<u8>, Macro>,
    /// Whether the macros belong to a never claim. In a formula, `\` and non-ASCII characters are parts of operators,
    /// not line continuations and parts of names.
    is_for_claim: bool,
    bytes_from_macros: usize,
}

/// A text that is being expanded.
struct Expansion<'a> {
    /// The macro whose body it is. The text itself has none.
    name: Option<&'a [u8]>,
    rest: &'a [u8],
}

/// The length of the preprocessor's line that the text starts with. A `\` or an open comment continues it.
pub(super) fn directive_len(text: &[u8]) -> usize {
    let mut len = 0;
    loop {
        len += match &text[len..] {
            [] | [b'\n' | b'\r', ..] => return len,
            [b'\\', b'\r', b'\n', ..] => 3,
            [b'\\', b'\n' | b'\r', ..] => 2,
            comment @ [b'/', b'*', ..] => comment_len(comment).unwrap_or(comment.len()),
            _ => 1,
        };
    }
}

impl Macros {
    /// Reads the preprocessor's lines that come next.
    pub(super) fn of_claim(tokens: &mut Tokens) -> Result<Self> {
        let mut macros = Self { is_for_claim: true, ..Self::default() };
        while tokens.peek() == Some(b'#') {
            let (start, rest) = (tokens.scanner.at, tokens.scanner.rest());
            let line = &rest[..directive_len(rest)];
            let (directive, arguments) = macros.split_name(&line[1..]);
            if directive != b"define" {
                let cause = format!(
                    "`#{}` is not read, only `#define`; run the claim through `cpp -P` first",
                    decode(directive)
                );
                return Err(Error::unsupported(cause).at(tokens.scanner.position(start)));
            }
            macros.define(arguments).map_err(|error| error.at(tokens.scanner.position(start)))?;
            tokens.scanner.at += line.len();
        }
        Ok(macros)
    }

    /// Takes what follows a `#define`.
    pub(super) fn define(&mut self, arguments: &[u8]) -> Result<()> {
        let (name, body) = self.split_name(arguments);
        if name.is_empty() {
            return Err(Error::syntax("`#define` needs a name"));
        }
        let has_parameters = body.starts_with(b"(");
        let defined =
            if has_parameters { Macro::WithParameters } else { Macro::Plain(body.trim_ascii().to_vec()) };
        self.by_name.insert(name.to_vec(), defined);
        Ok(())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.by_name.is_empty()
    }

    /// Whether the text starts with the name of a macro.
    pub(super) fn defines(&self, text: &[u8]) -> bool {
        self.by_name.contains_key(self.split_name(text).0)
    }

    fn name_len(&self, text: &[u8]) -> usize {
        text[..name_len(text)].iter().take_while(|byte| self.is_for_claim || byte.is_ascii()).count()
    }

    /// The name that follows some blanks, and the text after it.
    fn split_name<'a>(&self, text: &'a [u8]) -> (&'a [u8], &'a [u8]) {
        let text = text.trim_ascii_start();
        text.split_at(self.name_len(text))
    }

    /// The length of the name, string, comment or other byte that the text starts with.
    fn token_len(&self, text: &[u8]) -> usize {
        match text {
            [b'"', ..] => string_len(text).unwrap_or(text.len()),
            [b'\'', ..] => string_len(text).unwrap_or(1),
            [b'/', b'*' | b'/', ..] => comment_len(text).unwrap_or(text.len()),
            [0x80..=0xff, ..] => self.name_len(text).max(character_len(text)),
            _ => self.name_len(text).max(1),
        }
    }

    /// The same as `expand` on all that is left, but the result does not count towards the limit.
    pub(super) fn preview(&mut self, scanner: &Scanner, meter: &mut Meter) -> Result<Vec<u8>> {
        let counted = self.bytes_from_macros;
        let expanded = self.expand(scanner, scanner.rest().len(), meter);
        self.bytes_from_macros = counted;
        expanded
    }

    /// The next `len` bytes, with each macro replaced by its body. Every line keeps its number.
    pub(super) fn expand(&mut self, scanner: &Scanner, len: usize, meter: &mut Meter) -> Result<Vec<u8>> {
        if self.is_empty() {
            return Ok(scanner.rest()[..len].to_vec());
        }
        let mut open = vec![Expansion { name: None, rest: &scanner.rest()[..len] }];
        // As in C, a macro is not expanded inside itself.
        let mut open_names = Set::default();
        let mut expanded = Vec::with_capacity(len);
        while let Some(innermost) = open.last_mut() {
            if innermost.rest.is_empty() {
                open_names.remove(&innermost.name);
                open.pop();
                continue;
            }
            let (token, rest) = innermost.rest.split_at(self.token_len(innermost.rest));
            innermost.rest = rest;
            let is_in_macro = innermost.name.is_some();
            let position = |open: &[Expansion]| scanner.position(scanner.at + len - open[0].rest.len());
            meter.tick(token.len())?;
            self.bytes_from_macros += if is_in_macro { token.len() } else { 0 };
            if self.bytes_from_macros > limits::MACRO_BYTES {
                return Err(Error::too_large("bytes from macros", limits::MACRO_BYTES).at(position(&open)));
            }
            match self.by_name.get(token) {
                Some(Macro::Plain(body)) if open_names.insert(Some(token)) => {
                    open.push(Expansion { name: Some(token), rest: body });
                }
                Some(Macro::WithParameters)
                    if rest.is_empty() || rest.trim_ascii_start().starts_with(b"(") =>
                {
                    let cause = format!(
                        "macro `{}` has parameters, which are not read; run the file through `cpp -P` first",
                        decode(token)
                    );
                    return Err(Error::unsupported(cause).at(position(&open)));
                }
                _ if is_in_macro
                    && matches!(token, [b'/', b'*' | b'/', ..] | [b'\\'])
                    && self.is_for_claim => {}
                _ if is_in_macro && matches!(token, [b'\n' | b'\r']) => {}
                _ => expanded.extend_from_slice(token),
            }
        }
        Ok(expanded)
    }
}
