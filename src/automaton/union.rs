//! Several automata side by side, each under its own condition.

use super::model::{Automaton, Destination, Fork, Notes, Origin};
use crate::graph::Edge;
use crate::logic::acceptance::{Atom, Formula, Mark, Term};
use crate::logic::guard;
use crate::logic::vocabulary::{GuardId, Guards, Joint, Vocabulary};
use crate::support::error::{Error, Result};
use crate::support::id::Id;
use crate::support::meter::Meter;
use crate::support::step::finish;
use crate::support::table::Table;

impl Automaton {
    /// Whether its states or its names are settled only in a question.
    pub(crate) fn depends_on_partner(&self) -> bool {
        self.is_expression() || self.has_past() || !self.notes.atoms.is_empty()
    }

    /// Accepts the words that one of the parts does.
    pub(crate) fn union(parts: &[Self], meter: &mut Meter) -> Result<Self> {
        // A letter's guard depends on all the propositions in play, and each left side may bring new ones.
        if parts.iter().any(Self::has_letters) && parts.iter().any(Self::is_formula) {
            return Err(Error::unsupported("a union cannot mix .ba files and formulas"));
        } else if parts.iter().any(|part| part.has_letters() != parts[0].has_letters()) {
            return Err(Error::unsupported(
                "a union cannot mix .ba files and HOA files; convert them together first",
            ));
        }
        if parts.len() > 1 && parts.iter().any(Self::depends_on_partner) {
            return Ok(Self::joined(parts.to_vec(), false));
        }
        let [first, _, ..] = parts else {
            return Ok(parts.first().map_or_else(Self::nothing, |only| only.with_used_marks().into_owned()));
        };
        if let Some(formula) = Self::disjunction(parts)? {
            return Ok(formula);
        }
        let parts = &parts
            .iter()
            .map(|part| finish(part.translated(meter)).map(|part| part.with_used_marks().into_owned()))
            .collect::<Result<Vec<_>>>()?;
        let (vocabulary, guards) = joint_vocabulary(parts, meter)?;
        // A code for letters holds only over its own propositions.
        let is_coded_alike = parts.iter().all(|part| part.alphabet() == first.alphabet());
        let notes = Notes {
            coded_letters: if is_coded_alike { first.notes.coded_letters.clone() } else { Vec::new() },
            // An error about the whole union is about no one file.
            file: String::new(),
            origins: Vec::new(),
            ..first.notes.clone()
        };
        let mut union = Self {
            vocabulary,
            notes,
            mark_count: 0,
            acceptance: Formula::any(Vec::new()),
            ..Self::nothing()
        };
        parts.iter().zip(&guards).for_each(|(part, guards)| union.append(part, guards));
        Ok(union)
    }

    /// The part's marks move past those that are there, and one more mark on all its edges tells its runs apart.
    fn append(&mut self, part: &Self, guards: &Table<GuardId, GuardId>) {
        let (states, conjunctions, sets, marks) =
            (self.graph.len(), self.conjunctions.len(), self.mark_sets.len(), self.mark_count);
        let origins = part.origins().into_iter();
        self.notes
            .origins
            .extend(origins.map(|origin| Origin { first_state: origin.first_state.plus(states), ..origin }));
        let own_mark = Mark::new(marks + part.mark_count);
        let moved = |destination: Destination| match destination.fork() {
            Fork::One(state) => Destination::of(Fork::One(state.plus(states))),
            Fork::All(conjunction) => Destination::of(Fork::All(conjunction.plus(conjunctions))),
        };
        self.graph.initial.extend(part.graph.initial.iter().copied().map(moved));
        for row in part.graph.rows.iter() {
            self.graph.rows.push_all(row.iter().map(|edge| Edge {
                target: moved(edge.target),
                marks: edge.marks.plus(sets),
                label: guards[edge.label],
            }));
        }
        for conjunction in part.conjunctions.iter() {
            self.conjunctions.push_all(conjunction.iter().map(|state| state.plus(states)));
        }
        for set in part.mark_sets.iter() {
            self.mark_sets.push_all(set.iter().map(|mark| mark.plus(marks)).chain([own_mark]));
        }
        let accepts = Formula::all(vec![
            Formula::leaf(Term::Inf(Atom::plain(own_mark))),
            part.acceptance.shifted(marks),
        ]);
        self.acceptance = Formula::any(vec![self.acceptance.clone(), accepts]);
        self.mark_count = own_mark.index() + 1;
    }
}

/// One vocabulary for all parts, and for each part the new id of each guard.
fn joint_vocabulary(
    parts: &[Automaton],
    meter: &mut Meter,
) -> Result<(Vocabulary, Vec<Table<GuardId, GuardId>>)> {
    let joint = Joint::new(&parts.iter().map(|part| &part.vocabulary).collect::<Vec<_>>())?;
    if joint.has_letters() {
        let letters =
            joint.parts.iter().map(|(_, places)| places.iter().copied().map(GuardId::of_letter).collect());
        return Ok((Vocabulary { names: joint.owned_names(), guards: None }, letters.collect()));
    }
    let (aligned, mut guards) =
        (joint.aligned(meter)?.ok_or_else(guard::no_common_order)?, Guards::default());
    let new_ids = aligned
        .guards
        .iter()
        .map(|own| own.iter().map(|guard| guards.intern(guard.clone())).collect())
        .collect::<Result<_>>()?;
    let names = aligned.propositions.iter().map(|&place| joint.names[place].to_owned()).collect();
    Ok((Vocabulary { names, guards: Some(guards) }, new_ids))
}
