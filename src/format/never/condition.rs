//! Reads a Promela expression as a guard.
//!
//! `!`, `&&` and `||` become the Boolean operators of the guard. An operand with any other operator, such as
//! `(x + 1) > y`, becomes one proposition, named by its text. So does an operand that applies `&` or `|` to numbers, or
//! to values that may be other than 0 and 1.
//!
//! Which case applies is known only at the operand's end. So the expression is first rewritten in the syntax that
//! `format::word` reads, with such propositions in double quotes, and that text is then parsed.

use std::ops::Range;

use super::tokens::{Tokens, name_len};
use crate::format::ltl::language::is_among;
use crate::format::ltl::promela;
use crate::format::scanner::Scanner;
use crate::format::text::quoted;
use crate::format::word::read_formula;
use crate::model::guard::Bdd;
use crate::model::guard::Proposition;
use crate::model::state_names::decode;
use crate::support::error::{Error, Result};
use crate::support::intern::Interner;
use crate::support::limits;
use crate::support::meter::{Meter, cost};

/// The names that cannot be propositions.
const KEYWORDS: [&str; 12] =
    ["if", "fi", "do", "od", "goto", "break", "else", "atomic", "d_step", "assert", "printf", "unless"];

const ASSIGNMENT: &str = "this is an assignment, and a claim can only test conditions; a comparison is `==`";
const MISPLACED: &str = "this sign cannot stand here in a condition of Promela";

enum Fragment {
    /// An operator or a constant, in the syntax of `format::word`.
    Fixed(&'static str),
    /// The text of a proposition.
    Proposition(Range<usize>),
    /// A proposition that is already in double quotes, and is copied unchanged.
    Quoted(Range<usize>),
}

/// What stands between two of `(`, `&&`, `||` and `)`.
#[derive(Default)]
struct Operand {
    first_fragment: usize,
    text: Option<Range<usize>>,
    /// Whether it ends with a value, so that only an operator can follow.
    is_whole: bool,
    /// Whether the value in hand is under a `!`.
    is_negated: bool,
    has_arithmetic: bool,
    has_comparison: bool,
    has_number: bool,
    /// Whether one of its values may be neither 0 nor 1.
    has_wide_value: bool,
    /// `&` or `|`. They bind tighter than `&&`, and work on bits.
    has_bitwise_operator: bool,
    has_exclusive_or: bool,
    /// Whether `&&` or `||` stands before it, which makes the value of its parenthesis 0 or 1.
    follows_connective: bool,
}

impl Operand {
    fn is_proposition(&self) -> bool {
        self.has_arithmetic || self.has_bitwise_operator && (self.has_number || self.has_wide_value)
    }

