//! Any acceptance, and alternation, to generalised Büchi acceptance on edges.
//!
//! Certificates number states as this module does, so its output is part of their format.

mod acceptance;
mod alternation;
mod degeneralize;

use std::borrow::Cow;

use crate::automaton::Automaton;
use crate::automaton::names::StateNames;
use crate::logic::vocabulary::Vocabulary;
use crate::support::budget::Meter;
use crate::support::cycles::Components;
use crate::support::error::{Error, Result};
use crate::support::graph::{Edge, Graph};
use crate::support::intern::Lists;
use crate::support::limits;

/// A generalised Büchi automaton. An edge's marks are a bit mask, and a run accepts if every bit recurs.
#[derive(Clone, Debug)]
pub(crate) struct Buchi {
    pub(crate) graph: Graph,
    /// From 1 to 32.
    pub(crate) mark_count: u32,
}

impl Buchi {
    pub(crate) fn all_marks(&self) -> u32 {
        u32::MAX >> (32 - self.mark_count)
    }

    /// Whether every infinite run accepts, for the plain reason that every edge has every mark.
    pub(crate) fn is_safety(&self) -> bool {
        self.graph.edges().iter().all(|edge| edge.marks == self.all_marks())
    }

    /// The states that lie on an accepting run, and the old number of each.
    ///
    /// A run takes edges between SCCs finitely often, so their marks are free to choose. They get every
    /// mark if all runs from their source accept, and none otherwise. So safety automata show as such.
    fn trimmed(&self) -> (Self, Vec<u32>) {
        let (graph, all) = (&self.graph, self.all_marks());
        let components = Components::new(graph);
        let accepting = components.accepting(graph, all);
        let is_live = components.reaching(graph, accepting.clone());
        let mut is_unsafe = vec![false; accepting.len()];
        for (source, edge) in
            graph.sourced_edges().filter(|(source, edge)| components.is_inner(*source, edge))
        {
            let component = components.of(source) as usize;
            is_unsafe[component] |= is_live[component] && edge.marks != all;
        }
        let is_unsafe = components.reaching(graph, is_unsafe);
        let (mut part, origin) = graph.reachable_part(|state| is_live[components.of(state) as usize]);
        for (state, &old) in part.states().zip(&origin) {
            let (component, span) = (components.of(old), part.rows.span(state));
            for edge in &mut part.rows.items_mut()[span] {
                if !is_unsafe[component as usize] {
                    edge.marks = all;
                } else if !accepting[component as usize]
                    || components.of(origin[edge.target as usize]) != component
                {
                    edge.marks = 0;
                }
            }
        }
        (Self { graph: part, mark_count: self.mark_count }, origin)
    }
}

/// An automaton's language as a trimmed [`Buchi`] automaton, with no edge whose guard is false.
#[derive(Clone, Debug)]
pub(crate) struct Normal<'a> {
    pub(crate) vocabulary: Cow<'a, Vocabulary>,
    pub(crate) buchi: Buchi,
    /// For each state, the state that it copies or, with alternation, the place in `state_sets`.
    origin: Vec<u32>,
    state_sets: Option<Lists<u32>>,
}

impl<'a> Normal<'a> {
    pub(crate) fn generalized(automaton: &'a Automaton, meter: &mut Meter) -> Result<Self> {
        let normal = match automaton.is_alternating() {
            true => alternation::remove(automaton, meter),
            false => acceptance::to_generalized_buchi(automaton, meter),
        };
        let mut normal = normal.map_err(|error| error.in_file(&automaton.notes.file))?;
        meter.tick(4 * normal.buchi.graph.size())?;
        normal.replace(normal.buchi.trimmed());
        Ok(normal)
    }

    /// The form with one mark.
    pub(crate) fn plain(automaton: &'a Automaton, meter: &mut Meter) -> Result<Self> {
        let mut normal = Self::generalized(automaton, meter)?;
        if normal.buchi.mark_count > 1 {
            let plain = degeneralize::degeneralized(&normal.buchi, meter);
            normal.replace(plain.map_err(|error| error.in_file(&automaton.notes.file))?);
            normal.replace(normal.buchi.trimmed());
        }
        Ok(normal)
    }

    fn replace(&mut self, (buchi, origin): (Buchi, Vec<u32>)) {
        self.origin = origin.iter().map(|&state| self.origin[state as usize]).collect();
        self.buchi = buchi;
    }

    pub(crate) fn into_owned(self) -> Normal<'static> {
        let Self { vocabulary, buchi, origin, state_sets } = self;
        Normal { vocabulary: Cow::Owned(vocabulary.into_owned()), buchi, origin, state_sets }
    }

    /// The states of the automaton as read that a state stands for.
    pub(crate) fn origin(&self, state: u32) -> &[u32] {
        let origin = &self.origin[state as usize];
        self.state_sets.as_ref().map_or(std::slice::from_ref(origin), |sets| &sets[*origin])
    }

    /// This form as an automaton of its own, whose states are named after those of the `source`.
    pub(crate) fn to_automaton(&self, source: &Automaton) -> Automaton {
        let Buchi { graph, mark_count } = self.buchi.clone();
        let mut automaton = Automaton::generalized_buchi(self.vocabulary.as_ref().clone(), graph, mark_count);
        let mut names = Lists::default();
        for state in self.buchi.graph.states() {
            let parts: Vec<String> =
                self.origin(state).iter().map(|&old| source.state_names.display(old)).collect();
            let name =
                if self.state_sets.is_some() { format!("{{{}}}", parts.join(" & ")) } else { parts.concat() };
            names.push(name.as_bytes());
        }
        automaton.state_names = StateNames::from_texts(names);
        automaton.notes = source.notes.clone();
        automaton
    }
}

/// Refuses to let a construction add more than the limit to the `given` edges.
fn check_growth(built: usize, given: usize) -> Result<()> {
    match built > given + limits::NORMALIZED_EDGES {
        true => Err(Error::too_large("edges added by normalisation", limits::NORMALIZED_EDGES)),
        false => Ok(()),
    }
}

/// The edge that copies `edge` with another target and other marks.
fn redirected(edge: Edge, target: u32, marks: u32) -> Edge {
    Edge { target, marks, label: edge.label }
}
