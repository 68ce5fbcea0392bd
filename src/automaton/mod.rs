//! The automaton as it was read, the lasso word, and the plain decisions about them.

pub(crate) mod accepting;
pub(crate) mod alternation;
pub(crate) mod membership;
pub(crate) mod names;
pub(crate) mod reading;
mod realphabet;
pub(crate) mod word;

use names::StateNames;

use crate::logic::acceptance::Formula;
use crate::logic::vocabulary::Vocabulary;
use crate::support::graph::{Edge, Graph};
use crate::support::intern::Lists;
use crate::support::limits;

/// Set in a destination that is the number of a conjunction of states, not a state.
pub(crate) const CONJUNCTION: u32 = limits::NUMBER;

/// An automaton over infinite words.
///
/// Its edges carry guards over named propositions (HOA) or named letters (.ba). It may have any
/// acceptance condition, any number of initial states, and universal branching.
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
    /// Labels are guards, and marks index `mark_sets`. Targets and initial states are destinations.
    pub(crate) graph: Graph,
    /// Each has two states or more.
    pub(crate) conjunctions: Lists<u32>,
    /// Each is sorted.
    pub(crate) mark_sets: Lists<u32>,
    pub(crate) mark_count: u32,
    pub(crate) acceptance: Formula,
    pub(crate) state_names: StateNames,
    pub(crate) notes: Notes,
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
}

impl Automaton {
    /// An automaton whose marks are bit masks, and which accepts when each of `mark_count` recurs.
    pub(crate) fn generalized_buchi(vocabulary: Vocabulary, mut graph: Graph, mark_count: u32) -> Self {
        let mut masks = crate::support::intern::Interner::default();
        graph.rows.items_mut().iter_mut().for_each(|edge| edge.marks = masks.intern(edge.marks));
        let mut mark_sets = Lists::default();
        for mask in masks.values() {
            (0..mark_count).filter(|mark| mask >> mark & 1 == 1).for_each(|mark| mark_sets.push_item(mark));
            mark_sets.close();
        }
        Self {
            vocabulary,
            graph,
            conjunctions: Lists::default(),
            mark_sets,
            mark_count,
            acceptance: Formula::generalized_buchi(mark_count),
            state_names: StateNames::default(),
            notes: Notes::default(),
        }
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

    /// Whether a run can be in several states at once, all of which must accept.
    pub fn is_alternating(&self) -> bool {
        self.conjunctions.len() > 0
    }

    /// What the reader found doubtful, each with its file and line.
    pub fn warnings(&self) -> &[String] {
        &self.notes.warnings
    }

    /// The states of a destination.
    pub(crate) fn branches<'a>(&'a self, destination: &'a u32) -> &'a [u32] {
        match destination.checked_sub(CONJUNCTION) {
            Some(conjunction) => &self.conjunctions[conjunction],
            None => std::slice::from_ref(destination),
        }
    }

    pub(crate) fn marks(&self, edge: &Edge) -> &[u32] {
        &self.mark_sets[edge.marks]
    }
}
