//! Tells a text's format from its start, and names the formats that are not read.

use super::hoa::boundary::ABORT;
use super::never::tokens::Tokens;
use super::scanner::Scanner;
use crate::support::error::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Hoa,
    NeverClaim,
    /// It has no sign of its own, so it is whatever the others are not.
    Ba,
}

/// This many bytes show whether a token is the sign of a format.
const LONGEST_SIGN: usize = ABORT.len();

/// The format, or `None` if more text could still change it.
pub(super) fn format_so_far(text: &[u8]) -> Option<Format> {
    let (format, examined) = examine(text);
    let rest = &text[examined..];
    let is_open_comment = rest.starts_with(b"/*");
    (!is_open_comment && (format != Format::Ba && !rest.is_empty() || rest.len() >= LONGEST_SIGN))
        .then_some(format)
}

/// The format of a whole text. One with only comments is an empty HOA stream.
pub(super) fn format(text: &[u8]) -> Format {
    examine(text).0
}

/// The format, and the place of the token that settled it.
fn examine(text: &[u8]) -> (Format, usize) {
    let mut hoa = Scanner::new(text, (1, 1));
    let first = hoa.token_start();
    if ["HOA:", "VAR_MAP:", ABORT].iter().any(|sign| hoa.eat(sign)) {
        return (Format::Hoa, first);
    }
    // Promela's comments do not nest, and may start with `//`.
    let mut promela = Scanner::new(text, (1, 1));
    let mut tokens = Tokens::new(&mut promela);
    let is_claim = tokens.eat_claim_name() && tokens.peek() == Some(b'{');
    let last = tokens.start();
    match &text[first..] {
        _ if is_claim => (Format::NeverClaim, last),
        [] | [b'/', b'*', ..] => (Format::Hoa, first),
        _ => (Format::Ba, first.max(last)),
    }
}

/// Refuses the formats of other tools, each with its cure.
pub(super) fn refuse_foreign(scanner: &mut Scanner) -> Result<()> {
    let start = scanner.token_start();
    let text = scanner.rest();
    let line = text.split(|byte| matches!(byte, b'\n' | b'\r')).next().unwrap_or(text);
    let words: Vec<&[u8]> =
        line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).take(4).collect();
    let (format, command) = match words[..] {
        [b"DRA" | b"DSA", b"v2", b"explicit", ..] => ("ltl2dstar's own format", "autfilt FILE"),
        [states, sets] | [states, sets, _, _] if is_lbtt(states, sets, text) => {
            ("the LBTT format", "autfilt FILE")
        }
        _ if is_goal(text) => ("GOAL's XML (GFF)", "gc batch 'load $a FILE; save -c HOAF $a OUT.hoa;'"),
        _ => return Ok(()),
    };
    let cause = format!("this is {format}, which is not read; convert it to HOA with `{command}`");
    Err(Error::unsupported(cause).at(scanner.position(start)))
}

/// It starts with the numbers of states and of sets, and each state ends with `-1`.
fn is_lbtt(states: &[u8], sets: &[u8], text: &[u8]) -> bool {
    let is_number = |word: &[u8]| !word.is_empty() && word.iter().all(u8::is_ascii_digit);
    let kinds = sets.iter().rev().take_while(|byte| matches!(byte, b's' | b't')).count();
    let mut from_end = text.rsplit(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    is_number(states)
        && is_number(&sets[..sets.len() - kinds])
        && from_end.next().is_some_and(|last| last == b"-1" || states == b"0" && from_end.count() == 1)
}

fn is_goal(text: &[u8]) -> bool {
    let end = b"</structure>";
    let text = text.trim_ascii_end();
    text.starts_with(b"<?xml")
        || text.starts_with(b"<") && text[text.len().saturating_sub(end.len())..].eq_ignore_ascii_case(end)
}
