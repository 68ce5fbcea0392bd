//! Parses LTL formulas: builds each syntax tree from its tokens by operator precedence, and warns of likely mistakes.
//!
//! The parser keeps an explicit stack, so deep nesting cannot overflow the call stack. The formulas of one file are
//! collected in a `Conjunction`. A name is called *glued* if an operator's letter touches it, as `a` is in `GFa`.

use super::dialect::Dialect;
use super::language::{Class, Language, Terms, is_word_byte};
use super::operators::Infix;
use super::statements::{Kind, Statement, Statements};
use super::tokens::{self, Spelling, Token};
use super::{prefix_notation, promela, spot, write};
use crate::format::macros::Macros;
use crate::format::scanner::Scanner;
use crate::model::atom::Atoms;
use crate::model::guard::Proposition;
use crate::model::ltl::{Binary, Line, Ltl, Node, NodeId, Unary, Window};
use crate::model::matching::matched_alone;
use crate::model::state_names::decode;
use crate::model::{Formula, GluedName, Notes, Operand};
use crate::support::budget::Budget;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::hash::Set;
use crate::support::intern::Interner;
use crate::support::limits;
use crate::support::meter::Meter;

/// A warning shows no more of a formula than this.
const MOST_SHOWN_BYTES: usize = 400;

/// An entry of the parser's stack: a parenthesis or an operator whose last operand is still being read.
#[derive(Clone, Copy)]
enum Pending {
    /// An open parenthesis, with the language to return to when it closes.
    Open(&'static Language),
    Unary(Unary),
    /// With its left operand.
    Binary(Infix, NodeId),
}

/// The formulas that have been read so far.
#[derive(Default)]
pub(in crate::format) struct Conjunction {
    dialect: Option<Dialect>,
    ltl: Ltl,
    names: Interner<Proposition, String>,
    /// The number of names and operators so far, with bounded operators counted as if unrolled.
    size: usize,
    /// The names that have stood with no operator glued to them.
    lone_names: Set<Proposition>,
    /// The names whose first use was glued to an operator. `finish` drops those that also occur alone.
    glued_names: Vec<GluedName>,
    atoms: Atoms,
    /// The names that have stood in double quotes.
    quoted_names: Set<Proposition>,
    warnings: Vec<String>,
    has_doubted_grouping: bool,
    doubts: Set<&'static str>,
}

impl Conjunction {
    pub(in crate::format) fn new(dialect: Option<Dialect>) -> Self {
        Self { dialect, ..Self::default() }
    }

    pub(in crate::format) fn is_empty(&self) -> bool {
        self.ltl.lines.is_empty()
    }

    /// Adds a statement of a file.
    pub(in crate::format) fn add(&mut self, statement: &Statement, file: &Statements) -> Result<()> {
        let root = self.formula(statement, &file.macros)?;
        let name = statement.name.as_deref().map(Into::into);
        self.ltl.lines.push(Line { root, number: Some(statement.origin.0), name });
        Ok(())
    }

    /// Whether a text has formulas, and nothing else. If so, the position of the first.
    pub(in crate::format) fn first_of_formulas(text: &[u8]) -> Option<(usize, usize)> {
        let (mut conjunction, mut statements, budget) =
            (Self::default(), Statements::default(), Budget::new());
        let mut first = None;
        let line_end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
        let lines = text.split(|&byte| byte == line_end);
        for (number, line) in (1..).zip(lines.map(Some).chain([None])) {
            match line {
                Some(line) => statements.push_line(line, (number, 1), &mut Meter::new(&budget)),
                None => statements.finish(),
            }
            while let Some(statement) = statements.pop() {
                let statement = statement.ok()?;
                conjunction.add(&statement, &statements).ok()?;
                first.get_or_insert(statement.origin);
            }
        }
        first
    }

    pub(in crate::format) fn finish(mut self, file: &str) -> Result<Operand> {
        self.glued_names.retain(|glued| !self.lone_names.contains(&glued.name));
        let quoted = self.quoted_names.iter().map(|&name| &self.names[name]);
        self.atoms.fixed = quoted.filter(|&name| self.atoms.contains(name)).cloned().collect();
        let Self { warnings, glued_names, atoms, .. } = self;
        let mut notes = Notes { warnings, glued_names, atoms, ..Notes::default() };
        notes.set_file(file);
        matched_alone(&Formula::new(self.ltl, self.names.into_values(), notes)?.into(), &[])
    }

