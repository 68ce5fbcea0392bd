//! The obligations on stems and periods: they hold the start, are closed under A's edges, and accept.
//!
//! A set of B's states is a lower bound: it holds for a word if the word leads to each of its states, or
//! to one that simulates it.

use super::codec::{Input, Table};
use super::labels::Labels;
use super::simulations::Relation;
use super::{Checked, Stop, in_range, require};
use crate::normalize::Buchi;
use crate::support::budget::Meter;
use crate::support::cycles::{EdgeSplitter, live_states};
use crate::support::error::Error;
use crate::support::graph::{Edge, Graph};
use crate::support::intern::ListInterner;
use crate::support::{Map, limits};

/// The set that a period leads to, then the set past each mark. Empty if the source has won.
type Row = Vec<u32>;

pub(super) struct Invariants<'a> {
    left: &'a Graph,
    right: &'a Buchi,
    order: Relation,
    /// For each state of A, the states of B that accept all its words.
    winners: Table,
    labels: Labels,
    /// The certificate's sets under their own numbers, then those computed here. Each is sorted.
    sets: ListInterner<u32>,
    given_sets: usize,
    rows: &'a Table,
    /// For each case, the places of the labels that it enables.
    cases: Vec<Vec<u32>>,
    splits: &'a Table,
    posts: Map<(u32, u32, u32), u32>,
}

impl<'a> Invariants<'a> {
    pub(super) fn new(
        [left, right]: [&'a Buchi; 2],
        (order, winners): (Relation, Table),
        mut labels: Labels,
        [given, rows, cases, splits]: &'a [Table; 4],
        meter: &mut Meter,
    ) -> Checked<Self> {
        let mut sets = ListInterner::default();
        in_range(given.items(), right.graph.len(), "state")?;
        for (set, number) in given.iter().zip(0..) {
            require!(set.is_sorted() && sets.intern(set) == number, "form: sets must be sorted and distinct");
        }
        in_range(rows.items(), given.len(), "set")?;
        let planes = 1 + right.mark_count as usize;
        require!(
            rows.iter().all(|row| row.is_empty() || row.len() == planes),
            "form: a row needs {planes} sets"
        );
        in_range(cases.items(), labels.len(), "label")?;
        let letters =
            cases.iter().map(|case| labels.intersection(case, meter)).collect::<Result<Vec<u32>, _>>()?;
        for (number, split) in splits.iter().enumerate() {
            require!(!split.is_empty(), "form: a split needs a label");
            in_range(&split[..1], labels.len(), "label")?;
            in_range(&split[1..], cases.len(), "case")?;
            let cover = split[1..].iter().map(|&case| letters[case as usize]).collect();
            require!(
                labels.is_covered(split[0], cover, meter)?,
                "cover: the cases of split {number} miss a letter"
            );
        }
        let cases = cases.iter().map(|case| labels.places_of(case)).collect();
        let (left, given_sets, posts) = (&left.graph, given.len(), Map::default());
        Ok(Self { left, right, order, winners, labels, sets, given_sets, rows, cases, splits, posts })
    }

    fn intern(&mut self, mut states: Vec<u32>) -> u32 {
        states.sort_unstable();
        states.dedup();
        self.sets.intern(&states)
    }

    /// Whether the set has this state, or one above it.
    fn covers(&self, set: u32, state: u32) -> bool {
        let has = |state: &u32| self.sets[set].binary_search(state).is_ok();
        has(&state) || self.order.above(state).iter().any(has)
    }

    fn is_below(&self, lower: u32, upper: u32) -> bool {
        lower == upper || self.sets[lower].iter().all(|&state| self.covers(upper, state))
    }

    fn has_won(&self, p: u32, set: u32) -> bool {
        self.winners[p].iter().any(|&winner| self.covers(set, winner))
    }

    /// The states that every letter of a case leads to, over edges with these marks.
    fn post(&mut self, set: u32, case: u32, marks: u32) -> u32 {
        if let Some(&post) = self.posts.get(&(set, case, marks)) {
            return post;
        }
        let is_enabled =
            |edge: &Edge| self.cases[case as usize].binary_search(&self.labels.place(edge.label)).is_ok();
        let edges = self.sets[set].iter().flat_map(|&state| self.right.graph.out(state));
        let states =
            edges.filter(|edge| edge.marks & marks == marks && is_enabled(edge)).map(|edge| edge.target);
        let post = self.intern(states.collect());
        *self.posts.entry((set, case, marks)).or_insert(post)
    }

    /// The target and case of each step, given one split for each edge.
    fn steps<'s>(
        &self,
        edges: &'s [Edge],
        splits: &'s [u32],
    ) -> Checked<impl Iterator<Item = (u32, u32)> + use<'a, 's>> {
        require!(edges.len() == splits.len(), "form: an entry needs one split for each edge");
        let table = self.splits;
        in_range(splits, table.len(), "split")?;
        for (edge, &split) in edges.iter().zip(splits) {
            require!(
                self.labels.place(table[split][0]) == self.labels.place(edge.label),
                "cover: a split is of another label"
            );
        }
        Ok(edges
            .iter()
            .zip(splits)
            .flat_map(move |(edge, &split)| table[split][1..].iter().map(|&case| (edge.target, case))))
    }

