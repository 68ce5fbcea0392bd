//! Reads a never claim. `docs/formats.md` gives our reading of it.
//!
//! Each statement is a state. A claim that runs to its end, or fails an assertion, has matched whatever
//! follows, so both lead to one more state that accepts every word.

use super::condition;
use super::tokens::Tokens;
use crate::automaton::names::decode;
use crate::automaton::{Automaton, Notes};
use crate::format::scanner::Scanner;
use crate::format::unfinished::{Declarations, Unfinished};
use crate::graph::{Edge, StateId};
use crate::logic::acceptance::{Formula, Mark};
use crate::logic::guard::{self, Bdd, Proposition};
use crate::logic::vocabulary::GuardId;
use crate::support::error::{Error, Result};
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::intern::Interner;
use crate::support::meter::Meter;
use crate::support::table::Table;

/// Where a move leads.
#[derive(Clone, Copy)]
enum Jump<'a> {
    /// To the statement with this label, which is named at this place.
    Label(&'a [u8], usize),
    /// To the statement with this number. The one after the last is the claim's end.
    Statement(StateId),
    Match,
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
    labels: Map<&'a [u8], StateId>,
    /// For each statement so far, whether one of its labels starts with `accept`.
    is_accepting: Table<StateId, bool>,
    moves: Vec<Move<'a>>,
}

pub(crate) fn read_claim(scanner: &mut Scanner, meter: &mut Meter) -> Result<Automaton> {
    let mut claim = Claim {
        tokens: Tokens::new(scanner),
        automaton: Unfinished::default(),
        propositions: Interner::default(),
        labels: Map::default(),
        is_accepting: Table::default(),
        moves: Vec::new(),
    };
    claim.tokens.eat_claim_name();
    claim.tokens.expect("{")?;
    while claim.is_accepting.is_empty() || !claim.tokens.eat("}") {
        let start = claim.tokens.start();
        claim.read_statement(meter).map_err(|error| error.at(claim.tokens.scanner.position(start)))?;
    }
    claim.finish()
}