    fn formula(&mut self, statement: &Statement, macros: &Macros) -> Result<NodeId> {
        let language = statement.language(self.dialect);
        self.warnings.extend_from_slice(&statement.warnings);
        let scanner = &mut Scanner::new(&statement.text[..statement.formula.end], statement.origin);
        scanner.at = statement.formula.start;
        let start = scanner.token_start();
        let tokens = tokens::read(scanner, language).map_err(|error| by_name(error, scanner))?;
        self.size += tokens.size;
        tokens::check_size(self.size).map_err(|error| error.at(scanner.position(start)))?;
        let mut names = Vec::new();
        for (token, at) in &tokens.list {
            if let Token::Name(text, spelling) = token {
                let name = self.note_name(text, *spelling, *at, scanner, macros);
                names.push(name.map_err(|error| error.at(scanner.position(*at)))?);
            }
        }
        self.warn_of_doubts(&tokens.list, language, scanner);
        let grouped = |language, ltl: &mut Ltl| grouped(&tokens.list, &names, language, ltl, scanner);
        let root = grouped(language, &mut self.ltl)?;
        let is_unsaid = statement.kind == Kind::Bare && self.dialect.is_none() && !self.has_doubted_grouping;
        if is_unsaid && looks_like_spin(&tokens.list, scanner.text) {
            let both = &mut Ltl::default();
            if grouped(&spot::LANGUAGE, both)? != grouped(&promela::COMMAND_LINE, both)? {
                self.has_doubted_grouping = true;
                let ours = write::fully_grouped(&self.ltl, root, self.names.values(), MOST_SHOWN_BYTES);
                let cause = format!(
                    "this is read as `{ours}`, as in Spot, but `spin -f` groups it otherwise; add parentheses, or \
                     name a dialect"
                );
                self.warnings.push(scanner.warning(start, &cause));
            }
        }
        Ok(root)
    }

    /// Warns of tokens that may not mean what their author intended. Each kind of warning is given once per file.
    fn warn_of_doubts(&mut self, tokens: &[(Token, usize)], language: &'static Language, scanner: &Scanner) {
        const BITS: &str = "`&` and `|` are read as Boolean, but work on bits in Spin; write `&&` or `||`, or compare \
                            the bits, as in `(x & mask) != 0`";
        const LAST_WORD: &str = "this word ends its formula, and so is read as a name; put its operand on the same \
                                 line, or the name in double quotes";
        let is_on_bits = |(token, _): &&(Token, usize)| {
            language.terms == Terms::Promela
                && matches!(token, Token::Binary(Infix::Plain(_, Class::BitAnd | Class::BitOr)))
        };
        let is_operator = |(token, _): &&(Token, usize)| matches!(token, Token::Name(name, Spelling::Identifier) if name == "always" || name == "eventually");
        for (token, cause) in
            [(tokens.iter().find(is_on_bits), BITS), (tokens.last().filter(is_operator), LAST_WORD)]
        {
            if let Some((_, at)) = token.filter(|_| self.doubts.insert(cause)) {
                self.warnings.push(scanner.warning(*at, cause));
            }
        }
    }

