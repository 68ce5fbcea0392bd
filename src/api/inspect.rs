//! Read-only public views of an automaton's edges and guards, and of the steps of a word.

use std::fmt;

use crate::format::word::{formula_text, step_texts};
use crate::graph::StateId;
use crate::model::acceptance::Acceptance;
use crate::model::guard::{self, Literal};
use crate::model::vocabulary::GuardId;
use crate::model::word::{StepId, Word};
use crate::model::{Automaton, Explicit, GuardedEdge};
use crate::support::error::{Error, Result};
use crate::support::id::Id;
use crate::support::limits;

/// An edge of an [`Automaton`]. States are numbered from 0, as its file has them unless that leaves wide gaps.
///
/// ```
/// let spec = forq::Automaton::from_path("examples/automata/spec.hoa")?;
/// let edge = spec.edges().find(|edge| edge.marks().count() == 0).unwrap();
/// assert!(edge.guard().holds(|name| name == "grant"));
/// println!("{} -> {:?} on {}", edge.source(), edge.targets().collect::<Vec<_>>(), edge.guard().text()?);
/// # Ok::<(), forq::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Edge<'a> {
    automaton: &'a Explicit,
    source: StateId,
    edge: GuardedEdge,
}

/// The letters that an [`Edge`] reads.
#[derive(Clone, Copy)]
pub struct Guard<'a> {
    automaton: &'a Explicit,
    id: GuardId,
}

/// One step of a [`Word`]. It prints as in the word's text.
///
/// ```
/// let word: forq::Word = "a & !b; cycle{b}".parse()?;
/// let first = word.stem_steps().next().unwrap();
/// assert_eq!((first.value("a"), first.value("b"), first.value("c")), (Some(true), Some(false), None));
/// # Ok::<(), forq::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Step<'a> {
    word: &'a Word,
    id: StepId,
}

impl Automaton {
    /// The ways to start a run, each as the states that it starts in at once. Only an alternating one has several.
    pub fn initial(&self) -> impl ExactSizeIterator<Item = impl Iterator<Item = u32>> {
        let starts = self.explicit().into_iter().flat_map(|automaton| {
            automaton.graph.initial.iter().map(|&start| automaton.branches(start).map(Id::number))
        });
        Vec::from_iter(starts).into_iter()
    }

    /// All edges, state by state.
    pub fn edges(&self) -> impl Iterator<Item = Edge<'_>> {
        (0..u32::new(self.state_count())).flat_map(|state| self.edges_from(state))
    }

    /// The edges that leave a state. There are none if there is no such state.
    pub fn edges_from(&self, state: u32) -> impl Iterator<Item = Edge<'_>> {
        self.state(state).into_iter().flat_map(|(automaton, source)| {
            automaton.graph.out(source).iter().map(move |&edge| Edge { automaton, source, edge })
        })
    }

    /// The acceptance condition, in HOA's syntax, as [`Builder::new`](crate::Builder::new) takes it.
    pub fn acceptance(&self) -> String {
        self.explicit().map_or_else(
            || Acceptance::generalized_buchi(1).to_string(),
            |automaton| automaton.acceptance.to_string(),
        )
    }

    /// The name of a state, if it has one.
    pub fn state_name(&self, state: u32) -> Option<String> {
        self.state(state).and_then(|(automaton, state)| automaton.state_names.name(state))
    }

    fn state(&self, number: u32) -> Option<(&Explicit, StateId)> {
        let automaton = self.explicit().filter(|automaton| number.index() < automaton.state_count())?;
        Some((automaton, StateId::from_number(number)))
    }
}

impl<'a> Edge<'a> {
    /// The state that it leaves.
    pub fn source(&self) -> u32 {
        self.source.number()
    }

    /// The state that it leads to or, with universal branching, all of them, in increasing order.
    pub fn targets(&self) -> impl Iterator<Item = u32> + use<'a> {
        self.automaton.branches(self.edge.target).map(Id::number)
    }

    /// Its acceptance sets, in increasing order.
    pub fn marks(&self) -> impl Iterator<Item = u32> + use<'a> {
        self.automaton.marks(&self.edge).iter().map(|mark| mark.number())
    }

    /// What it reads.
    pub fn guard(&self) -> Guard<'a> {
        Guard { automaton: self.automaton, id: self.edge.label }
    }
}

