//! Builds an automaton in code, with guards and acceptance given as text.

use super::boolean;
use super::scanner::Scanner;
use super::unfinished::{Declarations, Unfinished};
use super::word::read_formula;
use crate::graph::{Edge, StateId};
use crate::model::acceptance::{Acceptance, Mark};
use crate::model::guard::Proposition;
use crate::model::vocabulary::GuardId;
use crate::model::{Automaton, Notes};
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
    /// Propositions or letters.
    names: Interner<Proposition, String>,
    acceptance: Acceptance,
    mark_count: usize,
    has_letters: bool,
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
            whole(acceptance, "acceptance", |text| boolean::acceptance(text, limits::NUMBER.index() - 1))?;
        let mark_count = acceptance.mark_count();
        Ok(Self {
            automaton: Unfinished::default(),
            names: Interner::default(),
            has_letters: false,
            acceptance,
            mark_count,
        })
    }

    /// The same, for an automaton whose edges each read one named letter, as those of a .ba file do.
    ///
    /// ```
    /// let mut turns = forq::Builder::with_letters("t")?;
    /// turns.initial(0)?.edge(0, "ping", 1, &[])?.edge(1, "pong", 0, &[])?;
    /// let turns = turns.build();
    /// assert!(turns.accepts(&turns.parse_word("cycle{ping; pong}")?)?);
    /// # Ok::<(), forq::Error>(())
    /// ```
    pub fn with_letters(acceptance: &str) -> Result<Self> {
        Ok(Self { has_letters: true, ..Self::new(acceptance)? })
    }

    /// Adds an initial state.
    pub fn initial(&mut self, state: u32) -> Result<&mut Self> {
        self.universal_initial(&[state])
    }

    /// Adds a way to start in several states at once, all of which must accept. Letters allow only one.
    pub fn universal_initial(&mut self, states: &[u32]) -> Result<&mut Self> {
        let mut states = self.branches(states)?;
        let start = self.automaton.destination(&mut states);
        self.automaton.initial.push(start);
        Ok(self)
    }

    /// Adds an edge. The guard is a Boolean formula over names, such as `request & !grant`, or `1`. With letters, it
    /// is the name of one.
    pub fn edge(&mut self, source: u32, guard: &str, target: u32, marks: &[u32]) -> Result<&mut Self> {
        self.universal_edge(source, guard, &[target], marks)
    }

    /// Adds an edge to several states at once, all of which must accept. Letters allow only one.
    pub fn universal_edge(
        &mut self,
        source: u32,
        guard: &str,
        targets: &[u32],
        marks: &[u32],
    ) -> Result<&mut Self> {
        let (source, mut targets) = (within_limit(source)?, self.branches(targets)?);
        let mut marks: Vec<Mark> = marks.iter().map(|&mark| within_limit(mark)).collect::<Result<_>>()?;
        let label = self.label(guard)?;
        self.mark_count = marks.iter().fold(self.mark_count, |count, mark| count.max(mark.index() + 1));
        let (target, marks) = (self.automaton.destination(&mut targets), self.automaton.mark_set(&mut marks));
        self.automaton.edges.push((source, Edge { target, marks, label }));
        Ok(self)
    }

    fn branches(&self, states: &[u32]) -> Result<Vec<StateId>> {
        match states {
            [] => Err(Error::unsupported("universal branching needs at least one state")),
            [_, _, ..] if self.has_letters => {
                Err(Error::unsupported("universal branching needs propositions, not letters"))
            }
            _ => states.iter().map(|&state| within_limit(state)).collect(),
        }
    }

    fn label(&mut self, guard: &str) -> Result<GuardId> {
        if self.has_letters {
            return Ok(GuardId::of_letter(self.names.intern(guard.to_owned())));
        }
        let budget = Budget::new();
        let guard =
            whole(guard, "guard", |text| read_formula(text, &mut self.names, &mut Meter::new(&budget)))?;
        self.automaton.guards.intern(guard)
    }

    /// The automaton.
    pub fn build(self) -> Automaton {
        let most_names = if self.has_letters { usize::MAX } else { limits::PROPOSITIONS };
        let mut automaton = self.automaton.finish(Declarations {
            state_count: None,
            propositions: self.names.values().iter().take(most_names).cloned().collect(),
            mark_count: self.mark_count,
            acceptance: self.acceptance,
            notes: Notes::default(),
        });
        automaton.vocabulary.guards.take_if(|_| self.has_letters);
        Automaton(automaton.into())
    }
}
