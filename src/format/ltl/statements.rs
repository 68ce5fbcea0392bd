//! Cuts a file into its formulas, as its lines arrive. A *statement* is a bare formula, an `ltl` block or an `LTLSPEC`.
//!
//! The start of a statement determines its language, and the language determines what a comment is. Comments therefore
//! cannot be stripped beforehand: a line is read lexeme by lexeme, each in the language of its statement.
//!
//! A statement may span lines. The one being read is *in hand*. It is *whole* if it could end here: no bracket is open,
//! and no operator or keyword waits for more. The next line can still continue a whole statement, for example by
//! starting with a binary operator.

use std::collections::VecDeque;
use std::ops::Range;

use super::comments::{
    Extent, Lexeme, OpenComment, lexeme_at, line_len, push_blanked, starts_promela, string_len,
};
use super::dialect::{Dialect, language_of};
use super::doubtful_comments::{arrow_warning, is_spaced_directive, objection};
use super::language::{Comment, End, Language, is_among, plain_word_at};
use super::tokens::unclosed;
use super::words::{ends_with_operator, starts_with_operator};
use super::{promela, smv};
use crate::format::macros::Macros;
use crate::format::scanner::{Scanner, position_after};
use crate::model::state_names::decode;
use crate::support::error::{Error, Result};
use crate::support::limits;
use crate::support::meter::Meter;

type Position = (usize, usize);

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Kind {
    #[default]
    Bare,
    Block,
    Ltlspec,
}

#[derive(Default)]
pub(in crate::format) struct Statement {
    /// With its comments blanked out and its macros expanded. It starts with no blank.
    pub(super) text: Vec<u8>,
    pub(super) origin: Position,
    pub(super) kind: Kind,
    pub(super) name: Option<String>,
    /// Where its formula is in the text.
    pub(super) formula: Range<usize>,
    pub(super) warnings: Vec<String>,
    /// The statement's original line, if that line alone reads as the same statement.
    written: Option<Vec<u8>>,
}

/// The evidence so far that the file was written for one particular tool, SMV or Spin.
#[derive(Default)]
struct Evidence {
    has_statement: bool,
    /// The error for a line that this tool would read differently. It is raised only if the file also has a statement
    /// of this tool, before or after that line.
    refusal: Option<Error>,
}

#[derive(Default)]
pub(in crate::format) struct Statements {
    pub(in crate::format) dialect: Option<Dialect>,
    pub(super) macros: Macros,
    comment: Option<OpenComment>,
    /// Whether the last line ended in a `//` comment and a `\`, outside any block.
    follows_continued_comment: bool,
    /// A `#define` whose last line so far ended with `\`, and where it started.
    directive: Option<(Vec<u8>, Position)>,
    in_hand: Statement,
    /// The offsets of the open brackets in the text of `in_hand`.
    open_brackets: Vec<usize>,
    last_kind: Option<Kind>,
    smv: Evidence,
    promela: Evidence,
    ready: VecDeque<Result<Statement>>,
}

/// A line that is being read.
struct Line<'t> {
    text: &'t [u8],
    /// What has been read of it, with the comments blanked out. Its macros are not expanded.
    clean: Vec<u8>,
    /// Whether `clean` has code that is not yet part of a statement.
    has_new_code: bool,
    at: usize,
    position: Position,
}

impl<'t> Line<'t> {
    fn new(text: &'t [u8], position: Position) -> Self {
        Self { text, clean: Vec::with_capacity(text.len()), has_new_code: false, at: 0, position }
    }

    fn rest(&self) -> &'t [u8] {
        &self.text[self.at..]
    }

    /// The code since the last line end. Only a formula that is given whole has several lines.
    fn code_before(&self) -> &[u8] {
        &self.clean[memchr::memrchr2(b'\n', b'\r', &self.clean).map_or(0, |end| end + 1)..]
    }

    fn take(&mut self, len: usize, is_code: bool) {
        let taken = &self.rest()[..len];
        if is_code {
            self.clean.extend_from_slice(taken);
        } else {
            push_blanked(taken, &mut self.clean);
        }
        self.has_new_code |= is_code;
        self.at += len;
        if taken != b"\r" || !self.rest().starts_with(b"\n") {
            self.position = position_after(taken, self.position);
        }
    }

    /// Blanks out as much of the open comment as is in this line.
    fn take_comment(&mut self, comment: &mut Option<OpenComment>) -> Result<()> {
        match comment.as_mut().map(|open| open.extent(self.rest())) {
            None => {}
            Some(Extent::All) => self.take(self.rest().len(), false),
            Some(Extent::Until(len)) => {
                self.take(len, false);
                *comment = None;
            }
            Some(Extent::HidesPromela(len)) => {
                self.take(len, false);
                let cause = "this block is in a comment here, but to Spin comments do not nest; take out the inner `/*`";
                return Err(Error::unsupported(cause).at(self.position));
            }
        }
        Ok(())
    }
}

