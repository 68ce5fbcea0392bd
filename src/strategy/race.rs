//! Runs attempts by turns until one answers, so that none can cost the winner more than a small factor.
//!
//! The attempt that has had the least goes next. On one thread that depends on fuel alone, so a run repeats
//! exactly. Further threads start only when the question has proved not to be easy.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::attempt::{Answer, Attempt, Outcome, TURN_COST};
use crate::support::error::{Error, Result};
use crate::support::parallel::{self, SpareThreads, lock};
use crate::support::step::{Step, advance, end_turn};

/// Turns before a second thread starts, which are about as long as that takes ten times over.
const SOLO_TURNS: usize = 12;
/// An attempt runs for a share of what it has had, up to this many turns, so that its data stays in the cache.
const LONGEST_SLICE: usize = 64;
/// No real turn is shorter. One that only waits for fuel takes no time, and must not outrun the clock.
const SHORTEST_TURN: Duration = Duration::from_micros(25);

struct Runner<'a> {
    /// `None` while a thread has it.
    attempt: Option<Attempt<'a>>,
    name: &'static str,
    /// Tells it from a later attempt with the same name.
    serial: usize,
    /// Its turns so far, with its delay and those of the attempts that led to it.
    turns: usize,
    /// What those count for.
    debt: usize,
}

#[derive(Default)]
struct Field<'a> {
    runners: Vec<Runner<'a>>,
    serials: usize,
    total_turns: usize,
    /// The first limit or unsupported input that made an attempt give up. It is the result if all give up.
    refusal: Option<Error>,
    result: Option<Result<(Answer, &'static str)>>,
}

struct Race<'r, 'a> {
    field: Mutex<Field<'a>>,
    has_changed: Condvar,
    is_over: AtomicBool,
    spare_threads: &'r SpareThreads,
}

/// The threads of a race that has left its solo phase, and when it did.
#[derive(Clone, Copy)]
struct Crew {
    threads: usize,
    since: Instant,
}

/// The first answer, with its reason. `thread_count` is called only if the question is not easy.
pub(super) fn run(
    attempts: Vec<Attempt>,
    thread_count: impl Fn() -> usize,
    spare_threads: &SpareThreads,
) -> Result<(Answer, &'static str)> {
    let mut field = Field::default();
    field.enter(attempts, 0, 0);
    let race = Race {
        field: Mutex::new(field),
        has_changed: Condvar::new(),
        is_over: AtomicBool::new(false),
        spare_threads,
    };
    race.work(None, |field| field.total_turns < SOLO_TURNS);
    if !race.is_over.load(Relaxed) {
        let threads = thread_count();
        let crew = (threads > 1).then(|| Crew { threads, since: Instant::now() });
        // There are never more attempts at once. Other threads are spare, for the attempts to use.
        parallel::map(&mut vec![(); threads.min(4)], &|()| race.work(crew, |_| true));
    }
    race.field.into_inner().unwrap_or_else(PoisonError::into_inner).outcome()
}

/// The same race, within the turns of one attempt of another.
pub(super) async fn nested(attempts: Vec<Attempt<'_>>) -> Result<Answer> {
    let mut field = Field::default();
    field.enter(attempts, 0, 0);
    while field.result.is_none()
        && let Some((serial, mut attempt)) = field.take_next(None)
    {
        let step = advance(attempt.task.as_mut());
        field.book(serial, attempt, Slice { step, turns: 1, cost: 1 });
        end_turn().await;
    }
    field.outcome().map(|(answer, _)| answer)
}

impl<'a> Field<'a> {
    fn outcome(self) -> Result<(Answer, &'static str)> {
        self.result.unwrap_or_else(|| {
            Err(self.refusal.unwrap_or_else(|| Error::internal("no attempt has an answer")))
        })
    }

    fn enter(&mut self, attempts: Vec<Attempt<'a>>, turns: usize, debt: usize) {
        for attempt in attempts {
            self.runners.retain(|runner| runner.name != attempt.name);
            self.serials += 1;
            let (turns, debt) = (
                turns.saturating_add(attempt.delay),
                debt.saturating_add(attempt.delay.saturating_mul(TURN_COST)),
            );
            self.runners.push(Runner {
                name: attempt.name,
                serial: self.serials,
                turns,
                debt,
                attempt: Some(attempt),
            });
        }
    }

