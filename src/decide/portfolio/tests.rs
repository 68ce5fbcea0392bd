//! The race gives the same verdict however its jobs are interrupted.

use crate::seeded::*;

#[test]
#[ignore = "takes the reference engine long"]
fn larger_pairs_agree_with_reference() {
    let mut compared = 0;
    for seed in 0..PAIRS {
        let (left, right) = random_pair(
            &mut Rng::with_seed(seed),
            [Shape::Generalized, Shape::AnyAcceptance][seed as usize % 2],
        );
        if buchi_states(&right) == REFERENCE_STATES + 1 {
            assert_eq!(left.included_in(&right).unwrap().holds(), by_reference(&left, &right), "seed {seed}");
            compared += 1;
        }
    }
    assert!(compared > 10, "{compared}");
}

#[test]
fn interrupted_steps_agree_with_reference_on_any_number_of_threads() {
    let starved = paced(STARVED);
    let alone = starved.clone().engine(Engine::Forq).without_reduction();
    agrees_with_reference(6000, &[starved.clone(), starved.threads(2), alone.clone(), alone.threads(3)]);
}

#[test]
fn one_thread_always_gives_the_same_counterexample() {
    for seed in 0..100 {
        let (left, right) = random_pair(&mut Rng::with_seed(seed), Shape::Generalized);
        let verdict = || paced(STARVED).included(&left, &right).unwrap().verdict;
        assert_eq!(verdict(), verdict());
    }
}

#[test]
fn certificate_takes_a_second_phase_only_after_a_yes() {
    let formula = |text| Automaton::from_ltl(text).unwrap();
    let events = |left, right| {
        paced(Pace::default()).certify(true).included(&formula(left), &formula(right)).unwrap().stats.events
    };
    assert_eq!(events("1", "G a"), [Event::ProductRefuted]);
    assert!(matches!(
        events("1", "G a | F !a")[..],
        [Event::ProductProved, Event::Normalized { .. }, .., Event::SearchProved | Event::StemsProved]
    ));
}
