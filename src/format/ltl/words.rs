//! Decides from the surrounding text whether a word is an operator or a name. For example, `O` is the operator "once"
//! in `O a`, but a proposition in `O S a`.
//!
//! The same tests tell whether a line starts or ends with an operator, and so whether a formula spans several lines.

use super::language::{Language, Terms, is_among};
use super::operators::{
    BINARY_SIGNS, BINARY_WORDS, RESERVED_WORDS, UNARY_SIGNS, UNARY_WORDS, look_up, sign_at,
};
use super::smv;

/// Whether a word is a unary operator, or several letters that are.
pub(super) fn is_unary(word: &[u8]) -> bool {
    let is_operator = |word| look_up(&UNARY_WORDS, word).is_some();
    is_operator(word) || !word.is_empty() && word.chunks(1).all(is_operator)
}

/// Whether a word is a binary operator between two operands, and a name elsewhere.
fn is_binary_or_name(word: &[u8], language: &Language) -> bool {
    let is_borrowed_letter =
        look_up(&RESERVED_WORDS, word).is_some() && !is_among(language.reserved_words, word);
    is_borrowed_letter || look_up(&BINARY_WORDS, word).is_some()
}

/// Whether a text starts with an operand, and not with what follows one.
pub(super) fn starts_operand(mut text: &[u8], language: &Language) -> bool {
    // In a run of words such as `S`, operators and names alternate. The last is an operator iff an operand follows, so
    // the length of the run decides what the first is.
    let mut is_odd = false;
    loop {
        text = text.trim_ascii_start();
        let word = language.word_at(text);
        if !is_binary_or_name(word, language) {
            return plainly_starts_operand(text, language) != is_odd;
        }
        is_odd = !is_odd;
        text = &text[word.len()..];
    }
}

fn plainly_starts_operand(text: &[u8], language: &Language) -> bool {
    match (language.word_at(text), text) {
        (_, [b'!', b'=', ..] | [b'~', b'>', ..]) => false,
        ([], [b'(' | b'{' | b'"' | b'\'', ..]) => true,
        ([], _) => sign_at(&UNARY_SIGNS, text).is_some(),
        (word @ (b"mod" | b"in"), _) => {
            let rest = text[word.len()..].trim_ascii_start();
            !matches!(rest, [b'(' | b'{', ..])
                && (language.word_at(rest).is_empty() || starts_binary_word(rest, language))
        }
        (word, _) => look_up(&RESERVED_WORDS, word).is_none(),
    }
}

fn starts_binary_word(text: &[u8], language: &Language) -> bool {
    look_up(&RESERVED_WORDS, language.word_at(text))
        .or(look_up(&BINARY_WORDS, language.word_at(text)))
        .is_some()
}

/// Whether a line starts with a binary operator, and so goes on with the formula before it.
pub(super) fn starts_with_operator(line: &[u8], language: &Language) -> bool {
    let line = line.trim_ascii_start();
    let is_arithmetic = match line {
        [b'<', b'>', ..] => false,
        [b'=' | b'<' | b'>' | b'/' | b'%', ..] | [b'!', b'=', ..] | [b'-', b' ' | b'\t', ..] => true,
        _ => matches!(language.word_at(line), b"mod" | b"in") && !starts_operand(line, language),
    };
    is_arithmetic
        || sign_at(&BINARY_SIGNS, line).is_some()
        || starts_binary_word(line, language) && !starts_operand(line, language)
}

fn is_run_of_future_operators(word: &[u8]) -> bool {
    word.iter().all(|letter| b"FGX".contains(letter))
}

/// Whether a word is an operator even with nothing after it.
fn waits_for_operand(word: &[u8], language: &Language) -> bool {
    is_among(language.waiting_words, word) || language.splits_words && is_run_of_future_operators(word)
}

/// Whether a text ends with the sign of a comparison or of arithmetic, so that the next word is a value.
fn ends_with_arithmetic(text: &[u8]) -> bool {
    match text.trim_ascii_end() {
        [.., b':', b'='] | [.., b'-' | b'=' | b'~' | b'<', b'>'] | [.., b'\\', b'/'] => false,
        text => matches!(text, [.., b'=' | b'<' | b'>' | b'-' | b'/' | b'%']),
    }
}

/// Whether a text that ends with `]` does so with `[]`, or with the bounds of an operator.
fn ends_with_bounds(text: &[u8], language: &Language) -> bool {
    let (before, bounds) = text.split_at(memchr::memrchr(b'[', text).unwrap_or(0));
    let (_, word) = language.split_last_word(before);
    let is_window = bounds.iter().any(|byte| b",:.<".contains(byte));
    let takes_bounds = is_unary(word) || look_up(&RESERVED_WORDS, word).is_some();
    bounds == b"[]" || word.ends_with(b"X") && is_unary(word) || takes_bounds && is_window
}

/// Whether a text ends where an operand is due.
pub(super) fn ends_with_operator(text: &[u8], language: &Language) -> bool {
    let (mut before, mut word) = language.split_last_word(text);
    let mut binary_words = 0;
    while is_binary_or_name(word, language) {
        binary_words += 1;
        (before, word) = language.split_last_word(before);
    }
    // An operator may touch the `=0` or `=1` before it.
    let is_suffixed = before.ends_with(b"=") && matches!(word, [b'0' | b'1', _, ..]);
    let word = if is_suffixed { &word[1..] } else { word };
    let is_operand_due = match word {
        [] if before.ends_with(b"()") => true,
        [] if before.ends_with(b"]") => ends_with_bounds(before, language),
        [] => ![")", "}", "\"", "'", "\u{304}", "\u{305}"].iter().any(|end| before.ends_with(end.as_bytes())),
        _ if !is_suffixed && ends_with_arithmetic(before) => false,
        [b'U' | b'W' | b'R' | b'V' | b'M', rest @ ..] if is_run_of_future_operators(rest) => {
            binary_words > 0 || rest.is_empty()
        }
        // To NuSMV, `always S` is a name and an operator, but to us it could be an operator and a name.
        _ if language.terms == Terms::Smv => {
            [b"xor", smv::KEYWORD].contains(&word) || waits_for_operand(word, language)
        }
        _ => word == b"xor" || waits_for_operand(word, language) || is_unary(word) && binary_words > 0,
    };
    is_operand_due != (binary_words % 2 == 1)
}
