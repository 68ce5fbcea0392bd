//! The sizes and properties of one automaton. They are computed from its states and edges, and never taken from the
//! `properties:` line of a HOA file.

use std::fmt;

use crate::alphabet::classes;
use crate::alphabet::labels::Labels;
use crate::model::Explicit;
use crate::model::expression::leaves::is_deterministic;
use crate::model::vocabulary::Joint;
use crate::support::error::Result;
use crate::support::meter::Meter;
use crate::support::step::finish;

/// The sizes and properties of an automaton.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Info {
    /// The number of states.
    pub states: usize,
    /// The number of edges.
    pub edges: usize,
    /// The number of initial states, or conjunctions of them.
    pub initial: usize,
    /// The number of propositions, if it has guards.
    pub propositions: Option<usize>,
    /// The number of letters, if it has letters.
    pub letters: Option<usize>,
    /// The number of distinct guards.
    pub guards: usize,
    /// The minterm classes that satisfy some guard, unless they are too many to list.
    pub classes: Option<usize>,
    /// The acceptance condition, in HOA's syntax.
    pub acceptance: String,
    /// The number of acceptance sets.
    pub marks: usize,
    /// Whether no word has two runs, and no run branches.
    pub deterministic: bool,
    /// Whether it has universal branching.
    pub alternating: bool,
}

impl Info {
    pub(crate) fn of(automaton: &Explicit, meter: &mut Meter) -> Result<Self> {
        let (labels, _) =
            finish(Labels::new(&Joint::new(&[&automaton.vocabulary])?, classes::PATIENT, meter))?;
        let (names, has_letters) = (automaton.alphabet().len(), automaton.has_letters());
        Ok(Info {
            states: automaton.state_count(),
            edges: automaton.edge_count(),
            initial: automaton.graph.initial.len(),
            propositions: (!has_letters).then_some(names),
            letters: has_letters.then_some(names),
            guards: automaton.vocabulary.guard_count(),
            classes: labels.class_count(),
            acceptance: automaton.acceptance.to_string(),
            marks: automaton.mark_count,
            deterministic: finish(is_deterministic(automaton, meter))?,
            alternating: automaton.is_alternating(),
        })
    }
}

/// One `name: value` a line.
impl fmt::Display for Info {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let yes_or_no = |flag: bool| if flag { "yes" } else { "no" };
        writeln!(f, "states: {}\nedges: {}\ninitial: {}", self.states, self.edges, self.initial)?;
        self.propositions.iter().try_for_each(|count| writeln!(f, "propositions: {count}"))?;
        self.letters.iter().try_for_each(|count| writeln!(f, "letters: {count}"))?;
        writeln!(f, "guards: {}", self.guards)?;
        writeln!(f, "classes: {}", self.classes.map_or("many".to_owned(), |count| count.to_string()))?;
        writeln!(f, "acceptance: {}\nmarks: {}", self.acceptance, self.marks)?;
        write!(
            f,
            "deterministic: {}\nalternating: {}",
            yes_or_no(self.deterministic),
            yes_or_no(self.alternating)
        )
    }
}