    /// Counts work, and refuses a certificate that would have the verifier hold too many numbers.
    fn spend(&self, steps: usize, more_numbers: usize, meter: &mut Meter) -> Checked {
        if self.sets.lists().items().len() + self.posts.len() + more_numbers > limits::VERIFIER_NUMBERS {
            return Err(Error::too_large("numbers held by the verifier", limits::VERIFIER_NUMBERS).into());
        }
        Ok(meter.tick(steps)?)
    }

    pub(super) fn check(mut self, input: &mut Input, meter: &mut Meter) -> Checked {
        let stems = self.check_stems(&input.table()?, meter)?;
        let needs_no_periods =
            self.right.is_safety() && stems.items().iter().all(|&set| !self.sets[set].is_empty());
        // A counterexample passes only through states that have stems.
        let mut splitter = EdgeSplitter::new(self.left);
        let edges: Vec<u32> =
            (0..self.left.edges().len() as u32).filter(|&e| !stems[splitter.source(e)].is_empty()).collect();
        let mut components = splitter.split(&edges);
        for anchor in input.table()?.iter() {
            let is_first_step = |&edge: &u32| {
                Some(&splitter.source(edge)) == anchor.first() && splitter.edge(edge).marks != 0
            };
            let Some(place) = components.iter().rposition(|edges| edges.iter().any(is_first_step)) else {
                return Err(Stop::Invalid(
                    "form: an anchor has no accepting edge on a cycle that is left".to_owned(),
                ));
            };
            meter.tick(16 * components[place..].iter().map(Vec::len).sum::<usize>())?;
            let mut edges = components.remove(place);
            let mut region: Map<u32, Vec<Edge>> = Map::default();
            edges
                .iter()
                .for_each(|&edge| region.entry(splitter.source(edge)).or_default().push(splitter.edge(edge)));
            self.check_periods(anchor, &stems[anchor[0]], &region, &input.table()?, meter)?;
            edges.retain(|&edge| splitter.source(edge) != anchor[0] || splitter.edge(edge).marks == 0);
            components.extend(splitter.split(&edges));
        }
        for &edge in components.iter().flatten().filter(|_| !needs_no_periods) {
            require!(
                splitter.edge(edge).marks == 0,
                "anchors: an accepting cycle at state {} has none",
                splitter.source(edge)
            );
        }
        Ok(())
    }

    /// Returns the sets of each state of A.
    fn check_stems(&mut self, table: &Table, meter: &mut Meter) -> Checked<Table> {
        for entry in table.iter() {
            require!(entry.len() >= 2, "form: a stem needs a state and a set");
            in_range(&entry[..1], self.left.len(), "state")?;
            in_range(&entry[1..2], self.given_sets, "set")?;
        }
        let stems = Table::grouped(self.left.len(), table.iter().map(|entry| (entry[0], entry[1])));
        let is_held = |this: &Self, p: u32, set| {
            stems[p].iter().any(|&stem| this.is_below(stem, set)) || this.has_won(p, set)
        };
        let start = self.intern(self.right.graph.initial.clone());
        for &p in &self.left.initial {
            require!(is_held(self, p, start), "stem start: no stem is below the empty word at state {p}");
        }
        for entry in table.iter() {
            for (p, case) in self.steps(self.left.out(entry[0]), &entry[2..])? {
                self.spend(16 * (1 + stems[p].len() + self.sets[entry[1]].len()), 0, meter)?;
                let next = self.post(entry[1], case, 0);
                require!(
                    is_held(self, p, next),
                    "stem closure: no stem is below a step from state {} to {p}",
                    entry[0]
                );
            }
        }
        Ok(stems)
    }

