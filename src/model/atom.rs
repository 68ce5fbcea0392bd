//! Parses the text of an *atom*: a proposition that is written as an expression, such as `level > 3`.
//!
//! An atom is never evaluated, and is independent of all other propositions. It is parsed only to list the variables
//! that it mentions, and to find its *normal spelling*: the one text for all that differ only in blanks and redundant
//! parentheses. The parser keeps a stack of pending operators, as in the shunting-yard algorithm, and does not recurse.

use std::collections::BTreeSet;

use crate::support::error::{Error, Result};

/// Binary operators from the loosest to the tightest, as in C and SMV. All group to the left.
const LEVELS: [&[&str]; 14] = [
    &[","],
    &["?", "->", "<->"],
    &["||"],
    &["&&"],
    &["|", "xor", "xnor"],
    &["^"],
    &["&"],
    &["==", "!=", "=", "≠"],
    &["<=", ">=", "<", ">", "≤", "≥"],
    &["in"],
    &["<<", ">>", ".."],
    &["+", "-"],
    &["*", "/", "%", "mod"],
    &["::", ":"],
];
const PREFIX: usize = LEVELS.len();
const TIGHTEST: usize = PREFIX + 1;
/// Tools disagree on how these operators group. So an atom that contains one keeps the parentheses round its compound
/// operands, even where `LEVELS` makes them redundant.
const DISPUTED: [&str; 4] = ["?", "->", "<->", "^"];
/// Promela's tests of a channel, which open a bracket.
const POLLS: [&str; 2] = ["?[", "??["];

/// The language whose rule decides where a name ends.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Names {
    /// `a-b` is a difference.
    C,
    /// `-` and `#` can be part of a name, so `a-b` is one name. A normal spelling can always be read by this rule,
    /// since it has blanks round a binary `-`.
    Smv,
}

/// A part of an atom in its normal spelling, and the level of its loosest operator.
struct Part {
    text: String,
    level: usize,
}

impl Part {
    /// The text, in parentheses if its loosest operator binds less tightly than `level`.
    fn at(self, level: usize) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text }
    }
}

enum Pending<'a> {
    /// A binary operator, with its level and its left operand.
    Binary(&'a str, usize, Part),
    Prefix(&'a str),
    /// A bracket, with the array or function that stands before it.
    Open(&'a str, Option<Part>),
}

fn is_word(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphanumeric() || "_.@$\"'".contains(c)) && token != ".."
}

fn level_of(token: &str) -> Option<usize> {
    LEVELS.iter().position(|operators| operators.contains(&token))
}

fn token_len(text: &str, names: Names) -> usize {
    let first = text.chars().next().map_or(0, char::len_utf8);
    if text.starts_with(['"', '\'']) {
        return text[1..].find(&text[..1]).map_or(text.len(), |end| end + 2);
    } else if is_word(text) && !text.starts_with("..") {
        let goes_on_in_smv = |at: usize| {
            let last_part = text[..at].rsplit(['.', '@']).next().unwrap_or_default();
            last_part.starts_with(|c: char| c.is_alphabetic() || c == '_')
                && text[at..]
                    .trim_start_matches('-')
                    .starts_with(|c: char| c.is_alphanumeric() || "_$#".contains(c))
        };
        let is_past = |&(at, c): &(usize, char)| {
            let is_in_name =
                c.is_alphanumeric() || "_.$".contains(c) || names == Names::Smv && goes_on_in_smv(at);
            !is_in_name || text[at..].starts_with("..")
        };
        return text.char_indices().skip(1).find(is_past).map_or(text.len(), |(at, _)| at);
    }
    let signs = LEVELS.iter().flat_map(|level| level.iter()).chain(&POLLS);
    signs.filter(|sign| text.starts_with(**sign)).map(|sign| sign.len()).max().unwrap_or(first)
}

fn tokens(mut text: &str, names: Names) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let (token, rest) = text.split_at(token_len(text, names));
        text = rest;
        Some(token).filter(|token| !token.is_empty())
    })
}

/// The normal spelling of one word of an atom. After the first word, `true` and `false` become 1 and 0, as in Promela.
/// A capitalised first word loses its double quotes, which only kept it from being read as an LTL operator.
fn normal_word(word: &str, is_first: bool) -> &str {
    let inner = word.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).filter(|_| is_first);
    let is_identifier = |inner: &&str| {
        inner.starts_with(char::is_uppercase) && inner.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    match word {
        "true" if !is_first => "1",
        "false" if !is_first => "0",
        _ => inner.filter(is_identifier).unwrap_or(word),
    }
}

