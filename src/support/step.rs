//! Work that can pause, so that rival attempts can take turns.
//!
//! Such work is an `async` function, which pauses where it awaits [`Meter::pause`](super::meter::Meter::pause). There
//! is no runtime, and nothing waits for input. `async` only makes the compiler save the function's state, so that an
//! algorithm reads from top to bottom and still resumes exactly where it stopped.

use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

use super::error::Result;

/// What came of one turn.
pub(crate) enum Step<T> {
    Done(T),
    Paused,
}

/// Work that can be stored, and moved to another thread between turns.
pub(crate) type Task<'a, T> = Pin<Box<dyn Future<Output = Result<T>> + Send + 'a>>;

/// Runs the work for one turn. The work must not have finished already.
pub(crate) fn advance<T>(work: Pin<&mut (impl Future<Output = Result<T>> + ?Sized)>) -> Result<Step<T>> {
    match work.poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result.map(Step::Done),
        Poll::Pending => Ok(Step::Paused),
    }
}

/// Does all of the work at once.
pub(crate) fn finish<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    let mut work = pin!(work);
    loop {
        if let Step::Done(value) = advance(work.as_mut())? {
            return Ok(value);
        }
    }
}

/// Pauses once.
pub(crate) async fn end_turn() {
    let mut has_paused = false;
    let pause_once = |_: &mut Context| match std::mem::replace(&mut has_paused, true) {
        true => Poll::Ready(()),
        false => Poll::Pending,
    };
    std::future::poll_fn(pause_once).await;
}

/// Runs the work within the caller's own turns. At the first pause where `wanted` returns false, the work is dropped
/// and the result is `None`.
pub(crate) async fn as_long_as<T>(
    mut wanted: impl FnMut() -> bool,
    work: impl Future<Output = Result<T>>,
) -> Result<Option<T>> {
    let mut work = pin!(work);
    loop {
        match advance(work.as_mut())? {
            Step::Done(value) => return Ok(Some(value)),
            Step::Paused if wanted() => end_turn().await,
            Step::Paused => return Ok(None),
        }
    }
}

/// Runs the work, but gives up with `None` if it takes more than this many turns.
pub(crate) async fn within<T>(turns: usize, work: impl Future<Output = Result<T>>) -> Result<Option<T>> {
    let mut granted = 1..turns;
    as_long_as(|| granted.next().is_some(), work).await
}
