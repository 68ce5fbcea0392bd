//! An automaton or a formula: what an engine takes as a side, and what an expression is made of.

use std::sync::Arc;

use super::explicit::Explicit;
use super::formula::Formula;
use super::notes::Notes;
use super::vocabulary::Vocabulary;

/// An automaton or a formula. A clone shares its content.
#[derive(Clone, Debug)]
pub(crate) enum Leaf {
    Explicit(Arc<Explicit>),
    Formula(Arc<Formula>),
}

/// The same for all copies of a leaf, and different for any other leaf that exists at the same time.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Identity(usize);

impl Leaf {
    pub(crate) fn identity(&self) -> Identity {
        Identity(std::ptr::from_ref(self.notes()).addr())
    }

    pub(crate) fn as_explicit(&self) -> Option<&Arc<Explicit>> {
        if let Self::Explicit(automaton) = self { Some(automaton) } else { None }
    }

    pub(crate) fn as_formula(&self) -> Option<&Formula> {
        if let Self::Formula(formula) = self { Some(formula) } else { None }
    }

    /// The automaton, if it has no universal branching.
    pub(crate) fn as_nondeterministic(&self) -> Option<&Arc<Explicit>> {
        self.as_explicit().filter(|automaton| !automaton.is_alternating())
    }

    pub(crate) fn is_formula(&self) -> bool {
        matches!(self, Self::Formula(_))
    }

    /// A formula counts as an alternating automaton whose states are its subformulas.
    pub(crate) fn is_alternating(&self) -> bool {
        self.as_nondeterministic().is_none()
    }

    pub(crate) fn has_past(&self) -> bool {
        self.as_formula().is_some_and(|formula| formula.ltl.has_past())
    }

    pub(crate) fn vocabulary(&self) -> &Vocabulary {
        match self {
            Self::Explicit(automaton) => &automaton.vocabulary,
            Self::Formula(formula) => &formula.vocabulary,
        }
    }

    pub(crate) fn alphabet(&self) -> &[String] {
        &self.vocabulary().names
    }

    pub(crate) fn notes(&self) -> &Notes {
        match self {
            Self::Explicit(automaton) => &automaton.notes,
            Self::Formula(formula) => &formula.notes,
        }
    }

    /// The number of states and edges of an automaton, or of subformulas of a formula.
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Explicit(automaton) => automaton.graph.size(),
            Self::Formula(formula) => formula.ltl.nodes.len(),
        }
    }

    /// See [`Explicit::with_used_marks`].
    pub(crate) fn with_used_marks(&self) -> Self {
        self.as_explicit()
            .map_or_else(|| self.clone(), |automaton| Self::Explicit(automaton.with_used_marks()))
    }
}

impl From<Explicit> for Leaf {
    fn from(automaton: Explicit) -> Self {
        Self::Explicit(Arc::new(automaton))
    }
}

impl From<Formula> for Leaf {
    fn from(formula: Formula) -> Self {
        Self::Formula(Arc::new(formula))
    }
}
