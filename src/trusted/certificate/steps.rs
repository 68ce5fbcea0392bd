//! Sets of B's states, and their successors along the edges of A. The checks of FORQ and product proofs are built on
//! these.
//!
//! A set is a lower bound: it holds for a word if the word leads B to each of its states, or to a state that simulates
//! that state. A set *covers* a state if it has that state, or one that the proof's simulation order puts above it. A
//! set is *below* another if the other covers each of its states.
//!
//! Letters are never listed one by one. A *case* is a list of labels, and stands for the letters that are in all of
//! them. A *split* gives cases that together have all letters of one label. A *move* is an edge of A with one case of
//! the split that the proof gives for that edge.

use std::rc::Rc;

use super::codec::Numbers;
use super::labels::{Labels, ProofLabel};
use super::rule::{Checked, all, any, id_among, ids_among, is_increasing, lists_among, require};
use super::simulations::{ProofEdge, ProofGraph, Relation};
use crate::graph::{MarkMask, StateId};
use crate::model::vocabulary::GuardId;
use crate::support::error::Error;
use crate::support::hash::Map;
use crate::support::id::id;
use crate::support::intern::ListInterner;
use crate::support::limits;
use crate::support::lists::{Lists, distinct};
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;
use crate::trusted::normalize::Buchi;

id! {
    /// A set of B's states.
    pub(super) struct SetId;
    /// A row of a context: the set that a period leads to from one state of B, then for each mark the set reached
    /// through that mark. The row is empty if fair simulation shows that B accepts from that state.
    pub(super) struct RowId;
    /// A list of labels, which stands for the letters that are in all of them.
    pub(super) struct CaseId;
    /// A label of A, and cases that cover its letters.
    struct SplitId;
}

/// The most results of `post` that are cached. When the cache is full, it is cleared.
const MOST_POSTS: usize = 1 << 22;

/// The target and the case of each move along some edges of A. This is an iterator because there can be as many moves
/// as edges times cases.
pub(super) type Moves = Box<dyn Iterator<Item = (StateId, CaseId)>>;

struct Split {
    label: ProofLabel,
    cases: Rc<[CaseId]>,
}

pub(super) struct Steps<'a> {
    pub(super) left: &'a ProofGraph,
    pub(super) right: &'a Buchi<ProofLabel>,
    order: Relation,
    /// For each state of A, states of B that accept all its words, as the proof's fair simulation shows.
    winners: Lists<StateId, StateId>,
    labels: Labels,
    /// The certificate's sets under their own numbers, then those computed here. Each is sorted.
    pub(super) sets: ListInterner<SetId, StateId>,
    pub(super) given_sets: usize,
    pub(super) rows: Lists<RowId, SetId>,
    /// For each case, the sorted guard ids of its labels. The case enables the edges of B that have one of these
    /// guards.
    cases: Table<CaseId, Vec<GuardId>>,
    splits: Table<SplitId, Split>,
    posts: Map<(SetId, CaseId, MarkMask), SetId>,
}

