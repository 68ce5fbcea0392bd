//! The tables that say, for each shape of question, which attempts run, when each starts, and what share of the turns
//! it gets. A is the left side, B is the right side, and a *system* is an A that is not alternating.

use super::attempt::Attempt::{self, *};
use super::shape::Shape;
use crate::support::settings::Engine;

/// An attempt, the delay before it starts, and its weight.
///
/// The unit of delay is the *head start*: the number of turns in which most pairs of the question's size are decided.
/// Attempts that have started get turns in proportion to their weights.
pub(super) type Row = (Attempt, f64, Weight);

pub(super) type Weight = usize;
/// The weight of an attempt that usually wins, or that takes at most a few passes over the input and can save the other
/// attempts their work.
pub(super) const FAVOURED: Weight = 64;
pub(super) const FULL: Weight = 8;
const HALF: Weight = 4;
const QUARTER: Weight = 2;

/// The attempts that decide a question.
pub(super) fn to_decide(shape: Shape, engine: Engine) -> Vec<Row> {
    let product_first = if matches!(shape, Shape::LargeRight | Shape::LargeBuchi | Shape::Buchi) {
        Shape::NeedsUnfolding
    } else {
        shape
    };
    match engine {
        Engine::Auto => table(shape).to_vec(),
        Engine::Product => table(product_first).iter().copied().filter(|row| row.0 != Normalize).collect(),
        Engine::Forq => vec![(Normalize, 0.0, FULL), (Factors, 0.125, FAVOURED)],
        Engine::Reference => vec![(Reference, 0.0, FULL)],
    }
}

#[rustfmt::skip]
fn table(shape: Shape) -> &'static [Row] {
    match shape {
        // The product builds the tableau of the formula's negation, and only as far as the left side leads. The FORQ search
        // needs the formula's whole automaton, which is mostly far larger.
        Shape::AlternatingAgainstFormula => &[
            (Product,           0.0,   FULL),
            (Unrolling,         0.5,   FULL),
        ],
        Shape::LargeSystemAgainstFormula => &[
            (Product,           0.0,   FULL),
            (Abstractions,      0.0,   FULL),
            (Conjuncts,         2.0,   QUARTER),
        ],
        // Yet the automaton of a formula can be small where that of its negation is exponential, so the search joins late.
        Shape::AgainstFormula => &[
            (Product,           0.0,   FULL),
            (Conjuncts,         2.0,   QUARTER),
            (Normalize,        64.0,   QUARTER),
        ],
        Shape::Alternating => &[
            (Product,           0.0,   FULL),
            (Unrolling,         0.5,   FULL),
            (SimulationByMarks, 0.5,   HALF),
            (Normalize,         1.0,   FULL),
        ],
        // The FORQ search needs about as long as its delay just to copy and normalise the system.
        Shape::LargeSystem => &[
            (Product,           0.0,   FULL),
            (Abstractions,      0.0,   FULL),
            (RightSimulation,   0.0,   FULL),
            (Factors,           0.125, FAVOURED),
            (Normalize,        16.0,   FULL),
        ],
        Shape::NeedsUnfolding | Shape::Prepared => &[
            (Product,           0.0,   FULL),
            (Factors,           0.125, FAVOURED),
            (Determinism,       0.5,   FAVOURED),
            (RightSimulation,   0.5,   FULL),
            (SimulationByMarks, 0.5,   HALF),
            (Normalize,         1.0,   FULL),
        ],
        // The FORQ search's contexts track B's runs from each starting state through all SCCs, and a large B has too
        // many contexts. The product tracks just one set of B's states, and tells runs apart only in the SCCs that can
        // accept.
        Shape::LargeRight => &[
            (Normalize,         0.0,   FULL),
            (Factors,           0.125, FAVOURED),
            (Product,           1.0,   FAVOURED),
            (RightSimulation,   2.5,   QUARTER),
        ],
        // `SimulationByMarks` is left out: if both sides are generalised Büchi already, `Game` is stronger.
        Shape::LargeBuchi => &[
            (Normalize,         0.0,   FULL),
            (Factors,           0.125, FAVOURED),
            (Product,           2.0,   QUARTER),
            (RightSimulation,   2.5,   QUARTER),
        ],
        Shape::Buchi => &[
            (Normalize,         0.0,   FULL),
            (Factors,           0.125, FAVOURED),
            (Product,           2.0,   FULL),
            (RightSimulation,   2.5,   FULL),
        ],
    }
}

