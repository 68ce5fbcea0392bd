//! Checks the anchors and periods of a FORQ proof, which show that B accepts the word of each accepting lasso of A.
//!
//! Each anchor lists some states of B, its *sources*. A period is given by its context, which has a *row* for each
//! source: lower bounds on the states that the period leads to from that source, on any run and on the runs that take
//! each mark. A row is *won*, and has no sets, once fair simulation shows that B accepts from that source.
//!
//! These rules are checked:
//!
//! - `period start` and `period closure`: the listed contexts are lower bounds for all periods of the anchor.
//! - `acceptance`: B accepts each stem of the anchor followed by any such period for ever.
//! - `anchors`: every accepting cycle of A that a counterexample could use has an accepting edge that leaves an anchor.

use super::acceptance::{accepting_sources, winning_sources};
use super::codec::{Input, Numbers};
use super::rule::{Checked, Stop, all, any, id_among, ids_among, is_increasing, require};
use super::simulations::ProofEdge;
use super::steps::{CaseId, Moves, RowId, SetId, Steps};
use crate::graph::subgraph::EdgeSplitter;
use crate::graph::{EdgeId, MarkMask, StateId};
use crate::support::hash::Map;
use crate::support::id::Id;
use crate::support::lists::Lists;
use crate::support::meter::{Meter, cost};

/// The sets of a [`RowId`].
type Row = Vec<SetId>;

/// Reads the table of anchors, and then checks the periods of each anchor.
///
/// `settled` is `Some` only for an extended proof, and lists the states that need no periods (see `strands.rs`). Only
/// such a proof may give an anchor's *sources apart*: one table of periods for each source, instead of one for all.
pub(super) fn check_anchors(
    steps: &mut Steps,
    stems: &Lists<StateId, SetId>,
    settled: Option<&[StateId]>,
    input: &mut Input,
    meter: &mut Meter,
) -> Checked {
    let needs_no_periods =
        steps.right.is_safety() && stems.items().iter().all(|&set| !steps.sets[set].is_empty());
    // A counterexample passes only through states that have stems, and its cycle through none that is settled.
    let mut splitter = EdgeSplitter::new(steps.left);
    let mut components = splitter.components(|state| {
        !stems[state].is_empty() && settled.unwrap_or_default().binary_search(&state).is_err()
    });
    for entry in input.table()?.iter() {
        let starts_a_period = |&edge: &EdgeId| {
            Some(&splitter.source(edge).number()) == entry.first() && !splitter.edge(edge).marks.is_empty()
        };
        let Some(index) = components.iter().rposition(|edges| edges.iter().any(starts_a_period)) else {
            return Err(Stop::Invalid(
                "form: an anchor has no accepting edge on a cycle that is left".to_owned(),
            ));
        };
        meter.tick(cost::LOOK_UP * components[index..].iter().map(Vec::len).sum::<usize>())?;
        let mut edges = components.remove(index);
        require!(is_increasing(&entry[1..]), "form: sources must be sorted and distinct");
        let (state, sources) =
            (StateId::from_number(entry[0]), ids_among(&entry[1..], steps.right.graph.len(), "state")?);
        let mut anchor = Anchor { state, stems: &stems[state], region: Map::default() };
        for &edge in &edges {
            anchor.region.entry(splitter.source(edge)).or_default().push(splitter.edge(edge));
        }
        let table = input.table()?;
        let is_accepted = if table.is_empty() && settled.is_some() {
            let mut searches = Vec::new();
            for &source in &sources {
                searches
                    .push((source, anchor.check_periods(steps, &[source], &input.table()?, meter)?.concat()));
            }
            anchor.each_stem_covers(steps, &winning_sources(steps, &searches, meter)?, meter)?
        } else {
            let mut is_accepted = true;
            for context in anchor.check_periods(steps, &sources, &table, meter)? {
                let accepting = accepting_sources(steps, &sources, &context, meter)?;
                is_accepted &= anchor.each_stem_covers(steps, &accepting, meter)?;
            }
            is_accepted
        };
        require!(is_accepted, "acceptance: a lasso at state {state} has no accepting run");
        edges.retain(|edge| !starts_a_period(edge));
        components.extend(splitter.split(&edges));
    }
    for &edge in components.iter().flatten().filter(|_| !needs_no_periods) {
        require!(
            splitter.edge(edge).marks.is_empty(),
            "anchors: an accepting cycle at state {} has none",
            splitter.source(edge)
        );
    }
    Ok(())
}

