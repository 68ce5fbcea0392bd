//! The three kinds of thing that a question can be about: an automaton, a formula and an expression.

use std::sync::Arc;

use super::explicit::Explicit;
use super::expression::tree::{Operator, Tree};
use super::formula::Formula;
use super::leaf::Leaf;
use super::notes::Notes;
use super::vocabulary::Vocabulary;

/// An automaton over infinite words.
///
/// Its edges carry guards over named propositions (HOA) or named letters (.ba). It may have any
/// acceptance condition, any number of initial states, and universal branching. It may also be an
/// [LTL formula](Self::from_ltl) or an [expression](Self::is_expression), which have no states until
/// [`Checker::translate`](crate::Checker::translate) lists them. A clone shares its content, and so takes no time.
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
pub struct Automaton(pub(crate) Operand);

/// One side of a question, as it was read. A copy shares its content.
#[derive(Clone, Debug)]
pub(crate) enum Operand {
    Explicit(Arc<Explicit>),
    Formula(Arc<Formula>),
    Expression(Arc<Expression>),
}

/// Boolean operators, `exists` and renamings over automata and formulas.
#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub(crate) tree: Tree,
    /// Its free propositions. It has no guards of its own.
    pub(crate) vocabulary: Vocabulary,
    pub(crate) notes: Notes,
}

impl Operand {
    pub(crate) fn vocabulary(&self) -> &Vocabulary {
        match self {
            Self::Explicit(automaton) => &automaton.vocabulary,
            Self::Formula(formula) => &formula.vocabulary,
            Self::Expression(expression) => &expression.vocabulary,
        }
    }

    pub(crate) fn notes(&self) -> &Notes {
        match self {
            Self::Explicit(automaton) => &automaton.notes,
            Self::Formula(formula) => &formula.notes,
            Self::Expression(expression) => &expression.notes,
        }
    }

    pub(crate) fn alphabet(&self) -> &[String] {
        &self.vocabulary().names
    }

    pub(crate) fn has_letters(&self) -> bool {
        self.vocabulary().has_letters()
    }

    /// Whether the two are clones that share their content. Equal operands that were made separately are not.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        std::ptr::eq(self.notes(), other.notes())
    }

    /// `None` for an expression.
    pub(crate) fn to_leaf(&self) -> Option<Leaf> {
        match self {
            Self::Explicit(automaton) => Some(Leaf::Explicit(automaton.clone())),
            Self::Formula(formula) => Some(Leaf::Formula(formula.clone())),
            Self::Expression(_) => None,
        }
    }

    pub(crate) fn to_tree(&self) -> Tree {
        let of_leaf = |leaf| Tree::new(Operator::Leaf(leaf), None);
        match self {
            Self::Explicit(automaton) => of_leaf(Leaf::Explicit(automaton.clone())),
            Self::Formula(formula) => of_leaf(Leaf::Formula(formula.clone())),
            Self::Expression(expression) => expression.tree.clone(),
        }
    }

    /// Whether the operand takes its final form only once the other side of the question is known. That is so for an
    /// expression, for a formula with past operators, and for atoms such as `x > 3`, whose spelling must be matched.
    pub(crate) fn depends_on_partner(&self) -> bool {
        self.to_leaf().is_none_or(|leaf| leaf.has_past()) || !self.notes().atoms.is_empty()
    }
}

impl From<Leaf> for Operand {
    fn from(leaf: Leaf) -> Self {
        match leaf {
            Leaf::Explicit(automaton) => Self::Explicit(automaton),
            Leaf::Formula(formula) => Self::Formula(formula),
        }
    }
}

impl From<Explicit> for Operand {
    fn from(automaton: Explicit) -> Self {
        Self::Explicit(Arc::new(automaton))
    }
}

impl From<Formula> for Operand {
    fn from(formula: Formula) -> Self {
        Self::Formula(Arc::new(formula))
    }
}

impl From<Expression> for Operand {
    fn from(expression: Expression) -> Self {
        Self::Expression(Arc::new(expression))
    }
}
