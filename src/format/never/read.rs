//! Translates a never claim into a Büchi automaton. `docs/formats.md` gives the semantics that we assume.
//!
//! The claim takes one step for each letter, and the automaton has a state before each step. A claim that reaches its
//! end or an `end` label, or fails an assertion, has *matched*: it accepts whatever follows. The automaton then goes to
//! a state that accepts every word.

use super::boundary::BraceFinder;
use super::condition;
use super::tokens::Tokens;
use crate::format::macros::Macros;
use crate::format::scanner::Scanner;
use crate::format::unfinished::{Declarations, Unfinished};
use crate::graph::{Edge, StateId};
use crate::model::acceptance::{Acceptance, Mark};
use crate::model::guard::{self, Bdd, Proposition};
use crate::model::state_names::decode;
use crate::model::vocabulary::GuardId;
use crate::model::{Explicit, Notes};
use crate::support::error::{Error, Result};
use crate::support::hash::Map;
use crate::support::id::{Id, id};
use crate::support::intern::Interner;
use crate::support::meter::Meter;
use crate::support::table::Table;

/// Spin gives a `goto` a step of its own only if it has a label with one of these prefixes.
const MEANINGFUL_LABELS: [&[u8]; 3] = [b"accept", b"end", b"progress"];

id! {
    /// A statement that is not inside an `if` or a `do`. The one after the last is the claim's end.
    struct StatementId;
}

/// Where a move leads.
#[derive(Clone, Copy)]
enum Jump<'a> {
    /// To the statement with this label. The number is the offset of the label's use, for error messages.
    Label(&'a [u8], usize),
    Statement(StatementId),
    State(StateId),
    Match,
}

/// The letters on which a step goes on, and those on which it fails an assertion.
struct Step<'a> {
    goes_on: Bdd,
    fails: Option<Bdd>,
    jump: Option<Jump<'a>>,
}

struct Move<'a> {
    source: StateId,
    guard: GuardId,
    jump: Jump<'a>,
}

struct Claim<'s, 'a> {
    tokens: Tokens<'s, 'a>,
    automaton: Unfinished,
    propositions: Interner<Proposition, String>,
    labels: Map<&'a [u8], StatementId>,
    /// The state before each statement or, for a `goto` that takes no step, its label.
    statements: Table<StatementId, Jump<'a>>,
    /// For each state so far, whether it has a label that starts with `accept`.
    is_accepting: Table<StateId, bool>,
    moves: Vec<Move<'a>>,
}

pub(crate) fn read_claim(scanner: &mut Scanner, meter: &mut Meter) -> Result<Explicit> {
    let mut macros = Macros::of_claim(&mut Tokens::new(scanner))?;
    if macros.is_empty() {
        return read_expanded(scanner, meter);
    }
    let len = BraceFinder::default().find(scanner.rest()).unwrap_or(scanner.rest().len());
    let (expanded, origin) = (macros.expand(scanner, len, meter)?, scanner.position(scanner.at));
    scanner.at += len;
    let scanner = &mut Scanner::new(&expanded, origin);
    let claim = read_expanded(scanner, meter)?;
    match Tokens::new(scanner).peek() {
        None => Ok(claim),
        Some(_) => Err(scanner.expected("the end of the claim")),
    }
}

fn read_expanded(scanner: &mut Scanner, meter: &mut Meter) -> Result<Explicit> {
    let mut claim = Claim {
        tokens: Tokens::new(scanner),
        automaton: Unfinished::default(),
        propositions: Interner::default(),
        labels: Map::default(),
        statements: Table::default(),
        is_accepting: Table::default(),
        moves: Vec::new(),
    };
    claim.tokens.eat_claim_name();
    claim.tokens.expect("{")?;
    while claim.statements.is_empty() || !claim.tokens.eat("}") {
        let start = claim.tokens.start();
        claim.read_statement(meter).map_err(|error| error.at(claim.tokens.scanner.position(start)))?;
        claim.eat_separators();
    }
    claim.finish()
}

