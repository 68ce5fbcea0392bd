//! Defines `Checker` and the methods that set its options. The questions that it answers are in `questions`.

use crate::support::budget::Budget;
use crate::support::settings::{Engine, Settings, Technique};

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
    pub(crate) settings: Settings,
    pub(super) budget: Budget,
}

impl Checker {
    /// The default: [`Engine::Auto`], all cores, no limits, no certificates.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the engine.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.settings.engine = engine;
        self
    }

    /// Sets the most threads to use, or all cores with 0. An easy question starts none.
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = threads;
        self
    }

    /// Puts all questions under one budget.
    pub fn budget(mut self, budget: &Budget) -> Self {
        self.budget = budget.clone();
        self
    }

    /// Makes [`included`](Self::included) and [`equivalent`](Self::equivalent) report a certificate.
    pub fn certify(mut self, certifies: bool) -> Self {
        self.settings.certifies = certifies;
        self
    }

    /// Switches a technique off.
    pub fn without(mut self, technique: Technique) -> Self {
        self.settings = self.settings.without(technique);
        self
    }

    /// Switches off every technique that needs a simulation.
    pub fn without_reduction(self) -> Self {
        use Technique::*;
        let simulations = [
            Quotients,
            UpToSimulation,
            FairSimulation,
            SimulationByMarks,
            SourcesApart,
            Factors,
            Abstractions,
            ReducedPieces,
        ];
        simulations.into_iter().fold(self, Self::without)
    }
}
