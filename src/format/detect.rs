//! Recognises a text's format from its first tokens.
//!
//! A *sign* of a format is a token that gives it away, such as `HOA:`. Some formats that we do not read (ltl2dstar's,
//! LBTT and GOAL's XML) are recognised too, so that the error can say how to convert them.

use super::hoa::boundary::ABORT;
use super::macros::directive_len;
use super::never::tokens::Tokens;
use super::scanner::Scanner;
use crate::support::error::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Hoa,
    NeverClaim,
    /// Only blanks, comments and the status lines of `ltlsynt`.
    Blank,
    /// .ba or formulas, neither of which has a sign of its own.
    Unsigned,
}

/// This many bytes show whether a token is the sign of a format.
const LONGEST_SIGN: usize = "UNREALIZABLE\n".len();

/// The format, or `None` if more text could still change it.
pub(super) fn format_so_far(text: &[u8]) -> Option<Format> {
    let (format, examined) = examine(text);
    let rest = &text[examined..];
    let is_certain = match format {
        Format::Hoa | Format::NeverClaim => true,
        Format::Blank => false,
        Format::Unsigned => !rest.starts_with(b"/*") && (rest.len() >= LONGEST_SIGN || rest.contains(&b'\n')),
    };
    is_certain.then_some(format)
}

/// The format of a whole text.
pub(super) fn format(text: &[u8]) -> Format {
    examine(text).0
}

/// Passes over the lines in which `ltlsynt` says whether an automaton follows.
pub(super) fn skip_status_lines(scanner: &mut Scanner) {
    while scanner.eat_name("REALIZABLE") || scanner.eat_name("UNREALIZABLE") {}
}

/// The format, and the byte offset of the token that showed it.
fn examine(text: &[u8]) -> (Format, usize) {
    let mut hoa = Scanner::new(text, (1, 1));
    skip_status_lines(&mut hoa);
    let first = hoa.token_start();
    if ["HOA:", "VAR_MAP:", ABORT].iter().any(|sign| hoa.eat(sign)) {
        return (Format::Hoa, first);
    }
    // Promela's comments do not nest, and may start with `//`.
    let mut promela = Scanner::new(text, (1, 1));
    let mut tokens = Tokens::new(&mut promela);
    while tokens.peek() == Some(b'#') {
        tokens.scanner.at += directive_len(tokens.scanner.rest());
    }
    let is_claim = tokens.eat_claim_name() && tokens.peek() == Some(b'{');
    let last = tokens.start();
    match &text[first..] {
        _ if is_claim => (Format::NeverClaim, last),
        [] | [b'/', b'*', ..] => (Format::Blank, first),
        _ => (Format::Unsigned, first.max(last)),
    }
}

/// Fails if the text is in a known format that we do not read. Where possible, the error says how to convert it.
pub(super) fn refuse_foreign(scanner: &mut Scanner) -> Result<()> {
    let start = scanner.token_start();
    if is_xml(scanner.rest()) && !is_goal(scanner.rest()) {
        return Err(Error::unsupported("this is XML, which is not read").at(scanner.position(start)));
    }
    let Some((format, command)) = foreign_format(scanner.rest()) else { return Ok(()) };
    let cause = format!("this is {format}, which is not read; convert it to HOA with `{command}`");
    Err(Error::unsupported(cause).at(scanner.position(start)))
}

/// The name of another tool's format, and the command that converts it.
pub(super) fn foreign_format(text: &[u8]) -> Option<(&'static str, &'static str)> {
    let text = text.trim_ascii_start();
    let line = text.split(|byte| matches!(byte, b'\n' | b'\r')).next().unwrap_or(text);
    let words: Vec<&[u8]> =
        line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).take(4).collect();
    match words[..] {
        [b"DRA" | b"DSA", b"v2", b"explicit", ..] => Some(("ltl2dstar's own format", "autfilt FILE")),
        [states, sets] | [states, sets, _, _] if is_lbtt(states, sets, text) => {
            Some(("the LBTT format", "autfilt FILE"))
        }
        _ if is_goal(text) => Some(("GOAL's XML (GFF)", "gc batch 'load $a FILE; save -c HOAF $a OUT.hoa;'")),
        _ => None,
    }
}

/// An LBTT text starts with the numbers of states and of acceptance sets, and each state ends with `-1`.
fn is_lbtt(states: &[u8], sets: &[u8], text: &[u8]) -> bool {
    let is_number = |word: &[u8]| !word.is_empty() && word.iter().all(u8::is_ascii_digit);
    let kinds = sets.iter().rev().take_while(|byte| matches!(byte, b's' | b't')).count();
    let mut from_end = text.rsplit(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    is_number(states)
        && is_number(&sets[..sets.len() - kinds])
        && from_end.next().is_some_and(|last| last == b"-1" || states == b"0" && from_end.count() == 1)
}

fn is_xml(text: &[u8]) -> bool {
    text.starts_with(b"<?xml")
}

/// GOAL's root element is `Structure`.
fn is_goal(text: &[u8]) -> bool {
    let is_prolog = |tag: &&[u8]| tag.starts_with(b"?") || tag.starts_with(b"!");
    let root =
        text.strip_prefix(b"<").and_then(|tags| tags.split(|&byte| byte == b'<').find(|tag| !is_prolog(tag)));
    let name =
        root.and_then(|tag| tag.split(|byte| byte.is_ascii_whitespace() || b"/>".contains(byte)).next());
    let end = b"</structure>";
    let text = text.trim_ascii_end();
    name.is_some_and(|name| name.eq_ignore_ascii_case(b"structure"))
        && (is_xml(text) || text[text.len().saturating_sub(end.len())..].eq_ignore_ascii_case(end))
}
