//! The events that are recorded on the way to an answer, and the sentence that `--stats` prints for each.

use std::fmt;

use super::refinement;
use crate::product::Means;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    CompositionUsed(refinement::Means),
    /// An expression was decided by this many inclusions. `states` counts the states of the two sides of the last
    /// inclusion, and the events that follow are about that inclusion.
    Composed {
        inclusions: usize,
        states: [usize; 2],
    },
    Normalized {
        states: [usize; 2],
        classes: Option<usize>,
    },
    /// The input of the FORQ search was improved: the automata are smaller, a simulation order on B is known, or B wins
    /// the fair simulation game from `wins` pairs of states.
    Improved {
        states: [usize; 2],
        has_order: bool,
        wins: usize,
    },
    Settled {
        states: usize,
    },
    ProvedApart {
        anchors: usize,
    },
    RightSimulated,
    ProductUsed(Means),
    Factored {
        factors: usize,
    },
    ProjectionIncluded,

    // Each of the remaining events says how a race was won, either for the verdict or for the certificate.
    ReferenceDecided,
    SearchRefuted,
    SearchProved,
    StemsProved,
    FairSimulationProved,
    ProductRefuted,
    ProductProved,
    ProductCertified,
    CasesCertified,
    UnrollingRefuted,
    UnrollingProved,
    SimulationByMarksProved,
    AbstractionProved,
    ConjunctsRefuted,
    ConjunctsProved,
    FactorRefuted,
    FactorsProved,
}

impl fmt::Display for Event {
    #[rustfmt::skip]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match *self {
            Self::CompositionUsed(refinement::Means::LazySplit) => "disjunctions were split as counterexamples needed it",
            Self::CompositionUsed(refinement::Means::Omission) => "conjuncts were taken into use as counterexamples needed them",
            Self::Composed { inclusions: 0, .. } => "a product of leaves is empty, which proves the inclusion",
            Self::Composed { inclusions: 1, states: [left, right] } => &format!("the expressions came down to one inclusion, of {left} and {right} states"),
            Self::Composed { inclusions, states: [left, right] } => &format!("the expressions came down to {inclusions} inclusions, the last of {left} and {right} states"),
            Self::Normalized { states: [left, right], classes } => {
                let classes = classes.map_or("on-demand".to_owned(), |count| count.to_string());
                &format!("normalised to {left} and {right} states, with {classes} minterm classes")
            }
            Self::Improved { states: [left, right], has_order, wins } => {
                let order = if has_order { ", compared up to the right side's simulation" } else { "" };
                &format!("the search outran its fuel, so simulations were computed: {left} and {right} states{order}, {wins} pairs won")
            }
            Self::Settled { states } => &format!("{states} accepting states were settled by one search for all"),
            Self::ProvedApart { anchors } => &format!("{anchors} anchors were proved with their sources apart"),
            Self::RightSimulated => "the product outran its fuel, so the right side's own simulations were computed",
            Self::ProductUsed(Means::Determinism) => "the complement followed the right side's deterministic SCCs in their own way",
            Self::ProductUsed(Means::Trees) => "the complement followed the right side's runs in Safra's trees",
            Self::ProductUsed(Means::Ranks) => "ranks made an alternating side weak",
            Self::ProductUsed(Means::ConjunctRefinement) => "conjuncts of the left side were added as counterexamples needed them",
            Self::ProductUsed(Means::Projection) => "requirements of the right side were checked against the projection of the left side on their propositions",
            Self::Factored { factors } => &format!("the right side is deterministic, and has {factors} small factors"),
            Self::ProjectionIncluded => "a factor includes the projection of the left side on its propositions",
            Self::ReferenceDecided => "the reference engine decided",
            Self::SearchRefuted => "the FORQ search found a counterexample",
            Self::SearchProved => "the FORQ search ended without a counterexample",
            Self::StemsProved => "the right side is a safety automaton, so the stems of the FORQ search prove the inclusion",
            Self::FairSimulationProved => "the right side fairly simulates the left, which proves the inclusion",
            Self::ProductRefuted => "the lazy product found a counterexample",
            Self::ProductProved => "the lazy product has no accepting cycle, which proves the inclusion",
            Self::ProductCertified => "the lazy product of the normal forms gave the certificate",
            Self::CasesCertified => "a proof by cases gave the certificate",
            Self::UnrollingRefuted => "the lazy product found a counterexample by unrolling",
            Self::UnrollingProved => "unrolling found no start for a counterexample, which proves the inclusion",
            Self::SimulationByMarksProved => "the right side simulates the left mark by mark, so no product was needed",
            Self::AbstractionProved => "the lazy product shows that an outline of the left side, which has more words, is included",
            Self::ConjunctsRefuted => "a counterexample to some conjuncts of the right side's negation satisfies them all",
            Self::ConjunctsProved => "some conjuncts of the right side's negation already exclude every word of the left",
            Self::FactorRefuted => "one factor has a counterexample",
            Self::FactorsProved => "each factor includes the left side, which proves the inclusion",
        };
        f.write_str(text)
    }
}