    /// The attempt to go next, with its serial. Beside a running one, only an attempt whose time has come may.
    fn take_next(&mut self, crew: Option<Crew>) -> Option<(usize, Attempt<'a>)> {
        let is_any_running = self.runners.iter().any(|runner| runner.attempt.is_none());
        let clock = crew
            .filter(|_| is_any_running)
            .map_or(usize::MAX, |crew| SOLO_TURNS + turns_in(crew.since.elapsed()));
        let ready =
            self.runners.iter_mut().filter(|runner| runner.attempt.is_some() && runner.turns <= clock);
        let runner = ready.min_by_key(|runner| runner.debt)?;
        Some((runner.serial, runner.attempt.take()?))
    }

    /// Books a slice of an attempt, unless another has taken its place meanwhile.
    fn book(&mut self, serial: usize, attempt: Attempt<'a>, slice: Slice<'a>) {
        self.total_turns += slice.turns;
        let place = self.runners.iter().position(|runner| runner.serial == serial);
        match (slice.step, place) {
            (Ok(Step::Done(Outcome::Answer(answer, reason))), _) => self.result = Some(Ok((answer, reason))),
            (Err(error), _) if !error.is_refusal() => _ = self.result.get_or_insert(Err(error)),
            (_, None) => {}
            (Err(error), Some(place)) => {
                self.runners.remove(place);
                self.refusal.get_or_insert(error);
            }
            (Ok(Step::Done(Outcome::Next(attempts))), Some(place)) => {
                let Runner { turns, debt, .. } = self.runners.remove(place);
                self.enter(attempts, turns, debt);
            }
            (Ok(Step::Paused), Some(place)) => {
                let runner = &mut self.runners[place];
                runner.turns = runner.turns.saturating_add(slice.turns);
                runner.debt = runner.debt.saturating_add(slice.cost * attempt.turn_cost);
                runner.attempt = Some(attempt);
            }
        }
    }
}

/// Some turns of one attempt in a row.
struct Slice<'a> {
    step: Result<Step<Outcome<'a>>>,
    turns: usize,
    /// The turns or, among threads, the time that they took if that is more.
    cost: usize,
}

fn turns_in(time: Duration) -> usize {
    usize::try_from(time.as_micros() / SHORTEST_TURN.as_micros()).unwrap_or(usize::MAX)
}

impl<'a> Race<'_, 'a> {
    fn work(&self, crew: Option<Crew>, goes_on: impl Fn(&Field) -> bool) {
        // If this thread panics, the others must not wait for its attempt.
        let _ender = EndOnPanic(&self.is_over);
        let mut field = lock(&self.field);
        while !self.is_over.load(Relaxed) && goes_on(&field) {
            let length = (1 + field.total_turns / 8).min(LONGEST_SLICE);
            self.spare_threads.set(crew.map_or(0, |crew| crew.threads.saturating_sub(field.runners.len())));
            let Some((serial, mut attempt)) = field.take_next(crew) else {
                field = self.wait(field);
                continue;
            };
            drop(field);
            let slice = self.run_slice(&mut attempt, length, crew);
            let has_ended = !matches!(slice.step, Ok(Step::Paused));
            field = lock(&self.field);
            field.book(serial, attempt, slice);
            if has_ended {
                self.is_over.fetch_or(field.result.is_some() || field.runners.is_empty(), Relaxed);
                crew.inspect(|_| self.has_changed.notify_all());
            }
        }
    }

    fn wait<'g>(&self, field: MutexGuard<'g, Field<'a>>) -> MutexGuard<'g, Field<'a>> {
        self.has_changed.wait_timeout(field, 40 * SHORTEST_TURN).unwrap_or_else(PoisonError::into_inner).0
    }

    fn run_slice(&self, attempt: &mut Attempt<'a>, length: usize, crew: Option<Crew>) -> Slice<'a> {
        let start = crew.map(|_| Instant::now());
        let (mut step, mut turns) = (Ok(Step::Paused), 0);
        while matches!(step, Ok(Step::Paused)) && turns < length && !self.is_over.load(Relaxed) {
            (step, turns) = (advance(attempt.task.as_mut()), turns + 1);
        }
        Slice { step, turns, cost: start.map_or(0, |start| turns_in(start.elapsed())).max(turns) }
    }
}

struct EndOnPanic<'r>(&'r AtomicBool);

impl Drop for EndOnPanic<'_> {
    fn drop(&mut self) {
        self.0.fetch_or(std::thread::panicking(), Relaxed);
    }
}
