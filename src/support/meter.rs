//! Measures work by counting it, in *steps* of a few nanoseconds each.
//!
//! Attempts take turns by this count and not by the clock, so a run on one thread repeats exactly. An operation charges
//! the meter for what it did. Long work then asks whether it may go on: `check` fails if the caller's budget is used
//! up, and `pause` also ends the turn once the steps granted for that turn, its *fuel*, are spent.

use super::budget::Budget;
use super::error::{Error, Result};
use super::step::end_turn;

/// The steps between two checks of the budget, which makes a few checks a millisecond.
const STEPS_PER_CHECK: usize = 1 << 16;
/// The fuel of one turn, which lasts about 50 µs.
pub(crate) const TURN: usize = 1 << 14;

/// What common operations cost, in steps.
pub(crate) mod cost {
    /// A visit to one state or edge in a pass over a graph.
    pub(crate) const VISIT: usize = 2;
    /// A look-up in a hash table, which may add an entry.
    pub(crate) const LOOK_UP: usize = 12;
    /// Reading or writing one item of text, such as an edge.
    pub(crate) const TEXT_ITEM: usize = 16;
    /// One node in an operation of the BDD library.
    pub(crate) const BDD_NODE: usize = 8;
    /// One node in an operation on the BDDs of `alphabet::diagrams`, which share their nodes.
    pub(crate) const DIAGRAM_NODE: usize = 6 * LOOK_UP;
}

pub(crate) struct Meter<'a> {
    pub(crate) budget: &'a Budget,
    /// The fuel of a turn.
    turn: usize,
    since_check: usize,
    since_turn: usize,
    /// For work with a limit on its steps: how many are left, and the error to return when they run out.
    limit: Option<(usize, Error)>,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(budget: &'a Budget) -> Self {
        Self::with_turn(budget, TURN)
    }

    pub(crate) fn with_turn(budget: &'a Budget, turn: usize) -> Self {
        Self { budget, turn, since_check: 0, since_turn: 0, limit: None }
    }

    /// Makes the work fail with `refusal` after about this many steps.
    pub(crate) fn refusing_past(self, steps: usize, refusal: Error) -> Self {
        Self { limit: Some((steps, refusal)), ..self }
    }

    /// A meter for other work, under the same budget.
    pub(crate) fn fork(&self) -> Self {
        Self::with_turn(self.budget, self.turn)
    }

    #[inline]
    pub(crate) fn charge(&mut self, steps: usize) {
        #[cfg(test)]
        tests::SPENT.set(tests::SPENT.get().saturating_add(steps));
        self.since_check = self.since_check.saturating_add(steps);
    }

    /// Fails if the budget is used up.
    #[inline]
    pub(crate) fn check(&mut self) -> Result<()> {
        if self.since_check > STEPS_PER_CHECK { self.check_budget() } else { Ok(()) }
    }

    /// Charges and checks.
    #[inline]
    pub(crate) fn tick(&mut self, steps: usize) -> Result<()> {
        self.charge(steps);
        self.check()
    }

    #[cold]
    fn check_budget(&mut self) -> Result<()> {
        let steps = std::mem::take(&mut self.since_check);
        self.since_turn = self.since_turn.saturating_add(steps);
        if let Some((steps_left, refusal)) = &mut self.limit {
            *steps_left = steps_left.checked_sub(steps).ok_or_else(|| refusal.clone())?;
        }
        self.budget.check()
    }

    /// Checks the budget, and pauses once for each full turn's worth of steps that has been charged. So if a long
    /// operation is charged in advance, it starts only once the rival attempts have had as much fuel.
    #[inline]
    pub(crate) async fn pause(&mut self) -> Result<()> {
        self.check()?;
        while self.since_turn.saturating_add(self.since_check) >= self.turn {
            self.spend_turn()?;
            end_turn().await;
        }
        Ok(())
    }

    #[cold]
    fn spend_turn(&mut self) -> Result<()> {
        if self.since_turn < self.turn {
            self.check_budget()?;
        }
        self.since_turn -= self.turn;
        Ok(())
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use std::cell::Cell;

    thread_local! {
        pub(super) static SPENT: Cell<usize> = const { Cell::new(0) };
    }

    /// Does some work on this thread, and also returns the fuel that it took. Unlike its time, that is the same in each run.
    pub(crate) fn fuel_of<T>(work: impl FnOnce() -> T) -> (T, usize) {
        SPENT.set(0);
        (work(), SPENT.get())
    }
}
