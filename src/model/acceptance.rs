//! Emerson-Lei acceptance conditions, as in HOA: positive Boolean formulas over `Inf` and `Fin` of sets of edges.
//!
//! The argument of an `Inf` or a `Fin` is called an *atom*. A formula is stored as a flat list in postfix order, so
//! that no operation recurses, and a deeply nested input cannot overflow the stack.

use std::fmt;

use crate::support::id::{Id, id, ids};
use crate::support::lists::distinct;

id! {
    /// An acceptance set, which an edge is in if it carries this mark.
    pub(crate) struct Mark;
    /// A sorted list of marks, in the table of the automaton or product that an edge belongs to.
    pub(crate) struct MarkSetId;
}

/// The edges that have a mark or, if `negated`, those that lack it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Atom {
    pub(crate) mark: Mark,
    pub(crate) negated: bool,
}

impl Atom {
    pub(crate) fn plain(mark: Mark) -> Self {
        Self { mark, negated: false }
    }

    /// Whether an edge with these sorted marks belongs to the atom's set of edges.
    pub(crate) fn covers(self, marks: &[Mark]) -> bool {
        marks.binary_search(&self.mark).is_ok() != self.negated
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Constant(bool),
    Inf(Atom),
    Fin(Atom),
    /// The conjunction of this many operands, which stand before it in the list.
    And(usize),
    Or(usize),
}

impl Term {
    pub(crate) fn arity(self) -> usize {
        if let Self::And(count) | Self::Or(count) = self { count } else { 0 }
    }
}

/// An acceptance condition, as terms in postfix order. It is kept simplified: a constant occurs only as the whole
/// formula, no `And` is an operand of an `And`, and no `Or` is an operand of an `Or`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Acceptance(Vec<Term>);

impl Acceptance {
    /// A constant, `Inf` or `Fin`.
    pub(crate) fn leaf(term: Term) -> Self {
        Self(vec![term])
    }

    pub(crate) fn generalized_buchi(mark_count: usize) -> Self {
        Self::all(ids(mark_count).map(|mark| Self::leaf(Term::Inf(Atom::plain(mark)))).collect())
    }

    pub(crate) fn all(operands: Vec<Self>) -> Self {
        Self::join(operands, true)
    }

    pub(crate) fn any(operands: Vec<Self>) -> Self {
        Self::join(operands, false)
    }

    fn join(operands: Vec<Self>, is_and: bool) -> Self {
        let (mut terms, mut count) = (Vec::new(), 0);
        for mut operand in operands {
            count += match (operand.top(), is_and) {
                (Term::Constant(value), _) if value == is_and => continue,
                (Term::Constant(_), _) => return operand,
                (Term::And(inner), true) | (Term::Or(inner), false) => {
                    operand.0.pop();
                    inner
                }
                _ => 1,
            };
            terms.append(&mut operand.0);
        }
        match count {
            0 => terms.push(Term::Constant(is_and)),
            1 => {}
            _ => terms.push(if is_and { Term::And(count) } else { Term::Or(count) }),
        }
        Self(terms)
    }

    pub(crate) fn terms(&self) -> &[Term] {
        &self.0
    }

    pub(crate) fn top(&self) -> Term {
        self.0[self.0.len() - 1]
    }

    /// Computes a value bottom up, from each term and the values of its operands.
    pub(crate) fn fold<T>(&self, mut combine: impl FnMut(Term, Vec<T>) -> T) -> T {
        let mut values = Vec::new();
        for &term in &self.0 {
            let operands = values.split_off(values.len() - term.arity());
            values.push(combine(term, operands));
        }
        values.pop().expect("a formula has a term")
    }

    /// The formula with each leaf replaced, simplified.
    pub(crate) fn substitute(&self, replace: impl Fn(Term) -> Term) -> Self {
        self.fold(|term, operands| match term {
            Term::And(_) => Self::all(operands),
            Term::Or(_) => Self::any(operands),
            leaf => Self::leaf(replace(leaf)),
        })
    }

