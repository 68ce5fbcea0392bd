//! The scheduler of the portfolio. It runs jobs (attempts that have been set up to run) by turns until one has the
//! answer, so that the losers slow the winner down by no more than a small factor.
//!
//! Each job has a *weight*, which is its share of the turns. The job with the fewest turns relative to its weight goes
//! next. On one thread this order depends only on fuel, not on time, so a run repeats exactly. Further threads start
//! only if the first few turns have not answered the question.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::attempt::Attempt;
use super::job::{Conclusion, Job, Outcome};
use super::plan::{FAVOURED, FULL, Weight};
use crate::decide::event::Event;
use crate::support::budget::Budget;
use crate::support::error::{Error, Result};
use crate::support::parallel::{self, SpareThreads, lock};
use crate::support::step::{Step, Task, advance, end_turn};

/// Starting a thread costs about one turn. Waiting for this many keeps that cost under a tenth of the run.
const SOLO_TURNS: usize = 12;
/// A job runs for a *burst* of several turns in a row, so that its data stays in the cache. The length of a burst is
/// one more than the number of all turns so far divided by this.
const BURST_SHARE: usize = 8;
/// The most turns in one burst.
const LONGEST_BURST: usize = 64;
/// A turn that does real work takes at least this long, so this converts time into turns. A turn that only waits for
/// fuel takes no time, and a job of such turns must not get ahead of the clock.
const SHORTEST_TURN: Duration = Duration::from_micros(25);
/// An idle thread looks this often whether the delay of some job is over.
const IDLE_WAIT: Duration = Duration::from_millis(1);

/// Identifies a job, and distinguishes it from a later job of the same attempt that has replaced it.
#[derive(Clone, Copy, Default, PartialEq)]
struct Serial(usize);

/// The turns that are charged to a job. They include its start delay, and the turns of the jobs that it succeeds.
#[derive(Clone, Copy)]
struct Account {
    turns: usize,
    /// The cost of those turns, scaled inversely to the weight. The job for which this is least goes next.
    weighted_turns: usize,
    weight: Weight,
}

struct Runner<'a> {
    attempt: Attempt,
    serial: Serial,
    /// `None` while a thread is running the task.
    task: Option<Task<'a, Outcome<'a>>>,
    account: Account,
}

/// Some turns of one job in a row.
struct Burst<'a> {
    step: Result<Step<Outcome<'a>>>,
    turns: usize,
    /// The number of turns. With several threads, it is the elapsed time converted into turns, if that is more.
    cost: usize,
}

#[derive(Default)]
struct RaceState<'a> {
    runners: Vec<Runner<'a>>,
    last_serial: Serial,
    total_turns: usize,
    /// The first limit or unsupported input that made a job give up. It is the result if all give up.
    refusal: Option<Error>,
    result: Option<Result<(Conclusion, Event)>>,
}

struct Race<'r, 'a> {
    state: Mutex<RaceState<'a>>,
    has_changed: Condvar,
    is_over: AtomicBool,
    spare_threads: &'r SpareThreads,
    budget: &'r Budget,
}

/// How many threads a race has once it goes beyond its first thread, and when it started them.
#[derive(Clone, Copy)]
struct Threads {
    threads: usize,
    since: Instant,
}

/// Runs the race, and returns the first conclusion with the event that says how it was reached. `thread_count` is
/// called only if the race is not over after `SOLO_TURNS`.
pub(super) fn run(
    jobs: Vec<(Job, Weight)>,
    thread_count: impl Fn() -> usize,
    spare_threads: &SpareThreads,
    budget: &Budget,
) -> Result<(Conclusion, Event)> {
    // Each attempt has one job at most, and `Normalize` can be replaced by three: `Search`, `Reduce` and `Game`.
    let most_jobs = jobs.len() + 2;
    let state = Mutex::new(RaceState::new(jobs));
    let race =
        Race { state, has_changed: Condvar::new(), is_over: AtomicBool::new(false), spare_threads, budget };
    race.work(None, |state| state.total_turns < SOLO_TURNS);
    if !race.is_over.load(Relaxed) {
        let threads = thread_count();
        let crew = (threads > 1).then(|| Threads { threads, since: Instant::now() });
        // Threads beyond the number of jobs count as spare, and jobs may use them for parallel work of their own.
        parallel::map(&mut vec![(); threads.min(most_jobs)], &|()| race.work(crew, |_| true));
    }
    race.state.into_inner().unwrap_or_else(PoisonError::into_inner).into_result()
}