    /// Whether a parenthesis that ends with it may be neither 0 nor 1.
    fn is_wide(&self) -> bool {
        let is_comparison = self.has_comparison && !self.has_bitwise_operator && !self.has_exclusive_or;
        !self.follows_connective && !is_comparison && (self.has_arithmetic || self.has_wide_value)
    }
}

#[derive(Default)]
struct Rewriting {
    fragments: Vec<Fragment>,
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
    rewriting.operand = rewriting.start_operand();
    while rewriting.take_token(tokens)? {
        meter.tick(cost::TEXT_ITEM)?;
    }
    rewriting.end_operand(tokens)?;
    if !rewriting.enclosing.is_empty() {
        return Err(tokens.expected("`)`"));
    }
    let source = |range: &Range<usize>| decode(&tokens.scanner.text[range.clone()]);
    let spell = |fragment: &Fragment| match fragment {
        Fragment::Fixed(text) => format!("{text} "),
        Fragment::Proposition(range) => quoted(&source(range)),
        Fragment::Quoted(range) => source(range),
    };
    let formula: String = rewriting.fragments.iter().map(spell).collect();
    let guard = read_formula(&mut Scanner::new(formula.as_bytes(), (1, 1)), names, meter);
    guard.map_err(|error| error.moved_to(tokens.scanner.position(start)))
}

impl Rewriting {
    /// Returns false at the end of the expression.
    fn take_token(&mut self, tokens: &mut Tokens) -> Result<bool> {
        let start = tokens.start();
        let (is_nested, is_whole) = (!self.enclosing.is_empty(), self.operand.is_whole);
        let last_end = self.operand.text.as_ref().map_or(start, |text| text.end);
        let starts_line =
            tokens.scanner.text[last_end..start].iter().any(|byte| matches!(byte, b'\n' | b'\r'));
        match tokens.scanner.rest() {
            // To Spin, a line end after a value separates two statements.
            [b'(' | b'!' | b'-' | b'~', ..]
                if is_whole && starts_line && !is_nested && !tokens.is_at("!=") =>
            {
                return Ok(false);
            }
            [b'-', b'>', ..] | [b'<', b'-', b'>', ..] if is_nested => {
                return Err(tokens
                    .scanner
                    .error(start, "an arrow inside parentheses is not read; use `!`, `&&` and `||`"));
            }
            [b'-', b'>', ..] | [b'/', b'*', ..] => return Ok(false),
            [b'&', b'&', ..] | [b'|', b'|', ..] => {
                self.end_operand(tokens)?;
                self.fragments.push(Fragment::Fixed(if tokens.is_at("&") { "&" } else { "|" }));
                self.operand = Operand { follows_connective: true, ..self.start_operand() };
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
                self.take(tokens, 1, Some(Fragment::Fixed("(")), false);
                let inner = self.start_operand();
                self.enclosing.push(std::mem::replace(&mut self.operand, inner));
            }
            [b')', ..] if is_nested => {
                self.end_operand(tokens)?;
                let is_wide = self.operand.is_wide();
                self.operand = self.enclosing.pop().unwrap_or_default();
                self.operand.has_wide_value |= is_wide && !self.operand.is_negated;
                self.take(tokens, 1, Some(Fragment::Fixed(")")), true);
            }
            [b'!', next, ..] if !is_whole && *next != b'=' => {
                self.operand.is_negated = true;
                self.take(tokens, 1, Some(Fragment::Fixed("!")), false);
            }
            [single @ (b'&' | b'|'), ..] if is_whole => {
                self.operand.has_bitwise_operator = true;
                self.operand.is_negated = false;
                self.take(tokens, 1, Some(Fragment::Fixed(if *single == b'&' { "&" } else { "|" })), false);
            }
            rest if !is_nested && let Some(cause) = not_an_expression(rest, is_whole) => {
                return Err(Error::unsupported(cause).at(tokens.scanner.position(start)));
            }
            [b'<', b'<', ..] | [b'>', b'>', ..] => self.take_arithmetic(tokens, 2),
            [b'!' | b'=' | b'<' | b'>', b'=', ..] => {
                self.operand.has_comparison = true;
                self.take_arithmetic(tokens, 2);
            }
            [b'!' | b'=' | b'<' | b'>', ..] => {
                self.operand.has_comparison = true;
                self.take_arithmetic(tokens, 1);
            }
            [sign @ (b'+' | b'-' | b'*' | b'/' | b'%' | b'^' | b'~' | b'?' | b'@' | b'.'), ..] => {
                self.operand.has_exclusive_or |= *sign == b'^';
                self.take_arithmetic(tokens, 1);
            }
            [b',' | b':', ..] if is_nested && !tokens.is_at("::") => self.take_arithmetic(tokens, 1),
            _ if is_whole && !is_nested && !starts_line && starts_another_value(tokens) => {
                return Err(tokens.expected("an operator, `;` or `->`"));
            }
            _ if is_whole => return Ok(false),
            _ => return self.take_value(tokens),
        }
        Ok(true)
    }

    /// Takes a constant, a string, or a variable such as `process[i].state@label`.
    fn take_value(&mut self, tokens: &mut Tokens) -> Result<bool> {
        let (start, name) = (tokens.start(), tokens.next_name());
        if self.enclosing.is_empty() {
            refuse_statement(tokens)?;
        }
        let (len, fragment) = match name {
            [] if tokens.is_at("\"") => {
                tokens.scanner.string_fragments(|_| {})?;
                let end = std::mem::replace(&mut tokens.scanner.at, start);
                (end - start, Fragment::Quoted(start..end))
            }
            _ if name.is_empty() || is_among(&KEYWORDS, name) => {
                return Ok(false);
            }
            b"true" | b"skip" => (name.len(), Fragment::Fixed("1")),
            b"false" => (name.len(), Fragment::Fixed("0")),
            _ if name.iter().all(u8::is_ascii_digit) => {
                self.operand.has_number = true;
                let digits = &name[name.iter().take_while(|&&digit| digit == b'0').count()..];
                self.operand.has_wide_value |= !matches!(digits, b"" | b"1") && !self.operand.is_negated;
                (name.len(), Fragment::Fixed(if digits.is_empty() { "0" } else { "1" }))
            }
            _ => {
                let len = variable_len(tokens.scanner.rest(), name.len());
                (len, Fragment::Proposition(start..start + len))
            }
        };
        self.take(tokens, len, Some(fragment), true);
        Ok(true)
    }

