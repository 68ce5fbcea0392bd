//! Prints the answer of a command that a limit has stopped.
//!
//! That answer is `unknown`, unless the verdict was already known and only extras such as an explanation were left to
//! do. The printing allocates nothing, because the allocator calls it when memory has run out.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

use super::status::Status;

/// How the answer `unknown` is printed.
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

/// A verdict that is already known, and that is reported in place of `unknown` if a limit is reached.
pub struct KnownVerdict {
    /// The part of the output that has not been printed yet.
    pub text: Vec<u8>,
    pub status: Status,
}

static PREPARED: OnceLock<Prepared> = OnceLock::new();
static STANDING: Mutex<Option<KnownVerdict>> = Mutex::new(None);
static IS_ANSWERED: AtomicBool = AtomicBool::new(false);

/// Sets the style of this process, which until then is [`Unknown::Complaint`].
pub fn prepare(style: Unknown, start: Instant) {
    // The first use of standard output allocates its buffer, so do that while memory is available.
    _ = std::io::stdout();
    let stats = serde_json::to_string(&forq::Stats::default()).unwrap_or_default();
    _ = PREPARED.set(Prepared { style, start, stats });
}

/// Returns true to one caller only, who then gives the command's one answer.
pub fn claim_answer() -> bool {
    !IS_ANSWERED.swap(true, SeqCst)
}

/// Locks the known verdict. The holder may print, but must not allocate: a failed allocation would take this lock
/// again.
pub fn standing() -> MutexGuard<'static, Option<KnownVerdict>> {
    STANDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Prints the rest of the known verdict, or else `unknown`. The caller must have won `claim_answer`, and must then end
/// the process with the returned status.
pub fn answer(reason: &str) -> Status {
    let mut standing = standing();
    let Some(KnownVerdict { text, status }) = standing.take() else {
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

/// Prints `unknown` on standard error, for when standard output is reserved for automata or already has another answer.
pub fn complain(reason: &str) {
    _ = writeln!(std::io::stderr(), "unknown: {reason}");
}
