//! Reads a Promela expression as a guard.
//!
//! `!`, `&&` and `||` are the guard's own. An operand with any other operator, such as `(x + 1) > y`, is
//! one proposition, named by its text. That shows only at the operand's end, so the expression is first
//! rewritten in the syntax of words.

use std::ops::Range;

use super::tokens::{Tokens, is_name_byte};
use crate::automaton::names::decode;
use crate::format::scanner::Scanner;
use crate::format::text::quoted;
use crate::format::word::read_formula;
use crate::logic::guard::Bdd;
use crate::logic::guard::Proposition;
use crate::support::error::{Error, Result};
use crate::support::intern::Interner;
use crate::support::limits;
use crate::support::meter::{Meter, cost};

/// The names that cannot be propositions.
const KEYWORDS: [&str; 12] =
    ["if", "fi", "do", "od", "goto", "break", "else", "atomic", "d_step", "assert", "printf", "unless"];

enum Piece {
    /// An operator or a constant, as words spell it.
    Fixed(&'static str),
    /// The text of a proposition.
    Proposition(Range<usize>),
    /// A proposition in double quotes, which words spell alike.
    Quoted(Range<usize>),
}

/// What stands between two of `(`, `&&`, `||` and `)`.
#[derive(Default)]
struct Operand {
    first_piece: usize,
    text: Option<Range<usize>>,
    /// Whether it ends with a value, so that only an operator can follow.
    is_whole: bool,
    has_arithmetic: bool,
    has_number: bool,
    /// `&` and `|` are the Boolean operators, unless a number shows that they work on bits.
    has_single_operator: bool,
}

#[derive(Default)]
struct Rewriting {
    pieces: Vec<Piece>,
    operand: Operand,
    /// The operands that the open parentheses are part of.
    enclosing: Vec<Operand>,
}

/// Reads up to the end of the expression, and adds new propositions to `names`.
pub(super) fn read(
    tokens: &mut Tokens,
    names: &mut Interner<Proposition, String>,
    meter: &mut Meter,
) -> Result<Bdd> {
    let start = tokens.start();
    let mut rewriting = Rewriting::default();
    while rewriting.take_token(tokens)? {
        meter.tick(cost::TEXT_ITEM)?;
    }
    rewriting.end_operand(tokens)?;
    if !rewriting.enclosing.is_empty() {
        return Err(tokens.expected("`)`"));
    }
    let source = |range: &Range<usize>| decode(&tokens.scanner.text[range.clone()]);
    let spell = |piece: &Piece| match piece {
        Piece::Fixed(text) => format!("{text} "),
        Piece::Proposition(range) => quoted(&source(range)),
        Piece::Quoted(range) => source(range),
    };
    let formula: String = rewriting.pieces.iter().map(spell).collect();
    let guard = read_formula(&mut Scanner::new(formula.as_bytes(), (1, 1)), names, meter);
    guard.map_err(|error| error.moved_to(tokens.scanner.position(start)))
}

impl Rewriting {
    /// Returns false at the end of the expression.
    fn take_token(&mut self, tokens: &mut Tokens) -> Result<bool> {
        let start = tokens.start();
        let (is_nested, is_whole) = (!self.enclosing.is_empty(), self.operand.is_whole);
        match tokens.scanner.rest() {
            [b'-', b'>', ..] | [b'<', b'-', b'>', ..] if is_nested => {
                return Err(tokens
                    .scanner
                    .error(start, "an arrow inside parentheses is not read; use `!`, `&&` and `||`"));
            }
            [b'-', b'>', ..] | [b'/', b'*', ..] => return Ok(false),
            [b'&', b'&', ..] | [b'|', b'|', ..] => {
                self.end_operand(tokens)?;
                self.pieces.push(Piece::Fixed(if tokens.is_at("&") { "&" } else { "|" }));
                self.operand = Operand { first_piece: self.pieces.len(), ..Operand::default() };
                tokens.scanner.at += 2;
                return Ok(true);
            }
            [b'(', ..] => {
                if self.enclosing.len() == limits::NESTING {
                    return Err(Error::too_large("nested parentheses", limits::NESTING)
                        .at(tokens.scanner.position(start)));
                }
                // After a value, it opens the arguments of a call such as `len(queue)`.
                self.operand.has_arithmetic |= is_whole;
                self.take(tokens, 1, Some(Piece::Fixed("(")), false);
                let inner = Operand { first_piece: self.pieces.len(), ..Operand::default() };
                self.enclosing.push(std::mem::replace(&mut self.operand, inner));
            }
            [b')', ..] if is_nested => {
                self.end_operand(tokens)?;
                self.operand = self.enclosing.pop().unwrap_or_default();
                self.take(tokens, 1, Some(Piece::Fixed(")")), true);
            }
            [b'!', next, ..] if !is_whole && *next != b'=' => {
                self.take(tokens, 1, Some(Piece::Fixed("!")), false)
            }
            [single @ (b'&' | b'|'), ..] if is_whole => {
                self.operand.has_single_operator = true;
                self.take(tokens, 1, Some(Piece::Fixed(if *single == b'&' { "&" } else { "|" })), false);
            }
            [
                b'!' | b'=' | b'<' | b'>' | b'+' | b'-' | b'*' | b'/' | b'%' | b'^' | b'~' | b'?' | b'@'
                | b'.',
                ..,
            ] => {
                self.operand.has_arithmetic = true;
                self.take(tokens, 1, None, false);
            }
            [b',' | b':', ..] if is_nested && !tokens.is_at("::") => {
                self.operand.has_arithmetic = true;
                self.take(tokens, 1, None, false);
            }
            _ if is_whole => return Ok(false),
            _ => return self.take_value(tokens),
        }
        Ok(true)
    }

