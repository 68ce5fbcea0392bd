//! Checks each technique of the FORQ search on random pairs, against the reference engine and the certificate verifier.

use crate::seeded::*;

#[test]
fn plain_search_agrees_with_reference() {
    let plain = paced(Pace::default()).engine(Engine::Forq);
    agrees_with_reference(0, &[paced(Pace::default()), plain.clone(), plain.without(Technique::Safety)]);
}

#[test]
fn classes_on_demand_agree_with_reference() {
    let paces = [Pace::default(), IMPROVE_FIRST];
    agrees_with_reference(1000, &paces.map(|pace| paced(pace).without(Technique::GlobalClasses)));
}

#[test]
fn eager_sources_agree_with_reference() {
    let eager = paced(IMPROVE_FIRST).without(Technique::LazySources);
    agrees_with_reference(2000, &[eager.clone().without_reduction(), eager]);
}

#[test]
fn settled_states_agree_with_reference() {
    let [plain, improved] =
        [Pace::default(), IMPROVE_FIRST].map(|pace| paced(Pace { settles_from: 0, ..pace }));
    let plain = plain.engine(Engine::Forq);
    agrees_with_reference(
        7000,
        &[plain.clone(), improved.clone().engine(Engine::Forq), improved.without(Technique::Quotients)],
    );
    assert!(runs_with(|event| matches!(event, Event::Settled { .. }), &plain, 200) > 10);
}

#[test]
fn sources_apart_agree_with_reference() {
    let [plain, improved] =
        [Pace::default(), IMPROVE_FIRST].map(|pace| paced(Pace { apart_from_periods: 0, ..pace }));
    let eager = plain.clone().engine(Engine::Forq).without(Technique::LazySources);
    agrees_with_reference(
        8000,
        &[plain.engine(Engine::Forq), eager.clone(), improved.without(Technique::LazySources)],
    );
    assert!(runs_with(|event| matches!(event, Event::ProvedApart { .. }), &eager, 400) > 5);
}

#[test]
fn hundreds_of_classes_agree_with_their_certificates() {
    let mut wide = 0;
    for seed in 0..150 {
        let (left, right) = scaled_texts(&mut Rng::with_seed(seed), Shape::Wide, 2);
        let (left, right) = (left.parse().unwrap(), right.parse().unwrap());
        let expected = certified(&Checker::new(), &left, &right).0;
        for checker in [paced(IMPROVE_FIRST).engine(Engine::Forq), paced(STARVED)] {
            let report = checker.included(&left, &right).unwrap();
            assert_eq!(
                (report.verdict.holds(), certified(&checker, &left, &right).0),
                (expected, expected),
                "seed {seed}"
            );
            wide += usize::from(report.stats.classes > Some(192));
        }
    }
    assert!(wide > 50, "{wide}");
}

#[test]
fn merged_stems_of_a_safety_automaton_agree_with_reference() {
    for seed in 0..PAIRS / 2 {
        let (left, right) = random_texts(&mut Rng::with_seed(seed), Shape::Buchi);
        let (left, right) = (left.parse().unwrap(), right.replace("1 Inf(0)", "1 t").parse().unwrap());
        let expected = is_included(&left, &right);
        for checker in [paced(Pace::default()).engine(Engine::Forq), paced(IMPROVE_FIRST)] {
            assert_eq!(certified(&checker, &left, &right).0, expected, "seed {seed}");
        }
    }
}