    fn take_arithmetic(&mut self, tokens: &mut Tokens, len: usize) {
        self.operand.has_arithmetic = true;
        self.take(tokens, len, None, false);
    }

    /// Starts an operand. Its first fragment is left empty for an opening parenthesis, which is needed if it has a `|`.
    fn start_operand(&mut self) -> Operand {
        self.fragments.push(Fragment::Fixed(""));
        Operand { first_fragment: self.fragments.len() - 1, ..Operand::default() }
    }

    /// Adds the next `len` bytes to the operand.
    fn take(&mut self, tokens: &mut Tokens, len: usize, fragment: Option<Fragment>, ends_value: bool) {
        let start = self.operand.text.as_ref().map_or(tokens.scanner.at, |text| text.start);
        tokens.scanner.at += len;
        self.operand.text = Some(start..tokens.scanner.at);
        self.operand.is_whole = ends_value;
        self.fragments.extend(fragment);
    }

    fn end_operand(&mut self, tokens: &mut Tokens) -> Result<()> {
        let operand = &self.operand;
        let Some(text) = operand.text.clone().filter(|_| operand.is_whole) else {
            return Err(tokens.expected("a condition"));
        };
        if operand.is_proposition() {
            self.fragments.truncate(operand.first_fragment);
            self.fragments.push(Fragment::Proposition(text));
        } else if operand.has_bitwise_operator {
            self.fragments[operand.first_fragment] = Fragment::Fixed("(");
            self.fragments.push(Fragment::Fixed(")"));
        }
        Ok(())
    }
}

/// Why Promela's grammar of expressions does not allow the sign that a text starts with, if it does not.
///
/// Such a sign makes a statement that changes the state. Inside parentheses no statement can stand, so there any
/// sign is taken as part of a proposition's name, as Spot writes it.
fn not_an_expression(text: &[u8], follows_value: bool) -> Option<&'static str> {
    match (text, follows_value) {
        ([b'+', b'+', ..] | [b'-', b'-', ..], true) => Some(ASSIGNMENT),
        ([b'=' | b'!' | b'<' | b'>', b'=', ..], true) => None,
        ([b'!', b'=', ..], false) => Some(MISPLACED),
        ([b'=', ..], true) => Some(ASSIGNMENT),
        ([b'!' | b'?', ..], true) => {
            Some("this sends or receives a message, and a claim can only test conditions")
        }
        ([b'-' | b'~' | b'!', ..], false)
        | ([b'+' | b'-' | b'*' | b'/' | b'%' | b'^' | b'<' | b'>', ..], true) => None,
        ([b'.' | b'@', ..], true) => None,
        ([sign, ..], _) if b"+*/%^<>=~?@.".contains(sign) => Some(MISPLACED),
        _ => None,
    }
}

/// Whether another value comes next. Two values in a row must not be read as two steps, since they may declare a
/// variable of a type that the model defines.
fn starts_another_value(tokens: &mut Tokens) -> bool {
    let name = tokens.next_name();
    tokens.is_at("\"") || !name.is_empty() && !is_among(&KEYWORDS, name)
}

/// Refuses the next word if it is a keyword that starts a declaration or a statement. By itself it is a name.
fn refuse_statement(tokens: &mut Tokens) -> Result<()> {
    let (start, word) = (tokens.start(), tokens.name());
    let has_argument =
        !tokens.next_name().is_empty() || ["(", "{", "["].iter().any(|sign| tokens.is_at(sign));
    let is_jump = is_among(&KEYWORDS, tokens.next_name());
    let declares_constants =
        word == b"mtype" && (tokens.is_at("=") && !tokens.is_at("==") || tokens.is_at(":"));
    tokens.scanner.at = start;
    let kind = match word {
        _ if !declares_constants && (!has_argument || is_jump) || is_among(&KEYWORDS, word) => return Ok(()),
        _ if is_among(promela::DECLARATION_WORDS, word) => "a declaration",
        _ if is_among(promela::STATEMENT_WORDS, word) || word == b"run" => "a statement",
        _ => return Ok(()),
    };
    let cause = format!("`{}` starts {kind}, and a claim can only test conditions", decode(word));
    Err(Error::unsupported(cause).at(tokens.scanner.position(start)))
}

/// The length of the variable whose first name has `len` bytes, with its indices and fields.
fn variable_len(text: &[u8], mut len: usize) -> usize {
    loop {
        len += match &text[len..] {
            [b'.' | b'@', field @ ..] if name_len(field) > 0 => 1 + name_len(field),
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
