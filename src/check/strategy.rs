//! The one function that decides what is tried when. It looks only at the automata's structure.
//!
//! The search starts at once, with fuel for a few passes over the input, and most pairs end there. After
//! that, each round gives the costly steps as much fuel as the search, and the fuel grows. So no step
//! that fails costs more than a constant factor over the one that succeeds.

use super::improve::{Improvement, Improver, Stage};
use super::options::{Checker, Pace};
use super::report::Stats;
use crate::alphabet::Pair;
use crate::engine::Counterexample;
use crate::engine::invariants::Invariants;
use crate::engine::search::Search;
use crate::support::budget::{Meter, Tap};
use crate::support::error::{Result, within_fuel};
use crate::support::parallel;

/// The first round's fuel: a fraction of a millisecond, and this much for each state and edge.
const FIRST_FUEL: u64 = 1 << 17;
const FIRST_FUEL_PER_EDGE: u64 = 48;
const FUEL_GROWTH: u64 = 3;

pub(super) enum Outcome {
    Refuted(Counterexample),
    /// With the makings of a certificate, if one is wanted.
    Included(Option<Box<(Stage, Invariants)>>),
}

pub(super) fn decide(checker: &Checker, pair: Pair, stats: &mut Stats, meter: &Meter) -> Result<Outcome> {
    let mut stage = Stage::new(pair);
    let mut fuel = match checker.pace {
        Pace::Normal => FIRST_FUEL + FIRST_FUEL_PER_EDGE * stage.size() as u64,
        Pace::Starved => 1,
        Pace::ImproveFirst | Pace::BoundsFirst => 1 << 40,
    };
    let mut improver = (fuel == 1 << 40).then(|| Improver::new(checker, &stage.pair));
    let mut threads = 1;
    loop {
        let mut search = Search::new(
            &stage.pair,
            stage.order.as_ref(),
            &stage.wins.pairs,
            checker.tuning(),
            checker.certifies,
        );
        // Fresh knowledge may end the search at once, so it then has one round to itself.
        let mut is_fresh = true;
        let (answer, improvement) = loop {
            let meter = &mut meter.with_fuel(fuel);
            let (answer, improvement) = match improver.as_mut().filter(|improver| !improver.is_finished()) {
                Some(improver) if fuel >= 1 << 40 && !stage.wins.is_proof => {
                    (None, improver.advance(&stage, meter)?)
                }
                Some(improver) if !is_fresh => round(&mut search, improver, &stage, threads, meter)?,
                _ => (within_fuel(search.advance(threads, meter))?, Improvement::None),
            };
            if answer.is_some() || !matches!(improvement, Improvement::None) {
                break (answer, improvement);
            }
            if improver.is_none() {
                (improver, threads) = (Some(Improver::new(checker, &stage.pair)), checker.thread_count());
            }
            fuel = fuel.saturating_mul(if std::mem::take(&mut is_fresh) { 1 } else { FUEL_GROWTH });
        };
        record(&search, stats);
        match (answer, improvement) {
            (Some(Some(counterexample)), _) => {
                stats.steps.push("the FORQ search found a counterexample".to_owned());
                return Ok(Outcome::Refuted(counterexample));
            }
            (Some(None), _) => {
                stats.steps.push(why_included(&stage, &search).to_owned());
                let invariants = search.into_invariants(&mut meter.clone())?;
                return Ok(Outcome::Included(invariants.map(|invariants| Box::new((stage, invariants)))));
            }
            (None, Improvement::Decided(answer)) => {
                stats.steps.push("the right side is weak, and its breakpoint product decided".to_owned());
                return Ok(answer.map_or(Outcome::Included(None), Outcome::Refuted));
            }
            (None, Improvement::Better(better)) => {
                stats.steps.push(describe(&better));
                drop(search);
                stage = *better;
            }
            (None, Improvement::None) => {}
        }
    }
}

/// Gives the search and the improver the meter's fuel each: side by side, if there are threads for it.
fn round(
    search: &mut Search,
    improver: &mut Improver,
    stage: &Stage,
    threads: usize,
    meter: &mut Meter,
) -> Result<(Option<Option<Counterexample>>, Improvement)> {
    if threads == 1 {
        return match improver.advance(stage, meter)? {
            Improvement::None => Ok((within_fuel(search.advance(1, meter))?, Improvement::None)),
            improvement => Ok((None, improvement)),
        };
    }
    // Whichever has news stops the other.
    let tap = Tap::default();
    let meter = &meter.on_tap(&tap);
    let searching = || {
        let answer = within_fuel(search.advance(threads - 1, &mut meter.clone()));
        if !matches!(answer, Ok(None)) {
            tap.close();
        }
        answer
    };
    let improving = || {
        let improvement = improver.advance(stage, meter);
        if !matches!(improvement, Ok(Improvement::None)) {
            tap.close();
        }
        improvement
    };
    match parallel::join(searching, improving) {
        (Ok(answer @ Some(_)), _) => Ok((answer, Improvement::None)),
        (answer, improvement) => Ok((answer?, improvement?)),
    }
}

fn record(search: &Search, stats: &mut Stats) {
    let counts = search.counts();
    stats.minimal_stems += counts.minimal_stems;
    stats.maximal_stems += counts.maximal_stems;
    stats.periods += counts.periods;
    stats.anchors += counts.anchors;
    stats.sources = stats.sources.max(counts.most_sources);
}

fn describe(stage: &Stage) -> String {
    let (left, right) = (stage.pair.left.graph.len(), stage.pair.right.graph.len());
    let order = if stage.order.is_some() { ", compared up to the right side's simulation" } else { "" };
    let wins = stage.wins.pairs.len();
    format!(
        "the search outran its fuel, so simulations were computed: {left} and {right} states{order}, {wins} pairs won"
    )
}

fn why_included(stage: &Stage, search: &Search) -> &'static str {
    if stage.wins.is_proof {
        "the right side fairly simulates the left, which proves the inclusion"
    } else if search.is_decided_by_stems() {
        "the right side is a safety automaton, so the stems of the FORQ search prove the inclusion"
    } else {
        "the FORQ search ended without a counterexample"
    }
}
