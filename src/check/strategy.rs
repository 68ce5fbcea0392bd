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

/// The search has an answer, or the improver has news.
enum Event {
    Answer(Option<Counterexample>),
    News(Improvement),
}

pub(super) fn decide(checker: &Checker, pair: Pair, stats: &mut Stats, meter: &Meter) -> Result<Outcome> {
    let fuel =
        if checker.pace == Pace::Starved { 1 } else { FIRST_FUEL + FIRST_FUEL_PER_EDGE * pair.size() as u64 };
    let mut race =
        Race { checker, improver: None, threads: 1, search_fuel: fuel, improver_fuel: fuel, meter };
    let mut stage = Stage::new(pair);
    loop {
        let (order, wins) = (stage.order.as_ref(), &stage.wins.pairs);
        let mut search = Search::new(&stage.pair, order, wins, checker.tuning(), checker.certifies);
        let event = race.run(&mut search, &stage)?;
        record(&search, stats);
        match event {
            Event::Answer(Some(counterexample)) => {
                stats.steps.push("the FORQ search found a counterexample".to_owned());
                return Ok(Outcome::Refuted(counterexample));
            }
            Event::Answer(None) => {
                stats.steps.push(why_included(&stage, &search).to_owned());
                let invariants = search.into_invariants(&mut meter.clone())?;
                return Ok(Outcome::Included(invariants.map(|invariants| Box::new((stage, invariants)))));
            }
            Event::News(Improvement::Decided(answer)) => {
                stats.steps.push("the right side is weak, and its breakpoint product decided".to_owned());
                return Ok(answer.map_or(Outcome::Included(None), Outcome::Refuted));
            }
            Event::News(Improvement::Better(better)) => {
                stats.steps.push(describe(&better));
                drop(search);
                stage = *better;
            }
        }
    }
}

struct Race<'a> {
    checker: &'a Checker,
    /// From the second round.
    improver: Option<Improver<'a>>,
    threads: usize,
    /// The fuel of the next round of each.
    search_fuel: u64,
    improver_fuel: u64,
    meter: &'a Meter<'a>,
}

/// A meter for one round. The next round gets more.
fn round<'a>(fuel: &mut u64, meter: &Meter<'a>) -> Meter<'a> {
    meter.with_fuel(std::mem::replace(fuel, fuel.saturating_mul(FUEL_GROWTH)))
}

impl Race<'_> {
    /// Lets the search and the improver take turns, or run side by side, until one has something to say.
    fn run(&mut self, search: &mut Search, stage: &Stage) -> Result<Event> {
        let is_hurried =
            matches!(self.checker.pace, Pace::ImproveFirst | Pace::BoundsFirst) && !stage.wins.is_proof;
        // The first round is the search's alone. On a better pair it often ends at once, too.
        if !is_hurried
            && let Some(answer) =
                within_fuel(search.advance(self.threads, &mut self.meter.with_fuel(self.search_fuel)))?
        {
            return Ok(Event::Answer(answer));
        }
        let improver = self.improver.get_or_insert_with(|| Improver::new(self.checker, &stage.pair));
        if self.threads == 1 {
            self.threads = self.checker.thread_count();
        }
        if self.threads > 1 && !is_hurried && !improver.is_finished() {
            let (tap, threads) = (Tap::default(), self.threads - 1);
            let meter = &self.meter.on_tap(&tap);
            let searching = || {
                tap.race(|| within_fuel(search.advance(threads, &mut round(&mut self.search_fuel, meter))))
            };
            let improving = || {
                tap.race(|| {
                    let news = improver.advance(stage, &round(&mut self.improver_fuel, meter))?;
                    Ok((news.is_some() || improver.is_finished()).then_some(news))
                })
            };
            let (answer, news) = parallel::join(searching, improving);
            if let Some(event) = answer?.map(Event::Answer).or(news?.flatten().map(Event::News)) {
                return Ok(event);
            }
        }
        loop {
            if !improver.is_finished()
                && let Some(news) = improver.advance(stage, &round(&mut self.improver_fuel, self.meter))?
            {
                return Ok(Event::News(news));
            }
            // The end of a round makes the threads wait for each other, so rounds stop when they can.
            if improver.is_finished() && search.has_only_periods_left() {
                return search.advance(self.threads, &mut self.meter.with_fuel(u64::MAX)).map(Event::Answer);
            }
            if (!is_hurried || improver.is_finished())
                && let Some(answer) =
                    within_fuel(search.advance(self.threads, &mut round(&mut self.search_fuel, self.meter)))?
            {
                return Ok(Event::Answer(answer));
            }
        }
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