/// The attempts that find the certificate of an inclusion that holds.
///
/// The FORQ search gives smaller certificates than the product. If translating whole formulas into Büchi automata takes
/// long, the automata are usually exponential, so `Cases` gets most turns once its delay is over.
pub(super) fn to_certify(engine: Engine) -> Vec<Row> {
    match engine {
        Engine::Auto => vec![(Normalize, 0.0, FULL), (ProductProof, 1.0, FULL), (Cases, 2.0, FAVOURED)],
        Engine::Product => vec![(ProductProof, 0.0, FULL), (Normalize, 1.0, FULL), (Cases, 2.0, FAVOURED)],
        Engine::Forq | Engine::Reference => vec![(Normalize, 0.0, FULL), (Cases, 2.0, FAVOURED)],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decide::portfolio::Preparation;
    use crate::decide::portfolio::decider::Inclusion;
    use crate::decide::portfolio::shape::shape;
    use crate::model::{Automaton, Explicit, Leaf};

    fn ring(states: usize, acceptance: &str) -> Leaf {
        let body: String =
            (0..states).map(|state| format!("State: {state} [t] {} ", (state + 1) % states)).collect();
        format!("HOA: v1 Start: 0 Acceptance: {acceptance} --BODY-- {body} --END--")
            .parse::<Automaton>()
            .unwrap()
            .leaf()
    }

    fn attempts(rows: &[Row]) -> String {
        assert!(rows.is_sorted_by_key(|&(_, delay, _)| delay) && rows[0].1 == 0.0);
        rows.iter().map(|(attempt, ..)| format!("{attempt:?}")).collect::<Vec<_>>().join(" ")
    }

    #[test]
    #[rustfmt::skip]
    fn each_pair_gets_its_attempts_in_their_order() {
        let (buchi, co_buchi, generalized) = (&ring(1, "1 Inf(0)"), &ring(1, "1 Fin(0)"), &ring(2000, "2 Inf(0)&Inf(1)"));
        let (large, system) = (&ring(2000, "1 Inf(0)"), &ring(40_000, "0 t"));
        let (formula, nothing) = (&Automaton::from_ltl("GF a").unwrap().leaf(), &Explicit::nothing().into());
        let product_first = "Product Factors Determinism RightSimulation SimulationByMarks Normalize";
        let search_first = "Normalize Factors Product RightSimulation";
        for (left, right, expected_shape, expected) in [
            (formula,     formula,  Shape::AlternatingAgainstFormula, "Product Unrolling"),
            (system,      formula,  Shape::LargeSystemAgainstFormula, "Product Abstractions Conjuncts"),
            (buchi,       formula,  Shape::AgainstFormula,            "Product Conjuncts Normalize"),
            (formula,     nothing,  Shape::Alternating,               "Product Unrolling SimulationByMarks Normalize"),
            (system,      co_buchi, Shape::LargeSystem,               "Product Abstractions RightSimulation Factors Normalize"),
            (formula,     buchi,    Shape::NeedsUnfolding,            product_first),
            (large,       co_buchi, Shape::NeedsUnfolding,            product_first),
            (buchi,       large,    Shape::LargeRight,                search_first),
            (system,      large,    Shape::LargeBuchi,                search_first),
            (generalized, buchi,    Shape::Buchi,                     search_first),
            (buchi,       buchi,    Shape::Buchi,                     search_first),
        ] {
            assert_eq!(shape(Inclusion { left, right, prepared: None }), expected_shape);
            assert_eq!(attempts(&to_decide(expected_shape, Engine::Auto)), expected);
        }
        let prepared = Some(&Preparation::new(None, None));
        assert_eq!(shape(Inclusion { left: buchi, right: buchi, prepared }), Shape::Prepared);
        assert_eq!(attempts(&to_decide(Shape::Prepared, Engine::Auto)), product_first);
    }

    #[test]
    fn chosen_engine_leaves_the_other_out_except_for_a_certificate() {
        let product = "Product Factors Determinism RightSimulation SimulationByMarks";
        assert_eq!(attempts(&to_decide(Shape::Buchi, Engine::Product)), product);
        assert_eq!(attempts(&to_decide(Shape::AgainstFormula, Engine::Forq)), "Normalize Factors");
        assert_eq!(attempts(&to_certify(Engine::Product)), "ProductProof Normalize Cases");
        assert_eq!(attempts(&to_certify(Engine::Forq)), "Normalize Cases");
    }
}