struct Anchor<'a> {
    state: StateId,
    stems: &'a [SetId],
    /// The edges of A that the anchor's periods may take, by the state that they leave.
    region: Map<StateId, Vec<ProofEdge>>,
}

impl Anchor<'_> {
    /// Checks `period start` and `period closure`, and returns the contexts of the periods that end at the anchor.
    fn check_periods(
        &self,
        steps: &mut Steps,
        sources: &[StateId],
        table: &Numbers,
        meter: &mut Meter,
    ) -> Checked<Vec<Vec<RowId>>> {
        let (anchor, width) = (self.state, sources.len());
        require!(!table.is_empty(), "form: an anchor needs the splits of its first steps");
        let mut periods = Vec::new();
        let mut kept: Map<StateId, Vec<Vec<RowId>>> = Map::default();
        for entry in table.iter().skip(1) {
            let state = entry.first().and_then(|&state| id_among(state, steps.left.len(), "state").ok());
            let Some(state) = state.filter(|state| entry.len() > width && self.region.contains_key(state))
            else {
                return Err(Stop::Invalid("form: a period needs a state and its rows".to_owned()));
            };
            let rows: Vec<RowId> = ids_among(&entry[1..=width], steps.rows.len(), "row")?;
            kept.entry(state).or_default().push(rows.clone());
            periods.push((state, rows, &entry[1 + width..]));
        }
        let check_closure =
            |steps: &mut Steps, meter: &mut Meter, context: &[Row], moves: Moves, rule: &str| {
                for (p, case) in moves {
                    let kept = kept.get(&p).map_or(&[][..], Vec::as_slice);
                    meter.tick(cost::LOOK_UP * (1 + width))?;
                    let next = context
                        .iter()
                        .map(|row| step(steps, row, case, p, meter))
                        .collect::<Checked<Vec<Row>>>()?;
                    let won = sources.iter().zip(&next).filter(|(_, row)| row.is_empty());
                    let won: Vec<StateId> = won.map(|(&source, _)| source).collect();
                    let has_won = self.each_stem_covers(steps, &won, meter)?;
                    let is_below = |kept: &Vec<RowId>| {
                        meter.tick(1 + width)?;
                        all(kept.iter().zip(&next), |(&row, next)| {
                            row_is_below(steps, &steps.rows[row], next, meter)
                        })
                    };
                    require!(
                        has_won || any(kept, is_below)?,
                        "{rule}: no period of state {anchor} is below a step to state {p}"
                    );
                }
                Ok(())
            };

        meter.tick(cost::VISIT * self.region[&anchor].len())?;
        let first_edges: Vec<ProofEdge> =
            self.region[&anchor].iter().copied().filter(|edge| !edge.marks.is_empty()).collect();
        let unmarked = vec![steps.intern(Vec::new(), meter)?; steps.right.mark_count];
        let mut empty_word: Vec<Row> = Vec::new();
        for &source in sources {
            empty_word.push([&[steps.intern(vec![source], meter)?], &unmarked[..]].concat());
        }
        let moves = steps.along(&first_edges, &table[0], meter)?;
        check_closure(steps, meter, &empty_word, moves, "period start")?;
        for (state, rows, splits) in periods {
            let context: Vec<Row> = rows.iter().map(|&row| steps.rows[row].to_vec()).collect();
            let moves = steps.along(&self.region[&state], splits, meter)?;
            check_closure(steps, meter, &context, moves, "period closure")?;
        }
        Ok(kept.remove(&anchor).unwrap_or_default())
    }

    fn each_stem_covers(&self, steps: &Steps, sources: &[StateId], meter: &mut Meter) -> Checked<bool> {
        all(self.stems, |&stem| steps.covers_one(stem, sources, meter))
    }
}

fn row_is_below(steps: &Steps, lower: &[SetId], upper: &[SetId], meter: &mut Meter) -> Checked<bool> {
    Ok(upper.is_empty()
        || !lower.is_empty() && all(lower.iter().zip(upper), |(&a, &b)| steps.is_below(a, b, meter))?)
}

/// The row after a step of A to state `p`.
fn step(steps: &mut Steps, row: &[SetId], case: CaseId, p: StateId, meter: &mut Meter) -> Checked<Row> {
    let Some((&plain, marked)) = row.split_first() else { return Ok(Row::new()) };
    let mut next = vec![steps.post(plain, case, MarkMask::NONE, meter)?];
    if steps.has_won(p, next[0], meter)? {
        return Ok(Row::new());
    }
    for (mark, &earlier) in marked.iter().enumerate() {
        next.push(steps.marked_post([plain, earlier], case, mark, meter)?);
    }
    Ok(next)
}
