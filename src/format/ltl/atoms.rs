//! Finds the extent of an atomic proposition that is more than an identifier, such as `x + 1 > y`, `want[0]` or
//! `Worker@busy`.
//!
//! Such an *atom* is not interpreted: it becomes one proposition, named by its text. Wherever the lexer expects an
//! operand, it looks ahead for a *chain*, which is a sequence of values joined by arithmetic or comparison operators.
//! Whether a chain is an atom depends on the language, since Spot reads `a + b` as a disjunction.

use super::comments::string_len;
use super::language::{Language, Terms, is_among, plain_word_at};
use super::operators::{BINARY_SIGNS, sign_at};
use super::promela;
use crate::support::hash::Map;

const COMPARISONS: [&str; 10] = ["==", "!=", "<=", ">=", "=", "<", ">", "≤", "≥", "≠"];
const ARITHMETIC: [&str; 8] = ["<<", ">>", "::", "..", "-", "/", "%", "+"];

/// A value with no operator outside its brackets.
#[derive(Clone, Copy, PartialEq)]
enum Value {
    Name,
    /// `0`, `1` or a parenthesis, which are operands to Spot too.
    Boolean,
    /// A value that is an atom even without a comparison, such as `want[0]` or `Worker@busy`.
    Condition,
    Other,
}

/// Values with operators between them.
#[derive(Default)]
pub(super) struct Chain {
    pub(super) end: usize,
    pub(super) comparisons: usize,
    has_operator: bool,
    /// Whether the chain has `+` or `*`, which Spot reads as "or" and "and".
    pub(super) has_sum: bool,
    /// Whether a `+` or `*` stands between two comparisons.
    pub(super) joins_comparisons: bool,
    /// Whether the chain would be a syntax error in Spot.
    is_invalid_in_spot: bool,
}

impl Chain {
    /// Whether the chain is one atom. `prefers_arithmetic` decides the ambiguous case `a + b=1`, which is either a
    /// comparison of a sum or, as in Spot, `a | b`.
    pub(super) fn is_atom(&self, terms: Terms, prefers_arithmetic: bool) -> bool {
        match terms {
            Terms::Borrowed => {
                self.comparisons > 0 && self.is_invalid_in_spot
                    || self.comparisons == 1 && self.has_sum && prefers_arithmetic
            }
            _ => self.has_operator && (self.is_invalid_in_spot || self.has_sum),
        }
    }
}

pub(super) struct Lookahead<'a> {
    text: &'a [u8],
    language: &'static Language,
    /// Maps the offset of each opening bracket to the offset after its closing bracket, if it has one.
    ends: Map<usize, usize>,
}

impl<'a> Lookahead<'a> {
    pub(super) fn new(text: &'a [u8], language: &'static Language) -> Self {
        let (mut ends, mut open, mut at) = (Map::default(), Vec::new(), 0);
        while let Some(byte) = text.get(at) {
            match byte {
                b'(' | b'[' | b'{' => open.push(at),
                b')' | b']' | b'}' => ends.extend(open.pop().map(|start| (start, at + 1))),
                b'"' | b'\'' => at += string_len(&text[at..]).map_or(0, |len| len - 1),
                _ => {}
            }
            at += 1;
        }
        Self { text, language, ends }
    }

    /// The offset after the bracket that closes the one at `at`.
    pub(super) fn end_of(&self, at: usize) -> Option<usize> {
        self.ends.get(&at).copied()
    }

    fn skip_blanks(&self, at: usize) -> usize {
        self.text.len() - self.text[at..].trim_ascii_start().len()
    }

    /// The end of the atom that starts here, if that has no operator outside its brackets.
    pub(super) fn condition(&self, at: usize) -> Option<usize> {
        self.value(at).filter(|&(_, value)| value == Value::Condition).map(|(end, _)| end)
    }

    fn value(&self, at: usize) -> Option<(usize, Value)> {
        let word = self.language.word_at(&self.text[at..]);
        match (word, self.text.get(at)?) {
            ([], b'(') if self.text[at..].starts_with(b"()") => None,
            ([], b'(') => Some((self.end_of(at)?, Value::Boolean)),
            ([], b'{') => Some((self.end_of(at)?, Value::Other)),
            ([], b'"') => Some((at + string_len(&self.text[at..])?, Value::Name)),
            ([], b'\'') => Some((at + string_len(&self.text[at..])?, Value::Other)),
            ([], _) => None,
            (b"0" | b"1", _) => Some((at + 1, Value::Boolean)),
            ([b'0'..=b'9', ..], _) => Some((at + word.len(), Value::Other)),
            _ if word.eq_ignore_ascii_case(b"true") || word.eq_ignore_ascii_case(b"false") => {
                Some((at + word.len(), Value::Boolean))
            }
            _ => self.variable(at, word),
        }
    }

