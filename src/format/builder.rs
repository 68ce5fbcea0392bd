//! Builds an automaton in code, with guards and acceptance given as text.

use super::expression;
use super::scanner::Scanner;
use super::unfinished::{Declarations, Unfinished};
use super::word::read_formula;
use crate::automaton::{Automaton, Notes};
use crate::graph::Edge;
use crate::logic::acceptance::{Formula, Mark};
use crate::logic::guard::Proposition;
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::support::id::Id;
use crate::support::intern::Interner;
use crate::support::limits;
use crate::support::meter::Meter;

/// Builds an [`Automaton`]. States are numbers, and exist as soon as they are mentioned.
///
/// ```
/// let mut often_a = forq::Builder::new("Inf(0)")?;
/// often_a.initial(0)?.edge(0, "a", 0, &[0])?.edge(0, "!a", 0, &[])?;
/// let often_a = often_a.build();
/// assert!(often_a.accepts(&"cycle{!a; a}".parse()?)?);
/// # Ok::<(), forq::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder {
    automaton: Unfinished,
    propositions: Interner<Proposition, String>,
    acceptance: Formula,
    mark_count: usize,
}

/// Parses all of a text.
fn whole<T>(text: &str, what: &str, parse: impl FnOnce(&mut Scanner) -> Result<T>) -> Result<T> {
    let scanner = &mut Scanner::new(text.as_bytes(), (1, 1));
    let value = parse(scanner).map_err(|error| error.in_file(what))?;
    if scanner.peek().is_none() {
        Ok(value)
    } else {
        Err(scanner.expected("`&`, `|` or the end").in_file(what))
    }
}

fn within_limit<I: Id>(number: u32) -> Result<I> {
    let highest = limits::NUMBER - 2;
    if number <= highest {
        Ok(I::from_number(number))
    } else {
        Err(Error::too_large("for a state or a mark", highest.index()))
    }
}

impl Builder {
    /// Starts an automaton with an acceptance condition in HOA's syntax, such as `Fin(0) | Inf(1)`.
    pub fn new(acceptance: &str) -> Result<Self> {
        let acceptance =
            whole(acceptance, "acceptance", |text| expression::acceptance(text, limits::NUMBER.index() - 1))?;
        let mark_count = acceptance.mark_count();
        Ok(Self {
            automaton: Unfinished::default(),
            propositions: Interner::default(),
            acceptance,
            mark_count,
        })
    }

    /// Adds an initial state.
    pub fn initial(&mut self, state: u32) -> Result<&mut Self> {
        self.automaton.initial.push(within_limit(state)?);
        Ok(self)
    }

    /// Adds an edge. The guard is a Boolean formula over names, such as `request & !grant`, or `1`.
    pub fn edge(&mut self, source: u32, guard: &str, target: u32, marks: &[u32]) -> Result<&mut Self> {
        let (source, target) = (within_limit(source)?, within_limit(target)?);
        let budget = Budget::new();
        let guard = whole(guard, "guard", |text| {
            read_formula(text, &mut self.propositions, &mut Meter::new(&budget))
        })?;
        let mut marks: Vec<Mark> = marks.iter().map(|&mark| within_limit(mark)).collect::<Result<_>>()?;
        self.mark_count = marks.iter().fold(self.mark_count, |count, mark| count.max(mark.index() + 1));
        let (label, marks) = (self.automaton.guards.intern(guard)?, self.automaton.mark_set(&mut marks));
        self.automaton.edges.push((source, Edge { target, marks, label }));
        Ok(self)
    }

    /// The automaton.
    pub fn build(self) -> Automaton {
        self.automaton.finish(Declarations {
            state_count: None,
            propositions: self.propositions.values().iter().take(limits::PROPOSITIONS).cloned().collect(),
            mark_count: self.mark_count,
            acceptance: self.acceptance,
            notes: Notes::default(),
        })
    }
}