/// Runs a race inside one job of an outer race, on that job's thread. Each turn of the inner race ends a turn of the
/// outer job.
pub(super) async fn nested(jobs: Vec<(Job<'_>, Weight)>) -> Result<Conclusion> {
    let mut state = RaceState::new(jobs);
    while state.result.is_none()
        && let Some((serial, mut task)) = state.take_next(None)
    {
        let step = advance(task.as_mut());
        state.record_burst(serial, task, Burst { step, turns: 1, cost: 1 });
        end_turn().await;
    }
    state.into_result().map(|(conclusion, _)| conclusion)
}

impl Account {
    fn add(&mut self, turns: usize, cost: usize, weight: Weight) {
        self.turns = self.turns.saturating_add(turns);
        self.weighted_turns = self.weighted_turns.saturating_add(cost.saturating_mul(FAVOURED / weight));
    }
}

impl<'a> RaceState<'a> {
    fn new(jobs: Vec<(Job<'a>, Weight)>) -> Self {
        let mut state = Self::default();
        for (job, weight) in jobs {
            state.enter(job, Account { turns: 0, weighted_turns: 0, weight });
        }
        state
    }

    fn into_result(self) -> Result<(Conclusion, Event)> {
        let refusal = || self.refusal.unwrap_or_else(|| Error::internal("no attempt has an answer"));
        self.result.unwrap_or_else(|| Err(refusal()))
    }

    fn enter(&mut self, Job { attempt, task, delay }: Job<'a>, mut account: Account) {
        self.runners.retain(|runner| runner.attempt != attempt);
        self.last_serial.0 += 1;
        account.add(delay, delay, FULL);
        self.runners.push(Runner { attempt, serial: self.last_serial, task: Some(task), account });
    }

    /// Takes the task of the job that goes next.
    ///
    /// While another job is running, a job may run only if the elapsed time covers the turns charged to it. So an idle
    /// thread does not start a job before its delay is over.
    fn take_next(&mut self, crew: Option<Threads>) -> Option<(Serial, Task<'a, Outcome<'a>>)> {
        let is_any_running = self.runners.iter().any(|runner| runner.task.is_none());
        let clock = match crew {
            Some(crew) if is_any_running => SOLO_TURNS + turns_in(crew.since.elapsed()),
            _ => usize::MAX,
        };
        let ready =
            self.runners.iter_mut().filter(|runner| runner.task.is_some() && runner.account.turns <= clock);
        let runner = ready.min_by_key(|runner| runner.account.weighted_turns)?;
        Some((runner.serial, runner.task.take()?))
    }

    /// Records the result of a burst. If the job was cancelled or replaced meanwhile, the result is ignored unless it
    /// is a conclusion, or an error that is more than a refusal of the input.
    fn record_burst(&mut self, serial: Serial, task: Task<'a, Outcome<'a>>, burst: Burst<'a>) {
        self.total_turns += burst.turns;
        let index = self.runners.iter().position(|runner| runner.serial == serial);
        match (burst.step, index) {
            (Ok(Step::Done(Outcome::Concluded(conclusion, how))), _) => {
                self.result = Some(Ok((conclusion, how)))
            }
            (Err(error), _) if !error.is_refusal() => _ = self.result.get_or_insert(Err(error)),
            (_, None) => {}
            (Err(refusal), Some(index)) => {
                self.runners.remove(index);
                self.refusal.get_or_insert(refusal);
            }
            (Ok(Step::Done(outcome)), Some(index)) => {
                let account = self.runners.remove(index).account;
                self.follow(outcome, account);
            }
            (Ok(Step::Paused), Some(index)) => {
                let runner = &mut self.runners[index];
                runner.account.add(burst.turns, burst.cost, runner.account.weight);
                runner.task = Some(task);
            }
        }
    }

    fn follow(&mut self, outcome: Outcome<'a>, account: Account) {
        match outcome {
            Outcome::Concluded(..) | Outcome::GaveUp => {}
            Outcome::Continue(jobs) => jobs.into_iter().for_each(|job| self.enter(job, account)),
            Outcome::Cancel(attempts) => self.runners.retain(|runner| !attempts.contains(&runner.attempt)),
            Outcome::TakeOver(job) => {
                self.runners.clear();
                self.enter(job, account);
            }
        }
    }
}

fn turns_in(time: Duration) -> usize {
    usize::try_from(time.as_micros() / SHORTEST_TURN.as_micros()).unwrap_or(usize::MAX)
}

impl<'a> Race<'_, 'a> {
    fn work(&self, crew: Option<Threads>, goes_on: impl Fn(&RaceState) -> bool) {
        // If this thread panics, the others must not wait for its job.
        let _ender = EndOnPanic(&self.is_over);
        let mut state = lock(&self.state);
        while !self.is_over.load(Relaxed) && goes_on(&state) {
            let length = (1 + state.total_turns / BURST_SHARE).min(LONGEST_BURST);
            self.spare_threads.set(crew.map_or(0, |crew| crew.threads.saturating_sub(state.runners.len())));
            let Some((serial, mut task)) = state.take_next(crew) else {
                state = self.wait(state);
                continue;
            };
            let attempt =
                state.runners.iter().find(|runner| runner.serial == serial).map(|runner| runner.attempt);
            drop(state);
            if let Some(attempt) = attempt {
                self.budget.start(attempt.name());
            }
            let burst = self.run_burst(&mut task, length, crew);
            let has_ended = !matches!(burst.step, Ok(Step::Paused));
            state = lock(&self.state);
            state.record_burst(serial, task, burst);
            if has_ended {
                self.is_over.fetch_or(state.result.is_some() || state.runners.is_empty(), Relaxed);
            }
            // Cancel the other jobs, since one that is in a step that cannot pause would delay the answer until that
            // step ends. If all jobs have given up, nothing is cancelled: the cancellation error could otherwise be
            // reported instead of their reason for giving up.
            if state.result.is_some() {
                self.budget.end_race();
            }
            if has_ended && crew.is_some() {
                self.has_changed.notify_all();
            }
        }
    }

    fn wait<'g>(&self, state: MutexGuard<'g, RaceState<'a>>) -> MutexGuard<'g, RaceState<'a>> {
        self.has_changed.wait_timeout(state, IDLE_WAIT).unwrap_or_else(PoisonError::into_inner).0
    }

    fn run_burst(&self, task: &mut Task<'a, Outcome<'a>>, length: usize, crew: Option<Threads>) -> Burst<'a> {
        let start = crew.map(|_| Instant::now());
        let mut burst = Burst { step: Ok(Step::Paused), turns: 0, cost: 0 };
        while matches!(burst.step, Ok(Step::Paused)) && burst.turns < length && !self.is_over.load(Relaxed) {
            burst.step = advance(task.as_mut());
            burst.turns += 1;
        }
        burst.cost = start.map_or(0, |start| turns_in(start.elapsed())).max(burst.turns);
        burst
    }
}

