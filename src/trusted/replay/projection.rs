//! Decides whether some values of the variables that an `exists` hides make a conjunction of leaves accept a word.
//!
//! The word is turned into an automaton, and its product is taken with one conjunct after another. A hidden variable is
//! quantified away as soon as no remaining conjunct reads it. The answer is yes if the last product is not empty.
//!
//! `decide/compose` builds similar products for the engines. This code is separate on purpose, so that the two do not
//! share a fault, and it is simpler: it has plain BDDs, one mark, and no simulation.

use std::collections::hash_map::Entry;

use crate::graph::explore::Explored;
use crate::graph::{Edge, Graph, MarkMask, StateId};
use crate::model::expression::{Literal, Variable, leaves};
use crate::model::guard::{self, Bdd, Renaming};
use crate::model::vocabulary::{GuardId, Guards};
use crate::model::word::LassoWord;
use crate::support::error::{Error, Result};
use crate::support::hash::{Map, Set};
use crate::support::id::Id;
use crate::support::intern::ListInterner;
use crate::support::limits;
use crate::support::lists::{distinct, sort_distinct};
use crate::support::meter::{Meter, cost};
use crate::support::step::finish;
use crate::support::table::Table;
use crate::trusted::normalize::{Buchi, Normal};

/// Merging states only saves time, so it is given up after this many rounds.
const MOST_ROUNDS: usize = 64;

/// A conjunct of a leaf, with one mark, and the variable of each of its propositions.
struct Conjunct {
    normal: Normal<'static>,
    variables: Renaming,
}

/// The product of the word with the conjuncts that have been taken so far.
struct Runs {
    buchi: Buchi<GuardId>,
    guards: Guards,
}

/// Whether all literals hold on the word for some values of the `hidden` variables, which must be sorted.
pub(super) fn accepts(
    literals: &[&Literal],
    hidden: &[Variable],
    word: &LassoWord,
    meter: &mut Meter,
) -> Result<bool> {
    let mut conjuncts = Vec::new();
    for Literal { leaf, variables, is_negated } in literals {
        let parts = leaves::conjuncts(leaf, *is_negated, meter)?
            .ok_or_else(|| Error::internal("a leaf has no complement"))?;
        for (part, indices) in parts {
            let normal = finish(Normal::plain(&part, meter))?.into_owned();
            conjuncts.push(Conjunct {
                normal,
                variables: indices.iter().map(|&index| variables[index]).collect(),
            });
        }
    }
    let is_hidden = |variable: &Variable| hidden.binary_search(variable).is_ok();
    let given = distinct(
        conjuncts.iter().flat_map(|item| item.variables.iter().copied()).filter(|item| !is_hidden(item)),
    );
    let mut runs = Runs::of(word, &given)?;
    let mut seen: Set<Variable> = given.into_iter().collect();
    // To keep the product small, take next the conjunct with the fewest variables that neither the word nor an earlier
    // conjunct has constrained.
    let growth = |conjunct: &Conjunct, seen: &Set<Variable>| {
        (
            conjunct.variables.iter().filter(|item| !seen.contains(item)).count(),
            conjunct.normal.buchi.graph.size(),
        )
    };
    while let Some(next) = (0..conjuncts.len()).min_by_key(|&index| growth(&conjuncts[index], &seen)) {
        let conjunct = conjuncts.swap_remove(next);
        seen.extend(conjunct.variables.iter());
        let needed: Set<Variable> =
            conjuncts.iter().flat_map(|item| item.variables.iter().copied()).collect();
        meter.tick(cost::LOOK_UP * (needed.len() + conjuncts.len()))?;
        let done = distinct(
            conjunct.variables.iter().copied().filter(|item| is_hidden(item) && !needed.contains(item)),
        );
        runs = runs.times(&conjunct, &done, meter)?;
        if runs.buchi.graph.initial.is_empty() {
            return Ok(false);
        } else if !conjuncts.is_empty() {
            runs.merge_bisimilar(meter)?;
        }
    }
    Ok(true)
}

