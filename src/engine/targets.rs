//! Tgt: interned sets of B's states, and the memoised step from one to the next.
//!
//! If B's simulation is known, each set is closed downwards under it. Plain inclusion of two sets then
//! compares them up to simulation, and a step needs only a set's greatest states, its generators.

use crate::alphabet::Pair;
use crate::alphabet::labels::Label;
use crate::alphabet::letters::{Extreme, LetterId, Letters};
use crate::normalize::Buchi;
use crate::reduce::simulation::Preorder;
use crate::support::NONE;
use crate::support::budget::Meter;
use crate::support::cache::Cache;
use crate::support::error::Result;
use crate::support::intern::{ListInterner, Lists};
use crate::support::sets::{Draft, EMPTY, SetId, Sets, View};

/// A label with no more classes than this is tried on all of them, which costs less than choosing.
const FEW_LETTERS: u32 = 2;

#[derive(Clone)]
pub(super) struct Targets<'a> {
    pub(super) right: &'a Buchi,
    pub(super) letters: Letters<'a>,
    pub(super) sets: Sets,
    draft: Draft,
    closure: Option<Closure>,
    /// For each state of A, the states of B that accept all its words.
    winners: Vec<SetId>,
    winner_sets: Sets,
    /// One table for a plain step, then one for each mark.
    posts: Vec<Cache>,
    unions: Cache,
    choices: Choices,
    reached: Vec<u32>,
    /// Steps done since the meter was last told.
    pub(super) work: usize,
}

#[derive(Clone)]
struct Closure {
    /// For each state, the states strictly below it.
    below: Vec<SetId>,
    pool: Sets,
    /// The generators of each target.
    generators: Lists<u32>,
}

/// Remembers which letters to try.
#[derive(Clone)]
struct Choices {
    /// Sets of labels.
    tests: Sets,
    draft: Draft,
    /// For each target, the labels that leave it, or `NONE`.
    leaving: Vec<SetId>,
    /// For each extreme, from a label and a set of tests to a list of letters.
    known: [Cache; 2],
    lists: ListInterner<LetterId>,
}

impl<'a> Targets<'a> {
    /// `order` is B's simulation, without two equivalent states. `wins` are pairs `(p, q)` with L(p) ⊆ L(q).
    pub(super) fn new(pair: &'a Pair, order: Option<&Preorder>, wins: &[(u32, u32)]) -> Self {
        let (sets, tests) = (Sets::new(pair.right.graph.len()), Sets::new(pair.labels.len()));
        let mut targets = Self {
            right: &pair.right,
            letters: Letters::new(&pair.labels),
            draft: sets.draft(),
            closure: order.and_then(|order| Closure::new(order, pair.right.graph.len())),
            sets,
            winners: Vec::new(),
            winner_sets: Sets::new(0),
            posts: vec![Cache::default(); pair.right.mark_count as usize + 1],
            unions: Cache::default(),
            choices: Choices {
                draft: tests.draft(),
                tests,
                leaving: Vec::new(),
                known: Default::default(),
                lists: ListInterner::default(),
            },
            reached: Vec::new(),
            work: 0,
        };
        if !wins.is_empty() {
            // Winners are not closed downwards, so they stay out of the pool of targets.
            let mut pool = Sets::new(pair.right.graph.len());
            let by_state = Lists::grouped(pair.left.graph.len(), wins.iter().copied());
            targets.winners =
                by_state.iter().map(|q| pool.collect(&mut targets.draft, q.iter().copied())).collect();
            targets.winner_sets = pool;
        }
        targets
    }

    /// The target that these states generate.
    pub(super) fn of(&mut self, states: impl IntoIterator<Item = u32>) -> SetId {
        self.reached.extend(states);
        self.intern_reached()
    }

    fn intern_reached(&mut self) -> SetId {
        self.work += 16 + self.reached.len() + self.sets.width() / 16;
        let Some(closure) = &mut self.closure else {
            return self.sets.collect(&mut self.draft, self.reached.drain(..));
        };
        for &state in &self.reached {
            // What is below a covered state is covered too.
            if !self.draft.contains(state) {
                self.work += 1 + self.sets.width() / 8;
                self.draft.insert_all(closure.pool.view(closure.below[state as usize]));
            }
        }
        self.reached.retain(|&state| self.draft.insert(state));
        let target = self.sets.intern(&mut self.draft);
        if target as usize == closure.generators.len() {
            closure.generators.push(&self.reached);
        }
        self.reached.clear();
        target
    }

    #[inline]
    pub(super) fn generators(&self, target: SetId) -> impl Iterator<Item = u32> + Clone {
        generators(&self.sets, &self.closure, target).iter()
    }

    /// The states that `letter` leads to.
    #[inline]
    pub(super) fn post(&mut self, target: SetId, letter: LetterId) -> SetId {
        self.post_in(0, target, letter)
    }

