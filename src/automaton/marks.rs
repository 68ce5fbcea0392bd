//! Closes the gaps among an automaton's marks, so that no work depends on how many it declares.

use std::borrow::Cow;

use super::model::Automaton;
use crate::logic::acceptance::{Atom, Mark, MarkSetId, Term};
use crate::support::id::Id;
use crate::support::intern::ListInterner;
use crate::support::lists::distinct;
use crate::support::table::Table;

impl Automaton {
    /// The same automaton with only the marks that its condition names, numbered from 0 in their order.
    ///
    /// The condition looks at no other mark, so each run is judged as before.
    pub(crate) fn with_used_marks(&self) -> Cow<'_, Self> {
        let used = distinct(self.acceptance.wishes().into_iter().map(|(mark, _)| mark));
        if used.len() == self.mark_count {
            return Cow::Borrowed(self);
        }
        let renumbered = |mark: &Mark| used.binary_search(mark).ok().map(Mark::new);
        let renumbered_atom = |atom: Atom| Atom { mark: renumbered(&atom.mark).unwrap_or(atom.mark), ..atom };
        let mut mark_sets = ListInterner::default();
        let new_sets: Table<MarkSetId, MarkSetId> = (self.mark_sets.iter())
            .map(|marks| mark_sets.intern(&Vec::from_iter(marks.iter().filter_map(renumbered))))
            .collect();
        let mut copy = self.clone();
        copy.notes.origins = self.origins();
        for edge in copy.graph.edges_mut() {
            edge.marks = new_sets[edge.marks];
        }
        copy.mark_sets = mark_sets.into_lists();
        copy.mark_count = used.len();
        copy.acceptance = self.acceptance.substitute(|term| match term {
            Term::Inf(atom) => Term::Inf(renumbered_atom(atom)),
            Term::Fin(atom) => Term::Fin(renumbered_atom(atom)),
            constant => constant,
        });
        Cow::Owned(copy)
    }
}
