//! The lexer of LTL formulas.
//!
//! It alternates between expecting an operand and expecting a binary operator, because the meaning of a character
//! depends on which is expected. In Spot's syntax, `Ready` is a name in the first case, and `R eady` in the second. See
//! `atoms` for the terms *atom* and *chain*.

use super::atoms::{Lookahead, suffix_len};
use super::bounds::{bounded, eat_any, eat_bracket, window};
use super::comments::string_len;
use super::language::{Class, Language, Terms, is_among};
use super::operators::{
    BINARY_SIGNS, BINARY_WORDS, Infix, RESERVED_WORDS, UNARY_SIGNS, UNARY_WORDS, is_foreign_unary, look_up,
    sign_at,
};
use super::promela;
use super::spot::starts_with_glued_operator;
use super::words::{is_unary, starts_operand};
use crate::format::scanner::Scanner;
use crate::model::atom::{
    Names, functions, normal_expression, normal_spelling, variables, words_in_boolean_places,
};
use crate::model::ltl::{Binary, Unary, Window};
use crate::model::state_names::decode;
use crate::support::error::{Error, Result};
use crate::support::limits;

const PSL: [&str; 13] =
    [";", "[*", "[+", "[=", "[:", "[->", "[]->", "[]=>", "<>->", "<>=>", "|->", "|=>", "first_match("];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spelling {
    Identifier,
    /// An identifier or a name in double quotes, before `=0` or `=1`.
    Suffixed,
    DoubleQuoted,
    Atom,
    /// SMV's `x=0` or `x=1`, which is an atom unless `x` is a proposition.
    BitTest,
}

pub(super) enum Token {
    /// With whether a temporal operator or an arrow stands inside.
    Open {
        is_temporal: bool,
    },
    Close,
    Unary(Unary),
    Binary(Infix),
    Constant(bool),
    Name(String, Spelling),
}

/// The tokens of one formula, each with its byte offset. They are well formed under any precedence of the operators.
pub(super) struct Tokens {
    pub(super) list: Vec<(Token, usize)>,
    /// The size that counts towards `limits::OPERATORS`: names, constants and unary operators, and for a bounded
    /// operator the number of its steps.
    pub(super) size: usize,
}

/// An open bracket, or the whole formula.
#[derive(Clone, Copy, Default)]
struct Level {
    /// The index of the opening bracket among the tokens.
    token: usize,
    is_temporal: bool,
    /// No chain that starts before this offset is an atom, so the lookahead need not be repeated there.
    plain_until: usize,
}

struct Lexer<'s, 'a> {
    scanner: &'s mut Scanner<'a>,
    language: &'static Language,
    lookahead: Lookahead<'a>,
    tokens: Tokens,
    level: Level,
    enclosing: Vec<Level>,
    prefers_arithmetic: bool,
    /// Whether a text such as `a + b=1` has been read as Spot does.
    has_doubtful_sum: bool,
}

/// Tokenises the rest of the scanner's text, whose comments must have been blanked out.
pub(super) fn read(scanner: &mut Scanner, language: &'static Language) -> Result<Tokens> {
    let start = scanner.at;
    let mut lexer = Lexer::new(scanner, language, false);
    lexer.formula()?;
    let has_atom = lexer.tokens.list.iter().any(|(token, _)| matches!(token, Token::Name(_, Spelling::Atom)));
    if lexer.has_doubtful_sum && has_atom {
        scanner.at = start;
        lexer = Lexer::new(scanner, language, true);
        lexer.formula()?;
    }
    Ok(lexer.tokens)
}

impl<'s, 'a> Lexer<'s, 'a> {
    fn new(scanner: &'s mut Scanner<'a>, language: &'static Language, prefers_arithmetic: bool) -> Self {
        Self {
            lookahead: Lookahead::new(scanner.text, language),
            scanner,
            language,
            tokens: Tokens { list: Vec::new(), size: 0 },
            level: Level::default(),
            enclosing: Vec::new(),
            prefers_arithmetic,
            has_doubtful_sum: false,
        }
    }

    fn formula(&mut self) -> Result<()> {
        loop {
            self.operand().map_err(|error| error.at(self.scanner.position(self.scanner.at)))?;
            while matches!(self.scanner.peek(), Some(b')' | b'}')) {
                self.close()?;
            }
            if self.scanner.peek().is_none() {
                return self.open_bracket().map_or(Ok(()), |at| Err(unclosed(self.scanner, at)));
            }
            let (start, operator) = (self.scanner.at, self.binary()?);
            self.push(Token::Binary(operator), start)?;
        }
    }

