//! The operators `&`, `|`, `!`, `exists` and `rename`, with which a program combines automata into an expression.

use std::ops::{BitAnd, BitOr, Not};
use std::sync::Arc;

use crate::model::expression::tree::{Operator, Tree};
use crate::model::{Automaton, Expression};
use crate::support::budget::Budget;
use crate::support::error::Result;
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
        let tree = Tree::new(Operator::Exists(names, self.0.to_tree()), None);
        Ok(Self(Expression::checked(tree, &mut Meter::new(&Budget::new()))?.into()))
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
        let tree = Tree::new(Operator::Rename(pairs, self.0.to_tree()), None);
        Ok(Self(Expression::checked(tree, &mut Meter::new(&Budget::new()))?.into()))
    }
}

/// An [expression](Automaton::is_expression) that shares the automaton, and so takes no time to clone.
impl From<Arc<Automaton>> for Automaton {
    fn from(shared: Arc<Self>) -> Self {
        Self(Expression::of(&shared.0, false).into())
    }
}

/// The words that both accept, as an [expression](Automaton::is_expression).
impl BitAnd for Automaton {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(Expression::joined(&[self.0, other.0], true).into())
    }
}

/// The words that either accepts, as an [expression](Automaton::is_expression).
impl BitOr for Automaton {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(Expression::joined(&[self.0, other.0], false).into())
    }
}

/// The words that it rejects, as an [expression](Automaton::is_expression).
impl Not for Automaton {
    type Output = Self;

    fn not(self) -> Self {
        Self(Expression::of(&self.0, true).into())
    }
}