    /// A name with its arguments, indices, fields and label.
    fn variable(&self, at: usize, name: &[u8]) -> Option<(usize, Value)> {
        let (mut end, mut value) = (at + name.len(), Value::Name);
        if let open = self.skip_blanks(end)
            && self.text.get(open) == Some(&b'(')
        {
            let is_test = is_among(promela::TESTS, name);
            return Some((self.end_of(open)?, if is_test { Value::Condition } else { Value::Other }));
        }
        loop {
            let at = if self.text[end..].trim_ascii_start().starts_with(b"[") {
                self.skip_blanks(end)
            } else {
                end
            };
            let (next, kind) = match &self.text[at..] {
                // These are `[]`, and the repetitions of PSL.
                [b'[', b']' | b'*' | b'+' | b'=' | b':', ..] | [b'[', b'-', b'>', ..] => break,
                [b'[', ..] => (self.end_of(at)?, Value::Condition),
                [b'?', b'[', ..] => (self.end_of(end + 1)?, Value::Condition),
                [b'?', b'?', b'[', ..] => (self.end_of(end + 2)?, Value::Condition),
                [sign @ (b'.' | b'@' | b':'), rest @ ..] if !self.language.word_at(rest).is_empty() => {
                    // To Spot, `:` is the fusion of PSL.
                    let is_condition = *sign != b':' || self.language.terms == Terms::Promela;
                    (
                        end + 1 + self.language.word_at(rest).len(),
                        if is_condition { Value::Condition } else { Value::Other },
                    )
                }
                _ => break,
            };
            end = next;
            value = if value == Value::Other { value } else { kind };
        }
        Some((end, value))
    }

    /// A value after its signs. In C and SMV, `!x > 3` compares `!x`.
    fn signed_value(&self, start: usize) -> Option<(usize, Value)> {
        let mut at = start;
        while let Some(sign) = self.text.get(at)
            && (*sign == b'-' || self.language.terms != Terms::Borrowed && matches!(sign, b'!' | b'~'))
        {
            at = self.skip_blanks(at + 1);
        }
        let (end, value) = self.value(at)?;
        Some((end, if at == start { value } else { Value::Other }))
    }

    /// The operator between two values that stands here, and whether it compares them.
    fn operator(&self, at: usize, follows_number: bool) -> Option<(&'a [u8], bool)> {
        let text = &self.text[at..];
        let among = |signs: &[&str]| {
            signs.iter().find(|sign| text.starts_with(sign.as_bytes())).map(|sign| sign.len())
        };
        let (len, compares) = match (self.language.word_at(text), text) {
            (b"mod", _) => (3, false),
            (b"in", _) => (2, true),
            (_, [b'+' | b'*', rest @ ..])
                if self.language.terms == Terms::Borrowed && starts_with_future_operator(rest) =>
            {
                return None;
            }
            (_, [b'+' | b'*', ..]) => (1, false),
            // Here `^` is not the Boolean xor, but a power or Spin's operator on bits.
            (_, [b'^', rest @ ..])
                if self.language.terms == Terms::Promela || starts_with_wide_number(rest) =>
            {
                (1, false)
            }
            (_, [b'&' | b'|', rest @ ..])
                if self.language.terms == Terms::Promela
                    && (follows_number || starts_with_number(rest))
                    && !matches!(rest, [b'&' | b'|', ..]) =>
            {
                (1, false)
            }
            _ if sign_at(&BINARY_SIGNS, text).is_some() || text.starts_with(b"<>") => return None,
            _ => among(&ARITHMETIC).map(|len| (len, false)).or_else(|| Some((among(&COMPARISONS)?, true)))?,
        };
        Some((&text[..len], compares))
    }

    /// The longest chain that starts here.
    pub(super) fn chain(&self, start: usize) -> Option<Chain> {
        let (end, mut last) = self.signed_value(start)?;
        let mut chain = Chain {
            end,
            is_invalid_in_spot: !matches!(last, Value::Name | Value::Boolean),
            ..Chain::default()
        };
        chain.has_operator = self.language.terms == Terms::Promela && self.text[start] == b'~';
        let mut has_sum_after_comparison = false;
        while let at = self.skip_blanks(chain.end)
            && let Some((sign, compares)) =
                self.operator(at, !chain.has_operator && self.text[start].is_ascii_digit())
            && let Some((end, next)) = self.signed_value(self.skip_blanks(at + sign.len()))
        {
            let suffix = suffix_len(&self.text[at..]).filter(|_| last == Value::Name);
            let is_sum = matches!(sign, b"+" | b"*");
            chain.is_invalid_in_spot |=
                suffix.is_none() && !(is_sum && matches!(next, Value::Name | Value::Boolean));
            chain.has_operator = true;
            chain.has_sum |= is_sum;
            chain.joins_comparisons |= compares && has_sum_after_comparison;
            has_sum_after_comparison |= is_sum && chain.comparisons > 0;
            chain.comparisons += usize::from(compares);
            chain.end = suffix.map_or(end, |len| at + len);
            last = next;
        }
        Some(chain)
    }
}

fn starts_with_future_operator(text: &[u8]) -> bool {
    let word = plain_word_at(text.trim_ascii_start());
    !word.is_empty() && word.iter().all(|letter| b"FGX".contains(letter))
}

/// Also inside parentheses, as in `(1 << 2)`.
fn starts_with_number(text: &[u8]) -> bool {
    text.iter().find(|byte| !b" \t\n(~".contains(byte)).is_some_and(u8::is_ascii_digit)
}

/// Whether the text starts with a number other than the Boolean constants `0` and `1`.
fn starts_with_wide_number(text: &[u8]) -> bool {
    matches!(
        plain_word_at(text.trim_ascii_start()),
        [b'2'..=b'9', ..] | [b'0' | b'1', b'0'..=b'9' | b'.', ..]
    )
}

/// The length of the `=0` or `=1` that a text starts with, unless a longer number does. An operator may touch it.
pub(super) fn suffix_len(text: &[u8]) -> Option<usize> {
    let [b'=', b'0' | b'1', rest @ ..] = text else { return None };
    matches!(plain_word_at(rest), [] | [b'U' | b'W' | b'R' | b'V' | b'M', ..] | b"xor").then_some(2)
}