/// Applies the pending operators that bind at least this tightly, as far back as an open bracket.
fn apply(pending: &mut Vec<Pending>, mut operand: Part, least: usize) -> Part {
    let binds = |last: &mut Pending| match *last {
        Pending::Binary(_, level, _) => level >= least,
        Pending::Prefix(_) => true,
        Pending::Open(..) => false,
    };
    loop {
        operand = match pending.pop_if(binds) {
            Some(Pending::Prefix(sign)) => {
                Part { text: format!("{sign}{}", operand.at(TIGHTEST)), level: PREFIX }
            }
            Some(Pending::Binary(sign, level, left)) => {
                let sign = match sign {
                    "," => ", ".to_owned(),
                    ":" | "::" | ".." => sign.to_owned(),
                    _ => format!(" {sign} "),
                };
                Part { text: left.at(level) + &sign + &operand.at(level + 1), level }
            }
            Some(Pending::Open(..)) | None => return operand,
        };
    }
}

fn closed(pending: &mut Vec<Pending>, operand: Part, close: &str, keeps_parentheses: bool) -> Option<Part> {
    let inner = apply(pending, operand, 0);
    let Pending::Open(open, before) = pending.pop()? else { return None };
    let text = match (open.chars().last()?, close, before) {
        ('(', ")", None) if keeps_parentheses && inner.level < TIGHTEST => format!("({})", inner.text),
        ('(', ")", None) => return Some(inner),
        ('{', "}", None) => format!("{{{}}}", inner.text),
        ('(', ")", Some(before)) | ('[', "]", Some(before)) => {
            before.at(TIGHTEST) + open + &inner.text + close
        }
        _ => return None,
    };
    Some(Part { text, level: TIGHTEST })
}

/// The text with uniform blanks round its binary operators, and no redundant parentheses. `None` if it does not parse
/// as an expression.
pub(crate) fn normal_expression(text: &str, names: Names) -> Option<String> {
    let (mut pending, mut in_hand) = (Vec::new(), None::<Part>);
    let all = Vec::from_iter(tokens(text, names));
    let is_disputed = all.iter().any(|token| DISPUTED.contains(token));
    let first_word = all.iter().position(|token| is_word(token));
    for (index, &token) in all.iter().enumerate() {
        // Whether this token closes a parenthesis round the whole text.
        let is_outer = || {
            let leading = pending.iter().take_while(|item| matches!(item, Pending::Open(_, None))).count();
            all.len() - index == leading && all[index..].iter().all(|&rest| rest == ")")
        };
        let keeps_parentheses = is_disputed && token == ")" && !is_outer();
        match (in_hand.take(), token) {
            (None, "-" | "!" | "~") => pending.push(Pending::Prefix(token)),
            (None, "(" | "{") => pending.push(Pending::Open(token, None)),
            (None, _) if is_word(token) => {
                in_hand = Some(Part {
                    text: normal_word(token, Some(index) == first_word).to_owned(),
                    level: TIGHTEST,
                })
            }
            (None, _) => return None,
            (Some(before), "(" | "[" | "?[" | "??[") => pending.push(Pending::Open(token, Some(before))),
            (Some(last), ")" | "]" | "}") => {
                in_hand = Some(closed(&mut pending, last, token, keeps_parentheses)?)
            }
            (Some(left), _) if let Some(level) = level_of(token) => {
                let left = apply(&mut pending, left, level);
                pending.push(Pending::Binary(token, level, left));
            }
            (Some(owner), _) if token.starts_with(['.', '@']) => {
                in_hand = Some(Part { text: owner.at(TIGHTEST) + token, level: TIGHTEST });
            }
            (Some(_), _) => return None,
        }
    }
    let whole = apply(&mut pending, in_hand?, 0);
    pending.is_empty().then_some(whole.text)
}

/// One spelling for all texts that differ only in blanks and redundant parentheses.
pub(crate) fn normal_spelling(text: &str, names: Names) -> String {
    normal_expression(text, names).unwrap_or_else(|| {
        let tokens: Vec<&str> = text.split_whitespace().collect();
        let spaced = tokens.join(" ");
        let mut inner = spaced.as_str();
        while let Some(rest) = inner.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'))
            && !rest.contains(')')
        {
            inner = rest.trim();
        }
        inner.to_owned()
    })
}

/// The words that stand before a parenthesis.
pub(crate) fn functions(text: &str, names: Names) -> impl Iterator<Item = &str> {
    tokens(text, names)
        .zip(tokens(text, names).skip(1))
        .filter(|&(_, next)| next == "(")
        .map(|(word, _)| word)
}

/// The words that follow a Boolean operator, or an opening parenthesis other than that of a function call.
pub(crate) fn words_in_boolean_places(text: &str) -> impl Iterator<Item = &str> {
    let mut last_two = ["", ""];
    tokens(text, Names::C).filter(move |&token| {
        let [earlier, last] = last_two;
        last_two = [last, token];
        let is_boolean = ["!", "&", "&&", "|", "||", "->", "<->"].contains(&last);
        is_word(token) && (is_boolean || last == "(" && !is_word(earlier))
    })
}

