//! An automaton with all its states and edges, as a HOA file, a never claim or a .ba file gives it.

use std::sync::Arc;

use super::acceptance::{Acceptance, Atom, Mark, MarkSetId, Term};
use super::notes::{Notes, Origin};
use super::state_names::StateNames;
use super::vocabulary::{GuardId, Guards, Vocabulary};
use crate::graph::{Edge, Graph, MarkMask, StateId};
use crate::model::guard;
use crate::support::error::{Error, Result};
use crate::support::id::{Id, id, ids};
use crate::support::intern::{Interner, ListInterner};
use crate::support::limits;
use crate::support::lists::{Lists, distinct};
use crate::support::table::Table;

id! {
    /// Several states that a run of an alternating automaton enters at once, by universal branching.
    pub(crate) struct ConjunctionId;
    /// Where an edge leads, or a run starts: a [`Fork`] in four bytes.
    pub(crate) struct Destination;
}

/// A [`Destination`], unpacked.
#[derive(Clone, Copy)]
pub(crate) enum Fork {
    One(StateId),
    All(ConjunctionId),
}

impl Destination {
    #[inline]
    pub(crate) fn of(fork: Fork) -> Self {
        match fork {
            Fork::One(state) => Self::from_number(state.number()),
            Fork::All(conjunction) => Self::from_number(limits::NUMBER + conjunction.number()),
        }
    }

    #[inline]
    pub(crate) fn fork(self) -> Fork {
        match self.number().checked_sub(limits::NUMBER) {
            Some(conjunction) => Fork::All(ConjunctionId::from_number(conjunction)),
            None => Fork::One(StateId::from_number(self.number())),
        }
    }

    /// The state, in an automaton that is not alternating.
    #[inline]
    pub(crate) fn state(self) -> StateId {
        debug_assert!(matches!(self.fork(), Fork::One(_)));
        StateId::from_number(self.number())
    }
}

impl From<StateId> for Destination {
    #[inline]
    fn from(state: StateId) -> Self {
        Self::of(Fork::One(state))
    }
}

pub(crate) type GuardedEdge = Edge<GuardId, MarkSetId, Destination>;
/// The sets of marks that an automaton's edges carry. Each set is sorted.
pub(crate) type MarkSets = Lists<MarkSetId, Mark>;

/// An automaton whose states and edges are all listed.
///
/// Its edges carry guards over named propositions, or named letters. It may have any acceptance condition, any number
/// of initial states, and universal branching.
#[derive(Clone, Debug)]
pub(crate) struct Explicit {
    pub(crate) vocabulary: Vocabulary,
    pub(crate) graph: Graph<GuardId, MarkSetId, Destination>,
    /// The states of each universal branching: two or more, sorted. Empty unless the automaton is alternating.
    pub(crate) conjunctions: Lists<ConjunctionId, StateId>,
    pub(crate) mark_sets: MarkSets,
    /// Every mark, on an edge or in `acceptance`, is below this.
    pub(crate) mark_count: usize,
    pub(crate) acceptance: Acceptance,
    pub(crate) state_names: StateNames,
    pub(crate) notes: Notes,
}

impl Explicit {
    /// An automaton whose runs accept if they take each of the first `mark_count` marks infinitely often.
    pub(crate) fn generalized_buchi(
        vocabulary: Vocabulary,
        graph: &Graph<GuardId, MarkMask>,
        mark_count: usize,
    ) -> Self {
        let mut masks = Interner::default();
        let initial = graph.initial.iter().map(|&state| state.into()).collect();
        let rows = graph.rows.map(|edge| edge.marked(masks.intern(edge.marks)).to(edge.target.into()));
        let mark_sets = masks.values().iter().map(|mask| mask.iter().map(Mark::new)).collect();
        Self {
            vocabulary,
            graph: Graph { initial, rows },
            conjunctions: Lists::default(),
            mark_sets,
            mark_count,
            acceptance: Acceptance::generalized_buchi(mark_count),
            state_names: StateNames::default(),
            notes: Notes::default(),
        }
    }

    /// The automaton with no state and no proposition.
    pub(crate) fn nothing() -> Self {
        Self::generalized_buchi(
            Vocabulary { names: Table::default(), guards: Some(Guards::default()) },
            &Graph::default(),
            1,
        )
    }

    /// The automaton that accepts every word over the names of a vocabulary. With propositions, its one guard is true.
    pub(crate) fn universe(like: &Vocabulary) -> Result<Self> {
        let mut vocabulary = Vocabulary { names: like.names.clone(), guards: None };
        if !like.has_letters() {
            vocabulary.guards.insert(Guards::default()).intern(guard::constant(true))?;
        }
        let loops = ids(vocabulary.guard_count()).map(|label| Edge {
            target: StateId::FIRST,
            marks: MarkMask::BUCHI,
            label,
        });
        let graph = Graph { initial: vec![StateId::FIRST], rows: [loops].into_iter().collect() };
        Ok(Self::generalized_buchi(vocabulary, &graph, 1))
    }