    pub(crate) fn negated(&self) -> Self {
        let dual = |term: &Term| match *term {
            Term::Constant(value) => Term::Constant(!value),
            Term::Inf(atom) => Term::Fin(atom),
            Term::Fin(atom) => Term::Inf(atom),
            Term::And(count) => Term::Or(count),
            Term::Or(count) => Term::And(count),
        };
        Self(self.0.iter().map(dual).collect())
    }

    /// The same formula over marks that are higher by `offset`.
    pub(crate) fn shifted(&self, offset: usize) -> Self {
        let shift = |atom: Atom| Atom { mark: atom.mark.plus(offset), ..atom };
        let shifted = |&term: &Term| match term {
            Term::Inf(atom) => Term::Inf(shift(atom)),
            Term::Fin(atom) => Term::Fin(shift(atom)),
            other => other,
        };
        Self(self.0.iter().map(shifted).collect())
    }

    /// Each mark of the condition, with its polarity: true where carrying the mark can only help a run to accept, as in
    /// `Inf(0)` and `Fin(!0)`, and false where it can only harm. A mark that occurs with both polarities is listed
    /// twice.
    pub(crate) fn mark_polarities(&self) -> Vec<(Mark, bool)> {
        distinct(self.0.iter().filter_map(|term| match *term {
            Term::Inf(atom) => Some((atom.mark, !atom.negated)),
            Term::Fin(atom) => Some((atom.mark, atom.negated)),
            _ => None,
        }))
    }

    /// One more than the highest mark in the condition, or 0 if it has no mark.
    pub(crate) fn mark_count(&self) -> usize {
        let count = |term: &Term| {
            if let Term::Inf(atom) | Term::Fin(atom) = term { atom.mark.index() + 1 } else { 0 }
        };
        self.0.iter().map(count).max().unwrap_or(0)
    }

    /// The operands of the top operator, or the formula itself if it is a leaf.
    pub(crate) fn operands(&self) -> Vec<Self> {
        if self.0.len() == 1 {
            return vec![self.clone()];
        }
        let mut starts: Vec<usize> = Vec::new();
        for (index, &term) in self.0[..self.0.len() - 1].iter().enumerate() {
            match term.arity() {
                0 => starts.push(index),
                count => starts.truncate(starts.len() + 1 - count),
            }
        }
        starts.push(self.0.len() - 1);
        starts.windows(2).map(|pair| Self(self.0[pair[0]..pair[1]].to_vec())).collect()
    }

    /// The atoms of `Inf(a) | Inf(b) | ...`, if that is the formula's shape.
    pub(crate) fn as_inf_clause(&self) -> Option<Vec<Atom>> {
        let atom = |term: &Term| if let Term::Inf(atom) = *term { Some(atom) } else { None };
        self.0.iter().filter(|term| !matches!(term, Term::Or(_))).map(atom).collect()
    }

    /// Whether a run is accepting, given which atoms it meets infinitely often.
    pub(crate) fn holds(&self, recurs: impl Fn(Atom) -> bool) -> bool {
        self.fold(|term, operands: Vec<bool>| match term {
            Term::Constant(value) => value,
            Term::Inf(atom) => recurs(atom),
            Term::Fin(atom) => !recurs(atom),
            Term::And(_) => !operands.contains(&false),
            Term::Or(_) => operands.contains(&true),
        })
    }
}

/// In HOA's syntax.
impl fmt::Display for Acceptance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let set = |atom: Atom| format!("{}{}", if atom.negated { "!" } else { "" }, atom.mark);
        let text = self.fold(|term, operands: Vec<String>| match term {
            Term::Constant(value) => String::from(if value { "t" } else { "f" }),
            Term::Inf(atom) => format!("Inf({})", set(atom)),
            Term::Fin(atom) => format!("Fin({})", set(atom)),
            Term::And(_) => format!("({})", operands.join(" & ")),
            Term::Or(_) => format!("({})", operands.join(" | ")),
        });
        f.write_str(if self.0.len() > 1 { &text[1..text.len() - 1] } else { &text })
    }
}