    fn push(&mut self, token: Token, at: usize) -> Result<()> {
        let steps = |window: Window| 1 + window.last.unwrap_or(window.first);
        self.tokens.size += match token {
            Token::Unary(Unary::Next(steps)) => steps,
            Token::Unary(operator) => operator.window().map_or(1, steps),
            Token::Binary(Infix::Plain(Binary::UntilWithin(window) | Binary::ReleaseWithin(window), _)) => {
                steps(window)
            }
            Token::Constant(_) | Token::Name(..) => 1,
            Token::Open { .. } | Token::Close | Token::Binary(_) => 0,
        };
        self.level.is_temporal |= match token {
            Token::Unary(operator) => operator != Unary::Not,
            Token::Binary(operator) => {
                matches!(operator.class(), Class::Implies | Class::Equivalent | Class::Until)
            }
            _ => false,
        };
        self.tokens.list.push((token, at));
        check_size(self.tokens.size).map_err(|error| error.at(self.scanner.position(at)))
    }

    /// The offset of the innermost open bracket.
    fn open_bracket(&self) -> Option<usize> {
        self.enclosing.last().map(|_| self.tokens.list[self.level.token].1)
    }

    fn refuse_psl(&self) -> Result<()> {
        let rest = self.scanner.rest();
        let is_repetition =
            matches!(rest, [b'*' | b'+', next @ ..] if next.trim_ascii_start().starts_with(b"}"));
        let Some(sign) =
            PSL.into_iter().find(|sign| rest.starts_with(sign.as_bytes())).or(is_repetition.then_some("*"))
        else {
            return Ok(());
        };
        match self.open_bracket().filter(|&at| self.scanner.text[at] == b'{') {
            Some(brace) => Err(self.psl("{", brace)),
            None => Err(self.psl(sign, self.scanner.at)),
        }
    }

    fn psl(&self, sign: &str, at: usize) -> Error {
        Error::unsupported(format!("`{sign}` is PSL, and only LTL is read")).at(self.scanner.position(at))
    }

    fn close(&mut self) -> Result<()> {
        let (at, sign) = (self.scanner.at, self.scanner.rest()[0]);
        let opening = if sign == b')' { b'(' } else { b'{' };
        let Some(start) = self.open_bracket().filter(|&start| self.scanner.text[start] == opening) else {
            return Err(self.scanner.error(at, format!("this `{}` closes nothing", char::from(sign))));
        };
        self.scanner.at += 1;
        let is_temporal = self.level.is_temporal;
        self.tokens.list[self.level.token].0 = Token::Open { is_temporal };
        self.level = self.enclosing.pop().unwrap_or_default();
        self.level.is_temporal |= is_temporal;
        self.scanner.peek();
        let follows = |sign: &&str| self.scanner.rest().starts_with(sign.as_bytes());
        if sign == b'}' && PSL[1..].iter().chain(&["!", "("]).any(follows) {
            return Err(self.psl("{", start));
        }
        self.push(Token::Close, at)
    }

    /// Reads unary operators and opening brackets, up to and including the next name, atom or constant.
    fn operand(&mut self) -> Result<()> {
        for _ in self.enclosing.len()..=limits::NESTING {
            let start = self.scanner.token_start();
            self.refuse_psl()?;
            if let Some(operator) = self.unary_word()? {
                self.push(Token::Unary(operator), start)?;
            } else if let Some(atom) = self.atom()? {
                return self.push(Token::Name(atom, Spelling::Atom), start);
            } else if let Some((operator, len)) = sign_at(&UNARY_SIGNS, self.scanner.rest()) {
                self.scanner.at += len;
                self.push(Token::Unary(operator), start)?;
            } else if eat_any(self.scanner, &["(", "{"]) {
                let inner = Level { token: self.tokens.list.len(), ..Level::default() };
                self.enclosing.push(std::mem::replace(&mut self.level, inner));
                self.push(Token::Open { is_temporal: false }, start)?;
            } else {
                return self.name();
            }
        }
        Err(too_deep())
    }

    /// The operator that a word is or starts with, if it is no name.
    fn unary_word(&mut self) -> Result<Option<Unary>> {
        let word = self.language.word_at(self.scanner.rest());
        let is_reserved = match self.language.splits_words {
            true => starts_with_glued_operator(word),
            false => is_unary(word) && is_among(self.language.reserved_words, word),
        };
        if is_unary(word) {
            self.refuse_doubtful_minus(word, is_reserved)?;
        }
        if !is_reserved && !self.is_operator_here(word)? {
            return Ok(None);
        }
        let len = if look_up(&UNARY_WORDS, word).is_some() { word.len() } else { 1 };
        self.scanner.at += len;
        look_up(&UNARY_WORDS, &word[..len]).map(|operator| bounded(self.scanner, operator)).transpose()
    }

