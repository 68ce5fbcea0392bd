//! The paper's Tgt: the sets of B's states by which stems are ordered, and the step from one set to the next.
//!
//! Sets are interned and steps are cached. Contexts are made of the same sets.
//!
//! If a direct simulation on B is known, each set is closed downwards: with a state, it has all states that this state
//! simulates. Plain inclusion of two sets then compares them up to simulation, and a step needs only a set's greatest
//! states, its *generators*.

use std::sync::Arc;

use super::antichain::{Order, Summary};
use super::problem::Problem;
use crate::alphabet::classes::ClassId;
use crate::alphabet::labels::Label;
use crate::alphabet::letters::Letters;
use crate::graph::{MarkMask, StateId};
use crate::reduce::{Preorder, Stage};
use crate::support::bits::View;
use crate::support::cache::Cache;
use crate::support::id::{Id, id};
use crate::support::lists::Lists;
use crate::support::meter::{Meter, cost};
use crate::support::sets::{Draft, Sets};
use crate::support::table::Table;
use crate::trusted::normalize::Buchi;

id! {
    /// A set of B's states, in its [`Targets`].
    pub(super) struct Target;
    struct StateSetId;
}

impl Target {
    pub(super) const EMPTY: Self = Self::FIRST;
}

/// One thread's pool of targets.
pub(super) struct Targets<'a> {
    pub(super) right: &'a Buchi<Label>,
    pub(super) letters: Letters<'a>,
    pub(super) sets: Sets<Target, StateId>,
    draft: Draft<StateId>,
    /// For each state of B, the other states that it simulates. `None` if no state simulates another.
    below: Option<Arc<Relation>>,
    /// For each state of A, the states of B that the fair simulation game has shown to accept all its words. `None` if
    /// no such pair is known.
    winners: Option<Arc<Relation>>,
    /// The generators of each target. They are stored only if `below` is present, since otherwise all states are
    /// generators.
    generators: Lists<Target, StateId>,
    posts: Cache<Target, ClassId, Target>,
    /// For each mark, the cached steps over the edges that have that mark.
    marked_posts: Vec<Cache<Target, ClassId, Target>>,
    unions: Cache<Target, Target, Target>,
    intersections: Cache<Target, Target, Target>,
    /// The states of the target under construction.
    reached: Vec<StateId>,
}

/// A set of B's states for each state of some automaton.
struct Relation {
    of: Table<StateId, StateSetId>,
    sets: Sets<StateSetId, StateId>,
}

impl Relation {
    /// `None` if there is no pair.
    fn new(
        rows: usize,
        columns: usize,
        pairs: impl Iterator<Item = (StateId, StateId)> + Clone,
    ) -> Option<Arc<Self>> {
        pairs.clone().next()?;
        let mut sets = Sets::new(columns);
        let mut draft = sets.draft();
        let of = Lists::grouped(rows, pairs)
            .iter()
            .map(|row| sets.collect(&mut draft, row.iter().copied()))
            .collect();
        Some(Arc::new(Self { of, sets }))
    }
}

impl<'a> Targets<'a> {
    pub(super) fn new(problem: &Problem<'a>) -> Self {
        let Stage { pair, order, wins, .. } = problem.stage;
        let [left_states, states] = pair.state_counts();
        let strict = order.iter().flat_map(Preorder::strict_pairs);
        let below = Relation::new(states, states, strict.map(|(lower, upper)| (upper, lower)));
        let winners = Relation::new(left_states, states, wins.pairs.iter().copied());
        Self::empty(&pair.right, Letters::new(&pair.labels), below, winners)
    }

    /// An empty pool for the same problem.
    pub(super) fn fresh(&self) -> Self {
        Self::empty(self.right, Letters::new(self.letters.labels), self.below.clone(), self.winners.clone())
    }

    fn empty(
        right: &'a Buchi<Label>,
        letters: Letters<'a>,
        below: Option<Arc<Relation>>,
        winners: Option<Arc<Relation>>,
    ) -> Self {
        let sets = Sets::new(right.graph.len());
        Self {
            right,
            letters,
            draft: sets.draft(),
            sets,
            below,
            winners,
            generators: [[]].into_iter().collect(),
            posts: Cache::default(),
            marked_posts: vec![Cache::default(); right.mark_count],
            unions: Cache::default(),
            intersections: Cache::default(),
            reached: Vec::new(),
        }
    }

    /// The target that holds these states, and all states that they are known to simulate.
    pub(super) fn of(&mut self, states: impl IntoIterator<Item = StateId>, meter: &mut Meter) -> Target {
        let mut reached = std::mem::take(&mut self.reached);
        reached.extend(states);
        self.intern(reached, meter)
    }

