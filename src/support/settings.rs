//! The settings under which a question is answered: the engine, the threads, and the techniques in use.
//!
//! The one struct `Settings` is passed to every module that has an option. No setting changes a verdict.

use super::meter::TURN;

/// The algorithm that decides an inclusion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Engine {
    /// Whatever answers first: the search, a simulation from left to right, or a product.
    #[default]
    Auto,
    /// Always the tuned FORQ search, on reduced automata.
    Forq,
    /// The published algorithm with no tuning, as a slow second opinion. It takes up to 12 propositions.
    Reference,
    /// The lazy product with a complement of the right side. A certificate may still come from the FORQ search.
    Product,
}

/// A technique that can be switched off to measure its worth. None of them changes a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Technique {
    /// In the FORQ search, quotients and pruning by simulation, on both sides.
    Quotients,
    /// Comparing targets and contexts up to the right side's simulation.
    UpToSimulation,
    /// Fair simulation from left to right, as a proof and inside the search.
    FairSimulation,
    /// Contexts with rows only for the sources that turn out to be needed.
    LazySources,
    /// Has no effect.
    #[doc(hidden)]
    #[cfg_attr(feature = "cli", value(hide = true))]
    MaximalStems,
    /// Has no effect.
    #[doc(hidden)]
    #[cfg_attr(feature = "cli", value(hide = true))]
    Probes,
    /// Stopping after the stems if the right side is a safety automaton.
    Safety,
    /// Has no effect.
    #[doc(hidden)]
    #[cfg_attr(feature = "cli", value(hide = true))]
    Breakpoint,
    /// In the product, judging a single run of the right side by its own condition.
    Deterministic,
    /// Computing the minterm classes once, when they are few.
    GlobalClasses,
    /// One search for all anchors, before each gets its own.
    Settling,
    /// Searching the periods for each source alone, where those for all together are many.
    SourcesApart,
    /// Has no effect.
    #[doc(hidden)]
    #[cfg_attr(feature = "cli", value(hide = true))]
    Bisimilarity,
    /// Simulation from left to right under any acceptance, mark by mark.
    SimulationByMarks,
    /// Splitting a deterministic right side into one factor for each conjunct of its condition.
    Factors,
    /// Hiding from the left side the propositions that a factor or a requirement of the right side never reads.
    Projection,
    /// Asking first about small quotients of a large left side.
    Abstractions,
    /// Looking for a short counterexample between alternating sides with a SAT solver.
    ShortLassos,
    /// Rewriting a formula into one that leaves fewer choices, with its parts about one step as guards.
    Rewriting,
    /// Judging disjunctions of `GF` and `FG` by the acceptance condition, with no choice between them.
    FairnessClauses,
    /// Finding all moves of a formula or an alternating automaton at once from a BDD, before a SAT solver is asked.
    BddMoves,
    /// In the product, leaving out the states of the left side that accept no word.
    Trimming,
    /// Certifying an inclusion with a formula case by case, each with only the conjuncts that it needs.
    Cases,
    /// Barring the moves to all sets of obligations that have no move for the same reason as one that was met.
    Learning,
    /// Has no effect.
    #[doc(hidden)]
    #[cfg_attr(feature = "cli", value(hide = true))]
    Scoping,
    /// Has no effect.
    #[doc(hidden)]
    #[cfg_attr(feature = "cli", value(hide = true))]
    LazySplits,
    /// Multiplying the leaves of an expression in an order of their sizes and variables, not as they are written.
    ProductOrder,
    /// Hiding a variable of an expression as soon as all leaves that read it are multiplied.
    EarlyHiding,
    /// Reducing each leaf of an expression, and each product of leaves.
    ReducedPieces,
    /// Leaving out a conjunct, and not splitting a disjunction, until it rejects a counterexample.
    Omission,
    /// Has no effect.
    #[doc(hidden)]
    #[cfg_attr(feature = "cli", value(hide = true))]
    Guide,
    /// Proving an inclusion when the search for short lassos finds not even their first steps.
    Prefixes,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) engine: Engine,
    pub(crate) certifies: bool,
    /// The number of threads, or 0 for as many as there are cores.
    pub(crate) threads: usize,
    /// One bit for each [`Technique`].
    switched_off: u64,
    pub(crate) pace: Pace,
}

/// The thresholds that decide when a costly step is worth taking. Tests lower them, so that small inputs reach each
/// step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    /// The fuel of a turn.
    pub(crate) turn: usize,
    /// The *head start* on the smallest inputs: the turns for which the first search runs alone, before other attempts
    /// start. Larger inputs get more.
    pub(crate) head_start: usize,
    /// The turns that each search waits before it starts. Tests raise it, so that the attempts which help a search
    /// always finish first.
    pub(crate) search_delay: usize,
    /// From this many accepting states of A for each mark of B, it is worth trying to prove them all by one search,
    /// before each gets its own search for periods. See `forq/settled.rs`.
    pub(crate) settles_from: usize,
    /// Once an anchor has this many periods for each state of A that they can visit, the search tries a proof that
    /// treats each state of B separately. See `forq/apart.rs`.
    pub(crate) apart_from_periods: usize,
    /// Up to this many edges, a product of leaves costs less to build than to avoid.
    pub(crate) small_product: usize,
    /// Up to this many conjuncts, it costs less to use them all from the start than to add them by abstraction
    /// refinement.
    pub(crate) few_conjuncts: usize,
}

impl Default for Pace {
    fn default() -> Self {
        Self {
            turn: TURN,
            head_start: 8,
            search_delay: 0,
            settles_from: 16,
            apart_from_periods: 4,
            small_product: 1 << 16,
            few_conjuncts: 6,
        }
    }
}

impl Settings {
    pub(crate) fn uses(&self, technique: Technique) -> bool {
        let is_allowed = technique != Technique::FairSimulation || self.engine != Engine::Forq;
        is_allowed && self.switched_off & 1 << technique as u32 == 0
    }

    pub(crate) fn without(self, technique: Technique) -> Self {
        Self { switched_off: self.switched_off | 1 << technique as u32, ..self }
    }

    pub(crate) fn without_certificate(self) -> Self {
        Self { certifies: false, ..self }
    }

    pub(crate) fn thread_count(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        }
    }
}
