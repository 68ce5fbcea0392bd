//! An abstraction has all words of its automaton.

use super::lookahead::Abstractions;
use super::projection::projected;
use crate::seeded::*;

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