/// The variables that an atom reads, given its normal spelling. `a[0]` is a variable of its own, but `a[i]` reads `a`
/// and `i`.
pub(crate) fn variables(atom: &str) -> Vec<String> {
    if normal_expression(atom, Names::Smv).is_none() {
        return Vec::new();
    }
    let (tokens, mut variables) = (Vec::from_iter(tokens(atom, Names::Smv)), Vec::new());
    let is_number = |token: &str| token.starts_with(|c: char| c.is_ascii_digit());
    for (position, &token) in tokens.iter().enumerate() {
        let is_constant = ["true", "false"].iter().any(|constant| token.eq_ignore_ascii_case(constant));
        let is_name = token.starts_with(|c: char| c.is_alphabetic() || c == '_') && level_of(token).is_none();
        if !is_name || is_constant || tokens.get(position + 1) == Some(&"(") {
            continue;
        }
        let mut end = position + 1;
        loop {
            end += match tokens[end..] {
                ["[", index, "]", ..] if is_number(index) => 3,
                [field, ..] if field.starts_with('.') && field != ".." => 1,
                _ => break,
            };
        }
        variables.push(tokens[position..end].concat());
    }
    variables
}

/// How the formulas of a side wrote their propositions, as far as `matching` needs to know.
#[derive(Clone, Debug, Default)]
pub(crate) struct Atoms {
    /// The atoms that were written without double quotes, in their normal spelling.
    pub(crate) bare: BTreeSet<String>,
    /// The atoms that were also written in double quotes. A quoted name is exact, so these are never respelt.
    pub(crate) fixed: BTreeSet<String>,
    /// The names that stood before Spot's `=0` or `=1`.
    pub(crate) suffixed: BTreeSet<String>,
    /// SMV's `x=0` and `x=1`, in their normal spelling. If `x` is a proposition they mean `!x` and `x`, and otherwise
    /// they are atoms.
    pub(crate) bit_tests: BTreeSet<String>,
}

/// The name and the value of one of the [`Atoms::bit_tests`].
pub(crate) fn tested_bit(atom: &str) -> (&str, bool) {
    atom.rsplit_once(" = ").map_or((atom, true), |(name, value)| (name, value == "1"))
}

impl Atoms {
    /// The atoms of `bare` and of `bit_tests`.
    pub(crate) fn all(&self) -> impl Iterator<Item = &String> {
        self.bare.union(&self.bit_tests)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.all().next().is_none()
    }

    pub(crate) fn contains(&self, name: &str) -> bool {
        self.bare.contains(name) || self.bit_tests.contains(name)
    }

    pub(crate) fn may_respell(&self, name: &str) -> bool {
        self.contains(name) && !self.fixed.contains(name)
    }

    pub(crate) fn remove(&mut self, atom: &str) {
        self.bare.remove(atom);
        self.bit_tests.remove(atom);
    }

    pub(crate) fn extend(&mut self, other: &Self) {
        self.bare.extend(other.bare.iter().cloned());
        self.fixed.extend(other.fixed.iter().cloned());
        self.suffixed.extend(other.suffixed.iter().cloned());
        self.bit_tests.extend(other.bit_tests.iter().cloned());
    }

    /// Fails if a name is used as a Boolean, in `x=0` or `x=1`, and also as a variable in an atom such as `x > 3`. The
    /// user then probably meant `x=1` as a comparison.
    pub(crate) fn check_suffixes(&self) -> Result<()> {
        for atom in self.bare.iter().filter(|_| !self.suffixed.is_empty()) {
            if let Some(name) =
                variables(atom).iter().find(|&name| name != atom && self.suffixed.contains(name))
            {
                return Err(Error::syntax(format!(
                    "`{name}=0` and `{name}=1` mean `!{name}` and `{name}`, as in Spot, but {name} is also compared in \
                     `{atom}`; write a comparison as `{name} = 1` or `{name} == 1`"
                )));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_blanks_and_spare_parentheses_are_dropped() {
        for (text, normal) in [
            ("((x+1)>y[(x+1)])", "x + 1 > y[x + 1]"),
            ("(a-b)-(c-d)<(2*e)*(f+g)", "a - b - (c - d) < 2 * e * (f + g)"),
            ("(!(x)>3)", "!x > 3"),
            ("!(x>3)", "!(x > 3)"),
            ("(x&3)==-(-1)", "(x & 3) == -(-1)"),
            ("(P[0]@busy)", "P[0]@busy"),
            ("max( a,(b) )<=s[ 1 ].len", "max(a, b) <= s[1].len"),
            ("(((a->b)->c)=(d))", "((a -> b) -> c) = d"),
            ("(x^(2*y))", "x ^ (2 * y)"),
            ("(flag==true)", "flag == 1"),
            ("s == \"1\"", "s == \"1\""),
            ("m in {a,b}", "m in {a, b}"),
            ("( the  door is open )", "the door is open"),
        ] {
            assert_eq!(normal_spelling(text, Names::C), normal);
            assert_eq!(normal_spelling(normal, Names::Smv), normal);
        }
    }

    #[test]
    fn variables_are_neither_functions_nor_labels() {
        assert_eq!(variables("len(q) + a[0].x > b[i] mod 2"), ["q", "a[0].x", "b", "i"]);
        assert_eq!(variables("Worker@busy = TRUE"), ["Worker"]);
    }
}
