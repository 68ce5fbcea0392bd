//! The automaton as it was read.

use std::sync::Arc;

use super::names::StateNames;
use crate::graph::{Edge, Graph, MarkMask, StateId};
use crate::logic::acceptance::{Formula, Mark, MarkSetId};
use crate::logic::atom::Atoms;
use crate::logic::expression::Tree;
use crate::logic::guard::{self, Proposition};
use crate::logic::ltl::Ltl;
use crate::logic::vocabulary::{GuardId, Guards, Vocabulary};
use crate::support::error::{Error, Result};
use crate::support::id::{Id, id, ids};
use crate::support::intern::Interner;
use crate::support::limits;
use crate::support::lists::{Lists, distinct};
use crate::support::table::Table;

id! {
    /// Several states that a run enters at once.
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
/// Each set is sorted.
pub(crate) type MarkSets = Lists<MarkSetId, Mark>;

/// An automaton over infinite words.
///
/// Its edges carry guards over named propositions (HOA) or named letters (.ba). It may have any
/// acceptance condition, any number of initial states, and universal branching. It may also be an
/// [LTL formula](Self::from_ltl) or an [expression](Self::is_expression), which have no states until
/// [`Checker::translate`](crate::Checker::translate) lists them.
///
/// ```
/// use forq::{Automaton, Verdict};
///
/// let program = Automaton::from_path("examples/automata/program.hoa")?;
/// let spec = Automaton::from_path("examples/automata/spec.hoa")?;
/// match program.included_in(&spec)? {
///     Verdict::Holds => println!("correct"),
///     Verdict::Refuted(word) => println!("violated by {word}"),
///     _ => unreachable!(),
/// }
/// # Ok::<(), forq::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Automaton {
    pub(crate) vocabulary: Vocabulary,
    pub(crate) graph: Graph<GuardId, MarkSetId, Destination>,
    /// Each is sorted, and has two states or more. There are none unless the automaton is alternating.
    pub(crate) conjunctions: Lists<ConjunctionId, StateId>,
    pub(crate) mark_sets: MarkSets,
    /// Every mark, on an edge or in `acceptance`, is below this.
    pub(crate) mark_count: usize,
    pub(crate) acceptance: Formula,
    pub(crate) state_names: StateNames,
    pub(crate) notes: Notes,
    /// If there is one, it gives the language, and the graph is empty.
    pub(crate) formula: Option<Arc<Ltl>>,
    /// Likewise. No leaf of it is an expression.
    pub(crate) expression: Option<Tree<Automaton>>,
}

/// What is known of an automaton besides its language.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    /// The file, for messages. Empty if there is none.
    pub(crate) file: String,
    pub(crate) name: Option<String>,
    pub(crate) warnings: Vec<String>,
    /// The letters that the propositions number in binary, if the automaton came from a large .ba file.
    pub(crate) coded_letters: Vec<String>,
    /// The names of a formula that never stand by themselves.
    pub(crate) glued_names: Vec<GluedName>,
    pub(crate) atoms: Atoms,
    /// Where its states came from, if it was made of other automata or has changed its marks. They are in order.
    pub(crate) origins: Vec<Origin>,
}

/// What a message says about the states that came from one automaton.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub(crate) first_state: StateId,
    pub(crate) file: String,
    pub(crate) acceptance: Formula,
    pub(crate) state_names: StateNames,
    pub(crate) is_alternating: bool,
}

/// A name that was read from the end of a word, as `reen` is from `Green`.
#[derive(Clone, Debug)]
pub(crate) struct GluedName {
    pub(crate) name: Proposition,
    /// The start of the word.
    pub(crate) operators: String,
}

impl Notes {
    /// Names the file, also in each warning so far.
    pub(crate) fn set_file(&mut self, file: &str) {
        if file.is_empty() {
            return;
        }
        self.file = file.to_owned();
        for warning in &mut self.warnings {
            *warning = format!("{file}:{warning}");
        }
    }
}

impl Automaton {
    /// An automaton that accepts when each of the first `mark_count` marks recurs.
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
            acceptance: Formula::generalized_buchi(mark_count),
            state_names: StateNames::default(),
            notes: Notes::default(),
            formula: None,
            expression: None,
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

    /// The automaton with no proposition that accepts every word. Its one guard is true.
    pub(crate) fn everything() -> Result<Self> {
        Self::nothing().universe()
    }

    /// The automaton that accepts every word over this one's alphabet.
    pub(crate) fn universe(&self) -> Result<Self> {
        let mut vocabulary = Vocabulary { names: self.vocabulary.names.clone(), guards: None };
        if !self.has_letters() {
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

    /// The automaton that accepts nothing, with letters if this one has them.
    pub(crate) fn no_word(&self) -> Self {
        let mut nothing = Self::nothing();
        nothing.vocabulary.guards.take_if(|_| self.has_letters());
        nothing
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.graph.len()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.graph.edges().len()
    }

    /// The names of the propositions or, if [`has_letters`](Self::has_letters), of the letters.
    pub fn alphabet(&self) -> &[String] {
        &self.vocabulary.names
    }

    /// Whether each edge reads one named letter, as in a .ba file.
    pub fn has_letters(&self) -> bool {
        self.vocabulary.has_letters()
    }

    /// Whether a run can be in several states at once, all of which must accept. That is so for a formula.
    pub fn is_alternating(&self) -> bool {
        !self.conjunctions.is_empty() || self.is_formula()
    }

    /// Whether it is an LTL formula.
    pub fn is_formula(&self) -> bool {
        self.formula.is_some()
    }

    /// Whether it is an expression over other automata, as `&`, `|`, `!`, [`exists`](Self::exists),
    /// [`rename`](Self::rename) and [`from_expression`](Self::from_expression) make.
    ///
    /// A question builds only as much of it as the answer needs. An operand with letters, or an expression past a limit,
    /// is that question's error.
    pub fn is_expression(&self) -> bool {
        self.expression.is_some()
    }

    /// States plus edges, or subformulas.
    pub(crate) fn size(&self) -> usize {
        self.formula.as_ref().map_or(self.graph.size(), |ltl| ltl.nodes.len())
    }

    /// What the reader found doubtful, each with its file and line.
    pub fn warnings(&self) -> &[String] {
        &self.notes.warnings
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

    /// Whether the condition is that each mark recurs, and the marks fit a [`MarkMask`].
    pub(crate) fn is_generalized_buchi(&self) -> bool {
        self.mark_count <= MarkMask::CAPACITY
            && self.acceptance == Formula::generalized_buchi(self.mark_count)
    }

    pub(super) fn origins(&self) -> Vec<Origin> {
        let itself = || Origin {
            first_state: StateId::FIRST,
            file: self.notes.file.clone(),
            acceptance: self.acceptance.clone(),
            state_names: self.state_names.clone(),
            is_alternating: self.is_alternating(),
        };
        if self.notes.origins.is_empty() { vec![itself()] } else { self.notes.origins.clone() }
    }

    /// The refusal of a state, in the terms of the automaton that it came from: `cause` gets that one's condition and name.
    pub(crate) fn refusal_at(&self, state: StateId, cause: impl Fn(&Formula, &str) -> String) -> Error {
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
}