impl Statement {
    /// All of a text as one bare formula.
    pub(super) fn whole(scanner: &Scanner, dialect: Option<Dialect>) -> Result<Self> {
        let origin = scanner.position(scanner.at);
        let (mut statements, mut line) = (
            Statements { dialect, last_kind: Some(Kind::Bare), ..Statements::default() },
            Line::new(scanner.rest(), origin),
        );
        while !line.rest().is_empty() {
            statements.take_lexeme(&mut line, language_of(dialect))?;
        }
        if let Some(error) = statements.comment.and_then(|open| open.unclosed()) {
            return Err(error);
        }
        let text = line.clean;
        let len = text.trim_ascii_end().strip_suffix(b";").unwrap_or(&text).len();
        Ok(Self { text, origin, formula: 0..len, ..statements.in_hand })
    }

    pub(super) fn language(&self, dialect: Option<Dialect>) -> &'static Language {
        match self.kind {
            Kind::Bare => language_of(dialect),
            Kind::Block => &promela::BLOCK,
            Kind::Ltlspec => &smv::LANGUAGE,
        }
    }

    /// A text for the statement that has the same meaning outside its file, without that file's macros and open
    /// comments.
    pub(in crate::format) fn into_text(self) -> Vec<u8> {
        let lines = self.text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end);
        self.written.unwrap_or_else(|| Vec::from_iter(lines.filter(|line| !line.is_empty())).join(&b'\n'))
    }

    /// Finds the name and the formula in its text, which is complete.
    fn read_head(&mut self) {
        let text = self.text.trim_ascii_end();
        let (head, body) = match self.kind {
            Kind::Bare => (None, text),
            Kind::Ltlspec => (smv::head(text), text),
            Kind::Block => {
                let body = text.strip_suffix(b"}").unwrap_or(text);
                (promela::head(text), body.trim_ascii_end().strip_suffix(b";").unwrap_or(body))
            }
        };
        let (name, start) = head.unwrap_or_default();
        self.name = (!name.is_empty()).then(|| decode(name));
        self.formula = start..body.len();
        self.text.truncate(text.len());
    }
}

impl Evidence {
    fn object(&mut self, cause: impl Into<String>, position: Position) {
        self.refusal.get_or_insert_with(|| Error::unsupported(cause).at(position));
    }

    fn take_refusal(&mut self) -> Option<Error> {
        self.refusal.take_if(|_| self.has_statement)
    }
}

impl Statements {
    pub(in crate::format) fn pop(&mut self) -> Option<Result<Statement>> {
        self.ready.pop_front()
    }

    /// Reads one line, given without its line ending. An error is queued after the statements that precede it.
    pub(in crate::format) fn push_line(&mut self, line: &[u8], origin: Position, meter: &mut Meter) {
        if let Err(error) = self.take_line(Line::new(line, origin), meter) {
            // The statement in hand may be only the part of a formula that comes before the error.
            if self.in_hand.origin.0 < origin.0 {
                self.end_if_whole();
            }
            self.ready.push_back(Err(error));
        }
    }

    /// Ends the statement in hand if it is whole, so that no later line can continue it.
    pub(in crate::format) fn end_if_whole(&mut self) {
        if self.is_whole() {
            self.end();
        }
    }

    /// The file has no further line.
    pub(in crate::format) fn finish(&mut self) {
        let scanner = Scanner::new(&self.in_hand.text, self.in_hand.origin);
        let open_bracket = self.open_brackets.first().map(|&at| unclosed(&scanner, at));
        match self.comment.take().and_then(|open| open.unclosed()).or(open_bracket) {
            Some(error) => {
                self.end_if_whole();
                self.ready.push_back(Err(error));
            }
            None => self.end(),
        }
    }

