//! Translates an LTL formula into a very weak alternating Büchi automaton, as in the first step of Gastin and Oddoux
//! (CAV 2001).
//!
//! A *term* is a subformula in negation normal form. The states are the terms that the rest of a word can be required
//! to satisfy. A *move* of a term is one way to satisfy it: a guard for the current letter, and a set of terms that
//! must hold from the next position on. The moves of a state become its edges.
//!
//! Listing the moves puts the transition function in disjunctive normal form, which can be exponentially large. The
//! lazy product avoids that by using the tableau instead.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::graph::{Edge, Graph, StateId};
use crate::model::acceptance::{Acceptance, Mark, MarkSetId};
use crate::model::guard::{self, Bdd};
use crate::model::ltl::{Term, TermId, Terms, Until};
use crate::model::vocabulary::{Guards, Vocabulary};
use crate::model::{Destination, Explicit, Fork, Formula, Leaf};
use crate::support::error::{Error, Result};
use crate::support::id::Id;
use crate::support::intern::{Interner, ListInterner};
use crate::support::limits;
use crate::support::lists::distinct;
use crate::support::meter::Meter;
use crate::support::table::Table;

/// The moves of one term. A key is a sorted set of terms that must hold from the next position on, and its value is the
/// guard on the current letter. No guard is false.
type Moves = BTreeMap<Vec<TermId>, Bdd>;

struct Translation<'m, 'b> {
    steps_left: usize,
    meter: &'m mut Meter<'b>,
}

/// The translation of a formula. A leaf that is already an automaton is returned as it is.
pub(crate) async fn automaton_of(leaf: &Leaf, meter: &mut Meter<'_>) -> Result<Arc<Explicit>> {
    match leaf {
        Leaf::Explicit(automaton) => Ok(automaton.clone()),
        Leaf::Formula(formula) if formula.ltl.has_past() => Err(Error::unsupported(
            "a formula with past operators has no states until `Checker::translate` builds it",
        )),
        Leaf::Formula(formula) => translated(formula, meter).await.map(Arc::new),
    }
}

async fn translated(formula: &Formula, meter: &mut Meter<'_>) -> Result<Explicit> {
    let mut terms = Terms::new(&formula.ltl, meter).await?;
    let conjuncts = terms.conjuncts();
    let mut translation = Translation { steps_left: limits::NORMALIZED_EDGES, meter };
    let mut moves: Table<TermId, Moves> = Table::default();
    for (term, &is_part) in terms.parts_of(&[&conjuncts[..], &[TermId::TRUE]].concat()).entries() {
        let of_term = if is_part { translation.moves(term, &terms, &moves).await } else { Ok(Moves::new()) };
        moves.push(of_term.map_err(|error| error.in_file(&formula.notes.file))?);
    }
    with_moves(formula, &terms, &conjuncts, &moves)
}

fn with_moves(
    formula: &Formula,
    terms: &Terms,
    conjuncts: &[TermId],
    moves: &Table<TermId, Moves>,
) -> Result<Explicit> {
    let (mut states, mut conjunctions) = (Interner::<StateId, TermId>::default(), ListInterner::default());
    let mut destination = |terms: &[TermId], states: &mut Interner<StateId, TermId>| {
        let terms = if terms.is_empty() { &[TermId::TRUE] } else { terms };
        Destination::of(match distinct(terms.iter().map(|&term| states.intern(term)))[..] {
            [only] => Fork::One(only),
            ref all => Fork::All(conjunctions.intern(all)),
        })
    };
    let mut graph = Graph { initial: vec![destination(conjuncts, &mut states)], ..Graph::default() };
    let mut guards = Guards::default();
    while let Some(&term) = states.values().get(StateId::new(graph.len())) {
        let may_stay = !matches!(terms.all()[term], Term::Until(Until { must_end: true, .. }));
        for (targets, letters) in &moves[term] {
            let (target, label) = (destination(targets, &mut states), guards.intern(letters.clone())?);
            graph.rows.push_item(Edge { target, marks: MarkSetId::new(may_stay.into()), label });
        }
        graph.rows.close();
    }
    Ok(Explicit {
        vocabulary: Vocabulary { names: formula.vocabulary.names.clone(), guards: Some(guards) },
        graph,
        conjunctions: conjunctions.into_lists(),
        mark_sets: [None, Some(Mark::FIRST)].into_iter().collect(),
        acceptance: Acceptance::generalized_buchi(1),
        notes: formula.notes.clone(),
        ..Explicit::nothing()
    })
}

impl Translation<'_, '_> {
    async fn moves(&mut self, id: TermId, terms: &Terms, of: &Table<TermId, Moves>) -> Result<Moves> {
        let leaving = |rest: Vec<TermId>| Moves::from([(rest, guard::constant(true))]);
        let mut moves = Moves::new();
        match &terms.all()[id] {
            Term::Literal(literal) => _ = moves.insert(Vec::new(), guard::cube(vec![*literal])),
            Term::Next(only) => moves = leaving(terms.factors(*only)),
            Term::All(operands) => {
                moves = leaving(Vec::new());
                for &operand in operands {
                    moves = self.both(&moves, &of[operand]).await?;
                }
            }
            Term::Any(operands) => {
                for (rest, letters) in operands.iter().flat_map(|&operand| &of[operand]) {
                    self.add(&mut moves, rest.clone(), letters.clone()).await?;
                }
            }
            Term::Until(until) => {
                moves = self.both(&of[until.meanwhile], &leaving(vec![id])).await?;
                for (rest, letters) in &of[until.goal] {
                    self.add(&mut moves, rest.clone(), letters.clone()).await?;
                }
            }
        }
        self.without_worse(&moves).await
    }

    async fn spend(&mut self, steps: usize) -> Result<()> {
        let too_large = || {
            Error::too_large("steps in listing the edges of a formula's automaton", limits::NORMALIZED_EDGES)
        };
        self.steps_left = self.steps_left.checked_sub(steps).ok_or_else(too_large)?;
        self.meter.charge(16 * steps);
        self.meter.pause().await
    }

    async fn add(&mut self, moves: &mut Moves, rest: Vec<TermId>, mut letters: Bdd) -> Result<()> {
        self.spend(4 + (rest.len() + letters.size()) / 4).await?;
        if let Some(known) = moves.get(&rest) {
            letters = guard::or(known, &letters, self.meter)?;
        }
        if !letters.is_false() {
            moves.insert(rest, letters);
        }
        Ok(())
    }

    async fn both(&mut self, first: &Moves, second: &Moves) -> Result<Moves> {
        let mut moves = Moves::new();
        for (rest, letters) in first {
            for (other_rest, other_letters) in second {
                let letters = guard::and(letters, other_letters, self.meter)?;
                self.add(&mut moves, distinct(rest.iter().chain(other_rest).copied()), letters).await?;
            }
        }
        Ok(moves)
    }

    /// Removes from each move's guard the letters of any move that requires a proper subset of its terms. As a Boolean
    /// function, the transition stays the same.
    async fn without_worse(&mut self, moves: &Moves) -> Result<Moves> {
        let mut kept = Moves::new();
        for (rest, letters) in moves {
            self.spend(moves.len() / 4).await?;
            let leaves_less = |other: &[TermId]| {
                other.len() < rest.len() && other.iter().all(|term| rest.binary_search(term).is_ok())
            };
            let mut letters = letters.clone();
            for (_, better) in moves.iter().filter(|(other, _)| leaves_less(other)) {
                letters = guard::and_not(&letters, better, self.meter)?;
            }
            self.add(&mut kept, rest.clone(), letters).await?;
        }
        Ok(kept)
    }
}
