//! Prints the answer of a command that a limit has stopped.
//!
//! That answer is `unknown`, unless the verdict was already known and only extras such as an explanation were left to
//! do. The printing allocates nothing, because the allocator calls it when memory has run out.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

use super::status::Status;

/// How to say it.
#[derive(Clone, Copy, PartialEq)]
pub enum Unknown {
    Text,
    Json,
    /// On standard error, where standard output is for automata.
    Complaint,
}

struct Prepared {
    style: Unknown,
    start: Instant,
    /// Empty statistics, in JSON.
    stats: String,
}

/// A verdict that no limit takes back.
pub struct Standing {
    /// What of it is yet to be printed.
    pub text: Vec<u8>,
    pub status: Status,
}

static PREPARED: OnceLock<Prepared> = OnceLock::new();
static STANDING: Mutex<Option<Standing>> = Mutex::new(None);
static IS_ANSWERED: AtomicBool = AtomicBool::new(false);

/// Sets the style of this process, which until then is [`Unknown::Complaint`].
pub fn prepare(style: Unknown, start: Instant) {
    // The first use allocates its buffer.
    _ = std::io::stdout();
    let stats = serde_json::to_string(&forq::Stats::default()).unwrap_or_default();
    _ = PREPARED.set(Prepared { style, start, stats });
}

/// Returns true to one caller only, who then gives the command's one answer.
pub fn claim_answer() -> bool {
    !IS_ANSWERED.swap(true, SeqCst)
}

/// Whoever holds it may print, and must not allocate.
pub fn standing() -> MutexGuard<'static, Option<Standing>> {
    STANDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For the caller who has claimed the answer, and then ends the process with this status.
pub fn answer(reason: &str) -> Status {
    let mut standing = standing();
    let Some(Standing { text, status }) = standing.take() else {
        say_unknown(reason);
        return Status::Unknown;
    };
    // The lock is kept, so that nothing is printed after this.
    std::mem::forget(standing);
    _ = std::io::stdout().write_all(&text);
    _ = writeln!(std::io::stderr(), "note: the rest is unfinished: {reason}");
    status
}

/// `reason` must need no escapes in JSON.
fn say_unknown(reason: &str) {
    _ = match PREPARED.get() {
        Some(Prepared { style: Unknown::Text, .. }) => {
            writeln!(std::io::stdout(), "unknown\nreason: {reason}")
        }
        Some(Prepared { style: Unknown::Json, start, stats }) => writeln!(
            std::io::stdout(),
            r#"{{"verdict":"unknown","counterexample":null,"seconds":{:.6},"stats":{stats},"reason":"{reason}"}}"#,
            start.elapsed().as_secs_f64()
        ),
        _ => return complain(reason),
    };
}

/// Says it on standard error, as it must be once another answer has begun.
pub fn complain(reason: &str) {
    _ = writeln!(std::io::stderr(), "unknown: {reason}");
}
