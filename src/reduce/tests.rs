//! Quotients, the game and factors keep the language.

use super::factors::factors;
use crate::seeded::*;

#[test]
fn quotients_and_up_to_simulation_agree_with_reference() {
    let reduced = paced(IMPROVE_FIRST).engine(Engine::Forq);
    agrees_with_reference(3000, &[reduced.clone(), reduced.without(Technique::UpToSimulation)]);
}

#[test]
fn fair_simulation_agrees_with_reference() {
    let played = paced(IMPROVE_FIRST).without(Technique::Deterministic);
    agrees_with_reference(4000, &[played.clone(), played.without(Technique::Quotients)]);
}

#[test]
fn factors_have_the_same_words_between_them() {
    let (budget, mut factored) = (Budget::new(), 0);
    for seed in 0..PAIRS {
        let rng = &mut Rng::with_seed(seed);
        let automaton: Automaton = monitors(rng).parse().unwrap();
        let Some(factors) = finish(factors(automaton.states(), &mut Meter::new(&budget))).unwrap() else {
            continue;
        };
        let factors: Vec<Automaton> = factors.into_iter().map(public).collect();
        for _ in 0..16 {
            let word: Word = random_word(rng, 5).parse().unwrap();
            let each_accepts = factors.iter().all(|factor| factor.accepts(&word).unwrap());
            assert_eq!(each_accepts, automaton.accepts(&word).unwrap(), "seed {seed}, {word}");
        }
        let (left, _) = random_pair(rng, Shape::Buchi);
        for engine in [Engine::Auto, Engine::Forq] {
            let report = paced(IMPROVE_FIRST).engine(engine).included(&left, &automaton).unwrap();
            assert_eq!(report.verdict.holds(), is_included(&left, &automaton), "seed {seed}");
        }
        factored += 1;
    }
    assert!(factored > PAIRS / 4, "{factored}");
}

#[test]
fn reduction_keeps_the_language_and_does_shrink() {
    let (mut before, mut after) = (0, 0);
    for seed in 0..PAIRS {
        let (_, automaton) = random_pair(
            &mut Rng::with_seed(seed),
            [Shape::Buchi, Shape::Weak, Shape::Letters][seed as usize % 3],
        );
        let reduced = Checker::new().reduce(&automaton).unwrap();
        assert!(is_included(&automaton, &reduced) && is_included(&reduced, &automaton), "seed {seed}");
        before += Checker::new().to_buchi(&automaton).unwrap().state_count();
        after += reduced.state_count();
    }
    assert!(after < before, "{before} states became {after}");
}
