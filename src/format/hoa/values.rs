//! Skips the values of a HOA header item that does not affect the language, such as `tool:` or `properties:`.
//!
//! Only a colon distinguishes the next item's name from one more value. A `Start:` that has lost its colon could thus
//! be skipped as a value, which would silently change the language. So a token that is no legal value, or that looks
//! like the name of an item, is an error.

use crate::format::scanner::Scanner;
use crate::model::state_names::decode;
use crate::support::error::Result;

/// The headers that bear on the language.
const MEANINGFUL: [&str; 6] = ["Start", "States", "AP", "Alias", "Acceptance", "Alphabet"];

/// The header that bears on the language and has this name, in any case.
pub(super) fn meaningful_header(name: &[u8]) -> Option<&'static str> {
    MEANINGFUL.into_iter().find(|header| header.as_bytes().eq_ignore_ascii_case(name))
}

/// Takes `name:` if it stands right here.
pub(super) fn header_name(scanner: &mut Scanner) -> Option<String> {
    let (start, name) = (scanner.at, scanner.name());
    let is_identifier = name.first().is_some_and(|&byte| byte.is_ascii_alphabetic() || byte == b'_');
    if is_identifier && scanner.rest().starts_with(b":") {
        scanner.at += 1;
        return Some(decode(name));
    }
    scanner.at = start;
    None
}

/// Skips to the next header, or to a token that starts with `--`. Returns a warning, if one is due.
pub(super) fn skip(header: &str, scanner: &mut Scanner) -> Result<Option<(usize, String)>> {
    let (mut doubt, mut is_first) = (None, true);
    loop {
        let (end_of_last, start) = (scanner.at, scanner.token_start());
        let starts_line = scanner.text[end_of_last..start].iter().any(|byte| matches!(byte, b'\n' | b'\r'));
        if scanner.rest().is_empty() || scanner.rest().starts_with(b"--") || header_name(scanner).is_some() {
            scanner.at = start;
            return Ok(doubt);
        }
        let not_a_value = |scanner: &mut Scanner| {
            scanner.at = start;
            Err(scanner.expected(&format!("a value of `{header}:`, a header with its colon, or `--BODY--`")))
        };
        match scanner.rest() {
            [b'"', ..] => scanner.string_fragments(|_| {})?,
            _ if header == "tool" && starts_line && !is_first => return not_a_value(scanner),
            // A number ends with its digits, whatever follows. Tools also write versions such as `2.11`.
            [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] if header != "properties" => {
                let digits = scanner.rest()[1..].iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.'));
                scanner.at += 1 + digits.count();
            }
            [b'!' | b'@', b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                scanner.at += 1;
                scanner.name();
            }
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                let name = scanner.name();
                let end = scanner.at;
                let is_header =
                    meaningful_header(name).is_some_and(|known| starts_line || known.as_bytes() == name);
                if is_header || scanner.peek() == Some(b':') {
                    let cause =
                        format!("`{}` looks like a header, but no colon follows it directly", decode(name));
                    return Err(scanner.error(start, cause));
                }
                scanner.at = end;
                if starts_line && !is_first && name[0].is_ascii_uppercase() {
                    doubt.get_or_insert((
                        start,
                        format!("`{}` is read as a value of `{header}:`", decode(name)),
                    ));
                }
            }
            _ => return not_a_value(scanner),
        }
        is_first = false;
    }
}