    /// Takes a constant, a string, or a variable such as `process[i].state@label`.
    fn take_value(&mut self, tokens: &mut Tokens) -> Result<bool> {
        let (start, name) = (tokens.start(), tokens.next_name());
        let (len, piece) = match name {
            [] if tokens.is_at("\"") => {
                tokens.scanner.string_pieces(|_| {})?;
                let end = std::mem::replace(&mut tokens.scanner.at, start);
                (end - start, Piece::Quoted(start..end))
            }
            _ if name.is_empty() || KEYWORDS.iter().any(|keyword| keyword.as_bytes() == name) => {
                return Ok(false);
            }
            b"true" | b"skip" => (name.len(), Piece::Fixed("1")),
            b"false" => (name.len(), Piece::Fixed("0")),
            _ if name.iter().all(u8::is_ascii_digit) => {
                self.operand.has_number = true;
                (name.len(), Piece::Fixed(if name.iter().all(|&digit| digit == b'0') { "0" } else { "1" }))
            }
            _ => {
                let len = variable_len(tokens.scanner.rest(), name.len());
                (len, Piece::Proposition(start..start + len))
            }
        };
        self.take(tokens, len, Some(piece), true);
        Ok(true)
    }

    /// Adds the next `len` bytes to the operand.
    fn take(&mut self, tokens: &mut Tokens, len: usize, piece: Option<Piece>, ends_value: bool) {
        let start = self.operand.text.as_ref().map_or(tokens.scanner.at, |text| text.start);
        tokens.scanner.at += len;
        self.operand.text = Some(start..tokens.scanner.at);
        self.operand.is_whole = ends_value;
        self.pieces.extend(piece);
    }

    fn end_operand(&mut self, tokens: &mut Tokens) -> Result<()> {
        let operand = &self.operand;
        let Some(text) = operand.text.clone().filter(|_| operand.is_whole) else {
            return Err(tokens.expected("a condition"));
        };
        if operand.has_arithmetic || operand.has_single_operator && operand.has_number {
            self.pieces.truncate(operand.first_piece);
            self.pieces.push(Piece::Proposition(text));
        }
        Ok(())
    }
}

/// The length of the variable whose first name has `len` bytes, with its indices and fields.
fn variable_len(text: &[u8], mut len: usize) -> usize {
    loop {
        len += match &text[len..] {
            [b'.' | b'@', field @ ..] if field.first().is_some_and(|&byte| is_name_byte(byte)) => {
                1 + field.iter().take_while(|&&byte| is_name_byte(byte)).count()
            }
            index @ ([b'[', ..] | [b'?', b'[', ..] | [b'?', b'?', b'[', ..]) => {
                let mut depth = 0;
                let closes = |&byte: &u8| {
                    depth += i64::from(byte == b'[') - i64::from(byte == b']');
                    byte == b']' && depth == 0
                };
                match index.iter().position(closes) {
                    Some(end) => end + 1,
                    None => return len,
                }
            }
            _ => return len,
        };
    }
}