struct EndOnPanic<'r>(&'r AtomicBool);

impl Drop for EndOnPanic<'_> {
    fn drop(&mut self) {
        self.0.fetch_or(std::thread::panicking(), Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;
    use crate::support::meter::Meter;

    #[test]
    fn answer_ends_a_rival_that_never_pauses() {
        let callers = Budget::new().timeout(Duration::from_secs(60));
        let (budget, has_started, ending) = (&callers.for_race(), &AtomicBool::new(false), &Mutex::new(None));
        let winner = Job::new(Attempt::Product, move || async move {
            while !has_started.load(Relaxed) {
                end_turn().await;
            }
            Ok(Outcome::included(Event::ProductProved))
        });
        let rival = Job::new(Attempt::Search, move || async move {
            has_started.store(true, Relaxed);
            let mut meter = Meter::new(budget);
            loop {
                meter.tick(1).inspect_err(|error| *lock(ending) = Some(error.kind()))?;
            }
        });
        let jobs = vec![(winner, FULL), (rival.after(2 * SOLO_TURNS), FULL)];
        let (_, how) = run(jobs, || 2, &SpareThreads::default(), budget).unwrap();
        assert_eq!((how, *lock(ending)), (Event::ProductProved, Some(ErrorKind::Cancelled)));
        assert!(callers.check().is_ok());
    }
}