impl<'a> Claim<'_, 'a> {
    fn read_statement(&mut self, meter: &mut Meter) -> Result<()> {
        let labels = self.read_labels()?;
        let has_label = |start: &[u8]| labels.iter().any(|label| label.starts_with(start));
        if !MEANINGFUL_LABELS.into_iter().any(has_label) && self.tokens.eat_keyword("goto") {
            let jump = self.read_label_use()?;
            self.statements.push(jump);
            return Ok(());
        }
        let state = self.add_state(has_label(b"accept"), labels.first().copied());
        self.statements.push(Jump::State(state));
        if has_label(b"end") {
            self.add_move(state, guard::constant(true), Jump::Match)?;
        }
        if self.tokens.eat_keyword("if") {
            self.read_options(state, self.next_statement(), "fi", meter)
        } else if self.tokens.eat_keyword("do") {
            self.read_options(state, Jump::State(state), "od", meter)
        } else if self.is_accepting[state] && self.tokens.eat_keyword("skip") {
            self.eat_separators();
            if !self.tokens.is_at("}") {
                return Err(Error::unsupported(
                    "an accepting `skip` must be the last statement: elsewhere Spin goes on to the next one, \
                     but Spot accepts every word",
                ));
            }
            // `accept_all: skip` needs no second state that accepts everything.
            self.add_move(state, guard::constant(true), Jump::State(state))
        } else {
            let step = self.read_step(meter)?;
            self.add_step(state, step, self.next_statement())
        }
    }

    fn next_statement(&self) -> Jump<'a> {
        Jump::Statement(StatementId::new(self.statements.len()))
    }

    /// The labels of the statement that comes next.
    fn read_labels(&mut self) -> Result<Vec<&'a [u8]>> {
        let mut labels = Vec::new();
        loop {
            let (start, label) = (self.tokens.start(), self.tokens.name());
            if label.is_empty() || self.tokens.is_at("::") || !self.tokens.eat(":") {
                self.tokens.scanner.at = start;
                return Ok(labels);
            }
            if self.labels.insert(label, StatementId::new(self.statements.len())).is_some() {
                let cause = format!("label `{}` is defined twice", decode(label));
                return Err(self.tokens.scanner.error(start, cause));
            }
            labels.push(label);
        }
    }

    /// `onward` is where an option leads that has no jump of its own.
    fn read_options(
        &mut self,
        state: StateId,
        onward: Jump<'a>,
        closing: &str,
        meter: &mut Meter,
    ) -> Result<()> {
        let first_move = self.moves.len();
        let mut otherwise = Vec::new();
        while !self.tokens.eat_keyword(closing) {
            if !self.tokens.eat("::") {
                return Err(self.tokens.expected(&format!("`goto`, `::` or `{closing}`")));
            }
            if self.tokens.eat_keyword("else") {
                let jump = self.read_jump()?;
                otherwise.push(self.read_rest_of_option(jump, onward, meter)?);
            } else {
                let mut step = self.read_step(meter)?;
                let jump = self.read_rest_of_option(step.jump.take(), onward, meter)?;
                self.add_step(state, step, jump)?;
            }
            self.eat_separators();
        }
        if otherwise.is_empty() {
            return Ok(());
        }
        let rivals = self.moves[first_move..].iter().filter(|other| other.source == state);
        let guards = rivals.map(|other| self.automaton.guards[other.guard].clone()).collect();
        let rest = guard::any(guards, meter)?.into_not();
        otherwise.into_iter().try_for_each(|jump| self.add_move(state, rest.clone(), jump))
    }

    /// Where an option's first step leads: along its `jump`, to the option's further steps, or `onward`.
    fn read_rest_of_option(
        &mut self,
        jump: Option<Jump<'a>>,
        onward: Jump<'a>,
        meter: &mut Meter,
    ) -> Result<Jump<'a>> {
        let mut steps = Vec::new();
        let mut last_jump = jump;
        while last_jump.is_none() && !self.is_at_end_of_option() {
            let mut step = self.read_step(meter)?;
            last_jump = step.jump.take();
            steps.push(step);
        }
        let mut next = last_jump.unwrap_or(onward);
        for step in steps.into_iter().rev() {
            let state = self.add_state(false, None);
            self.add_step(state, step, next)?;
            next = Jump::State(state);
        }
        Ok(next)
    }

    fn is_at_end_of_option(&mut self) -> bool {
        self.tokens.is_at("::") || self.tokens.is_at("}") || matches!(self.tokens.next_name(), b"fi" | b"od")
    }

    /// Reads one step, and the jump that follows it, which takes no step of its own.
    fn read_step(&mut self, meter: &mut Meter) -> Result<Step<'a>> {
        let is_atomic = self.tokens.eat_keyword("atomic");
        if is_atomic {
            self.tokens.expect("{")?;
        }
        let starts_with_condition = !matches!(self.tokens.next_name(), b"assert" | b"goto" | b"break");
        let goes_on = if starts_with_condition { self.read_condition(meter)? } else { guard::constant(true) };
        let mut step = Step { goes_on, fails: None, jump: None };
        self.eat_separators();
        if (is_atomic || !starts_with_condition) && self.tokens.eat_keyword("assert") {
            let assertion = self.read_condition(meter)?;
            step.fails = Some(guard::and_not(&step.goes_on, &assertion, meter)?);
            step.goes_on = guard::and(&step.goes_on, &assertion, meter)?;
        }
        step.jump = self.read_jump()?;
        if is_atomic {
            self.eat_separators();
            self.tokens.expect("}")?;
            if step.jump.is_none() {
                step.jump = self.read_jump()?;
            }
        }
        Ok(step)
    }

    fn read_condition(&mut self, meter: &mut Meter) -> Result<Bdd> {
        condition::read(&mut self.tokens, &mut self.propositions, meter)
    }

    /// Reads `-> goto LABEL` or `-> break`, if that is next.
    fn read_jump(&mut self) -> Result<Option<Jump<'a>>> {
        self.eat_separators();
        if self.tokens.eat_keyword("break") {
            Ok(Some(self.next_statement()))
        } else if self.tokens.eat_keyword("goto") {
            self.read_label_use().map(Some)
        } else {
            Ok(None)
        }
    }

    fn read_label_use(&mut self) -> Result<Jump<'a>> {
        match (self.tokens.start(), self.tokens.name()) {
            (_, []) => Err(self.tokens.expected("a label")),
            (start, label) => Ok(Jump::Label(label, start)),
        }
    }

    fn eat_separators(&mut self) {
        while self.tokens.eat(";") || self.tokens.eat("->") {}
    }

    fn add_state(&mut self, is_accepting: bool, name: Option<&[u8]>) -> StateId {
        let state = self.is_accepting.push(is_accepting);
        self.automaton.defined.push((state, name.map(|name| self.automaton.names.push(name))));
        state
    }

    fn add_step(&mut self, source: StateId, step: Step<'a>, onward: Jump<'a>) -> Result<()> {
        if let Some(fails) = step.fails {
            self.add_move(source, fails, Jump::Match)?;
        }
        self.add_move(source, step.goes_on, step.jump.unwrap_or(onward))
    }

    fn add_move(&mut self, source: StateId, guard: Bdd, jump: Jump<'a>) -> Result<()> {
        // A jump is kept even if it is never taken, so that its label is checked.
        if !guard.is_false() || matches!(jump, Jump::Label(..)) {
            self.moves.push(Move { source, guard: self.automaton.guards.intern(guard)?, jump });
        }
        Ok(())
    }

    /// The state that a jump ends in, after any `goto`s that take no step. Each of these `goto`s is redirected straight
    /// to that state, so that no chain is followed twice.
    fn target(&mut self, mut jump: Jump<'a>, matched: StateId) -> Result<StateId> {
        let mut passed = Vec::new();
        let state = loop {
            jump = match jump {
                Jump::State(state) => break state,
                Jump::Match => break matched,
                Jump::Statement(statement) => self.statements.get(statement).copied().unwrap_or(Jump::Match),
                Jump::Label(label, at) => {
                    let fault =
                        |cause| self.tokens.scanner.error(at, format!("label `{}` {cause}", decode(label)));
                    let statement = *self.labels.get(label).ok_or_else(|| fault("is not defined"))?;
                    if passed.len() > self.statements.len() {
                        return Err(fault("is in a loop of `goto`s that takes no step"));
                    }
                    passed.push(statement);
                    self.statements[statement]
                }
            };
        };
        for statement in passed {
            self.statements[statement] = Jump::State(state);
        }
        Ok(state)
    }

    fn finish(mut self) -> Result<Explicit> {
        let matched = StateId::new(self.is_accepting.len());
        let marks = [self.automaton.mark_set(&mut vec![]), self.automaton.mark_set(&mut vec![Mark::FIRST])];
        for Move { source, guard, jump } in std::mem::take(&mut self.moves) {
            let target = self.target(jump, matched)?.into();
            let marks = marks[usize::from(self.is_accepting[source])];
            self.automaton.edges.push((source, Edge { target, marks, label: guard }));
        }
        let starts = self.statements.ids().map(|statement| self.target(Jump::Statement(statement), matched));
        let initial = starts.collect::<Result<Vec<_>>>()?[0];
        self.automaton.initial.push(initial.into());
        if self.automaton.edges.iter().any(|(_, edge)| edge.target == matched.into()) {
            let label = self.automaton.guards.intern(guard::constant(true))?;
            self.automaton.edges.push((matched, Edge { target: matched.into(), marks: marks[1], label }));
            self.add_state(true, Some(b"(matched)"));
        }
        Ok(self.automaton.finish(Declarations {
            state_count: None,
            propositions: self.propositions.into_values(),
            mark_count: 1,
            acceptance: Acceptance::generalized_buchi(1),
            notes: Notes::default(),
        }))
    }
}
