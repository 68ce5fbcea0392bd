//! Tests the lazy product and each of its shortcuts against the reference engine and the certificate verifier.

use super::system::System;
use super::{LazyProduct, Means, Order, are_branches_simulated, is_simulated};
use crate::model::Explicit;
use crate::seeded::*;

#[test]
fn product_agrees_with_reference_with_and_without_determinism() {
    let only_trees = product_alone().without(Technique::Deterministic);
    agrees_with_reference(5000, &[product_alone(), only_trees, paced(STARVED).engine(Engine::Product)]);
    assert!(runs_with(|event| *event == Event::ProductUsed(Means::Trees), &product_alone(), 200) > 10);
}

#[test]
fn product_agrees_with_certificates_on_larger_pairs() {
    let only_trees = product_alone().without(Technique::Deterministic);
    for seed in 0..2 * PAIRS {
        let narrow = [Shape::Buchi, Shape::Generalized, Shape::AnyAcceptance][seed as usize % 3];
        let shape = if seed % 32 == 0 { Shape::Wide } else { narrow };
        let (left, right) = scaled_texts(&mut Rng::with_seed(seed), shape, 2);
        let (left, right) = (left.parse().unwrap(), right.parse().unwrap());
        let expected = certified(&Checker::new(), &left, &right).0;
        for checker in [&product_alone(), &only_trees] {
            assert_eq!(checker.included(&left, &right).unwrap().verdict.holds(), expected, "seed {seed}");
        }
    }
}

#[test]
fn deterministic_product_agrees_with_reference() {
    let mut by_product = 0;
    for seed in 0..PAIRS {
        let (left, right) = random_pair(&mut Rng::with_seed(seed), Shape::Deterministic);
        let report = product_alone().included(&left, &right).unwrap();
        assert_eq!(report.verdict.holds(), is_included(&left, &right), "seed {seed}");
        by_product += u64::from(report.stats.events.contains(&Event::ProductUsed(Means::Determinism)));
    }
    assert!(by_product > PAIRS / 8, "{by_product}");
}

#[test]
fn simulation_under_any_acceptance_proves_only_what_is_true() {
    let (budget, mut proved) = (Budget::new(), 0);
    for seed in 0..2 * PAIRS {
        let shape = [Shape::AnyAcceptance, Shape::Generalized, Shape::Deterministic][seed as usize % 3];
        let (left, right) = random_pair(&mut Rng::with_seed(seed), shape);
        let simulates = |left: &Automaton, right: &Automaton| {
            finish(is_simulated(left.states(), right.states(), &mut Meter::new(&budget))).unwrap()
        };
        if simulates(&left, &right) {
            assert!(is_included(&left, &right), "seed {seed}");
            proved += 1;
        }
    }
    assert!(proved > PAIRS / 2, "{proved}");
}

#[test]
fn alternation_agrees_with_reference() {
    for seed in 0..PAIRS {
        let (left, right) = random_pair(&mut Rng::with_seed(seed), Shape::Alternating);
        let (plain_left, plain_right) = random_pair(&mut Rng::with_seed(seed), Shape::Generalized);
        for (left, right) in [(&left, &right), (&plain_left, &right), (&left, &plain_right)] {
            assert_eq!(
                product_alone().included(left, right).unwrap().verdict.holds(),
                is_included(left, right),
                "seed {seed}"
            );
        }
    }
}

/// No other engine takes these acceptance conditions, so the results are compared with membership tests on random
/// words.
#[test]
fn alternation_under_other_conditions_agrees_with_membership() {
    let (budget, mut accepted) = (Budget::new(), 0);
    for seed in 0..PAIRS {
        let rng = &mut Rng::with_seed(seed);
        let (left, right) =
            random_pair(rng, [Shape::SelfLoop, Shape::AlternatingGeneralized][seed as usize % 2]);
        let is_included = product_alone().included(&left, &right).unwrap().verdict.holds();
        for _ in 0..8 {
            let (word, meter): (Word, _) = (random_word(rng, 5).parse().unwrap(), &mut Meter::new(&budget));
            let (alone, accepts) = (public(word.to_automaton(meter).unwrap()), right.accepts(&word).unwrap());
            assert_eq!(
                product_alone().included(&alone, &right).unwrap().verdict.holds(),
                accepts,
                "seed {seed}, {word}"
            );
            if right.is_alternating() {
                assert_eq!(
                    finish(LazyProduct::accepting_run(&right.leaf(), alone.states(), meter))
                        .unwrap()
                        .is_some(),
                    accepts,
                    "seed {seed}, {word}"
                );
            }
            assert!(accepts || !is_included || !left.accepts(&word).unwrap(), "seed {seed}, {word}");
            accepted += u64::from(accepts);
        }
    }
    assert!((PAIRS..7 * PAIRS).contains(&accepted), "{accepted}");
}

#[test]
fn product_up_to_simulation_agrees_with_reference() {
    let ordered = paced(IMPROVE_FIRST).engine(Engine::Product).without(Technique::SimulationByMarks);
    let (budget, mut with_order) = (Budget::new(), 0);
    for seed in 0..2 * PAIRS {
        let shape = [Shape::Buchi, Shape::Generalized, Shape::AnyAcceptance][seed as usize % 3];
        let (left, right) = scaled_texts(&mut Rng::with_seed(seed), shape, 2);
        let (left, right): (_, Automaton) = (left.parse().unwrap(), right.parse().unwrap());
        if finish(Order::of(right.states(), &mut Meter::new(&budget))).unwrap().is_some() {
            let expected = certified(&Checker::new(), &left, &right).0;
            assert_eq!(ordered.included(&left, &right).unwrap().verdict.holds(), expected, "seed {seed}");
            with_order += 1;
        }
    }
    assert!(with_order > PAIRS / 2, "{with_order}");
}

