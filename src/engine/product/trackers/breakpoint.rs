//! For parts in which every run accepts: follow the runs that are there, and start again when all have left.
//!
//! If that happens infinitely often, no run stays. If it does not, König's lemma gives one that does.

use super::tracker::Construction;
use super::view::View;
use crate::graph::StateId;
use crate::logic::acceptance::{Atom, Formula, Mark, Term};
use crate::support::id::Id;
use crate::support::lists::distinct;

const ALL_HAVE_LEFT: Mark = Mark::FIRST;

pub(crate) struct Breakpoint;

impl Construction for Breakpoint {
    /// The states of the runs that are followed. Sorted.
    type State = Vec<StateId>;

    fn step(&mut self, followed: &Self::State, view: &View, marks: &mut Vec<Mark>) -> Self::State {
        let staying = distinct(
            followed.iter().flat_map(|&state| view.out(state)).map(|edge| view.present[edge.target]),
        );
        if !staying.is_empty() {
            return staying;
        }
        marks.push(ALL_HAVE_LEFT);
        view.present.clone()
    }

    fn rejection(&self, _: &[Mark]) -> Formula {
        Formula::leaf(Term::Inf(Atom::plain(ALL_HAVE_LEFT)))
    }
}
