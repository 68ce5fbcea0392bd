//! Where each subformula holds on a lasso, straight from the definitions of the operators.
//!
//! This replays counterexamples, so it reads the formula as it was written, and knows nothing of its terms.

use std::borrow::Cow;

use super::word_product::StepGuards;
use crate::model::Formula;
use crate::model::ltl::{Binary, Node, NodeId, Unary, Window};
use crate::model::vocabulary::GuardId;
use crate::model::word::Word;
use crate::support::error::Result;
use crate::support::meter::{Meter, cost};
use crate::support::table::Table;

/// A truth value for each position of a word.
type Row = Vec<bool>;

pub(crate) struct Truth<'w> {
    pub(crate) rows: Table<NodeId, Row>,
    /// The word, with its period unrolled until each past subformula repeats with it.
    pub(crate) word: Cow<'w, Word>,
}

/// The row of each subformula. The word gives every proposition a value.
pub(crate) fn truth_table<'w>(formula: &Formula, word: &'w Word, meter: &mut Meter) -> Result<Truth<'w>> {
    let guards = StepGuards::new(&formula.vocabulary, word);
    let mut truth = Truth { rows: Table::default(), word: Cow::Borrowed(word) };
    for &node in formula.ltl.nodes.values().iter() {
        let len = truth.word.positions.len();
        meter.tick(cost::VISIT * len)?;
        let row = match node {
            Node::Constant(value) => vec![value; len],
            Node::Name(name) => {
                (0..len).map(|step| guards.allows(word.position_of(step), GuardId::of_letter(name))).collect()
            }
            Node::Unary(operator, only) => unary(operator, &truth.rows[only], &truth.word, meter)?,
            Node::Binary(operator, left, right) => {
                binary(operator, &truth.rows[left], &truth.rows[right], &truth.word, meter)?
            }
        };
        truth.push(row, meter)?;
    }
    Ok(truth)
}

impl Truth<'_> {
    /// Adds the row of the next subformula. The row of a past operator covers extra rounds of the period, the last of
    /// which repeats for ever. Rounds that only repeat the round before are dropped, and the word and all earlier rows
    /// are unrolled to the length that remains.
    fn push(&mut self, mut row: Row, meter: &mut Meter) -> Result<()> {
        let (len, period) = (self.word.positions.len(), self.word.period_len());
        while row.len() > len && row[row.len() - period..] == row[row.len() - 2 * period..row.len() - period]
        {
            row.truncate(row.len() - period);
        }
        while self.word.positions.len() < row.len() {
            meter.tick(cost::VISIT * period * self.rows.len())?;
            let word = self.word.to_mut();
            for earlier in self.rows.iter_mut() {
                earlier.extend_from_within(word.stem_len..);
            }
            word.positions.extend_from_within(word.stem_len..);
            word.stem_len += period;
        }
        self.rows.push(row);
        Ok(())
    }
}

fn not(row: &[bool]) -> Row {
    row.iter().map(|value| !value).collect()
}

fn pointwise(left: &[bool], right: &[bool], operator: fn(bool, bool) -> bool) -> Row {
    left.iter().zip(right).map(|(&left, &right)| operator(left, right)).collect()
}

fn later(row: &[bool], steps: usize, word: &Word) -> Row {
    (0..row.len()).map(|position| row[word.position_of(position + steps)]).collect()
}

fn finally(row: &[bool], Window { first, last }: Window, word: &Word, meter: &mut Meter) -> Result<Row> {
    let Some(last) = last else { return Ok(later(&until(&vec![true; row.len()], row, word), first, word)) };
    meter.tick(row.len() * (last - first))?;
    let holds_somewhere =
        |position: usize| (first..=last).any(|steps| row[word.position_of(position + steps)]);
    Ok((0..row.len()).map(holds_somewhere).collect())
}