    /// `X - y > 0` and `Y -1 > y` each have two readings.
    fn refuse_doubtful_minus(&self, word: &[u8], is_reserved: bool) -> Result<()> {
        let rest = &self.scanner.rest()[word.len()..];
        let is_sign = match rest.trim_ascii_start() {
            [b'-', b'>' | b'-', ..] => return Ok(()),
            [b'-', next, ..] => !next.is_ascii_whitespace() && !rest.starts_with(b"-"),
            _ => return Ok(()),
        };
        if is_sign == is_reserved {
            return Ok(());
        }
        let cause = format!(
            "`{}` may be an operator or a variable here; add parentheses, or double quotes",
            decode(word)
        );
        Err(Error::syntax(cause))
    }

    fn is_operator_here(&self, word: &[u8]) -> Result<bool> {
        if !is_unary(word) {
            return Ok(false);
        }
        let (text, mut end) = (self.scanner.text, self.scanner.at + word.len());
        if word == b"next" && self.lookahead.chain(self.scanner.at).is_some_and(|chain| chain.comparisons > 0)
        {
            let cause = "`next(x)` is a value to SMV and an operator to Spin; write `X`, or use `--dialect`";
            match self.language.terms {
                Terms::Borrowed if text[end] == b'(' => return Err(Error::unsupported(cause)),
                Terms::Smv => return Ok(false),
                _ => {}
            }
        }
        let next = text.len() - text[end..].trim_ascii_start().len();
        if text[next..].starts_with(b"[") && !text[next..].starts_with(b"[]") {
            end = self.lookahead.end_of(next).unwrap_or(end);
        }
        let rest = text[end..].trim_ascii_start();
        let (is_several, next_word) = (look_up(&UNARY_WORDS, word).is_none(), self.language.word_at(rest));
        // `O Reset` is `O(Reset)`, but `O UF b` is `O U F b`.
        let after = rest[next_word.len()..].trim_ascii_start();
        let is_glued_binary = self.glued_binary(next_word).is_some()
            && (is_several
                || is_unary(&next_word[1..])
                    && (starts_operand(after, self.language) || after.starts_with(b"[")));
        Ok(starts_operand(rest, self.language) && !is_glued_binary)
    }

    fn glued_binary(&self, word: &[u8]) -> Option<Infix> {
        look_up(&RESERVED_WORDS, word.get(..1)?).filter(|_| self.language.splits_words)
    }

    /// The atom that starts here, in its normal spelling.
    fn atom(&mut self) -> Result<Option<String>> {
        let (start, text) = (self.scanner.at, self.scanner.text);
        let is_quoted = text.get(start) == Some(&b'\'');
        let end = match self.chain_end()? {
            _ if is_quoted => string_len(&text[start..]).map(|len| start + len),
            None => self.lookahead.condition(start),
            end => end,
        };
        let Some(end) = end else { return Ok(None) };
        if end - start > limits::ATOM_BYTES {
            return Err(Error::too_large("bytes in an atom", limits::ATOM_BYTES));
        }
        let is_character = matches!(text[start..end], [b'\'', _, b'\''] | [b'\'', b'\\', _, b'\'']);
        if is_character && std::ptr::eq(self.language, &promela::BLOCK) {
            return Err(Error::syntax(
                "to Spin, a character in single quotes is a number; write a name without them",
            ));
        }
        let atom = match is_quoted {
            true => normal_spelling(&decode(&text[start + 1..end - 1]), Names::C),
            false => self.checked_atom(&decode(&text[start..end]))?,
        };
        if !is_quoted && self.follows_bit_operator() && variables(&atom).is_empty() {
            return Err(Error::syntax(
                "this compares constants; put an operation on bits in parentheses, as in `(x & 4) != 0`",
            ));
        }
        self.scanner.at = end;
        Ok(Some(atom))
    }

    fn follows_bit_operator(&self) -> bool {
        let last = self.tokens.list.iter().rev().find(|(token, _)| !matches!(token, Token::Open { .. }));
        matches!(
            last,
            Some((Token::Binary(Infix::Plain(_, Class::BitAnd | Class::BitOr | Class::BitXor)), _))
        )
    }

    fn chain_end(&mut self) -> Result<Option<usize>> {
        let start = self.scanner.at;
        let Some(chain) = (start >= self.level.plain_until).then(|| self.lookahead.chain(start)).flatten()
        else {
            return Ok(None);
        };
        if !chain.is_atom(self.language.terms, self.prefers_arithmetic) {
            self.has_doubtful_sum |= chain.has_sum && chain.comparisons == 1;
            self.level.plain_until = chain.end;
            return Ok(None);
        } else if chain.joins_comparisons {
            return Err(Error::syntax(
                "`+` or `*` stands between two comparisons; write `|` or `&`, or add parentheses",
            ));
        }
        Ok(Some(chain.end))
    }