/// A prepared right side has its simulation from the start.
#[test]
fn trees_up_to_simulation_agree_with_certificates_on_dense_automata() {
    let budget = Budget::new().timeout_each(std::time::Duration::from_secs(30));
    let checker =
        paced(Pace::default()).engine(Engine::Product).without(Technique::SimulationByMarks).budget(&budget);
    for seed in 0..PAIRS / 2 {
        let rng = &mut Rng::with_seed(seed);
        let right: Automaton = dense(rng, 3 + seed as usize % 3, true).parse().unwrap();
        let prepared = checker.prepare(vec![right.clone()]).unwrap();
        for left in (0..4).map(|_| dense(rng, 2, false).parse().unwrap()) {
            let expected = certified(&Checker::new().engine(Engine::Forq), &left, &right).0;
            assert_eq!(
                checker.included_in_prepared(&left, &prepared).unwrap().verdict.holds(),
                expected,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn ranks_and_the_refinement_of_conjuncts_are_recorded() {
    let events =
        |left: &Automaton, right: &Automaton| product_alone().included(left, right).unwrap().stats.events;
    let formula = |text| Automaton::from_ltl(text).unwrap();
    let refined = events(&formula("G a & G(a -> b) & G c"), &formula("G b"));
    assert_eq!(refined, [Event::ProductUsed(Means::ConjunctRefinement), Event::ProductProved]);
    let often_a = "HOA: v1 Start: 0&1 AP: 1 \"a\" Acceptance: 1 Inf(0) --BODY-- \
                   State: 0 [0] 0&1 {0} [!0] 0&1 State: 1 [0] 0 {0} [!0] 1 --END--";
    assert!(events(&formula("GF a"), &often_a.parse().unwrap()).contains(&Event::ProductUsed(Means::Ranks)));
}

#[test]
fn trimming_takes_out_only_states_that_accept_no_word() {
    let (budget, mut dead) = (Budget::new(), 0);
    for seed in 0..PAIRS {
        let automaton =
            Explicit::clone(random_pair(&mut Rng::with_seed(seed), Shape::AnyAcceptance).0.states());
        let system = System::new(&automaton, Default::default());
        system.trim(&mut Meter::new(&budget));
        for state in automaton.graph.states().filter(|&state| system.is_dead(state)) {
            let mut from_there = automaton.clone();
            from_there.graph.initial = vec![state.into()];
            assert!(by_reference(&public(from_there), &nothing()), "seed {seed}");
            dead += 1;
        }
    }
    assert!(dead > PAIRS / 4, "{dead}");
}

#[test]
fn simulation_of_branches_proves_only_what_is_true() {
    let (budget, mut proved) = (Budget::new(), 0);
    let simulates = |left: &Automaton, right: &Automaton| {
        finish(are_branches_simulated(left.states(), right.states(), &mut Meter::new(&budget))).unwrap()
    };
    for seed in 0..4 * PAIRS {
        let (left, right) = random_pair(&mut Rng::with_seed(seed), Shape::Alternating);
        assert!(simulates(&left, &left), "seed {seed}");
        if simulates(&left, &right) {
            assert!(is_included(&left, &right), "seed {seed}");
            proved += 1;
        }
    }
    assert!(proved > PAIRS / 4, "{proved}");
}

/// Two states, with random edges for most letters of seven propositions, so that there are many guards.
fn with_many_guards(rng: &mut Rng) -> Automaton {
    let mut text =
        r#"HOA: v1 Start: 0 AP: 7 "u" "a" "v" "b" "w" "x > 0" "y" Acceptance: 1 Inf(0) --BODY--"#.to_owned();
    for state in 0..2 {
        text += &format!(" State: {state}");
        // An edge's target depends only on the propositions that formulas read. Whether the edge exists depends on all
        // seven.
        for read in (0..128usize).filter(|letter| letter & !0b010_1010 == 0) {
            let (is_used, target, marks) = (rng.u8(..3) == 0, rng.usize(..2), ["", "{0}"][rng.usize(..2)]);
            for hidden in (0..128).filter(|letter| is_used && letter & 0b010_1010 == 0 && rng.u8(..4) > 0) {
                let literal = |bit: usize| format!("{}{bit}", ["!", ""][(read | hidden) >> bit & 1]);
                text += &format!(" [{}] {target} {marks}", (0..7).map(literal).collect::<Vec<_>>().join("&"));
            }
        }
    }
    (text + " --END--").parse().unwrap()
}

#[test]
fn projection_for_each_requirement_agrees_with_reference() {
    let (mut projected, mut refuted) = (0, 0);
    for seed in 0..PAIRS {
        let rng = &mut Rng::with_seed(seed);
        let left = with_many_guards(rng);
        let right = format!("({}) & ({})", random_formula(rng, 2), random_formula(rng, 2));
        let right = Automaton::from_ltl(&right).unwrap();
        let report = product_alone().included(&left, &right).unwrap();
        assert_eq!(report.verdict.holds(), by_reference(&left, &right), "seed {seed}");
        projected += u64::from(report.stats.events.contains(&Event::ProductUsed(Means::Projection)));
        refuted += u64::from(!report.verdict.holds());
    }
    assert!(projected > PAIRS / 10 && refuted > PAIRS / 10, "{projected} {refuted}");
}