impl<'a> Claim<'_, 'a> {
    fn read_statement(&mut self, meter: &mut Meter) -> Result<()> {
        let state = StateId::new(self.is_accepting.len());
        let is_accepting = self.read_labels(state)?;
        self.is_accepting.push(is_accepting);
        let next = Jump::Statement(state.plus(1));
        if self.tokens.eat_keyword("if") {
            self.read_options(state, next, "fi", meter)?;
        } else if self.tokens.eat_keyword("do") {
            self.read_options(state, Jump::Statement(state), "od", meter)?;
        } else if self.tokens.eat_keyword("skip") {
            self.eat_separators();
            let is_last = self.tokens.is_at("}");
            if is_accepting && !is_last {
                return Err(Error::unsupported(
                    "an accepting `skip` must be the last statement: elsewhere Spin goes on to the next one, \
                     but Spot accepts every word",
                ));
            }
            // `accept_all: skip` needs no second state that accepts everything.
            self.add_move(
                state,
                guard::constant(true),
                if is_accepting { Jump::Statement(state) } else { next },
            )?;
        } else {
            let guard = self.read_condition(meter)?;
            let jump = self.read_jump(state)?.unwrap_or(next);
            self.add_move(state, guard, jump)?;
        }
        self.eat_separators();
        Ok(())
    }

    /// Returns whether one of them makes the state accepting. The first is the state's name.
    fn read_labels(&mut self, state: StateId) -> Result<bool> {
        let (mut is_accepting, mut name) = (false, None);
        loop {
            let (start, label) = (self.tokens.start(), self.tokens.name());
            if label.is_empty() || self.tokens.is_at("::") || !self.tokens.eat(":") {
                self.tokens.scanner.at = start;
                self.automaton.defined.push((state, name));
                return Ok(is_accepting);
            }
            if self.labels.insert(label, state).is_some() {
                return Err(self
                    .tokens
                    .scanner
                    .error(start, format!("label `{}` is defined twice", decode(label))));
            }
            is_accepting |= label.starts_with(b"accept");
            name.get_or_insert_with(|| self.automaton.names.push(label));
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
        let (first_move, mut otherwise) = (self.moves.len(), Vec::new());
        while !self.tokens.eat_keyword(closing) {
            if !self.tokens.eat("::") {
                return Err(self.tokens.expected(&format!("`goto`, `::` or `{closing}`")));
            }
            if self.tokens.eat_keyword("else") {
                otherwise.push(self.read_jump(state)?.unwrap_or(onward));
            } else if self.tokens.eat_keyword("atomic") {
                self.read_atomic(state, onward, meter)?;
            } else {
                let guard = self.read_condition(meter)?;
                let jump = self.read_jump(state)?.unwrap_or(onward);
                self.add_move(state, guard, jump)?;
            }
            self.eat_separators();
        }
        if !otherwise.is_empty() {
            let guards =
                self.moves[first_move..].iter().map(|other| self.automaton.guards[other.guard].clone());
            let rest = guard::any(guards.collect(), meter)?.into_not();
            otherwise.into_iter().try_for_each(|jump| self.add_move(state, rest.clone(), jump))?;
        }
        Ok(())
    }

    /// Reads `{ CONDITION -> assert(CONDITION) }`, which is one step.
    fn read_atomic(&mut self, state: StateId, onward: Jump<'a>, meter: &mut Meter) -> Result<()> {
        self.tokens.expect("{")?;
        let mut guard = self.read_condition(meter)?;
        self.eat_separators();
        if self.tokens.eat_keyword("assert") {
            let assertion = self.read_condition(meter)?;
            self.add_move(state, guard::and_not(&guard, &assertion, meter)?, Jump::Match)?;
            guard = guard::and(&guard, &assertion, meter)?;
        }
        let inner_jump = self.read_jump(state)?;
        self.eat_separators();
        self.tokens.expect("}")?;
        let jump = if inner_jump.is_some() { inner_jump } else { self.read_jump(state)? };
        self.add_move(state, guard, jump.unwrap_or(onward))
    }

    fn read_condition(&mut self, meter: &mut Meter) -> Result<Bdd> {
        condition::read(&mut self.tokens, &mut self.propositions, meter)
    }

    /// Reads `-> goto LABEL` or `-> break`, if that is next. Neither takes a step of its own.
    fn read_jump(&mut self, state: StateId) -> Result<Option<Jump<'a>>> {
        self.eat_separators();
        if self.tokens.eat_keyword("break") {
            return Ok(Some(Jump::Statement(state.plus(1))));
        } else if !self.tokens.eat_keyword("goto") {
            return Ok(None);
        }
        match (self.tokens.start(), self.tokens.name()) {
            (_, []) => Err(self.tokens.expected("a label")),
            (start, label) => Ok(Some(Jump::Label(label, start))),
        }
    }

    fn eat_separators(&mut self) {
        while self.tokens.eat(";") || self.tokens.eat("->") {}
    }

    fn add_move(&mut self, source: StateId, guard: Bdd, jump: Jump<'a>) -> Result<()> {
        // A jump is kept even if it is never taken, so that its label is checked.
        if !guard.is_false() || matches!(jump, Jump::Label(..)) {
            self.moves.push(Move { source, guard: self.automaton.guards.intern(guard)?, jump });
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Automaton> {
        let end = StateId::new(self.is_accepting.len());
        let marks = [self.automaton.mark_set(&mut vec![]), self.automaton.mark_set(&mut vec![Mark::FIRST])];
        for &Move { source, guard, jump } in &self.moves {
            let target = match jump {
                Jump::Statement(statement) => statement,
                Jump::Match => end,
                Jump::Label(label, at) => *self.labels.get(label).ok_or_else(|| {
                    self.tokens.scanner.error(at, format!("label `{}` is not defined", decode(label)))
                })?,
            };
            let marks = marks[usize::from(self.is_accepting[source])];
            self.automaton.edges.push((source, Edge { target: target.into(), marks, label: guard }));
        }
        if self.automaton.edges.iter().any(|(_, edge)| edge.target == end.into()) {
            let label = self.automaton.guards.intern(guard::constant(true))?;
            self.automaton.edges.push((end, Edge { target: end.into(), marks: marks[1], label }));
            self.automaton.defined.push((end, Some(self.automaton.names.push(b"(matched)"))));
        }
        self.automaton.initial.push(StateId::FIRST.into());
        Ok(self.automaton.finish(Declarations {
            state_count: None,
            propositions: self.propositions.into_values(),
            mark_count: 1,
            acceptance: Formula::generalized_buchi(1),
            notes: Notes::default(),
        }))
    }
}