    /// Numbers the name that stands at `start`, and notes what is doubtful about it.
    fn note_name(
        &mut self,
        text: &str,
        spelling: Spelling,
        start: usize,
        scanner: &Scanner,
        macros: &Macros,
    ) -> Result<Proposition> {
        let known = self.names.len();
        let name = self.names.intern(text.to_owned());
        let is_new = self.names.len() > known;
        let is_bare = !matches!(scanner.text[start], b'"' | b'\'');
        let glued = scanner.text[..start].iter().rev().take_while(|&&byte| is_word_byte(byte)).count();
        if !is_bare || glued == 0 || !is_word_byte(scanner.text[start]) {
            self.lone_names.insert(name);
        } else if macros.defines(&scanner.text[start..]) {
            return Err(Error::syntax(
                "this macro touches an operator, and so is not expanded; put a blank before it",
            ));
        } else if is_new {
            let operators = decode(&scanner.text[start - glued..start]);
            self.glued_names.push(GluedName { name, operators });
        }
        match spelling {
            Spelling::Atom => _ = self.atoms.bare.insert(text.to_owned()),
            Spelling::BitTest => _ = self.atoms.bit_tests.insert(text.to_owned()),
            Spelling::Suffixed => _ = self.atoms.suffixed.insert(text.to_owned()),
            Spelling::DoubleQuoted => _ = self.quoted_names.insert(name),
            Spelling::Identifier => {}
        }
        if is_new && is_bare && (text == "tt" || text == "ff") {
            let constant = text == "tt";
            let cause = format!(
                "`{text}` is read as a proposition, not as Owl's constant; write `{constant}` for that, or \"{text}\""
            );
            self.warnings.push(scanner.warning(start, &cause));
        }
        Ok(name)
    }
}

/// Returns `error`, unless it is a syntax error on a line in prefix notation. That gets an error which names the
/// notation.
fn by_name(error: Error, scanner: &Scanner) -> Error {
    let start = memchr::memrchr(b'\n', &scanner.text[..scanner.at]).map_or(0, |end| end + 1);
    let line = scanner.text[start..].split(|&byte| byte == b'\n').next().unwrap_or_default();
    match error.kind() == ErrorKind::Syntax && prefix_notation::is_formula(line) {
        true => Error::unsupported(prefix_notation::REFUSAL).at(scanner.position(start)),
        false => error,
    }
}

/// Whether the formula has `[]` or `<>`, and no binary operator that `spin -f` lacks.
fn looks_like_spin(tokens: &[(Token, usize)], text: &[u8]) -> bool {
    use Binary::{And, Equivalent, Implies, Or, Release, Until};
    let is_spins = |(token, at): &(Token, usize)| {
        matches!(token, Token::Unary(_)) && matches!(text[*at..], [b'[', b']', ..] | [b'<', b'>', ..])
    };
    let is_known = |(token, at): &(Token, usize)| match token {
        Token::Binary(Infix::Plain(And | Or | Implies | Equivalent | Until | Release, _)) => true,
        Token::Binary(_) => text[*at] == b'^',
        _ => true,
    };
    tokens.iter().any(is_spins) && tokens.iter().all(is_known)
}

/// `names` has the proposition of each name among the tokens.
fn grouped(
    tokens: &[(Token, usize)],
    names: &[Proposition],
    mut language: &'static Language,
    ltl: &mut Ltl,
    scanner: &Scanner,
) -> Result<NodeId> {
    let (mut pending, mut names) = (Vec::new(), names.iter());
    let mut operand = None;
    let misplaced = || Error::internal("the tokens of a formula are out of order");
    for (token, at) in tokens {
        match *token {
            Token::Open { is_temporal } => {
                pending.push(Pending::Open(language));
                language = language.inside_parenthesis(is_temporal);
            }
            Token::Unary(operator) => pending.push(Pending::Unary(operator)),
            Token::Constant(value) => operand = Some(ltl.nodes.intern(Node::Constant(value))),
            Token::Name(..) => operand = names.next().map(|&name| ltl.nodes.intern(Node::Name(name))),
            Token::Binary(next) => {
                let goes_first = |first: Infix| language.goes_first(first.class(), next.class());
                let left = apply(&mut pending, operand.take().ok_or_else(misplaced)?, goes_first, ltl);
                pending.push(Pending::Binary(next, left));
            }
            Token::Close => {
                operand = operand.map(|inner| apply(&mut pending, inner, |_| true, ltl));
                let Some(Pending::Open(outer)) = pending.pop() else { return Err(misplaced()) };
                language = outer;
            }
        }
        if pending.len() > limits::NESTING {
            return Err(tokens::too_deep().at(scanner.position(*at)));
        }
    }
    Ok(apply(&mut pending, operand.ok_or_else(misplaced)?, |_| true, ltl))
}

/// Applies the pending operators that go first, as far back as an open parenthesis.
fn apply(
    pending: &mut Vec<Pending>,
    mut operand: NodeId,
    goes_first: impl Fn(Infix) -> bool,
    ltl: &mut Ltl,
) -> NodeId {
    loop {
        operand = match pending.last() {
            Some(&Pending::Binary(operator, _)) if !goes_first(operator) => return operand,
            Some(Pending::Open(_)) | None => return operand,
            Some(&Pending::Unary(operator)) => ltl.unary(operator, operand),
            Some(&Pending::Binary(Infix::Plain(operator, _), left)) => ltl.binary(operator, left, operand),
            Some(&Pending::Binary(Infix::LeadsTo, left)) => {
                let response = ltl.unary(Unary::Finally(Window::UNBOUNDED), operand);
                let step = ltl.binary(Binary::Implies, left, response);
                ltl.unary(Unary::Globally(Window::UNBOUNDED), step)
            }
        };
        pending.pop();
    }
}

/// The formula of a text that is in no file.
pub(crate) fn parse_formula(text: &str, dialect: Option<Dialect>) -> Result<Operand> {
    read_formula(&mut Scanner::new(text.as_bytes(), (1, 1)), "formula", dialect)
}

/// All of a text as one formula.
pub(in crate::format) fn read_formula(
    scanner: &mut Scanner,
    file: &str,
    dialect: Option<Dialect>,
) -> Result<Operand> {
    let read = || {
        let mut conjunction = Conjunction::new(dialect);
        let root = conjunction.formula(&Statement::whole(scanner, dialect)?, &Macros::default())?;
        conjunction.ltl.lines.push(Line::of(root));
        conjunction.finish(file)
    };
    read().map_err(|error| error.in_file(file))
}
