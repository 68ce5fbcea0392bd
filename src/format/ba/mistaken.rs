//! Rejects a text that parses as .ba but was probably meant as LTL formulas.
//!
//! Nearly any line is a legal name of a state, so a file of formulas could otherwise be read as an automaton with no
//! error.

use crate::format::scanner::Scanner;
use crate::model::Explicit;
use crate::model::state_names::decode;
use crate::support::error::{Error, Result};

const CURE: &str = "formulas go in a file named .ltl, after -f, in forq.ltl, or anywhere under --ltl, \
                    and a file named .ba is always read as .ba";

/// Adds advice on how to pass formulas to an error from reading a text as .ba.
pub(in crate::format) fn with_cure(error: Error) -> Error {
    error.with_advice(CURE)
}

/// Refuses what was read as .ba from the scanner's text, if it is more likely formulas.
pub(in crate::format) fn refuse_mistaken(automaton: &Explicit, scanner: &Scanner) -> Result<()> {
    let has_operator = |name: &[u8]| name.windows(2).any(|sign| sign == b"[]" || sign == b"<>");
    for name in automaton.state_names.texts.iter() {
        let sign = if !has_paired_brackets(name) {
            "its brackets do not pair"
        } else if automaton.edge_count() == 0 && has_operator(name) {
            "it has a temporal operator, and there is no transition"
        } else {
            continue;
        };
        let position = memchr::memmem::find(scanner.text, name).unwrap_or(0);
        return Err(
            scanner.error(position, format!("{:?} is not taken for a .ba state, since {sign}", decode(name)))
        );
    }
    Ok(())
}

fn has_paired_brackets(name: &[u8]) -> bool {
    // Brackets, braces and parentheses that are open.
    let mut depths = [0usize; 3];
    for byte in name {
        let (kind, opens) = match byte {
            b'[' | b']' => (0, *byte == b'['),
            b'{' | b'}' => (1, *byte == b'{'),
            b'(' | b')' => (2, *byte == b'('),
            _ => continue,
        };
        match (opens, depths[kind]) {
            (true, _) => depths[kind] += 1,
            (false, 0) => return false,
            (false, _) => depths[kind] -= 1,
        }
    }
    depths == [0; 3]
}
