//! How questions are answered: the engine, the threads, the budget, and the techniques in use.

use crate::engine::search::Tuning;
use crate::support::budget::Budget;

/// The algorithm that decides an inclusion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// Whatever answers first: the search, a simulation from left to right, or a product.
    #[default]
    Auto,
    /// Always the tuned FORQ search, on reduced automata.
    Forq,
    /// The paper's figure with nothing added, over every letter of up to 12 propositions.
    Reference,
}

/// A technique that can be switched off to measure its worth. None of them changes a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Technique {
    /// Quotients and pruning by simulation, on both sides.
    Quotients,
    /// Comparing targets and contexts up to the right side's simulation.
    UpToSimulation,
    /// Fair simulation from left to right, as a proof and inside the search.
    FairSimulation,
    /// Contexts with rows only for the sources that turn out to be needed, and without maximal stems.
    LazySources,
    /// Maximal stems and the picky test, for accepting states that resist without them.
    MaximalStems,
    /// Testing periods before the stems are final.
    Probes,
    /// Stopping after the stems if the right side is a safety automaton.
    Safety,
    /// The breakpoint product, if the right side is weak.
    Breakpoint,
    /// The plain product, if the right side is deterministic and not generalised Büchi.
    Deterministic,
    /// Computing the minterm classes once, when they are few.
    GlobalClasses,
}

/// Answers questions about automata, under options.
///
/// ```
/// use std::time::Duration;
/// use forq::{Automaton, Budget, Checker, Engine};
///
/// let program = Automaton::from_path("examples/automata/program.hoa")?;
/// let spec = Automaton::from_path("examples/automata/spec.hoa")?;
/// let checker = Checker::new().engine(Engine::Forq).budget(&Budget::new().timeout(Duration::from_secs(5)));
/// let report = checker.included(&program, &spec)?;
/// assert!(!report.verdict.holds());
/// # Ok::<(), forq::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Checker {
    pub(super) engine: Engine,
    pub(super) budget: Budget,
    pub(super) certifies: bool,
    /// 0 for all cores.
    threads: usize,
    /// A bit for each [`Technique`].
    switched_off: u32,
    pub(super) pace: Pace,
}

/// When the costly steps come into play. Small inputs never need them, so tests hurry them in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(not(test), allow(dead_code))]
pub(super) enum Pace {
    #[default]
    Normal,
    /// With next to no fuel at first, so that every step is interrupted and resumed.
    Starved,
    /// All reductions and simulations before the search.
    ImproveFirst,
    /// As `ImproveFirst`, and every period search is under a bound from W.
    BoundsFirst,
}

impl Checker {
    /// The default: [`Engine::Auto`], all cores, no limits, no certificates.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the engine.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.engine = engine;
        self
    }

    /// Sets the most threads to use, or all cores with 0. An easy question starts none.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Puts all questions under one budget.
    pub fn budget(mut self, budget: &Budget) -> Self {
        self.budget = budget.clone();
        self
    }

    /// Makes [`included`](Self::included) and [`equivalent`](Self::equivalent) report a certificate.
    pub fn certify(mut self, certifies: bool) -> Self {
        self.certifies = certifies;
        self
    }

    /// Switches a technique off.
    pub fn without(mut self, technique: Technique) -> Self {
        self.switched_off |= 1 << technique as u32;
        self
    }

    /// Switches off every technique that needs a simulation.
    pub fn without_reduction(self) -> Self {
        self.without(Technique::Quotients).without(Technique::FairSimulation)
    }

    pub(super) fn uses(&self, technique: Technique) -> bool {
        use Technique::{Breakpoint, Deterministic, FairSimulation, LazySources, MaximalStems};
        let is_on = self.switched_off >> technique as u32 & 1 == 0;
        match technique {
            // A certificate has no place for these products, nor for W.
            Breakpoint | Deterministic => is_on && self.engine == Engine::Auto && !self.certifies,
            FairSimulation => is_on && self.engine == Engine::Auto,
            LazySources => is_on || self.certifies,
            MaximalStems => (is_on || !self.uses(LazySources)) && !self.certifies,
            _ => is_on,
        }
    }

    pub(super) fn thread_count(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        }
    }

    pub(super) fn tuning(&self) -> Tuning {
        let (lazy_sources, bounded) = (self.uses(Technique::LazySources), self.uses(Technique::MaximalStems));
        Tuning {
            probes: self.uses(Technique::Probes),
            safety: self.uses(Technique::Safety),
            lazy_sources,
            unbounded: lazy_sources && !(bounded && self.pace == Pace::BoundsFirst),
            bounded,
            first_quantum: if self.pace == Pace::Starved { 1 } else { 1 << 17 },
        }
    }
}