    /// The automaton that accepts no word. It is over named letters if `like` is, and otherwise over propositions.
    pub(crate) fn no_word(like: &Vocabulary) -> Self {
        let mut nothing = Self::nothing();
        nothing.vocabulary.guards.take_if(|_| like.has_letters());
        nothing
    }

    pub(crate) fn state_count(&self) -> usize {
        self.graph.len()
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.graph.edges().len()
    }

    /// The names of the propositions, or of the letters.
    pub(crate) fn alphabet(&self) -> &[String] {
        &self.vocabulary.names
    }

    pub(crate) fn has_letters(&self) -> bool {
        self.vocabulary.has_letters()
    }

    pub(crate) fn is_alternating(&self) -> bool {
        !self.conjunctions.is_empty()
    }

    /// The states of a destination, sorted.
    #[inline]
    pub(crate) fn branches(&self, destination: Destination) -> impl Iterator<Item = StateId> + Clone {
        let (one, all) = match destination.fork() {
            Fork::One(state) => (Some(state), &[][..]),
            Fork::All(conjunction) => (None, &self.conjunctions[conjunction]),
        };
        one.into_iter().chain(all.iter().copied())
    }

    /// Every state that some initial destination names, sorted.
    pub(crate) fn initial_states(&self) -> Vec<StateId> {
        distinct(self.graph.initial.iter().flat_map(|&initial| self.branches(initial)))
    }

    /// The graph of an automaton that is not alternating, without the edges that read no letter.
    pub(crate) fn usable_graph(&self) -> Graph<GuardId, MarkSetId> {
        let mut graph = Graph {
            initial: self.graph.initial.iter().map(|initial| initial.state()).collect(),
            ..Graph::default()
        };
        for row in self.graph.rows.iter() {
            let usable = row.iter().filter(|edge| self.vocabulary.is_satisfiable(edge.label));
            graph.rows.push_all(usable.map(|edge| edge.to(edge.target.state())));
        }
        graph
    }

    /// Whether the condition asks for each mark infinitely often, and the marks fit a [`MarkMask`].
    pub(crate) fn is_generalized_buchi(&self) -> bool {
        self.mark_count <= MarkMask::CAPACITY
            && self.acceptance == Acceptance::generalized_buchi(self.mark_count)
    }

    pub(crate) fn origins(&self) -> Vec<Origin> {
        let itself = || Origin {
            first_state: StateId::FIRST,
            file: self.notes.file.clone(),
            acceptance: self.acceptance.clone(),
            state_names: self.state_names.clone(),
            is_alternating: self.is_alternating(),
        };
        if self.notes.origins.is_empty() { vec![itself()] } else { self.notes.origins.clone() }
    }

    /// An "unsupported" error about a state, in the terms of the input automaton that the state came from.
    ///
    /// `cause` words the message. It gets that input's acceptance condition, and the name that the state has there.
    pub(crate) fn refusal_at(&self, state: StateId, cause: impl Fn(&Acceptance, &str) -> String) -> Error {
        let origins = self.origins();
        let origin = &origins[origins.partition_point(|origin| origin.first_state <= state) - 1];
        let name = origin.state_names.display(StateId::new(state.index() - origin.first_state.index()));
        let company = if origin.is_alternating {
            ""
        } else {
            "it forms a union with an alternating automaton here, and "
        };
        Error::unsupported(company.to_owned() + &cause(&origin.acceptance, &name)).in_file(&origin.file)
    }

    pub(crate) fn marks(&self, edge: &GuardedEdge) -> &[Mark] {
        &self.mark_sets[edge.marks]
    }

    /// The same automaton with only the marks that its condition names, numbered from 0 in their order.
    ///
    /// The condition looks at no other mark, so each run is judged as before. No work then depends on how many marks a
    /// file declares.
    pub(crate) fn with_used_marks(self: &Arc<Self>) -> Arc<Self> {
        let used = distinct(self.acceptance.mark_polarities().into_iter().map(|(mark, _)| mark));
        if used.len() == self.mark_count {
            return self.clone();
        }
        let renumbered = |mark: &Mark| used.binary_search(mark).ok().map(Mark::new);
        let renumbered_atom = |atom: Atom| Atom { mark: renumbered(&atom.mark).unwrap_or(atom.mark), ..atom };
        let mut mark_sets = ListInterner::default();
        let new_sets: Table<MarkSetId, MarkSetId> = (self.mark_sets.iter())
            .map(|marks| mark_sets.intern(&Vec::from_iter(marks.iter().filter_map(renumbered))))
            .collect();
        let mut copy = Self::clone(self);
        copy.notes.origins = self.origins();
        for edge in copy.graph.edges_mut() {
            edge.marks = new_sets[edge.marks];
        }
        copy.mark_sets = mark_sets.into_lists();
        copy.mark_count = used.len();
        copy.acceptance = self.acceptance.substitute(|term| match term {
            Term::Inf(atom) => Term::Inf(renumbered_atom(atom)),
            Term::Fin(atom) => Term::Fin(renumbered_atom(atom)),
            constant => constant,
        });
        Arc::new(copy)
    }
}
