//! Checks on random automata that quotients, the fair simulation game and factors change no verdict, and that
//! abstractions and projections have all words of their automaton.

use super::abstraction::Abstractions;
use super::factors::factors;
use super::projection::projected;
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

#[test]
fn projection_has_all_words_and_changes_no_verdict() {
    let (budget, mut projections, mut used) = (Budget::new(), 0, 0);
    for seed in 0..PAIRS / 4 {
        let rng = &mut Rng::with_seed(seed);
        let left: Automaton = scaled_texts(rng, Shape::Wide, 2).1.parse().unwrap();
        let (_, right) = random_pair(rng, Shape::Buchi);
        let Some(projection) =
            finish(projected(left.states(), right.states(), &mut Meter::new(&budget))).unwrap()
        else {
            continue;
        };
        let projection = public(projection);
        let monitors: Automaton = monitors(rng).parse().unwrap();
        // The reference engine would list all 512 letters.
        let is_included = |left, right| certified(&Checker::new(), left, right).0;
        assert!(is_included(&left, &projection), "seed {seed}");
        assert_eq!(is_included(&projection, &right), is_included(&left, &right), "seed {seed}");
        let by_factors = paced(IMPROVE_FIRST).included(&left, &monitors).unwrap();
        assert_eq!(by_factors.verdict.holds(), is_included(&left, &monitors), "seed {seed}");
        projections += 1;
        used += usize::from(by_factors.stats.events.contains(&Event::ProjectionIncluded));
    }
    assert!(projections > PAIRS / 16 && used > 0, "{projections}, {used}");
}

#[test]
fn abstractions_have_all_words_of_their_automaton() {
    let (budget, mut smaller) = (Budget::new(), 0);
    for seed in 0..PAIRS {
        let shape = [Shape::Buchi, Shape::AnyAcceptance][seed as usize % 2];
        let automaton: Automaton = scaled_texts(&mut Rng::with_seed(seed), shape, 2).0.parse().unwrap();
        let mut abstractions = Abstractions::new(automaton.states(), usize::MAX);
        while let Some(abstraction) = finish(abstractions.next(&mut Meter::new(&budget))).unwrap() {
            let abstraction = public(abstraction);
            assert!(automaton.included_in(&abstraction).unwrap().holds(), "seed {seed}");
            smaller += u64::from(abstraction.state_count() < automaton.state_count());
        }
    }
    assert!(smaller > PAIRS / 20, "{smaller}");
}