    fn language(&self) -> &'static Language {
        self.in_hand.language(self.dialect)
    }

    fn is_whole(&self) -> bool {
        let text = self.in_hand.text.trim_ascii_end();
        let awaits_brace = text != promela::KEYWORD && promela::head(text).is_none() && starts_promela(text);
        self.open_brackets.is_empty()
            && !awaits_brace
            && text != smv::KEYWORD
            && !ends_with_operator(text, self.language())
    }

    fn take_line(&mut self, mut line: Line, meter: &mut Meter) -> Result<()> {
        let was_in_comment = self.comment.is_some();
        if self.take_continued_comment(&line) || self.take_directive(&mut line)? {
            return self.end_line();
        } else if !was_in_comment && is_spaced_directive(line.text) {
            let cause =
                "this is a comment here, but a directive to Spin; write `#define` with no blank, or `//`";
            self.promela.object(cause, line.position);
        }
        let code = self.code_of(&line, meter)?;
        let has_code = !code.trim_ascii().is_empty();
        if has_code && !self.goes_on(&code, line.position)? {
            self.end_if_whole();
        }
        let (statements_before, starts_statement) = (self.ready.len(), self.in_hand.text.is_empty());
        let mut has_macro = self.take_stretch(&mut line, meter)?;
        while !line.rest().is_empty() {
            has_macro |= self.take_stretch(&mut line, meter)?;
        }
        if has_code {
            let ended = self.ready.range_mut(statements_before..).flatten();
            let mut of_line =
                Vec::from_iter(ended.chain([&mut self.in_hand]).filter(|open| !open.text.is_empty()));
            let has_open_comment = was_in_comment || self.comment.is_some() || self.follows_continued_comment;
            let stands_alone = starts_statement && of_line.len() == 1 && !has_open_comment && !has_macro;
            for statement in &mut of_line {
                statement.written = stands_alone.then(|| line.text.trim_ascii().to_vec());
            }
        }
        self.end_line()
    }

    fn end_line(&mut self) -> Result<()> {
        let Statement { text, origin, .. } = &mut self.in_hand;
        text.extend((!text.is_empty()).then_some(b'\n'));
        match text.len() > limits::TEXT_BYTES {
            true => Err(Error::too_large("bytes in one formula", limits::TEXT_BYTES).at(*origin)),
            false => Ok(()),
        }
    }

    /// Returns whether the line continues a `//` comment whose last line ended in `\`. Spin joins such lines even
    /// between blocks.
    fn take_continued_comment(&mut self, line: &Line) -> bool {
        let text = line.text.trim_ascii();
        if !std::mem::take(&mut self.follows_continued_comment) {
            return false;
        } else if self.promela.has_statement || starts_promela(text) {
            self.follows_continued_comment = text.ends_with(b"\\");
            return true;
        } else if !text.is_empty() && !text.starts_with(b"//") {
            let cause =
                "to Spin this line is part of the comment before it, which ends in `\\`; take that sign out";
            self.promela.object(cause, line.position);
        }
        false
    }

    /// Returns whether the line is part of a `#define`.
    fn take_directive(&mut self, line: &mut Line) -> Result<bool> {
        if self.directive.is_none() {
            let text = line.text.trim_ascii_start();
            if self.comment.is_some() || !text.starts_with(b"#") || plain_word_at(&text[1..]) != b"define" {
                return Ok(false);
            }
            line.take(line.text.len() - text.len(), false);
            self.directive = Some((Vec::new(), line.position));
            line.take("#define".len(), false);
        }
        line.take_comment(&mut self.comment)?;
        while !line.rest().is_empty() {
            self.take_lexeme(line, language_of(self.dialect))?;
        }
        let unfinished = line.clean.trim_ascii_end().strip_suffix(b"\\");
        if let Some((text, _)) = &mut self.directive {
            text.extend(unfinished.unwrap_or(&line.clean));
        }
        if let Some((text, origin)) = self.directive.take_if(|_| unfinished.is_none()) {
            self.macros.define(&text).map_err(|error| error.at(origin))?;
        }
        Ok(true)
    }

    /// What a line would be without comments and macros, if all of it went on with the statement in hand.
    fn code_of(&mut self, line: &Line, meter: &mut Meter) -> Result<Vec<u8>> {
        let (mut ahead, mut comment) = (Line::new(line.text, line.position), self.comment);
        ahead.take_comment(&mut comment)?;
        while !ahead.rest().is_empty() {
            match self.lexeme_at(&ahead, self.language()) {
                Lexeme::Blank(len) => ahead.take(len, false),
                Lexeme::Code(len) => ahead.take(len, true),
                Lexeme::UnclosedString => ahead.take(1, true),
                Lexeme::Comment(opened) => {
                    comment = Some(OpenComment::new(opened, ahead.position));
                    ahead.take(opened.opening.len(), false);
                    ahead.take_comment(&mut comment)?;
                }
            }
        }
        self.macros.preview(&Scanner::new(&ahead.clean, line.position), meter)
    }

    /// Whether a line that has this code goes on with the statement in hand, even if that is whole.
    fn goes_on(&self, code: &[u8], origin: Position) -> Result<bool> {
        let (text, first) = (&self.in_hand.text, code.trim_ascii_start());
        if starts_with_operator(first, self.language())
            || first.starts_with(b"{") && text.trim_ascii_end() == promela::KEYWORD
        {
            Ok(true)
        } else if self.in_hand.kind == Kind::Ltlspec {
            let starts_statement = [smv::KEYWORD, promela::KEYWORD].contains(&smv::LANGUAGE.word_at(first));
            let is_indented = first.len() < code.len();
            Ok(is_indented && !starts_statement || smv::continues(text, first))
        } else if first.starts_with(b"-") && !text.is_empty() && self.is_whole() {
            let cause = "this `-` may subtract from the line before; put a blank after it if so, and else a parenthesis";
            Err(Error::syntax(cause).at(origin))
        } else {
            Ok(false)
        }
    }

    /// The next lexeme of the line. NuSMV's comments are also recognised before the first statement and after an
    /// `LTLSPEC` has ended, since there they cannot be part of a formula.
    fn lexeme_at(&self, line: &Line, language: &Language) -> Lexeme {
        let is_between = self.in_hand.text.is_empty() && self.directive.is_none() && !line.has_new_code;
        let may_be_smv = self.last_kind.is_none_or(|kind| kind == Kind::Ltlspec);
        match lexeme_at(line.rest(), &smv::LANGUAGE) {
            comment @ Lexeme::Comment(Comment { is_borrowed: false, .. }) if is_between && may_be_smv => {
                comment
            }
            _ => lexeme_at(line.rest(), language),
        }
    }

    /// Takes the next lexeme of the line. Returns whether it can change the language.
    fn take_lexeme(&mut self, line: &mut Line, language: &'static Language) -> Result<bool> {
        match self.lexeme_at(line, language) {
            Lexeme::Blank(len) => line.take(len, false),
            Lexeme::UnclosedString => return Err(Error::syntax("this string has no end").at(line.position)),
            Lexeme::Comment(comment) => self.open_comment(comment, line, language)?,
            Lexeme::Code(len) => {
                let token = &line.rest()[..len];
                line.take(len, true);
                return Ok([smv::KEYWORD, b";", b"{", b"}"].contains(&token));
            }
        }
        Ok(false)
    }

    fn open_comment(&mut self, comment: Comment, line: &mut Line, language: &'static Language) -> Result<()> {
        if matches!(comment.end, End::Line | End::UncontinuedLine) {
            let (before, text) = (line.code_before(), &line.rest()[..line_len(line.rest())]);
            if let Some(cause) = objection(comment, before, text, language) {
                return Err(Error::unsupported(cause).at(line.position));
            }
            let has_formula = line.has_new_code || !self.in_hand.text.is_empty();
            if let Some(cause) = arrow_warning(before, text).filter(|_| has_formula) {
                self.in_hand.warnings.push(Error::syntax(cause).at(line.position).to_string());
            }
            self.follows_continued_comment =
                comment.end == End::Line && text.starts_with(b"//") && text.trim_ascii_end().ends_with(b"\\");
        }
        self.comment = Some(OpenComment::new(comment, line.position));
        line.take(comment.opening.len(), false);
        line.take_comment(&mut self.comment)
    }

    /// Reads on in the line as long as the language cannot change. Returns whether that expanded a macro.
    fn take_stretch(&mut self, line: &mut Line, meter: &mut Meter) -> Result<bool> {
        let (start, origin) = (line.clean.len(), line.position);
        line.take_comment(&mut self.comment)?;
        while !line.rest().is_empty() && !self.take_lexeme(line, self.language())? {}
        line.has_new_code = false;
        let clean = &line.clean[start..];
        let expanded = self.macros.expand(&Scanner::new(clean, origin), clean.len(), meter)?;
        self.append(&expanded, origin, line.clean[..start].trim_ascii_start().is_empty());
        Ok(expanded != clean)
    }

    /// Adds code, and ends each statement that a `;`, a `}` or an `LTLSPEC` in it ends.
    fn append(&mut self, code: &[u8], origin: Position, starts_line: bool) {
        // `known` is the last offset whose line and column were computed, so that a long line is scanned only once.
        let (mut at, mut known) = (0, (0, origin));
        while let rest @ [first, ..] = &code[at..] {
            let len = match first {
                b'"' | b'\'' => string_len(rest).unwrap_or(rest.len()),
                _ => self.language().word_at(rest).len().max(1),
            };
            let token = &rest[..len];
            if token == smv::KEYWORD
                && self.open_brackets.is_empty()
                && (starts_line && at == 0 || self.is_whole())
            {
                self.end();
            }
            if self.in_hand.text.is_empty() && !first.is_ascii_whitespace() {
                known = (at, position_after(&code[known.0..at], known.1));
                self.in_hand.origin = known.1;
            }
            at += len;
            if self.take_token(token) {
                self.end();
            }
        }
    }

    /// Adds a token to the statement in hand, and returns whether the token ends that statement.
    fn take_token(&mut self, token: &[u8]) -> bool {
        let Statement { text, kind, .. } = &mut self.in_hand;
        match token {
            [b';'] if self.open_brackets.is_empty() => return true,
            [blank] if blank.is_ascii_whitespace() && text.is_empty() => return false,
            [b'(' | b'[' | b'{'] => self.open_brackets.push(text.len()),
            [b')' | b']' | b'}'] => _ = self.open_brackets.pop(),
            _ => {}
        }
        text.extend_from_slice(token);
        if text == smv::KEYWORD {
            *kind = Kind::Ltlspec;
        } else if token == b"{" && promela::head(text).is_some() {
            *kind = Kind::Block;
        }
        *kind == Kind::Block && token == b"}" && self.open_brackets.is_empty()
    }

    fn end(&mut self) {
        self.open_brackets.clear();
        if self.in_hand.text.is_empty() {
            return;
        }
        let mut statement = std::mem::take(&mut self.in_hand);
        statement.read_head();
        self.last_kind = Some(statement.kind);
        match statement.kind {
            Kind::Bare => self.note_keyword(&statement),
            Kind::Block => self.promela.has_statement = true,
            Kind::Ltlspec => self.smv.has_statement = true,
        }
        let refusal = self.smv.take_refusal().or_else(|| self.promela.take_refusal());
        self.ready.push_back(refusal.map_or(Ok(statement), Err));
    }

    /// A statement that starts with a tool's keyword is no formula in a file that is written for that tool.
    fn note_keyword(&mut self, Statement { text, origin, .. }: &Statement) {
        let (word, smv_word) = (plain_word_at(text), smv::LANGUAGE.word_at(text));
        let starts_section = is_among(smv::SECTION_WORDS, smv_word);
        if starts_section || is_among(smv::OTHER_WORDS, smv_word) {
            let cause =
                format!("`{}` starts a part of an SMV model, of which only `LTLSPEC` is read", decode(word));
            if starts_section && (self.dialect == Some(Dialect::Smv) || text.starts_with(b"MODULE ")) {
                self.smv = Evidence { has_statement: true, refusal: None };
            }
            self.smv.object(cause, *origin);
        }
        if is_among(promela::DECLARATION_WORDS, word) || is_among(promela::STATEMENT_WORDS, word) {
            let cause = format!(
                "`{}` starts a part of a Promela model, of which only `ltl` blocks are read",
                decode(word)
            );
            self.promela.object(cause, *origin);
        }
    }
}