    /// The states that `letter` leads to over an edge with a mark.
    pub(super) fn marked_post(&mut self, target: SetId, letter: LetterId, mark: u32) -> SetId {
        self.post_in(mark as usize + 1, target, letter)
    }

    #[inline]
    fn post_in(&mut self, plane: usize, target: SetId, letter: LetterId) -> SetId {
        if target == EMPTY {
            return EMPTY;
        }
        self.work += 2;
        self.posts[plane].get(target, letter).unwrap_or_else(|| self.compute_post(plane, target, letter))
    }

    fn compute_post(&mut self, plane: usize, target: SetId, letter: LetterId) -> SetId {
        let marks = (1u64 << plane >> 1) as u32;
        for state in generators(&self.sets, &self.closure, target).iter() {
            let edges = self.right.graph.out(state);
            self.work += 1 + edges.len();
            let taken =
                edges.iter().filter(|e| e.marks & marks == marks && self.letters.enables(letter, e.label));
            self.reached.extend(taken.map(|edge| edge.target));
        }
        let post = self.intern_reached();
        self.posts[plane].insert(target, letter, post);
        post
    }

    pub(super) fn union(&mut self, a: SetId, b: SetId) -> SetId {
        let (a, b) = (a.min(b), a.max(b));
        if a == EMPTY || a == b {
            return b;
        }
        self.unions.get(a, b).unwrap_or_else(|| {
            for part in [a, b] {
                self.reached.extend(generators(&self.sets, &self.closure, part).iter());
            }
            let union = self.intern_reached();
            self.unions.insert(a, b, union);
            union
        })
    }

    /// Whether a state of the target accepts every word that A's `state` does.
    #[inline]
    pub(super) fn is_won(&self, state: u32, target: SetId) -> bool {
        let meets = |&winners: &SetId| self.winner_sets.meets_in(winners, &self.sets, target);
        self.winners.get(state as usize).is_some_and(meets)
    }

    /// The set of labels that leave some of these targets.
    pub(super) fn tests(&mut self, targets: impl Iterator<Item = SetId> + Clone) -> SetId {
        let Choices { tests, draft, leaving, .. } = &mut self.choices;
        leaving.resize(self.sets.count(), NONE);
        for target in targets.clone() {
            if leaving[target as usize] == NONE {
                let edges = generators(&self.sets, &self.closure, target)
                    .iter()
                    .flat_map(|q| self.right.graph.out(q));
                leaving[target as usize] =
                    tests.collect(draft, edges.inspect(|_| self.work += 1).map(|e| e.label));
            }
        }
        targets.for_each(|target| draft.insert_all(tests.view(leaving[target as usize])));
        self.work += 16 + tests.width();
        tests.intern(draft)
    }

    /// Fills `letters` with those to try on an edge. `tests` is called only if there is a choice.
    #[inline]
    pub(super) fn letters_to_try(
        &mut self,
        extreme: Extreme,
        label: Label,
        tests: impl FnOnce(&mut Self) -> SetId,
        letters: &mut Vec<LetterId>,
        meter: &mut Meter,
    ) -> Result<()> {
        letters.clear();
        if self.letters.all(label, FEW_LETTERS, letters) {
            return Ok(());
        }
        let tests = tests(self);
        let choices = &mut self.choices;
        if let Some(list) = choices.known[extreme as usize].get(label, tests) {
            letters.extend(&choices.lists[list]);
        } else {
            self.letters.extreme(extreme, label, choices.tests.view(tests).iter(), letters, meter)?;
            choices.known[extreme as usize].insert(label, tests, choices.lists.intern(letters));
        }
        Ok(())
    }

    /// The memory that grows with the search.
    pub(super) fn bytes(&self) -> usize {
        self.sets.bytes() + self.choices.tests.bytes()
    }

    /// The labels among `tests` that a letter enables.
    pub(super) fn enabled(&self, letter: LetterId, tests: SetId) -> impl Iterator<Item = Label> {
        self.choices.tests.view(tests).iter().filter(move |&label| self.letters.enables(letter, label))
    }
}

#[inline]
fn generators<'a>(sets: &'a Sets, closure: &'a Option<Closure>, target: SetId) -> View<'a> {
    match closure {
        // Only iterated, so the order of the list does not matter.
        Some(closure) => View::Sparse(&closure.generators[target]),
        None => sets.view(target),
    }
}

impl Closure {
    /// `None` if no state is below another.
    fn new(order: &Preorder, states: usize) -> Option<Self> {
        let strict = order.pairs().filter(|(lower, upper)| lower != upper);
        let lists = Lists::grouped(states, strict.map(|(lower, upper)| (upper, lower)));
        let mut pool = Sets::new(states);
        let mut draft = pool.draft();
        let below = lists.iter().map(|lower| pool.collect(&mut draft, lower.iter().copied())).collect();
        let mut generators = Lists::default();
        generators.close();
        (!lists.items().is_empty()).then_some(Self { below, pool, generators })
    }
}