    /// An atom is opaque, so it must not swallow a temporal operator.
    fn checked_atom(&self, text: &str) -> Result<String> {
        let is_operator = |word: &str| {
            let is_value = word == "next" && self.language.terms == Terms::Smv;
            !is_value && (is_unary(word.as_bytes()) || is_foreign_unary(word.as_bytes()))
        };
        let has_glued_operator = self.language.splits_words
            && words_in_boolean_places(text).any(|word| starts_with_glued_operator(word.as_bytes()));
        let normal = normal_expression(text, self.language.names)
            .filter(|_| !functions(text, self.language.names).any(is_operator) && !has_glued_operator);
        normal.ok_or_else(|| {
            Error::syntax(
                "only arithmetic terms can be compared or be an index; put any other atom, or a name with an operator in it, in quotes",
            )
        })
    }

    fn name(&mut self) -> Result<()> {
        let (start, word) = (self.scanner.at, self.language.word_at(self.scanner.rest()));
        let is_constant = |digit: &[u8], name: &[u8]| word == digit || word.eq_ignore_ascii_case(name);
        let is_true = is_constant(b"1", b"true") || is_among(self.language.true_words, word);
        if is_true || is_constant(b"0", b"false") {
            self.scanner.at += word.len();
            return self.push(Token::Constant(is_true), start);
        }
        let (name, mut spelling) = match word {
            [] if self.scanner.peek() == Some(b'"') => (self.scanner.string()?, Spelling::DoubleQuoted),
            [] | [b'0'..=b'9', ..] => return Err(self.scanner.expected("a formula")),
            _ if is_among(self.language.reserved_words, word) => {
                return Err(self.scanner.expected("a formula"));
            }
            _ => {
                self.scanner.at += word.len();
                (decode(word), Spelling::Identifier)
            }
        };
        self.scanner.peek();
        if let Some(len) = suffix_len(self.scanner.rest()) {
            if self.language.terms == Terms::Smv && spelling == Spelling::Identifier {
                let value = self.scanner.rest().starts_with(b"=1");
                self.scanner.at += len;
                let atom = format!("{name} = {}", u8::from(value));
                return self.push(Token::Name(atom, Spelling::BitTest), start);
            }
            spelling = Spelling::Suffixed;
        }
        if !self.scanner.eat("=1") && eat_any(self.scanner, &["=0", "\u{305}", "\u{304}"]) {
            self.push(Token::Unary(Unary::Not), start)?;
        }
        self.push(Token::Name(name, spelling), start)
    }

    fn binary(&mut self) -> Result<Infix> {
        self.refuse_psl()?;
        let word = self.language.word_at(self.scanner.rest());
        let whole = look_up(&RESERVED_WORDS, word).or_else(|| look_up(&BINARY_WORDS, word));
        let sign = sign_at(&BINARY_SIGNS, self.scanner.rest());
        let Some((operator, len)) = whole.map(|operator| (operator, word.len())).or(sign) else {
            self.refuse_foreign_unary()?;
            let Some(operator) = self.glued_binary(word) else {
                return Err(self
                    .scanner
                    .expected("an operator, or quotes round a name that is not an identifier"));
            };
            self.scanner.at += 1;
            return Ok(operator);
        };
        self.scanner.at += len;
        let within = match operator {
            Infix::Plain(Binary::Until, _) if eat_bracket(self.scanner) => Binary::UntilWithin,
            Infix::Plain(Binary::Release, _) if eat_bracket(self.scanner) => Binary::ReleaseWithin,
            _ => return Ok(operator),
        };
        let window = window(self.scanner, false)?;
        self.scanner.expect("]").map(|()| Infix::Plain(within(window), Class::Until))
    }

    /// Refuses the name just read, which stands before an operand, if it is a unary operator elsewhere.
    fn refuse_foreign_unary(&self) -> Result<()> {
        match self.tokens.list.last() {
            Some((Token::Name(name, Spelling::Identifier), at)) if is_foreign_unary(name.as_bytes()) => {
                let cause = format!(
                    "`{name}` is not read as an operator; write `G`, `F`, `X`, `H`, `O`, `Y` or `!`, or double quotes \
                     round a name"
                );
                Err(Error::unsupported(cause).at(self.scanner.position(*at)))
            }
            _ => Ok(()),
        }
    }
}

pub(super) fn unclosed(scanner: &Scanner, at: usize) -> Error {
    scanner.error(at, format!("this `{}` is not closed", char::from(scanner.text[at])))
}

pub(super) fn too_deep() -> Error {
    Error::too_large("nested operators and parentheses", limits::NESTING)
}

pub(super) fn check_size(size: usize) -> Result<()> {
    match size > limits::OPERATORS {
        true => {
            Err(Error::too_large("operators in a formula, with its bounds written out", limits::OPERATORS))
        }
        false => Ok(()),
    }
}
