//! Rejects a line comment that may have been meant as part of the formula, since the rest of its line would silently be
//! lost.
//!
//! We accept comment markers that the formula's own tool does not have, and call them *borrowed*. Some of these are
//! operators elsewhere: TLA+ writes `#` for "differs", and C writes `--` for a decrement.

use super::language::{Comment, Language, is_among, is_word_byte, plain_word_at};
use super::smv;
use super::tokens::{self, Token};
use super::words::{ends_with_operator, starts_with_operator};
use crate::format::scanner::Scanner;
use crate::model::state_names::decode;

const DIRECTIVES: &[&str] = &["define", "undef", "include", "if", "ifdef", "ifndef", "elif", "else", "endif"];
/// The operators by which a text after `#` shows that it is TLA+.
const TLA_SIGNS: [&str; 6] = ["~>", "/\\", "\\/", "=>", "[]", "<>"];
/// A comment longer than this is not test-parsed as a formula, which keeps the total work linear.
const MOST_TRIED_BYTES: usize = 1 << 12;

/// Whether a line is a comment here, but a directive to Spin's preprocessor.
pub(super) fn is_spaced_directive(line: &[u8]) -> bool {
    let word = line.trim_ascii_start().strip_prefix(b"#").map(|rest| plain_word_at(rest.trim_ascii_start()));
    word.is_some_and(|word| is_among(DIRECTIVES, word))
}

/// Why a comment that lasts to the end of its line is refused, if it is. `before` is the code before it on its line.
pub(super) fn objection(
    comment: Comment,
    before: &[u8],
    text: &[u8],
    language: &'static Language,
) -> Option<String> {
    let rest = &text[comment.opening.len()..];
    let touches_name = before.last().is_some_and(|&last| is_word_byte(last));
    let touches_operand = rest.first().is_some_and(|&next| is_word_byte(next) || next == b'(');
    let follows_code = !before.trim_ascii().is_empty();
    let cause = match comment.opening {
        "--" if comment == smv::LINE_COMMENT && ends_smv_name(before, rest) => {
            "to NuSMV these dashes are part of the name before them; put a blank before a comment, write `->` for an \
             implication, or put the name in double quotes"
        }
        _ if !comment.is_borrowed => return None,
        "#" => match plain_word_at(rest) {
            b"define" => "`#define` is read only at the start of a line of a file",
            b"property" => "`#property` is DIVINE's, and is not read; write its formula on a line of its own",
            word if is_among(DIRECTIVES, word) => {
                return Some(format!(
                    "`#{}` is for a preprocessor, and is not read; write the formula out, or put a blank after the `#` \
                     of a comment",
                    decode(word)
                ));
            }
            _ if touches_name => {
                "this `#` touches a name; put the name in double quotes, or a blank before a comment"
            }
            _ if follows_code && matches!(rest, [b'#', b'0'..=b'9' | b'[', ..]) => {
                "`##` is a delay of PSL and SVA, and only LTL is read; write `X[n]`"
            }
            _ if ends_with_value(before, language) && is_rest_of_tla_formula(rest, language) => {
                "this `#` may mean \"differs\", as in TLA+; write `!=` for that, or `//` for a comment"
            }
            _ => return None,
        },
        "--" if follows_code && rest.starts_with(b"->") => {
            "`--->` is no arrow; write `->`, or put a blank after the `--` of a comment"
        }
        "--" | "//" if touches_name && touches_operand => {
            "this comment touches a name on each side; put a blank before it, or between two signs"
        }
        "--" if follows_code && touches_operand && ends_with_operator(before, language) => {
            "this `--` follows an operator and touches a word, so it may be part of the formula; put a blank after \
             the `--` of a comment, or between two signs"
        }
        _ => return None,
    };
    Some(cause.to_owned())
}

/// Whether NuSMV would take a `--` for the end of an identifier, and read on without an error.
fn ends_smv_name(before: &[u8], after_dashes: &[u8]) -> bool {
    let (_, last_word) = smv::LANGUAGE.split_last_word(before);
    let touches_identifier =
        before.ends_with(last_word) && last_word.first().is_some_and(|first| !first.is_ascii_digit());
    let next = after_dashes.trim_ascii_start();
    let goes_on = next.first().is_none_or(|sign| b");,.-[]}?".contains(sign))
        || starts_with_operator(next, &smv::LANGUAGE);
    touches_identifier && goes_on
}

fn ends_with_value(code: &[u8], language: &'static Language) -> bool {
    let ends_name = |&last: &u8| is_word_byte(last) || last == b']' || last == b'"';
    code.trim_ascii_end().last().is_some_and(ends_name) && !ends_with_operator(code, language)
}

/// Whether the text after a `#` is one number, or starts with a name or a number and is a formula with a sign of TLA+.
fn is_rest_of_tla_formula(rest: &[u8], language: &'static Language) -> bool {
    let comment_start =
        ["\\*", "(*", "/*", "//", "--", ";"].map(|sign| memchr::memmem::find(rest, sign.as_bytes()));
    let rest = rest[..comment_start.into_iter().flatten().min().unwrap_or(rest.len())].trim_ascii();
    let unsigned = rest.strip_prefix(b"-").unwrap_or(rest);
    let is_number = |text: &[u8]| {
        let mut parts = text.splitn(2, |&byte| byte == b'.');
        parts.all(|digits| !digits.is_empty() && digits.iter().all(u8::is_ascii_digit))
    };
    if is_number(unsigned) {
        return true;
    } else if plain_word_at(unsigned).is_empty() && !rest.starts_with(b"\"") || rest.len() > MOST_TRIED_BYTES
    {
        return false;
    }
    // The formula may have begun on an earlier line or in a parenthesis, and may go on in the next line.
    let count = |sign: u8| memchr::memchr_iter(sign, rest).count();
    let (opened, closed) = (count(b'('), count(b')'));
    let openings = "(".repeat(closed.saturating_sub(opened));
    let operand = if ends_with_operator(rest, language) { " a" } else { "" };
    let ending = operand.to_owned() + &")".repeat(opened.saturating_sub(closed));
    let rest = decode(rest).replace('#', "!=");
    ["", "x != "].iter().any(|start| has_tla_sign(&format!("{openings}{start}{rest}{ending}"), language))
}

/// Whether the text is a formula that uses one of the `TLA_SIGNS`.
fn has_tla_sign(text: &str, language: &'static Language) -> bool {
    let is_tla_sign = |(token, at): &(Token, usize)| {
        !matches!(token, Token::Name(..))
            && TLA_SIGNS.iter().any(|sign| text.as_bytes()[*at..].starts_with(sign.as_bytes()))
    };
    let tokens = tokens::read(&mut Scanner::new(text.as_bytes(), (1, 1)), language);
    tokens.is_ok_and(|tokens| tokens.list.iter().any(is_tla_sign))
}

/// The warning for a `-->` that starts one of NuSMV's comments, where it may have been meant as an arrow.
///
/// `before` is the code before it on its line. With none, the comment must read as a formula.
pub(super) fn arrow_warning(before: &[u8], text: &[u8]) -> Option<&'static str> {
    let dashes = text.iter().take_while(|&&byte| byte == b'-').count();
    let rest = text[dashes..].strip_prefix(b">").filter(|_| (2..=3).contains(&dashes))?;
    let is_formula = || tokens::read(&mut Scanner::new(rest, (1, 1)), &smv::LANGUAGE).is_ok();
    (!before.trim_ascii().is_empty() || is_formula()).then_some(
        "`-->` starts a comment, as in NuSMV, so the rest of the line is not read; an implication is `->`",
    )
}
