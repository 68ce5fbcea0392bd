//! Describes one tool's syntax of formulas as data, so that one lexer and one parser serve Spot, Spin and SMV.
//!
//! A text that the tool accepts is read as the tool reads it. We are more lenient only where the tool would report an
//! error: every language also has all the spellings in `operators`, and some *borrowed* comments, which are those of
//! other languages.

use crate::model::atom::Names;

/// The lexer's rules and the grammar of one tool.
pub(in crate::format) struct Language {
    /// The name, number or keyword that a text starts with. It is empty if there is none.
    pub(super) word_at: fn(&[u8]) -> &[u8],
    /// The same rule, for the inside of an atom.
    pub(super) names: Names,
    /// The kinds of comment. The first match is taken, so an opening must be listed before any that is a prefix of it.
    pub(super) comments: &'static [Comment],
    /// Operators that would otherwise be taken for the start of a comment.
    pub(super) signs_like_comments: &'static [&'static str],
    /// Words for true, besides `1` and `true`.
    pub(super) true_words: &'static [&'static str],
    /// Operators that are never names.
    pub(super) reserved_words: &'static [&'static str],
    /// Unary operators that wait for their operand at the end of a line. Any other word ends the formula there.
    pub(super) waiting_words: &'static [&'static str],
    /// Whether an operator's letter may touch its operand, as in `GFa` and `a Ub`.
    pub(super) splits_words: bool,
    /// How its atoms are written.
    pub(super) terms: Terms,
    /// Binary operators from the loosest level to the tightest. Unary operators bind tighter than all.
    pub(super) levels: &'static [(Grouping, &'static [Class])],
    /// The language inside a parenthesis with no temporal operator or arrow, if that is another.
    pub(super) plain_parenthesis: Option<&'static Language>,
}

/// The expressions that a comparison can have.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Terms {
    /// The tool has no arithmetic. We read arithmetic only where the tool would report an error, so `a + b` stays
    /// `a | b`.
    Borrowed,
    /// As in C: `&`, `|`, `^` and `~` work on bits, and `!x > 3` compares `!x`.
    Promela,
    /// `next(x)` is a value, `x=0` is a comparison, and `!x > 3` compares `!x`.
    Smv,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Comment {
    pub(super) opening: &'static str,
    pub(super) end: End,
    /// Whether the tool itself would report an error. Such a comment is refused if it may be part of the formula.
    pub(super) is_borrowed: bool,
}

/// Where a comment ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Line,
    /// With the first line that does not end in `\`.
    UncontinuedLine,
    Sign(&'static str),
    /// With the `*/` that pairs with its `/*`.
    Nested,
}

impl Comment {
    pub(super) const fn native(opening: &'static str, end: End) -> Self {
        Self { opening, end, is_borrowed: false }
    }

    pub(super) const fn borrowed(opening: &'static str, end: End) -> Self {
        Self { opening, end, is_borrowed: true }
    }
}

/// The binary operators that some language tells apart.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Class {
    Implies,
    Equivalent,
    Or,
    Xor,
    And,
    /// `|`, `^` and `&`, which are C's operators on bits to Spin.
    BitOr,
    BitXor,
    BitAnd,
    /// All binary temporal operators.
    Until,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Grouping {
    Left,
    Right,
}

pub(super) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.')
}

/// The letters, digits, `_` and `.` that a text starts with.
pub(super) fn plain_word_at(text: &[u8]) -> &[u8] {
    &text[..text.iter().take_while(|&&byte| is_word_byte(byte)).count()]
}

pub(in crate::format) fn is_among(words: &[&str], word: &[u8]) -> bool {
    words.iter().any(|known| known.as_bytes() == word)
}

impl Language {
    pub(super) fn word_at<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        (self.word_at)(text)
    }

    /// The text before the word that it ends with, and that word. Blanks after the word are passed over.
    pub(super) fn split_last_word<'t>(&self, text: &'t [u8]) -> (&'t [u8], &'t [u8]) {
        let text = text.trim_ascii_end();
        let may_be_in_word = |byte: &&u8| is_word_byte(**byte) || b"-$#".contains(byte);
        let mut start = text.len() - text.iter().rev().take_while(may_be_in_word).count();
        while start < text.len() && start + self.word_at(&text[start..]).len() < text.len() {
            start += self.word_at(&text[start..]).len().max(1);
        }
        text.split_at(start)
    }

    pub(super) fn inside_parenthesis(&'static self, is_temporal: bool) -> &'static Self {
        self.plain_parenthesis.filter(|_| !is_temporal).unwrap_or(self)
    }

    /// Whether `a first b second c` means `(a first b) second c`.
    pub(super) fn goes_first(&self, first: Class, second: Class) -> bool {
        let level_of = |class| {
            let level = self.levels.iter().position(|(_, classes)| classes.contains(&class));
            level.expect("a level for each class")
        };
        let (first, second) = (level_of(first), level_of(second));
        first > second || first == second && self.levels[first].0 == Grouping::Left
    }
}