    /// The target that the states in `reached` generate. The vector is emptied and kept in `self.reached` for reuse.
    fn intern(&mut self, mut reached: Vec<StateId>, meter: &mut Meter) -> Target {
        meter.charge(cost::LOOK_UP + reached.len() + self.sets.width() / 16);
        if let Some(below) = &self.below {
            for &state in &reached {
                // Simulation is transitive, so if the draft has this state, it already has all states below it.
                if !self.draft.contains(state) {
                    meter.charge(1 + self.sets.width() / 8);
                    self.draft.insert_all(below.sets.view(below.of[state]));
                }
            }
        }
        reached.retain(|&state| self.draft.insert(state));
        let target = self.sets.intern(&mut self.draft);
        if self.below.is_some() && target.index() == self.generators.len() {
            self.generators.push(&reached);
        }
        reached.clear();
        self.reached = reached;
        target
    }

    /// The greatest states of the target, in no particular order.
    #[inline]
    pub(super) fn generators(&self, target: Target) -> impl Iterator<Item = StateId> + Clone {
        if self.below.is_some() { View::Sparse(&self.generators[target]) } else { self.sets.view(target) }
            .iter()
    }

    /// The states that `letter` leads to.
    #[inline]
    pub(super) fn post(&mut self, target: Target, letter: ClassId, meter: &mut Meter) -> Target {
        if target == Target::EMPTY {
            return target;
        }
        self.posts.get(target, letter).unwrap_or_else(|| {
            let post = self.compute_post(target, letter, MarkMask::NONE, meter);
            self.posts.insert(target, letter, post);
            post
        })
    }

    /// The states that are reached after `letter` by a run that has passed the mark. These are the successors of
    /// `marked`, whose runs had passed it already, and the successors of `all` over an edge that has the mark.
    #[inline]
    pub(super) fn marked_post(
        &mut self,
        [all, marked]: [Target; 2],
        letter: ClassId,
        mark: usize,
        meter: &mut Meter,
    ) -> Target {
        let marked_earlier = self.post(marked, letter, meter);
        let marked_now = self.marked_posts[mark].get(all, letter).unwrap_or_else(|| {
            let post = self.compute_post(all, letter, MarkMask::single(mark), meter);
            self.marked_posts[mark].insert(all, letter, post);
            post
        });
        self.union(marked_earlier, marked_now, meter)
    }

    fn compute_post(
        &mut self,
        target: Target,
        letter: ClassId,
        marks: MarkMask,
        meter: &mut Meter,
    ) -> Target {
        let mut reached = std::mem::take(&mut self.reached);
        for state in self.generators(target) {
            let edges = self.right.graph.out(state);
            meter.charge(1 + edges.len());
            let taken = edges
                .iter()
                .filter(|edge| edge.marks.includes(marks) && self.letters.enables(letter, edge.label));
            reached.extend(taken.map(|edge| edge.target));
        }
        self.intern(reached, meter)
    }

    pub(super) fn union(&mut self, a: Target, b: Target, meter: &mut Meter) -> Target {
        let (a, b) = (a.min(b), a.max(b));
        if a == Target::EMPTY || a == b {
            return b;
        }
        self.unions.get(a, b).unwrap_or_else(|| {
            let mut reached = std::mem::take(&mut self.reached);
            reached.extend(self.generators(a).chain(self.generators(b)));
            let union = self.intern(reached, meter);
            self.unions.insert(a, b, union);
            union
        })
    }

    pub(super) fn intersection(&mut self, a: Target, b: Target, meter: &mut Meter) -> Target {
        if a == b {
            return a;
        }
        self.intersections.get(a, b).unwrap_or_else(|| {
            meter.charge(cost::VISIT * self.sets.len(a));
            let mut reached = std::mem::take(&mut self.reached);
            reached.extend(self.sets.view(a).iter().filter(|&state| self.sets.contains(b, state)));
            let common = self.intern(reached, meter);
            self.intersections.insert(a, b, common);
            common
        })
    }

    #[inline]
    pub(super) fn has_winners(&self) -> bool {
        self.winners.is_some()
    }

    /// Whether some state of the target is known to accept every word that A's `state` accepts.
    #[inline]
    pub(super) fn is_won(&self, state: StateId, target: Target) -> bool {
        self.winners
            .as_ref()
            .is_some_and(|winners| winners.sets.meets_in(winners.of[state], &self.sets, target))
    }
}

/// The order on stems.
impl Order<Target> for Targets<'_> {
    #[inline]
    fn summary(&self, target: Target) -> Summary {
        Summary { weight: u32::new(self.sets.len(target)), signature: self.sets.signature(target) }
    }

    #[inline]
    fn is_below(&self, lower: Target, upper: Target) -> bool {
        self.sets.is_subset(lower, upper)
    }
}