impl<'a> Steps<'a> {
    /// Checks the form of the tables of sets, rows, cases and splits, and that each split covers its label.
    ///
    /// `numbers_each_move` is for a product proof. Such a proof lists a target node for each case of a split, even a
    /// repeated case, so repeated cases must be kept.
    pub(super) fn new(
        [left, right]: [&'a Buchi<ProofLabel>; 2],
        order: Relation,
        winners: Lists<StateId, StateId>,
        mut labels: Labels,
        [given, rows, cases, split_table]: &[Numbers; 4],
        numbers_each_move: bool,
        meter: &mut Meter,
    ) -> Checked<Self> {
        let mut sets = ListInterner::default();
        for (id, set) in lists_among::<SetId, _>(given, right.graph.len(), "state")?.entries() {
            require!(is_increasing(set) && sets.intern(set) == id, "form: sets must be sorted and distinct");
        }
        let (rows, planes) = (lists_among(rows, given.len(), "set")?, 1 + right.mark_count);
        require!(
            rows.iter().all(|row| row.is_empty() || row.len() == planes),
            "form: a row needs {planes} sets"
        );
        let cases: Lists<CaseId, ProofLabel> = lists_among(cases, labels.len(), "label")?;
        let letters: Table<CaseId, GuardId> =
            cases.iter().map(|case| labels.intersection(case, meter)).collect::<Result<_, _>>()?;
        let mut splits = Table::<SplitId, Split>::default();
        for (number, split) in split_table.entries() {
            require!(!split.is_empty(), "form: a split needs a label");
            let label = id_among(split[0], labels.len(), "label")?;
            let cover: Vec<CaseId> = ids_among(&split[1..], cases.len(), "case")?;
            require!(
                labels.is_covered(label, cover.iter().map(|&case| letters[case]).collect(), meter)?,
                "cover: the cases of split {number} miss a letter"
            );
            splits.push(Split { label, cases: cover.into() });
        }
        let cases: Table<CaseId, Vec<GuardId>> = cases.iter().map(|case| labels.guard_ids(case)).collect();
        // Two cases with the same labels have the same successors, so a split needs only one of them, unless the proof
        // lists a node for each.
        let mut first_like = Map::default();
        let first_like: Table<CaseId, CaseId> =
            cases.entries().map(|(case, labels)| *first_like.entry(labels).or_insert(case)).collect();
        for Split { cases, .. } in splits.iter_mut().filter(|_| !numbers_each_move) {
            *cases = distinct(cases.iter().map(|&case| first_like[case])).into();
        }
        let (left, given_sets, posts) = (&left.graph, given.len(), Map::default());
        Ok(Self { left, right, order, winners, labels, sets, given_sets, rows, cases, splits, posts })
    }

    pub(super) fn intern(&mut self, states: Vec<StateId>, meter: &mut Meter) -> Checked<SetId> {
        meter.tick(cost::LOOK_UP + cost::VISIT * states.len())?;
        self.check_room(states.len())?;
        Ok(self.sets.intern(&distinct(states)))
    }

    /// Whether the set has this state, or one above it.
    pub(super) fn covers(&self, set: SetId, state: StateId, meter: &mut Meter) -> Checked<bool> {
        let has = |state: &StateId| self.sets[set].binary_search(state).is_ok();
        meter.tick(cost::VISIT * (1 + self.order.above(state).len()))?;
        Ok(has(&state) || self.order.above(state).iter().any(has))
    }

    pub(super) fn covers_one(&self, set: SetId, states: &[StateId], meter: &mut Meter) -> Checked<bool> {
        meter.tick(1)?;
        any(states, |&state| self.covers(set, state, meter))
    }

    pub(super) fn is_below(&self, lower: SetId, upper: SetId, meter: &mut Meter) -> Checked<bool> {
        meter.tick(1)?;
        Ok(lower == upper || all(&self.sets[lower], |&state| self.covers(upper, state, meter))?)
    }

    pub(super) fn has_won(&self, p: StateId, set: SetId, meter: &mut Meter) -> Checked<bool> {
        self.covers_one(set, &self.winners[p], meter)
    }

    /// Whether the set covers one of the `winners` of `p`, or one of the `stems` of `p` is below the set.
    pub(super) fn is_held(
        &self,
        p: StateId,
        set: SetId,
        stems: &[SetId],
        meter: &mut Meter,
    ) -> Checked<bool> {
        Ok(any(stems, |&stem| self.is_below(stem, set, meter))? || self.has_won(p, set, meter)?)
    }

    /// The successors of a set along the edges of B that the case enables and that have all of `marks`. Every letter of
    /// the case leads to each of these states.
    pub(super) fn post(
        &mut self,
        set: SetId,
        case: CaseId,
        marks: MarkMask,
        meter: &mut Meter,
    ) -> Checked<SetId> {
        meter.tick(cost::LOOK_UP)?;
        if let Some(&post) = self.posts.get(&(set, case, marks)) {
            return Ok(post);
        }
        let is_enabled =
            |edge: &ProofEdge| self.cases[case].binary_search(&self.labels.guard_id(edge.label)).is_ok();
        let edges = self.sets[set].iter().flat_map(|&state| self.right.graph.out(state));
        meter.tick(cost::LOOK_UP * (self.sets[set].len() + edges.clone().count()))?;
        let taken = edges.filter(|edge| edge.marks.includes(marks) && is_enabled(edge));
        let post = self.intern(Vec::from_iter(taken.map(|edge| edge.target)), meter)?;
        if self.posts.len() == MOST_POSTS {
            self.posts.clear();
        }
        Ok(*self.posts.entry((set, case, marks)).or_insert(post))
    }

    /// The states that have been reached through a mark after one more step: the successors of `marked`, and the
    /// successors of `all` along edges with that mark.
    pub(super) fn marked_post(
        &mut self,
        [all, marked]: [SetId; 2],
        case: CaseId,
        mark: usize,
        meter: &mut Meter,
    ) -> Checked<SetId> {
        let earlier = self.post(marked, case, MarkMask::NONE, meter)?;
        let now = self.post(all, case, MarkMask::single(mark), meter)?;
        self.intern([&self.sets[earlier], &self.sets[now]].concat(), meter)
    }

    /// The moves along some edges, given the number of one split for each.
    pub(super) fn along(&self, edges: &[ProofEdge], splits: &[u32], meter: &mut Meter) -> Checked<Moves> {
        meter.tick(cost::LOOK_UP * (1 + edges.len()))?;
        require!(edges.len() == splits.len(), "form: an entry needs one split for each edge");
        let (mut split_edges, mut move_count) = (Vec::new(), 0);
        for (edge, &split) in edges.iter().zip(splits) {
            let Split { label, cases } = &self.splits[id_among(split, self.splits.len(), "split")?];
            require!(
                self.labels.guard_id(*label) == self.labels.guard_id(edge.label),
                "cover: a split is of another label"
            );
            move_count += cases.len();
            split_edges.push((edge.target, cases.clone()));
        }
        if move_count > limits::VERIFIER_MOVES {
            return Err(
                Error::too_large("moves from one entry of a certificate", limits::VERIFIER_MOVES).into()
            );
        }
        let moves = |(target, cases): (StateId, Rc<[CaseId]>)| {
            (0..cases.len()).map(move |index| (target, cases[index]))
        };
        Ok(Box::new(split_edges.into_iter().flat_map(moves)))
    }

    /// Refuses the certificate if the stored sets and `more_numbers` together exceed the limit on what the verifier
    /// holds.
    pub(super) fn check_room(&self, more_numbers: usize) -> Checked {
        let held = self.sets.lists().items().len() + self.sets.lists().len();
        match held + more_numbers > limits::VERIFIER_NUMBERS {
            true => Err(Error::too_large("numbers held by the verifier", limits::VERIFIER_NUMBERS).into()),
            false => Ok(()),
        }
    }
}
