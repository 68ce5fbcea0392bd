//! The list of attempts: the algorithms that can decide whether B includes A, or help another algorithm to decide it.

/// An attempt that does not suit the question, or whose [`Technique`](crate::Technique) is off, does not start or soon
/// gives up. The exact conditions are in the method of `Decider` that makes its job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Attempt {
    /// Decides by the FORQ algorithm as published (Doveri, Ganty and Mazzocchi, CAV 2022), with no tuning.
    Reference,

    /// Decides by the lazy product of A with a complement of B.
    Product,
    /// Computes the direct simulation on a nondeterministic B, and starts `Product` over with it.
    RightSimulation,
    /// Proves the inclusion if B can copy each run of A, mark by mark. Neither may be a formula.
    SimulationByMarks,
    /// Bounded model checking. Refutes the inclusion if a SAT solver finds a counterexample of bounded length, and
    /// proves it if not even the first steps of a counterexample exist. Its techniques are `ShortLassos` and `Prefixes`.
    Unrolling,
    /// Decides against a formula with only those conjuncts of its negation that turn out to be needed. Its technique is
    /// `Omission`.
    Conjuncts,
    /// Proves the inclusion if B includes a small abstraction of a nondeterministic A.
    Abstractions,
    /// If B is deterministic, cancels the attempts that the product then beats.
    Determinism,
    /// Applies if B is deterministic and its acceptance condition is a conjunction. A *factor* is B under one conjunct,
    /// quotiented by bisimulation. If the factors are much smaller than B, this cancels all other attempts, and checks
    /// A against each factor.
    Factors,

    /// Converts both sides into (generalised) Büchi automata, and starts `Search` and `Reduce`. The next three attempts
    /// are in no plan: they are started only by this attempt or by each other.
    Normalize,
    /// Decides by the FORQ search.
    Search,
    /// Quotients both sides by bisimulation and simulation, and restarts `Search` and `Game` on the reduced pair.
    Reduce,
    /// Solves the fair simulation game. That either proves the inclusion, or restarts `Search` with the pairs of states
    /// from which B wins, if there are any.
    Game,

    /// Builds the certificate of an inclusion that holds, from the product of the two sides as Büchi automata.
    ProductProof,
    /// Builds the certificate of an inclusion with a formula, as a proof by cases. Each case is proved by a nested
    /// race.
    Cases,
}

impl Attempt {
    /// The name of the attempt in messages to the user.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Reference => "the reference engine",
            Self::Product => "the lazy product",
            Self::RightSimulation => "the right side's own simulation",
            Self::SimulationByMarks => "a simulation mark by mark",
            Self::Unrolling => "unrolling",
            Self::Conjuncts => "a few conjuncts at a time",
            Self::Abstractions => "abstractions of the left side",
            Self::Determinism => "a test of determinism",
            Self::Factors => "factors of the right side",
            Self::Normalize => "normalising",
            Self::Search => "the FORQ search",
            Self::Reduce => "reduction",
            Self::Game => "the fair simulation game",
            Self::ProductProof => "a certificate from the product",
            Self::Cases => "a certificate by cases",
        }
    }
}