    fn check_periods(
        &mut self,
        anchor: &[u32],
        stems: &[u32],
        region: &Map<u32, Vec<Edge>>,
        table: &Table,
        meter: &mut Meter,
    ) -> Checked {
        let (anchor, sources) = (anchor[0], &anchor[1..]);
        require!(sources.is_sorted_by(|a, b| a < b), "form: sources must be sorted and distinct");
        in_range(sources, self.right.graph.len(), "state")?;
        require!(table.len() > 0, "form: an anchor needs the splits of its first steps");
        let mut periods: Map<u32, Vec<&[u32]>> = Map::default();
        for entry in table.iter().skip(1) {
            require!(
                entry.len() > sources.len() && region.contains_key(&entry[0]),
                "form: a period needs a state and its rows"
            );
            in_range(&entry[1..=sources.len()], self.rows.len(), "row")?;
            periods.entry(entry[0]).or_default().push(&entry[1..=sources.len()]);
        }
        let first_edges: Vec<Edge> = region[&anchor].iter().copied().filter(|edge| edge.marks != 0).collect();
        for (entry, number) in table.iter().zip(0..) {
            let (context, edges, splits, obligation): (Vec<Row>, _, _, _) = if number == 0 {
                let marked = vec![self.intern(Vec::new()); self.right.mark_count as usize];
                let context =
                    sources.iter().map(|&source| [&[self.intern(vec![source])], &marked[..]].concat());
                (context.collect(), &first_edges, entry, "period start")
            } else {
                let context = entry[1..=sources.len()].iter().map(|&row| self.rows[row].to_vec()).collect();
                (context, &region[&entry[0]], &entry[1 + sources.len()..], "period closure")
            };
            if number > 0 && entry[0] == anchor {
                self.spend(sources.len() * (sources.len() + stems.len()), sources.len().pow(2), meter)?;
                let accepting = self.accepting_sources(sources, &context);
                require!(
                    self.all_cover(stems, &accepting),
                    "acceptance: a lasso at state {anchor} has no accepting run"
                );
            }
            for (p, case) in self.steps(edges, splits)? {
                let kept = periods.get(&p).map_or(&[][..], Vec::as_slice);
                self.spend((1 + sources.len()) * (64 + kept.len()), 0, meter)?;
                let next: Vec<Row> = context.iter().map(|row| self.step(row, case, p)).collect();
                let is_below = |kept: &&[u32]| {
                    kept.iter().zip(&next).all(|(&row, next)| self.row_is_below(&self.rows[row], next))
                };
                let won: Vec<u32> =
                    sources.iter().zip(&next).filter(|(_, row)| row.is_empty()).map(|(&q, _)| q).collect();
                require!(
                    self.all_cover(stems, &won) || kept.iter().any(is_below),
                    "{obligation}: no period of state {anchor} is below a step to state {p}"
                );
            }
        }
        Ok(())
    }

    fn all_cover(&self, stems: &[u32], sources: &[u32]) -> bool {
        stems.iter().all(|&stem| sources.iter().any(|&source| self.covers(stem, source)))
    }

    fn row_is_below(&self, lower: &[u32], upper: &[u32]) -> bool {
        upper.is_empty() || !lower.is_empty() && lower.iter().zip(upper).all(|(&a, &b)| self.is_below(a, b))
    }

    /// The row after a step of A to state `p`.
    fn step(&mut self, row: &[u32], case: u32, p: u32) -> Row {
        let Some((&plain, marked)) = row.split_first() else { return Row::new() };
        let mut next = vec![self.post(plain, case, 0)];
        if self.has_won(p, next[0]) {
            return Row::new();
        }
        for (mark, &earlier) in marked.iter().enumerate() {
            let (earlier, now) = (self.post(earlier, case, 0), self.post(plain, case, 1 << mark));
            next.push(self.intern([&self.sets[earlier], &self.sets[now]].concat()));
        }
        next
    }

    /// The sources that reach, period by period, a source that has won or a cycle with every mark.
    fn accepting_sources(&self, sources: &[u32], context: &[Row]) -> Vec<u32> {
        let (mut graph, all) = (Graph::default(), self.right.all_marks());
        for (row, own) in context.iter().zip(0..) {
            let Some((&plain, marked)) = row.split_first() else {
                graph.rows.push(&[Edge { target: own, marks: all, label: 0 }]);
                continue;
            };
            for (&state, target) in sources.iter().zip(0..).filter(|(state, _)| self.covers(plain, **state)) {
                let marks =
                    marked.iter().enumerate().map(|(mark, &set)| u32::from(self.covers(set, state)) << mark);
                graph.rows.push_item(Edge { target, marks: marks.sum(), label: 0 });
            }
            graph.rows.close();
        }
        sources
            .iter()
            .zip(live_states(&graph, all))
            .filter(|(_, is_live)| *is_live)
            .map(|(&source, _)| source)
            .collect()
    }
}
