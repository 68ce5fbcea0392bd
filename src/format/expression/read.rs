//! Parses an expression by recursive descent.
//!
//! The depth is bounded by `limits::EXPRESSION_DEPTH`, counted across files that name each other, so that no input can
//! overflow the stack.

use std::sync::Arc;

use super::tokens::{Position, Token, Tokens, is_identifier};
use crate::format::ltl::dialect::{Dialect, language_of};
use crate::format::scanner::Scanner;
use crate::model::Operand;
use crate::model::expression::tree::{Location, Operator, Tree, too_deep};
use crate::support::error::{Error, Result};
use crate::support::limits;

/// Reads a file, given its name in the expression and the depth at which that name occurs.
type Open<'o> = &'o mut dyn FnMut(&str, usize) -> Result<Tree>;
/// Reads the text of an `ltl{...}` in the file with this name.
pub(in crate::format) type ReadFormula<'o> = &'o dyn Fn(&mut Scanner, &str) -> Result<Operand>;

struct Parser<'a, 'o> {
    tokens: Tokens<'a>,
    file: Arc<str>,
    open: Open<'o>,
    read_formula: ReadFormula<'o>,
    /// The calls of `nested` that are under way, also for the files that have named this one.
    depth: usize,
}

pub(super) fn read_expression<'o>(
    text: &str,
    file: &str,
    depth: usize,
    open: Open<'o>,
    read_formula: ReadFormula<'o>,
    dialect: Option<Dialect>,
) -> Result<Tree> {
    let mut read = || {
        let mut parser = Parser {
            tokens: Tokens::new(text, language_of(dialect))?,
            file: file.into(),
            open,
            read_formula,
            depth,
        };
        let whole = parser.nested(Parser::implication)?;
        match parser.tokens.next {
            Token::End => Ok(whole),
            Token::Sign(")") => Err(Error::syntax("this `)` closes nothing").at(parser.tokens.start)),
            _ => Err(parser.tokens.expected("`&`, `|`, `->`, `<->` or the end")),
        }
    };
    read().map_err(|error| error.in_file(file))
}

impl Parser<'_, '_> {
    fn tree(&self, operator: Operator, position: Position) -> Tree {
        Tree::new(operator, Some(Location { file: self.file.clone(), position }))
    }

    fn nested(&mut self, read: fn(&mut Self) -> Result<Tree>) -> Result<Tree> {
        if self.depth == limits::EXPRESSION_DEPTH {
            return Err(too_deep().at(self.tokens.start));
        }
        self.depth += 1;
        let inner = read(self);
        self.depth -= 1;
        inner
    }

    fn implication(&mut self) -> Result<Tree> {
        let start = self.tokens.start;
        let left =
            self.chain("|", Operator::Any, |parser| parser.chain("&", Operator::All, Self::operand))?;
        let operator = if self.tokens.eat("->")? {
            Operator::Implies
        } else if self.tokens.eat("<->")? {
            Operator::Equivalent
        } else {
            return Ok(left);
        };
        let right = self.nested(Self::implication)?;
        Ok(self.tree(operator([left, right]), start))
    }

    fn chain(
        &mut self,
        sign: &'static str,
        operator: fn(Vec<Tree>) -> Operator,
        operand: fn(&mut Self) -> Result<Tree>,
    ) -> Result<Tree> {
        let start = self.tokens.start;
        let mut operands = vec![operand(self)?];
        while operands.len() <= limits::EXPRESSION_SIZE && self.tokens.eat(sign)? {
            operands.push(operand(self)?);
        }
        let tree =
            if operands.len() == 1 { operands.remove(0) } else { self.tree(operator(operands), start) };
        match &*tree.operator {
            Operator::Refused(error) => Err(tree.locate(error.clone())),
            _ => Ok(tree),
        }
    }

    fn operand(&mut self) -> Result<Tree> {
        let start = self.tokens.start;
        match self.tokens.next.clone() {
            Token::Sign("!") => {
                self.tokens.advance()?;
                let only = self.nested(Self::operand)?;
                Ok(self.tree(Operator::Not(only), start))
            }
            Token::Sign("(") => self.parenthesis(),
            Token::Word("exists") => self.projection(),
            Token::Word("forall") => {
                Err(self.tokens.expected("a file").with_advice("write `!exists x: !(...)`"))
            }
            Token::Formula(text, position) => self.formula(text, position),
            Token::Word(name) if name.contains('.') => self.file(name),
            Token::Quoted(name) => self.file(&name),
            Token::Word(_) => {
                let cure = "put a file with no `.` in double quotes, and a formula in `ltl{...}`";
                Err(self.tokens.expected("a file").with_advice(cure))
            }
            _ => Err(self.tokens.expected("a file, `ltl{`, `exists`, `!` or `(`")),
        }
    }

    fn parenthesis(&mut self) -> Result<Tree> {
        let start = self.tokens.start;
        self.tokens.advance()?;
        let inner = self.nested(Self::implication)?;
        match self.tokens.next {
            Token::Sign(")") => self.tokens.advance().map(|()| inner),
            Token::End => Err(Error::syntax("this `(` is not closed").at(start)),
            _ => Err(self.tokens.expected("`&`, `|`, `->`, `<->` or `)`")),
        }
    }

    fn projection(&mut self) -> Result<Tree> {
        let start = self.tokens.start;
        self.tokens.advance()?;
        let names = self.list(":", Self::name)?;
        let body = self.nested(Self::implication)?;
        Ok(self.tree(Operator::Exists(names, body), start))
    }

    fn formula(&mut self, text: &str, position: Position) -> Result<Tree> {
        let formula = (self.read_formula)(&mut Scanner::new(text.as_bytes(), position), &self.file)?;
        let mut leaf = formula.to_tree();
        leaf.location = Some(Location { file: self.file.clone(), position: self.tokens.start });
        self.tokens.advance()?;
        Ok(leaf)
    }

    fn file(&mut self, name: &str) -> Result<Tree> {
        let start = self.tokens.start;
        let mut content = (self.open)(name, self.depth).map_err(|error| error.named_at(start))?;
        content.location.get_or_insert_with(|| Location { file: self.file.clone(), position: start });
        self.tokens.advance()?;
        if !self.tokens.eat("(")? {
            return Ok(content);
        }
        let pairs = self.list(")", |parser| {
            let old = parser.name()?;
            if parser.tokens.eat("=")? {
                Ok((old, parser.name()?))
            } else {
                Err(parser.tokens.expected("`=` and a new name"))
            }
        })?;
        Ok(self.tree(Operator::Rename(pairs, content), start))
    }

    /// One item or more, with commas between them, and the sign that ends them.
    fn list<T>(&mut self, end: &'static str, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.tokens.eat(",")? {
            items.push(item(self)?);
        }
        if self.tokens.eat(end)? { Ok(items) } else { Err(self.tokens.expected(&format!("`,` or `{end}`"))) }
    }

    fn name(&mut self) -> Result<String> {
        let name = match &self.tokens.next {
            Token::Word(word) if is_identifier(word) => (*word).to_owned(),
            Token::Quoted(text) => text.clone(),
            _ => return Err(self.tokens.expected("a name, as an identifier or in double quotes")),
        };
        self.tokens.advance()?;
        Ok(name)
    }
}