impl<'a> Guard<'a> {
    /// The one letter that it reads, if the automaton has letters.
    pub fn letter(&self) -> Option<&'a str> {
        self.automaton.has_letters().then(|| self.automaton.vocabulary.names[self.id.letter()].as_str())
    }

    /// Whether it reads the step in which the names that `is_true` picks hold.
    pub fn holds(&self, is_true: impl Fn(&str) -> bool) -> bool {
        let vocabulary = &self.automaton.vocabulary;
        match &vocabulary.guards {
            Some(guards) => guard::holds(&guards[self.id], |name| is_true(&vocabulary.names[name])),
            None => self.letter().is_some_and(is_true),
        }
    }

    /// Its letter, or a disjunction of conjunctions, as [`Builder::edge`](crate::Builder::edge) takes them.
    ///
    /// Fails if that takes more than 4,096 conjunctions, as a small guard can.
    pub fn text(&self) -> Result<String> {
        let vocabulary = &self.automaton.vocabulary;
        let Some(guards) = &vocabulary.guards else { return Ok(vocabulary.names[self.id.letter()].clone()) };
        let too_large = || Error::too_large("conjunctions in the text of a guard", limits::STEP_CUBES);
        Ok(formula_text(
            &guard::cubes(&guards[self.id], limits::STEP_CUBES).ok_or_else(too_large)?,
            &vocabulary.names,
        ))
    }
}

impl Word {
    /// The propositions or letters that the word names.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The text of each step before the period.
    pub fn stem(&self) -> Vec<String> {
        step_texts(self, &self.positions[..self.stem_len])
    }

    /// The text of each step of the period. There is at least one.
    pub fn period(&self) -> Vec<String> {
        step_texts(self, &self.positions[self.stem_len..])
    }

    /// The steps before the period.
    pub fn stem_steps(&self) -> impl ExactSizeIterator<Item = Step<'_>> {
        self.positions[..self.stem_len].iter().map(|&id| Step { word: self, id })
    }

    /// The steps of the period. There is at least one.
    pub fn period_steps(&self) -> impl ExactSizeIterator<Item = Step<'_>> {
        self.positions[self.stem_len..].iter().map(|&id| Step { word: self, id })
    }
}

impl<'a> Step<'a> {
    /// Each name that the step settles, with its value. A counterexample gives every proposition a value.
    pub fn values(&self) -> impl Iterator<Item = (&'a str, bool)> + use<'a> {
        let (cubes, names) = (&self.word.steps[self.id], &self.word.names);
        let is_in_all =
            |literal: &&Literal| cubes[1..].iter().all(|cube| cube.binary_search(literal).is_ok());
        cubes[0].iter().filter(is_in_all).map(|&(name, value)| (names[name].as_str(), value))
    }

    /// `None` if the step leaves the proposition open. Among letters, all but the step's own are false.
    pub fn value(&self, name: &str) -> Option<bool> {
        let given = self.values().find(|(given, _)| *given == name).map(|(_, value)| value);
        given.or(self.word.has_letters.then_some(false))
    }

    /// The letter, in a word for an automaton that has letters.
    pub fn letter(&self) -> Option<&'a str> {
        self.values().next().filter(|_| self.word.has_letters).map(|(name, _)| name)
    }
}

impl fmt::Display for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&formula_text(&self.word.steps[self.id], &self.word.names))
    }
}

impl fmt::Debug for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Step").field(&self.to_string()).finish()
    }
}

impl fmt::Debug for Guard<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Guard").field(&self.text().unwrap_or_else(|error| error.to_string())).finish()
    }
}

impl fmt::Debug for Edge<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Edge")
            .field("source", &self.source())
            .field("guard", &self.guard())
            .field("targets", &Vec::from_iter(self.targets()))
            .field("marks", &Vec::from_iter(self.marks()))
            .finish()
    }
}
