//! Reads formulas by operator precedence, with stacks in place of recursion.

use super::operators::goes_first;
use super::tokens::{self, Infix, Prefix};
use crate::automaton::{Automaton, Notes};
use crate::format::scanner::Scanner;
use crate::logic::guard::Proposition;
use crate::logic::ltl::{Binary, Line, Ltl, Node, NodeId, Unary};
use crate::support::error::{Error, Result};
use crate::support::intern::Interner;
use crate::support::limits;

/// What waits for the operand in hand.
#[derive(Clone, Copy)]
enum Pending {
    /// With its place in the text.
    Open(usize),
    Unary(Unary),
    /// With its left operand.
    Binary(Binary, NodeId),
}

/// The formulas that have been read so far.
#[derive(Default)]
pub(in crate::format) struct Conjunction {
    ltl: Ltl,
    names: Interner<Proposition, String>,
    /// With the bounds written out.
    operators: usize,
}

impl Conjunction {
    pub(in crate::format) fn is_empty(&self) -> bool {
        self.ltl.lines.is_empty()
    }

    /// Adds all of a text as one formula, unless it has only blanks and comments.
    pub(in crate::format) fn add(&mut self, scanner: &mut Scanner, number: Option<usize>) -> Result<()> {
        if !tokens::is_at_end(scanner) {
            let root = self.formula(scanner).map_err(|error| error.at(scanner.position(scanner.at)))?;
            self.ltl.lines.push(Line { root, number });
        }
        Ok(())
    }

    pub(in crate::format) fn finish(self, file: &str) -> Result<Automaton> {
        let notes = Notes { file: file.to_owned(), ..Notes::default() };
        Automaton::of_formula(self.ltl, self.names.into_values(), notes)
    }

    fn formula(&mut self, scanner: &mut Scanner) -> Result<NodeId> {
        let mut pending = Vec::new();
        loop {
            let (mut operand, start) = self.atom(scanner, &mut pending)?;
            loop {
                let (place, token) = (scanner.token_start(), tokens::infix(scanner, start)?);
                let next = if let Infix::Operator(operator) = token { Some(operator) } else { None };
                operand = self.apply(&mut pending, operand, next);
                match (token, pending.last()) {
                    (Infix::Operator(operator), _) => break pending.push(Pending::Binary(operator, operand)),
                    (Infix::Close, Some(_)) => _ = pending.pop(),
                    (Infix::Close, None) => return Err(scanner.error(place, "this `)` closes nothing")),
                    (Infix::End, Some(&Pending::Open(open))) => {
                        return Err(scanner.error(open, "this `(` is not closed"));
                    }
                    (Infix::End, _) => return Ok(operand),
                }
            }
        }
    }

    /// The next name or constant, and where it starts. What stands before it becomes pending.
    fn atom(&mut self, scanner: &mut Scanner, pending: &mut Vec<Pending>) -> Result<(NodeId, usize)> {
        loop {
            if pending.len() > limits::NESTING {
                return Err(Error::too_large("nested operators and parentheses", limits::NESTING));
            }
            let (start, token) = (scanner.token_start(), tokens::prefix(scanner)?);
            self.count(&token)?;
            match token {
                Prefix::Open => pending.push(Pending::Open(start)),
                Prefix::Operator(operator) => pending.push(Pending::Unary(operator)),
                Prefix::Constant(value) => return Ok((self.ltl.nodes.intern(Node::Constant(value)), start)),
                Prefix::Name(name, is_negated) => {
                    pending.extend(is_negated.then_some(Pending::Unary(Unary::Not)));
                    return Ok((self.ltl.nodes.intern(Node::Name(self.names.intern(name))), start));
                }
            }
        }
    }

    fn count(&mut self, token: &Prefix) -> Result<()> {
        self.operators += match *token {
            Prefix::Open => 0,
            Prefix::Operator(Unary::Next(steps)) => steps,
            Prefix::Operator(Unary::Finally(window) | Unary::Globally(window)) => {
                1 + window.last.unwrap_or(window.first)
            }
            _ => 1,
        };
        match self.operators > limits::OPERATORS {
            true => Err(Error::too_large(
                "operators in a formula, with its bounds written out",
                limits::OPERATORS,
            )),
            false => Ok(()),
        }
    }

    /// Applies the pending operators that go before the `next`, as far back as an open parenthesis.
    fn apply(&mut self, pending: &mut Vec<Pending>, mut operand: NodeId, next: Option<Binary>) -> NodeId {
        loop {
            operand = match pending.last() {
                Some(&Pending::Unary(operator)) => self.ltl.unary(operator, operand),
                Some(&Pending::Binary(operator, left))
                    if next.is_none_or(|next| goes_first(operator, next)) =>
                {
                    self.ltl.binary(operator, left, operand)
                }
                _ => return operand,
            };
            pending.pop();
        }
    }
}

impl Automaton {
    /// An LTL formula, in Spot's syntax or Spin's, to stand wherever an automaton does.
    ///
    /// ```
    /// use forq::Automaton;
    ///
    /// let fixed = Automaton::from_path("examples/automata/fixed.hoa")?;
    /// assert!(fixed.included_in(&Automaton::from_ltl("G(request -> F grant)")?)?.holds());
    /// # Ok::<(), forq::Error>(())
    /// ```
    pub fn from_ltl(formula: &str) -> Result<Self> {
        const NAME: &str = "formula";
        let (mut conjunction, scanner) =
            (Conjunction::default(), &mut Scanner::new(formula.as_bytes(), (1, 1)));
        let read = conjunction.add(scanner, None).and_then(|()| match conjunction.is_empty() {
            true => Err(scanner.expected("a formula")),
            false => conjunction.finish(NAME),
        });
        read.map_err(|error| error.in_file(NAME))
    }
}
