//! Holds a command to its limits, and shows its progress.
//!
//! The library looks at its budget between steps, but a pipe or one BDD operation can take any time. So
//! a thread watches the budget too, and ends the process.

use std::io::IsTerminal;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use forq::{Budget, Checker, ErrorKind};
use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::{Limits, Method, Style};
use super::output::{self, Reply};
use super::status::{Outcome, Status};
use super::unknown::{self, KnownVerdict, Unknown};

const LOOK_EVERY: Duration = Duration::from_millis(1);
const PROGRESS_AFTER: Duration = Duration::from_secs(1);
/// How long printing may take once the time limit has passed. It runs out only if the output is not being read.
const GRACE: Duration = Duration::from_secs(1);
/// How long past a limit an explanation may take to say what it has found.
const EXPLANATION_GRACE: Duration = Duration::from_millis(250);
pub const WAITING: &str = "waiting for standard input; end it with Ctrl-D, or name a file";
const PAST_LIMITS: &str = "no certificate is within the limits";
const UNFINISHED: &str = "the search for its certificate did not finish";

#[derive(Clone, Copy, Default)]
enum Phase {
    #[default]
    Working,
    /// Regular files are being replaced. No limit interrupts this, since it cannot block for ever, and stopping would
    /// leave temporary files behind.
    Saving,
    Printing {
        since: Instant,
    },
}

#[derive(Default)]
struct Shared {
    phase: Phase,
    progress: Option<ProgressBar>,
    /// Whether someone may be typing the input, which a line of progress would garble.
    reads_terminal: bool,
    /// Whether a pipe or a device is being written, which may be the terminal.
    is_writing: bool,
    /// Whether a verdict is known. If so, the remaining work gets `EXPLANATION_GRACE` past a limit to report what it has found.
    has_verdict: bool,
    /// When a limit was first found to be exceeded after the verdict.
    overdue_since: Option<Instant>,
}

/// Watches over one command's run.
#[derive(Clone)]
pub struct Watchdog {
    pub budget: Budget,
    pub start: Instant,
    timeout: Option<Duration>,
    has_limit: bool,
    is_quiet: bool,
    prints_stats: bool,
    shared: Arc<Mutex<Shared>>,
}

/// A warning if the memory limit cannot be enforced.
pub fn unmeasured_memory(limits: &Limits) -> Option<&'static str> {
    let is_unmeasured = limits.max_memory.is_some() && memory_stats::memory_stats().is_none();
    is_unmeasured.then_some("memory cannot be measured on this system, so --max-memory has no effect")
}

impl Watchdog {
    pub fn styled(limits: &Limits, style: Style) -> Self {
        Self::started(limits, style, if style.json { Unknown::Json } else { Unknown::Text })
    }

    pub fn new(limits: &Limits, is_quiet: bool, style: Unknown) -> Self {
        Self::started(limits, Style { quiet: is_quiet, ..Style::default() }, style)
    }

