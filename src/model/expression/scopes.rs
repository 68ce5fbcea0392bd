//! Finds the variable that each name of a leaf stands for, under the renamings and `exists` around the leaf.
//!
//! Each renaming or `exists` opens a *scope*. A scope that names a *vector* `x` also applies to its *bits*, the
//! propositions `x[0]`, `x[1]` and so on.

use super::tree::as_bit;
use crate::model::guard::Proposition;
use crate::support::hash::{Map, Set};
use crate::support::id::id;
use crate::support::intern::Interner;

/// A free proposition, or a name that one `exists` binds. It is also its BDD variable.
pub(crate) type Variable = Proposition;

id! {
    /// One occurrence of an `exists`.
    pub(super) struct Binder;
}

/// A name, and the `exists` that binds it, if one does.
pub(super) type Binding = (String, Option<Binder>);

struct Scope<'a> {
    /// The names that the scope renames or binds, each with its new name.
    names: Map<&'a str, &'a str>,
    binder: Option<Binder>,
    used: Set<&'a str>,
}

#[derive(Default)]
pub(super) struct Scopes<'a> {
    /// The scopes around the current subexpression. The innermost is last.
    open: Vec<Scope<'a>>,
    pub(super) variables: Interner<Variable, Binding>,
}

impl<'a> Scopes<'a> {
    pub(super) fn depth(&self) -> usize {
        self.open.len()
    }

    pub(super) fn enter(&mut self, names: Map<&'a str, &'a str>, binder: Option<Binder>) {
        self.open.push(Scope { names, binder, used: Set::default() });
    }

    /// Closes the innermost scope, and returns those of its names that have occurred.
    pub(super) fn leave(&mut self) -> Set<&'a str> {
        self.open.pop().map(|scope| scope.used).unwrap_or_default()
    }

    pub(super) fn variable(&mut self, name: &str) -> Variable {
        let mut name = name.to_owned();
        for scope in self.open.iter_mut().rev() {
            let Some(new) = scope.apply(&name) else { continue };
            if scope.binder.is_some() {
                return self.variables.intern((new, scope.binder));
            }
            name = new;
        }
        self.variables.intern((name, None))
    }
}

impl Scope<'_> {
    /// The new name, if this scope renames or binds `name`. An entry for the bit `x[1]` wins over an entry for `x`.
    fn apply(&mut self, name: &str) -> Option<String> {
        let as_vector =
            as_bit(name).and_then(|(vector, index)| Some((self.names.get_key_value(vector)?, index)));
        let by_itself = self.names.get_key_value(name);
        self.used.extend(as_vector.map(|((&vector, _), _)| vector));
        self.used.extend(by_itself.map(|(&named, _)| named));
        match by_itself {
            Some((_, &new)) => Some(new.to_owned()),
            None => as_vector.map(|((_, new), index)| format!("{new}[{index}]")),
        }
    }
}