impl Runs {
    fn of(word: &LassoWord, given: &[Variable]) -> Result<Self> {
        let (mut guards, mut graph) =
            (Guards::default(), Graph { initial: vec![StateId::FIRST], ..Graph::default() });
        for (letter, next) in word.steps() {
            let cube = guard::cube(
                given.iter().map(|variable| (*variable, letter.binary_search(variable).is_ok())).collect(),
            );
            graph.rows.push(&[Edge {
                target: StateId::new(next),
                marks: MarkMask::BUCHI,
                label: guards.intern(cube)?,
            }]);
        }
        Ok(Self { buchi: Buchi { graph, mark_count: 1 }, guards })
    }

    /// The trimmed product with one more conjunct. The variables in `done` are existentially quantified out of its
    /// guards.
    fn times(&self, conjunct: &Conjunct, done: &[Variable], meter: &mut Meter) -> Result<Self> {
        let (runs, other) = (&self.buchi.graph, &conjunct.normal.buchi.graph);
        let others_guards = conjunct
            .normal
            .vocabulary
            .guards
            .as_ref()
            .ok_or_else(|| Error::internal("a leaf has letters"))?;
        let (mut guards, mut renamed) = (Guards::default(), Map::<GuardId, Bdd>::default());
        let mut joint = Map::<(GuardId, GuardId), GuardId>::default();
        let starts =
            runs.initial.iter().flat_map(|&first| other.initial.iter().map(move |&second| (first, second)));
        let product = finish(Explored::new(starts).complete(meter, |(first, second), product, meter| {
            meter.charge(cost::LOOK_UP * runs.out(first).len() * other.out(second).len());
            for (a, b) in runs.out(first).iter().flat_map(|a| other.out(second).iter().map(move |b| (a, b))) {
                if let Entry::Vacant(entry) = renamed.entry(b.label) {
                    let new = guard::renamed(
                        &others_guards[b.label],
                        &conjunct.variables,
                        limits::GUARD_NODES,
                        meter,
                    )?;
                    entry.insert(new.ok_or_else(guard::no_common_order)?);
                }
                if let Entry::Vacant(entry) = joint.entry((a.label, b.label)) {
                    let both = guard::and(&self.guards[a.label], &renamed[&b.label], meter)?;
                    entry.insert(guards.intern(guard::exists(both, done, meter)?)?);
                }
                let label = joint[&(a.label, b.label)];
                if !guards[label].is_false() {
                    let marks = a.marks | MarkMask::single(1).when(!b.marks.is_empty());
                    product.add(Edge { target: (a.target, b.target), marks, label });
                }
            }
            Ok(())
        }))?;
        let product = Buchi { graph: product.graph, mark_count: 2 }.trimmed().0;
        Ok(Self { buchi: finish(product.with_one_mark(meter))?.trimmed().0, guards })
    }

    /// Merges bisimilar states, which accept the same words, by partition refinement. If the partition is not stable
    /// within `MOST_ROUNDS`, nothing is merged.
    fn merge_bisimilar(&mut self, meter: &mut Meter) -> Result<()> {
        let graph = &self.buchi.graph;
        let mut block_of = Table::filled(graph.len(), StateId::FIRST);
        for _ in 0..MOST_ROUNDS {
            meter.tick(cost::LOOK_UP * graph.size())?;
            let (mut signatures, mut row) = (ListInterner::default(), Vec::new());
            let mut signature = |state: StateId| {
                row.clear();
                row.extend(graph.out(state).iter().map(|edge| edge.to(block_of[edge.target])));
                sort_distinct(&mut row);
                signatures.intern(&row)
            };
            let refined: Table<StateId, StateId> = graph.states().map(&mut signature).collect();
            let rows = signatures.into_lists();
            if refined == block_of {
                let initial = distinct(graph.initial.iter().map(|&state| block_of[state]));
                self.buchi.graph = Graph { initial, rows };
                break;
            }
            block_of = refined;
        }
        Ok(())
    }
}