    fn started(
        limits: &Limits,
        Style { quiet: is_quiet, stats: prints_stats, .. }: Style,
        style: Unknown,
    ) -> Self {
        let (start, timeout) = (Instant::now(), limits.timeout);
        unknown::prepare(style, start);
        let budget = timeout.into_iter().fold(Budget::new(), Budget::timeout);
        let budget = limits.max_memory.into_iter().fold(budget, Budget::max_memory);
        let has_limit = timeout.is_some() || limits.max_memory.is_some();
        let watchdog =
            Self { budget, start, timeout, has_limit, is_quiet, prints_stats, shared: Arc::default() };
        unmeasured_memory(limits).inspect(|warning| watchdog.warn(warning));
        let shows_progress = !is_quiet && std::io::stderr().is_terminal();
        if shows_progress || has_limit {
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

    fn shared(&self) -> std::sync::MutexGuard<'_, Shared> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn watch(&self, shows_progress: bool) {
        loop {
            std::thread::sleep(LOOK_EVERY);
            let mut shared = self.shared();
            match shared.phase {
                Phase::Working => match self.budget.check() {
                    Err(_)
                        if shared.has_verdict
                            && shared.overdue_since.get_or_insert_with(Instant::now).elapsed()
                                < EXPLANATION_GRACE => {}
                    Err(limit) => {
                        shared.progress.take().iter().for_each(ProgressBar::finish_and_clear);
                        self.give_up(&limit)
                    }
                    Ok(()) if shows_progress && self.start.elapsed() > PROGRESS_AFTER => {
                        self.show_progress(&mut shared);
                    }
                    Ok(()) => {}
                },
                Phase::Saving => {}
                Phase::Printing { since } => match self.timeout {
                    Some(timeout) if self.start.elapsed() > timeout && since.elapsed() > GRACE => {
                        exit_after(|| {
                            unknown::complain("the time limit was reached before the output was read");
                            Status::Unknown
                        })
                    }
                    _ => {}
                },
            }
        }
    }

    fn show_progress(&self, shared: &mut Shared) {
        let progress = self.budget.progress();
        let is_typing = shared.reads_terminal && matches!(progress.phase, "" | "reading");
        if !is_typing && !shared.is_writing {
            shared.progress.get_or_insert_with(progress_line).set_message(progress.to_string());
        }
    }

    pub fn has_limit(&self) -> bool {
        self.has_limit
    }

    /// Returns standard input. If that is a terminal, first tells the user that the command is waiting for input.
    pub fn standard_input(&self) -> std::io::Stdin {
        if std::io::stdin().is_terminal() {
            self.shared().reads_terminal = true;
            self.note(WAITING);
        }
        std::io::stdin()
    }

    pub fn note(&self, note: &str) {
        if !self.is_quiet {
            self.aside(|| output::complain(&format!("note: {note}")));
        }
    }

    /// Writes the reply's pipes and devices. The progress line is removed first, not suspended: these writes can block
    /// for ever, and a suspended line would then block the watching thread too.
    fn write_streams(&self, reply: &mut Reply) -> Outcome<()> {
        {
            let mut shared = self.shared();
            shared.is_writing = true;
            shared.progress.take().iter().for_each(ProgressBar::finish_and_clear);
        }
        let written = reply.write_streams();
        self.shared().is_writing = false;
        written
    }

    /// Writes the files of a reply, while the work goes on.
    pub fn save(&self, reply: &mut Reply) -> Outcome<()> {
        self.write_streams(reply)?;
        self.shared().phase = Phase::Saving;
        reply.replace_files()
    }

    /// Prints a verdict while the work goes on. If a limit is reached afterwards, the command prints `waiting` and ends
    /// with `status`.
    pub fn print_verdict_early(&self, verdict: &[u8], waiting: Vec<u8>, status: Status) -> Outcome<()> {
        self.shared().phase = Phase::Printing { since: Instant::now() };
        let written = self.aside(|| output::write(verdict));
        *unknown::standing() = Some(KnownVerdict { text: waiting, status });
        let mut shared = self.shared();
        shared.phase = Phase::Working;
        shared.has_verdict = true;
        written.map(drop)
    }

    /// Writes to a standard stream with the progress line out of the way.
    pub fn aside<T>(&self, write: impl FnOnce() -> T) -> T {
        let line = self.shared().progress.clone();
        match line {
            Some(line) => line.suspend(write),
            None => write(),
        }
    }

    pub fn warn(&self, warning: &str) {
        if !self.is_quiet {
            self.aside(|| output::complain(&format!("warning: {warning}")));
        }
    }

    pub fn warn_of(&self, warnings: impl IntoIterator<Item = impl AsRef<str>>) {
        for warning in warnings {
            self.warn(warning.as_ref());
        }
    }

    /// Does the work under the limits, and delivers its reply.
    pub fn run(&self, work: impl FnOnce() -> Outcome<Reply>) -> Outcome {
        let result = work().and_then(|mut reply| self.write_streams(&mut reply).map(|()| reply));
        {
            let mut shared = self.shared();
            shared.phase = Phase::Saving;
            shared.progress.take().iter().for_each(ProgressBar::finish_and_clear);
        }
        let mut reply = result.inspect_err(|failure| {
            failure
                .downcast_ref::<forq::Error>()
                .filter(|error| error.is_budget() || self.lacks_only_certificate(error))
                .inspect(|limit| self.give_up(limit));
        })?;
        reply.replace_files()?;
        unknown::claim_answer();
        self.shared().phase = Phase::Printing { since: Instant::now() };
        reply.deliver()
    }

    /// Whether the inclusion is known to hold, and only the search for its certificate has failed, on an input that is
    /// too large or unsupported.
    fn lacks_only_certificate(&self, error: &forq::Error) -> bool {
        output::is_stated_limit(error) && self.budget.progress().lacks_only_certificate
    }

    fn give_up(&self, limit: &forq::Error) -> ! {
        let (reason, failure) = match limit.kind() {
            ErrorKind::Unsupported => (PAST_LIMITS.to_owned(), "it stays unproved"),
            ErrorKind::TooLarge => (PAST_LIMITS.to_owned(), UNFINISHED),
            _ => (limit.to_string(), UNFINISHED),
        };
        exit_after(|| {
            if !unknown::claim_answer() {
                return Status::Unknown;
            }
            let progress = self.budget.progress();
            let status = unknown::answer(&reason);
            if progress.lacks_only_certificate {
                output::complain(&format!(
                    "note: the engines had an answer, included, but {failure}: {limit}"
                ));
            }
            if self.prints_stats && status == Status::Unknown {
                let tried = progress.attempts.iter().map(|attempt| format!("tried: {attempt}\n"));
                let (tried, seconds) = (String::from_iter(tried), self.start.elapsed().as_secs_f64());
                output::complain(&format!("{tried}stopped at: {progress}\nseconds: {seconds:.6}"));
            }
            status
        })
    }
}

fn progress_line() -> ProgressBar {
    let style =
        ProgressStyle::with_template("{elapsed} {wide_msg}").unwrap_or(ProgressStyle::default_spinner());
    ProgressBar::new_spinner().with_style(style).with_elapsed(PROGRESS_AFTER)
}

/// Runs `last_words`, and exits with the status that it returns. If it blocks for `GRACE`, as on a full pipe, the
/// process exits with the status for unknown.
fn exit_after(last_words: impl FnOnce() -> Status) -> ! {
    _ = std::thread::Builder::new().spawn(|| {
        std::thread::sleep(GRACE);
        Status::Unknown.exit()
    });
    last_words().exit()
}
