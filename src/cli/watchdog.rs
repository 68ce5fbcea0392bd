//! Holds a command to its limits, and shows its progress.
//!
//! The library looks at its budget between steps, but a read from a pipe or one BDD operation can take
//! any time. So a thread watches the budget too, and ends the process.

use std::io::IsTerminal;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use forq::{Budget, Checker};
use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::{Limits, Method, Style};
use super::{Outcome, Status, output};

const LOOK_EVERY: Duration = Duration::from_millis(1);
const PROGRESS_AFTER: Duration = Duration::from_secs(1);

/// How to say that a limit was reached.
#[derive(Clone, Copy, PartialEq)]
pub enum Unknown {
    Text,
    Json,
    /// On standard error, where standard output is for automata.
    Complaint,
}

#[derive(Default)]
struct Screen {
    /// Whoever sets this writes the command's one answer.
    is_answered: bool,
    progress: Option<ProgressBar>,
}

/// Watches over one command's run.
#[derive(Clone)]
pub struct Watchdog {
    pub budget: Budget,
    pub start: Instant,
    is_quiet: bool,
    unknown: Unknown,
    screen: Arc<Mutex<Screen>>,
}

impl Watchdog {
    pub fn styled(limits: &Limits, style: Style) -> Self {
        Self::new(limits, style.quiet, if style.json { Unknown::Json } else { Unknown::Text })
    }

    pub fn new(limits: &Limits, is_quiet: bool, unknown: Unknown) -> Self {
        let budget = limits.timeout.into_iter().fold(Budget::new(), Budget::timeout);
        let budget = limits.max_memory.into_iter().fold(budget, Budget::max_memory);
        let watchdog = Self { budget, start: Instant::now(), is_quiet, unknown, screen: Arc::default() };
        let shows_progress = !is_quiet && std::io::stderr().is_terminal();
        if shows_progress || limits.timeout.is_some() || limits.max_memory.is_some() {
            let watcher = watchdog.clone();
            // Without the thread, the library's own looks at the budget still apply.
            _ = std::thread::Builder::new().spawn(move || watcher.watch(shows_progress));
        }
        watchdog
    }

    pub fn checker(&self, method: &Method) -> Checker {
        let checker = Checker::new().engine(method.engine).threads(method.threads.map_or(0, usize::from));
        let checker = method.without.iter().copied().fold(checker.budget(&self.budget), Checker::without);
        if method.no_reduce { checker.without_reduction() } else { checker }
    }

    fn screen(&self) -> std::sync::MutexGuard<'_, Screen> {
        self.screen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn watch(&self, shows_progress: bool) {
        loop {
            std::thread::sleep(LOOK_EVERY);
            let mut screen = self.screen();
            if screen.is_answered {
                return;
            } else if let Err(limit) = self.budget.check() {
                screen.progress.take().iter().for_each(ProgressBar::finish_and_clear);
                std::process::exit(self.give_up(&limit).unwrap_or(Status::Unknown) as i32);
            } else if shows_progress && self.start.elapsed() > PROGRESS_AFTER {
                let style = || {
                    ProgressStyle::with_template("{elapsed} {wide_msg}")
                        .unwrap_or(ProgressStyle::default_spinner())
                };
                let bar = screen.progress.get_or_insert_with(|| {
                    ProgressBar::new_spinner().with_style(style()).with_elapsed(PROGRESS_AFTER)
                });
                let forq::Progress { phase, stems, periods, anchors_done, anchors, .. } =
                    self.budget.progress();
                bar.set_message(format!("{phase}: {stems} stems, {periods} periods, {anchors_done}/{anchors} accepting states done"));
            }
        }
    }

    fn give_up(&self, limit: &forq::Error) -> Outcome {
        let text = match self.unknown {
            Unknown::Text => format!("unknown\nreason: {limit}\n"),
            Unknown::Json => {
                let mut object = self.json("unknown", None, &forq::Stats::default());
                object["reason"] = limit.to_string().into();
                format!("{object}\n")
            }
            Unknown::Complaint => {
                output::complain(&format!("unknown: {limit}"));
                return Ok(Status::Unknown);
            }
        };
        output::print(text.as_bytes(), Status::Unknown)
    }

    /// The fields that every `--json` answer has.
    pub fn json(&self, verdict: &str, word: Option<&forq::Word>, stats: &forq::Stats) -> serde_json::Value {
        let word = word.map(|word| serde_json::json!({"stem": word.stem(), "period": word.period(), "text": word.to_string()}));
        let seconds = self.start.elapsed().as_micros() as f64 / 1e6;
        serde_json::json!({"verdict": verdict, "counterexample": word, "seconds": seconds, "stats": stats})
    }

    /// Writes to a standard stream with the progress line out of the way.
    pub fn aside<T>(&self, write: impl FnOnce() -> T) -> T {
        let bar = self.screen().progress.clone();
        match bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }

    pub fn warn(&self, warning: &str) {
        if !self.is_quiet {
            self.aside(|| output::complain(&format!("warning: {warning}")));
        }
    }

    /// Does the work under the limits, and then, free of them, gives its result to `answer`.
    pub fn run<T>(&self, work: impl FnOnce() -> Outcome<T>, answer: impl FnOnce(T) -> Outcome) -> Outcome {
        let result = work();
        {
            let mut screen = self.screen();
            screen.is_answered = true;
            screen.progress.take().iter().for_each(ProgressBar::finish_and_clear);
        }
        match result {
            Ok(result) => answer(result),
            Err(failure) => match failure.downcast_ref::<forq::Error>() {
                Some(limit) if limit.is_budget() => self.give_up(limit),
                _ => Err(failure),
            },
        }
    }
}
