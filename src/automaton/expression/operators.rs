//! The operators that make an expression. None of them builds a state.

use std::borrow::Cow;
use std::ops::{BitAnd, BitOr, Not};
use std::sync::Arc;

use super::resolved::{Resolved, needs_complement};
use crate::automaton::model::{Automaton, Notes};
use crate::logic::atom::Atoms;
use crate::logic::expression::{Operator, Tree};
use crate::logic::vocabulary::{Guards, Vocabulary};
use crate::support::budget::Budget;
use crate::support::error::Result;
use crate::support::hash::Set;
use crate::support::meter::Meter;

impl Automaton {
    /// The words that it accepts for some values of these propositions. A name also stands for its bits `name[0]`,
    /// `name[1]`, and so on.
    ///
    /// Like `&`, `|` and `!`, this gives an [expression](Self::is_expression). It fails if a negation in it is over
    /// another `exists`, or over an automaton that is not deterministic.
    ///
    /// ```
    /// use forq::Automaton;
    ///
    /// let relay = Automaton::from_ltl("G(request -> X busy)")? & Automaton::from_ltl("G(busy -> F grant)")?;
    /// let spec = Automaton::from_ltl("G(request -> X F grant)")?;
    /// assert!(relay.exists(["busy"])?.equivalent_to(&spec)?.holds());
    /// # Ok::<(), forq::Error>(())
    /// ```
    pub fn exists(self, names: impl IntoIterator<Item = impl Into<String>>) -> Result<Self> {
        let names = names.into_iter().map(Into::into).collect();
        let tree = Tree::new(Operator::Exists(names, self.into_tree()), None);
        Self::of_expression(tree, &mut Meter::new(&Budget::new()))
    }

    /// An [expression](Self::is_expression) with each old name replaced by its new one, all at once.
    ///
    /// Two names may become one. A name also stands for its bits, except for one that is renamed by itself.
    ///
    /// ```
    /// use forq::Automaton;
    ///
    /// let less = Automaton::from_path("examples/automata/less.aut")?;
    /// let greater = less.clone().rename([("x", "y"), ("y", "x")])?;
    /// assert!(less.included_in(&!greater)?.holds());
    /// # Ok::<(), forq::Error>(())
    /// ```
    pub fn rename(
        self,
        pairs: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Result<Self> {
        let pairs = pairs.into_iter().map(|(old, new)| (old.into(), new.into())).collect();
        let tree = Tree::new(Operator::Rename(pairs, self.into_tree()), None);
        Self::of_expression(tree, &mut Meter::new(&Budget::new()))
    }

    /// Checks an expression, and finds its free names and its warnings.
    pub(crate) fn of_expression(tree: Tree<Self>, meter: &mut Meter) -> Result<Self> {
        let atoms = atoms_of(tree.leaves());
        let mut expression = Self::unchecked(tree.clone(), Vec::new(), Vec::new(), atoms);
        if !expression.notes.atoms.is_empty() {
            // This holds the expression to its limits before any name is matched.
            Resolved::new(&[(&expression, false)])?;
        }
        let matched = expression.matched_alone(&[])?;
        let Resolved { free, complemented, warnings, .. } = Resolved::new(&[(&matched, false)])?;
        let mut tested = Set::<*const Self>::default();
        for (leaf, occurrence) in complemented {
            if !leaf.is_formula() && tested.insert(leaf) && !leaf.is_deterministic(meter)? {
                return Err(
                    occurrence.locate(needs_complement("this negated automaton is not deterministic"))
                );
            }
        }
        let of_leaves = tree.leaves().into_iter().flat_map(|leaf| leaf.warnings().iter().cloned());
        expression.notes.warnings = without_repeats(of_leaves.chain(warnings));
        expression.vocabulary.names = free.into_iter().map(|(name, _)| name).collect();
        Ok(expression)
    }

    fn unchecked(tree: Tree<Self>, names: Vec<String>, warnings: Vec<String>, atoms: Atoms) -> Self {
        Self {
            vocabulary: Vocabulary { names: names.into(), guards: Some(Guards::default()) },
            notes: Notes { warnings, atoms, ..Notes::default() },
            expression: Some(tree),
            ..Self::nothing()
        }
    }

    pub(crate) fn into_tree(mut self) -> Tree<Self> {
        self.expression.take().unwrap_or_else(|| Tree::new(Operator::Leaf(Arc::new(self)), None))
    }

    /// The conjunction or disjunction of some automata. A chain of them stays one level deep.
    pub(crate) fn joined(operands: Vec<Self>, is_conjunction: bool) -> Self {
        let names = without_repeats(operands.iter().flat_map(|own| own.alphabet().iter().cloned()));
        let warnings = without_repeats(operands.iter().flat_map(|own| own.warnings().iter().cloned()));
        let (atoms, mut trees) = (atoms_of(&operands), Vec::new());
        for tree in operands.into_iter().map(Self::into_tree) {
            match (&*tree.operator, is_conjunction) {
                (Operator::All(inner), true) | (Operator::Any(inner), false) => {
                    trees.extend_from_slice(inner)
                }
                _ => trees.push(tree),
            }
        }
        let operator = if is_conjunction { Operator::All(trees) } else { Operator::Any(trees) };
        let joined = Self::unchecked(Tree::new(operator, None), names, warnings, atoms);
        // Where the atoms cannot be matched, that is left for the question to report.
        match joined.matched_alone(&[]) {
            Ok(Cow::Owned(matched)) => Self { vocabulary: matched.vocabulary, ..joined },
            _ => joined,
        }
    }
}

fn atoms_of<'a>(parts: impl IntoIterator<Item = &'a Automaton>) -> Atoms {
    let mut atoms = Atoms::default();
    for part in parts {
        atoms.extend(&part.notes.atoms);
    }
    atoms
}

fn without_repeats(texts: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = Set::default();
    texts.filter(|text| seen.insert(text.clone())).collect()
}

/// An [expression](Automaton::is_expression) that shares the automaton, and so takes no time to clone.
impl From<Arc<Automaton>> for Automaton {
    fn from(shared: Arc<Self>) -> Self {
        let (names, warnings) = (shared.alphabet().to_vec(), shared.warnings().to_vec());
        let atoms = shared.notes.atoms.clone();
        let tree = shared.expression.clone().unwrap_or_else(|| Tree::new(Operator::Leaf(shared), None));
        Self::unchecked(tree, names, warnings, atoms)
    }
}

/// The words that both accept, as an [expression](Automaton::is_expression).
impl BitAnd for Automaton {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self::joined(vec![self, other], true)
    }
}

/// The words that either accepts, as an [expression](Automaton::is_expression).
impl BitOr for Automaton {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self::joined(vec![self, other], false)
    }
}

/// The words that it rejects, as an [expression](Automaton::is_expression).
impl Not for Automaton {
    type Output = Self;

    fn not(self) -> Self {
        let (names, warnings) = (self.alphabet().to_vec(), self.warnings().to_vec());
        let atoms = self.notes.atoms.clone();
        Self::unchecked(Tree::new(Operator::Not(self.into_tree()), None), names, warnings, atoms)
    }
}
