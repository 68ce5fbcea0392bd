//! The formulas of NuSMV and nuXmv, after `input.l` and `grammar.y` of NuSMV 2.7.
//!
//! ```text
//! specification = "LTLSPEC" ["NAME" NAME ":="] formula [";"]
//! ```

use super::language::Class::*;
use super::language::Grouping::{Left, Right};
use super::language::{Comment, End, Language, Terms, is_among, is_word_byte, plain_word_at};
use crate::model::atom::Names;

pub(super) const KEYWORD: &[u8] = b"LTLSPEC";

/// The keywords that start another part of a model.
#[rustfmt::skip]
pub(super) const SECTION_WORDS: &[&str] = &[
    "ASSIGN", "COMPASSION", "COMPUTE", "CONSTANTS", "CTLSPEC", "DEFINE", "FAIRNESS", "FROZENVAR", "FUN", "INIT", "INVAR",
    "INVARSPEC", "ISA", "IVAR", "JUSTICE", "MDEFINE", "MODULE", "PSLSPEC", "SPEC", "TRANS", "VAR",
];
/// The other keywords, except for operators and constants. The last row has those that only nuXmv has.
#[rustfmt::skip]
pub(super) const OTHER_WORDS: &[&str] = &[
    "COMPID", "COMPWFF", "CONSTRAINT", "CTLWFF", "IN", "ITYPE", "LTLWFF", "NAME", "NEXTWFF", "SIMPWFF", "Word", "array",
    "boolean", "case", "esac", "init", "of", "process", "self", "word",
    "MIRROR", "PRED", "PREDICATES", "URGENT",
];
/// The binary operators that are words. Where no operands surround such a word, we read it as a name.
const BINARY_WORDS: &[&str] = &["S", "T", "in", "mod", "union", "xnor"];
/// The operators that are written as functions.
#[rustfmt::skip]
const FUNCTIONS: &[&str] = &[
    "CONSTARRAY", "READ", "WRITE", "abs", "bool", "count", "extend", "max", "min", "next", "resize", "signed", "sizeof",
    "swconst", "toint", "unsigned", "uwconst", "word1",
];

pub(super) const BLOCK_COMMENT: Comment = Comment::native("/--", End::Sign("--/"));
pub(super) const LINE_COMMENT: Comment = Comment::native("--", End::Line);

pub(super) static LANGUAGE: Language = Language {
    word_at,
    names: Names::Smv,
    comments: &[
        BLOCK_COMMENT,
        LINE_COMMENT,
        Comment::borrowed("/*", End::Nested),
        Comment::borrowed("//", End::Line),
        Comment::borrowed("#", End::Line),
    ],
    signs_like_comments: &["<-->", "\\/"],
    true_words: &[],
    reserved_words: &["X", "F", "G", "U", "V", "xor"],
    waiting_words: &["X", "F", "G", "Y", "Z", "O", "H"],
    splits_words: false,
    terms: Terms::Smv,
    levels: &[
        (Right, &[Implies]),
        (Left, &[Equivalent]),
        (Left, &[Or, BitOr, Xor, BitXor]),
        (Left, &[And, BitAnd]),
        (Left, &[Until]),
    ],
    plain_parenthesis: None,
};

/// Identifiers and numbers, with dots between them. `-`, `$` and `#` go on with an identifier, but end a number.
///
/// NuSMV also lets an identifier end in `-`, and then finds `req-` undeclared in `req->ack`. We leave such a dash out.
fn word_at(text: &[u8]) -> &[u8] {
    let starts_identifier =
        |at: usize| text.get(at).is_some_and(|&byte| byte.is_ascii_alphabetic() || byte == b'_');
    let (digits, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let is_operator = |word| is_among(BINARY_WORDS, word) || is_among(&["U", "V", "xor"], word);
    if !digits.is_empty() && is_operator(plain_word_at(rest)) {
        return digits;
    }
    let (mut end, mut is_in_identifier) = (0, starts_identifier(0));
    loop {
        let dashes =
            if is_in_identifier { text[end..].iter().take_while(|&&byte| byte == b'-').count() } else { 0 };
        match text.get(end + dashes) {
            Some(b'.') if dashes == 0 => is_in_identifier = starts_identifier(end + 1),
            Some(b'$' | b'#') if is_in_identifier => {}
            Some(&byte) if byte != b'.' && is_word_byte(byte) => {}
            _ => return &text[..end],
        }
        end += dashes + 1;
    }
}

/// If a text starts with the head of an `LTLSPEC`, its name, which may be empty, and the length of the head.
pub(super) fn head(text: &[u8]) -> Option<(&[u8], usize)> {
    let rest = text.strip_prefix(KEYWORD).filter(|_| word_at(text) == KEYWORD)?.trim_ascii_start();
    let named = || {
        let rest = rest.strip_prefix(b"NAME").filter(|_| word_at(rest) == b"NAME")?.trim_ascii_start();
        let (name, rest) = rest.split_at(word_at(rest).len());
        let formula = rest.trim_ascii_start().strip_prefix(b":=").filter(|_| !name.is_empty())?;
        Some((name, text.len() - formula.len()))
    };
    named().or(Some((&[], KEYWORD.len())))
}

/// Whether NuSMV reads a line as more of this `LTLSPEC`, though each could be a formula by itself.
pub(super) fn continues(specification: &[u8], line: &[u8]) -> bool {
    let line = line.trim_ascii();
    let (_, last_word) = LANGUAGE.split_last_word(specification);
    line.starts_with(b"-")
        || line.starts_with(b":=")
        || is_among(BINARY_WORDS, line)
        || line.starts_with(b"(") && is_among(FUNCTIONS, last_word)
}
