//! Runs jobs by turns until one concludes, so that none can cost the winner more than a small factor.
//!
//! The job that has had the least for its weight goes next. On one thread that depends on fuel alone, so a run repeats
//! exactly. Further threads start only when the question has proved not to be easy.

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
/// A job runs for several turns in a row, so that its data stays in the cache: for this share of all turns so far...
const BURST_SHARE: usize = 8;
/// ...and for this many at most.
const LONGEST_BURST: usize = 64;
/// No real turn is shorter. One that only waits for fuel takes no time, and must not outrun the clock.
const SHORTEST_TURN: Duration = Duration::from_micros(25);
/// An idle thread looks this often whether the delay of some job is over.
const IDLE_WAIT: Duration = Duration::from_millis(1);

/// Tells a job from a later one of the same attempt.
#[derive(Clone, Copy, Default, PartialEq)]
struct Serial(usize);

/// How far a job has come. Its delay counts, and so do the jobs that led to it.
#[derive(Clone, Copy)]
struct Account {
    turns: usize,
    /// Its turns, each divided by its weight.
    weighted_turns: usize,
    weight: Weight,
}

struct Runner<'a> {
    attempt: Attempt,
    serial: Serial,
    /// `None` while a thread has it.
    task: Option<Task<'a, Outcome<'a>>>,
    account: Account,
}

/// Some turns of one job in a row.
struct Burst<'a> {
    step: Result<Step<Outcome<'a>>>,
    turns: usize,
    /// The turns or, among threads, the time that they took if that is more.
    cost: usize,
}

#[derive(Default)]
struct Field<'a> {
    runners: Vec<Runner<'a>>,
    last_serial: Serial,
    total_turns: usize,
    /// The first limit or unsupported input that made a job give up. It is the result if all give up.
    refusal: Option<Error>,
    result: Option<Result<(Conclusion, Event)>>,
}

struct Race<'r, 'a> {
    field: Mutex<Field<'a>>,
    has_changed: Condvar,
    is_over: AtomicBool,
    spare_threads: &'r SpareThreads,
    budget: &'r Budget,
}

/// The threads of a race that has left its solo phase, and when it did.
#[derive(Clone, Copy)]
struct Crew {
    threads: usize,
    since: Instant,
}

/// The first conclusion, and how it was reached. `thread_count` is called only if the question is not easy.
pub(super) fn run(
    jobs: Vec<(Job, Weight)>,
    thread_count: impl Fn() -> usize,
    spare_threads: &SpareThreads,
    budget: &Budget,
) -> Result<(Conclusion, Event)> {
    // Each attempt has one job at most, and `Normalize` can give way to three: `Search`, `Reduce` and `Game`.
    let most_jobs = jobs.len() + 2;
    let field = Mutex::new(Field::new(jobs));
    let race =
        Race { field, has_changed: Condvar::new(), is_over: AtomicBool::new(false), spare_threads, budget };
    race.work(None, |field| field.total_turns < SOLO_TURNS);
    if !race.is_over.load(Relaxed) {
        let threads = thread_count();
        let crew = (threads > 1).then(|| Crew { threads, since: Instant::now() });
        // Threads that have no job are spare, for the jobs to use.
        parallel::map(&mut vec![(); threads.min(most_jobs)], &|()| race.work(crew, |_| true));
    }
    race.field.into_inner().unwrap_or_else(PoisonError::into_inner).into_result()
}

/// The same race, within the turns of one job of another.
pub(super) async fn nested(jobs: Vec<(Job<'_>, Weight)>) -> Result<Conclusion> {
    let mut field = Field::new(jobs);
    while field.result.is_none()
        && let Some((serial, mut task)) = field.take_next(None)
    {
        let step = advance(task.as_mut());
        field.book(serial, task, Burst { step, turns: 1, cost: 1 });
        end_turn().await;
    }
    field.into_result().map(|(conclusion, _)| conclusion)
}

impl Account {
    fn add(&mut self, turns: usize, cost: usize, weight: Weight) {
        self.turns = self.turns.saturating_add(turns);
        self.weighted_turns = self.weighted_turns.saturating_add(cost.saturating_mul(FAVOURED / weight));
    }
}

impl<'a> Field<'a> {
    fn new(jobs: Vec<(Job<'a>, Weight)>) -> Self {
        let mut field = Self::default();
        for (job, weight) in jobs {
            field.enter(job, Account { turns: 0, weighted_turns: 0, weight });
        }
        field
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

    /// The job to go next. Beside a running one, only a job whose time has come may.
    fn take_next(&mut self, crew: Option<Crew>) -> Option<(Serial, Task<'a, Outcome<'a>>)> {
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

    /// Books a burst of a job. If the job was cancelled or replaced meanwhile, only a conclusion or a failure counts.
    fn book(&mut self, serial: Serial, task: Task<'a, Outcome<'a>>, burst: Burst<'a>) {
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
    fn work(&self, crew: Option<Crew>, goes_on: impl Fn(&Field) -> bool) {
        // If this thread panics, the others must not wait for its job.
        let _ender = EndOnPanic(&self.is_over);
        let mut field = lock(&self.field);
        while !self.is_over.load(Relaxed) && goes_on(&field) {
            let length = (1 + field.total_turns / BURST_SHARE).min(LONGEST_BURST);
            self.spare_threads.set(crew.map_or(0, |crew| crew.threads.saturating_sub(field.runners.len())));
            let Some((serial, mut task)) = field.take_next(crew) else {
                field = self.wait(field);
                continue;
            };
            let attempt =
                field.runners.iter().find(|runner| runner.serial == serial).map(|runner| runner.attempt);
            drop(field);
            if let Some(attempt) = attempt {
                self.budget.start(attempt.name());
            }
            let burst = self.run_burst(&mut task, length, crew);
            let has_ended = !matches!(burst.step, Ok(Step::Paused));
            field = lock(&self.field);
            field.book(serial, task, burst);
            if has_ended {
                self.is_over.fetch_or(field.result.is_some() || field.runners.is_empty(), Relaxed);
            }
            // A rival in a step that cannot pause would hold back the answer for as long as that takes.
            // If all have given up, nothing is cancelled, or that error could take the place of their refusal.
            if field.result.is_some() {
                self.budget.end_race();
            }
            if has_ended && crew.is_some() {
                self.has_changed.notify_all();
            }
        }
    }

    fn wait<'g>(&self, field: MutexGuard<'g, Field<'a>>) -> MutexGuard<'g, Field<'a>> {
        self.has_changed.wait_timeout(field, IDLE_WAIT).unwrap_or_else(PoisonError::into_inner).0
    }

    fn run_burst(&self, task: &mut Task<'a, Outcome<'a>>, length: usize, crew: Option<Crew>) -> Burst<'a> {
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
