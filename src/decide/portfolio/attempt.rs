//! The ways to go about an inclusion.

/// One that does not suit the question, or whose [`Technique`](crate::Technique) is off, does not start or soon gives up.
/// The function that makes its job says when.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Attempt {
    /// Decides by the paper's algorithm, with no tuning.
    Reference,

    /// Decides by the lazy product of A with a complement of B.
    Product,
    /// Computes the direct simulation on an explicit B, and starts `Product` over with it.
    RightSimulation,
    /// Proves the inclusion if B can copy each run of A, mark by mark. Neither may be a formula.
    SimulationByMarks,
    /// Refutes the inclusion if a SAT solver finds a short lasso, and proves it if not even the first steps of one exist.
    Unrolling,
    /// Decides against a formula with only those conjuncts of its negation that turn out to be needed.
    Conjuncts,
    /// Proves the inclusion if B includes a small abstraction of an explicit A.
    Abstractions,
    /// If B is deterministic, its condition is a conjunction, and the factors are much smaller than B,
    /// cancels all other attempts, and decides factor by factor.
    Factors,

    /// Unfolds both sides into Büchi automata, and starts `Search` and `Reduce`. Only it and they start the next three.
    Normalize,
    /// Decides by the FORQ search.
    Search,
    /// Quotients both sides, and starts `Search` and `Game` over on a better pair.
    Reduce,
    /// Plays the fair simulation game. That proves the inclusion, or starts `Search` over with the pairs that B wins.
    Game,

    /// Lays out the certificate of an inclusion that holds, from the product of the normal forms.
    ProductProof,
    /// Lays out the certificate of an inclusion with a formula, case by case, each in a race of its own.
    Cases,
}

impl Attempt {
    /// For people.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Reference => "the reference engine",
            Self::Product => "the lazy product",
            Self::RightSimulation => "the right side's own simulation",
            Self::SimulationByMarks => "a simulation mark by mark",
            Self::Unrolling => "unrolling",
            Self::Conjuncts => "a few conjuncts at a time",
            Self::Abstractions => "abstractions of the left side",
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
