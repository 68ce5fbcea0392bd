//! Works out why the rejecting side, B, rejects a counterexample. For an automaton it follows the set of states that B
//! can be in. For a formula or an expression it finds the part that fails.

use std::collections::BTreeSet;

use super::conjunct::rejecting_conjunct;
use super::failure::Failure;
use super::steps::{Kind, Row, printable};
use crate::graph::StateId;
use crate::model::word::Word;
use crate::model::{Explicit, Operand};
use crate::support::error::Result;
use crate::support::hash::Set;
use crate::support::meter::Meter;
use crate::trusted::replay::word_product::WordRunner;

/// More of B's states than this are counted, not named.
const MOST_NAMES: usize = 6;
/// B's sets of states can take exponentially long to repeat, so they are followed for at most this many rounds of the
/// cycle.
const MOST_ROUNDS: usize = 1000;

pub(super) enum Rejection {
    Formula(Failure),
    /// The reason, for an expression.
    Conjunct(String),
    /// For an automaton: the names of the states that B can be in before each step, and the step at which B has no edge
    /// to take. If B is never stuck, a step of the cycle lists the states from all rounds of the cycle.
    Runs {
        sets: Vec<BTreeSet<String>>,
        stuck_at: Option<usize>,
        /// Whether the sets were followed for `MOST_ROUNDS` without repeating, so that some states may be missing.
        is_cut_short: bool,
        cause: String,
    },
}

impl Rejection {
    pub(super) fn step(&self) -> Option<usize> {
        match self {
            Self::Formula(failure) => Some(failure.step),
            Self::Conjunct(_) => None,
            Self::Runs { stuck_at, .. } => *stuck_at,
        }
    }

    pub(super) fn of(right: &Operand, word: &Word, run: (usize, usize), meter: &mut Meter) -> Result<Self> {
        match right {
            Operand::Explicit(automaton) => follow(automaton, word, run, meter),
            Operand::Formula(formula) => Failure::new(formula, word, meter).map(Self::Formula),
            Operand::Expression(_) => rejecting_conjunct(right, word, meter).map(Self::Conjunct),
        }
    }

    /// The rows that show the rejection. `heading` is used for the row of B's states, if B is an automaton.
    pub(super) fn rows(&self, positions: &[usize], heading: &str) -> Vec<Row> {
        match self {
            Self::Formula(failure) => {
                let row = |([short, long], values): &([String; 2], Vec<bool>)| {
                    let cells = positions.iter().map(|&position| u8::from(values[position]).to_string());
                    Row { short_heading: Some(printable(short)), ..Row::new(long, Kind::Subformula, cells) }
                };
                failure.rows.iter().map(row).collect()
            }
            Self::Conjunct(_) => Vec::new(),
            Self::Runs { sets, .. } => {
                vec![Row::new(heading, Kind::States, (0..positions.len()).map(|step| listed(sets.get(step))))]
            }
        }
    }

    pub(super) fn cause(&self) -> &str {
        match self {
            Self::Formula(Failure { cause, .. }) | Self::Conjunct(cause) | Self::Runs { cause, .. } => cause,
        }
    }

    pub(super) fn omission(&self) -> Option<String> {
        match self {
            Self::Formula(Failure { omitted_rows: omitted @ 1.., .. }) => {
                Some(format!("The table leaves out {omitted} of the subformulas, the innermost."))
            }
            Self::Runs { is_cut_short: true, .. } => {
                Some(format!("The sets of states are those of the first {MOST_ROUNDS} rounds of the cycle."))
            }
            _ => None,
        }
    }
}

fn why_runs_reject(right: &Explicit, stuck_at: Option<usize>) -> String {
    match stuck_at {
        _ if right.graph.initial.is_empty() => {
            "it is stuck at step 0: it has no state to start from".to_owned()
        }
        Some(step) => format!("it is stuck at step {step}: no state that it can be in reads that letter"),
        None if right.is_alternating() => format!(
            "each of its runs has a branch that is stuck, or loops without meeting its condition, {}",
            right.acceptance
        ),
        None => format!("it loops without meeting its condition, {}", right.acceptance),
    }
}

fn follow(
    right: &Explicit,
    word: &Word,
    (len, cycle_start): (usize, usize),
    meter: &mut Meter,
) -> Result<Rejection> {
    let mut runner = WordRunner::new(right, word);
    let (mut sets, mut seen, mut position) = (vec![right.initial_states()], Set::default(), 0);
    let names =
        |states: &Vec<StateId>| states.iter().map(|&q| right.state_names.display(q)).collect::<BTreeSet<_>>();
    let most_steps = cycle_start + MOST_ROUNDS * (len - cycle_start);
    for step in 0..most_steps {
        if step >= cycle_start
            && (step - cycle_start) % (len - cycle_start) == 0
            && !seen.insert(sets[step].clone())
        {
            break;
        }
        let next = runner.successors(&sets[step], position, meter)?;
        if next.is_empty() {
            return Ok(Rejection::Runs {
                sets: sets.iter().map(names).collect(),
                stuck_at: Some(step),
                is_cut_short: false,
                cause: why_runs_reject(right, Some(step)),
            });
        }
        sets.push(next);
        position = word.next(position);
    }
    let mut columns = vec![BTreeSet::new(); len];
    for (step, states) in sets.iter().enumerate() {
        let column = if step < len { step } else { cycle_start + (step - cycle_start) % (len - cycle_start) };
        columns[column].extend(names(states));
    }
    Ok(Rejection::Runs {
        sets: columns,
        stuck_at: None,
        is_cut_short: sets.len() > most_steps,
        cause: why_runs_reject(right, None),
    })
}

fn listed(names: Option<&BTreeSet<String>>) -> String {
    let mut names: Vec<&str> = names.into_iter().flatten().map(String::as_str).collect();
    names.sort_by_key(|name| name.parse::<u64>().ok());
    match names.len() {
        0 => "-".to_owned(),
        1..=MOST_NAMES => names.join(","),
        count => format!("{},+{} more", names[..MOST_NAMES - 2].join(","), count + 2 - MOST_NAMES),
    }
}
