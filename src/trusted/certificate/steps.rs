//! Sets of B's states, and where the cases of a certificate take them.
//!
//! A set is a lower bound: it holds for a word if the word leads to each of its states, or to one that
//! simulates it.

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
    /// The set that a period leads to from one source, then the set past each mark. Empty if the source has won.
    pub(super) struct RowId;
    /// Labels of B that some letters all enable.
    pub(super) struct CaseId;
    /// A label of A, and cases that cover its letters.
    struct SplitId;
}

/// Steps that are remembered. The rest are computed again.
const MOST_POSTS: usize = 1 << 22;

/// The target and case of each step of A along some edges. They come one by one, as they can be as many as edges times cases.
pub(super) type Moves = Box<dyn Iterator<Item = (StateId, CaseId)>>;

struct Split {
    label: ProofLabel,
    cases: Rc<[CaseId]>,
}

pub(super) struct Steps<'a> {
    pub(super) left: &'a ProofGraph,
    pub(super) right: &'a Buchi<ProofLabel>,
    order: Relation,
    /// For each state of A, the states of B that accept all its words.
    winners: Lists<StateId, StateId>,
    labels: Labels,
    /// The certificate's sets under their own numbers, then those computed here. Each is sorted.
    pub(super) sets: ListInterner<SetId, StateId>,
    pub(super) given_sets: usize,
    pub(super) rows: Lists<RowId, SetId>,
    /// For each case, the places of the labels that it enables, sorted.
    cases: Table<CaseId, Vec<GuardId>>,
    splits: Table<SplitId, Split>,
    posts: Map<(SetId, CaseId, MarkMask), SetId>,
}

impl<'a> Steps<'a> {
    /// Checks the form of the four tables, and that each split covers its label.
    ///
    /// `numbers_each_move` is for a product proof, which lists a node for each case of a split, repeated or not.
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
        // Two cases with the same labels have the same steps, so one of them is enough wherever no number goes with each.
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

    /// Whether the set has won at `p`, or one of the `stems` of `p` is below it.
    pub(super) fn is_held(
        &self,
        p: StateId,
        set: SetId,
        stems: &[SetId],
        meter: &mut Meter,
    ) -> Checked<bool> {
        Ok(any(stems, |&stem| self.is_below(stem, set, meter))? || self.has_won(p, set, meter)?)
    }

    /// The states that every letter of a case leads to, over edges with these marks.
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

    /// The states that have passed a mark after a step: those that had, and those that pass it now.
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

    /// Refuses a certificate that would have the verifier hold too many numbers, with this many more.
    pub(super) fn check_room(&self, more_numbers: usize) -> Checked {
        let held = self.sets.lists().items().len() + self.sets.lists().len();
        match held + more_numbers > limits::VERIFIER_NUMBERS {
            true => Err(Error::too_large("numbers held by the verifier", limits::VERIFIER_NUMBERS).into()),
            false => Ok(()),
        }
    }
}