fn until(left: &[bool], right: &[bool], word: &Word) -> Row {
    let mut row = right.to_vec();
    // The second sweep carries the cycle's first value round to its end.
    for position in (0..row.len()).rev().cycle().take(2 * row.len()) {
        row[position] |= left[position] && row[word.next(position)];
    }
    row
}

fn until_within(
    left: &[bool],
    right: &[bool],
    window: Window,
    word: &Word,
    meter: &mut Meter,
) -> Result<Row> {
    // With no upper bound, this many steps are enough: any later step is at a position that the window has already had.
    let last = window.last.unwrap_or(window.first + left.len());
    meter.tick(left.len() * last)?;
    let holds = |start: usize| {
        let at = |steps: usize| word.position_of(start + steps);
        let goal = (window.first..=last).find(|&steps| right[at(steps)]);
        goal.is_some_and(|goal| (0..goal).all(|steps| left[at(steps)]))
    };
    Ok((0..left.len()).map(holds).collect())
}

/// The steps of the word, followed by enough whole rounds of its period to make at least `more` further steps.
fn steps_and(more: usize, word: &Word) -> std::ops::Range<usize> {
    0..word.positions.len() + more.next_multiple_of(word.period_len())
}

fn once(row: &[bool], Window { first, last }: Window, word: &Word) -> Row {
    let mut latest = None;
    let holds = |step: usize| {
        if let Some(earlier) = step.checked_sub(first).filter(|&earlier| row[word.position_of(earlier)]) {
            latest = Some(earlier);
        }
        latest.is_some_and(|latest| last.is_none_or(|last| step - latest <= last))
    };
    steps_and(last.unwrap_or(first + word.period_len()), word).map(holds).collect()
}

/// One extra round of the period is enough. A round either keeps the truth value that it starts with, or ends with a
/// value that does not depend on it. So the second round ends with the value that it starts with, and repeats for ever.
fn since(left: &[bool], right: &[bool], word: &Word) -> Row {
    let mut value = false;
    let holds = |step: usize| {
        let position = word.position_of(step);
        value = right[position] || left[position] && value;
        value
    };
    steps_and(1, word).map(holds).collect()
}

fn unary(operator: Unary, row: &[bool], word: &Word, meter: &mut Meter) -> Result<Row> {
    let yesterday = Window { first: 1, last: Some(1) };
    Ok(match operator {
        Unary::Not => not(row),
        Unary::Next(steps) => later(row, steps, word),
        Unary::Finally(window) => finally(row, window, word, meter)?,
        Unary::Globally(window) => not(&finally(&not(row), window, word, meter)?),
        Unary::Yesterday => once(row, yesterday, word),
        Unary::WeakYesterday => not(&once(&not(row), yesterday, word)),
        Unary::Once(window) => once(row, window, word),
        Unary::Historically(window) => not(&once(&not(row), window, word)),
    })
}

fn binary(operator: Binary, left: &[bool], right: &[bool], word: &Word, meter: &mut Meter) -> Result<Row> {
    Ok(match operator {
        Binary::And => pointwise(left, right, |a, b| a && b),
        Binary::Or => pointwise(left, right, |a, b| a || b),
        Binary::Xor => pointwise(left, right, |a, b| a != b),
        Binary::Implies => pointwise(left, right, |a, b| !a || b),
        Binary::Equivalent => pointwise(left, right, |a, b| a == b),
        Binary::Until => until(left, right, word),
        Binary::WeakUntil => not(&until(&not(right), &pointwise(left, right, |a, b| !a && !b), word)),
        Binary::Release => not(&until(&not(left), &not(right), word)),
        Binary::StrongRelease => until(right, &pointwise(left, right, |a, b| a && b), word),
        Binary::UntilWithin(window) => until_within(left, right, window, word, meter)?,
        Binary::ReleaseWithin(window) => not(&until_within(&not(left), &not(right), window, word, meter)?),
        Binary::Since => since(left, right, word),
        Binary::Triggered => not(&since(&not(left), &not(right), word)),
    })
}
