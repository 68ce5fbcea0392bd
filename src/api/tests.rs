//! A prepared right side answers as a fresh one.

use crate::decide::union::union;
use crate::seeded::*;

#[test]
fn kept_complement_of_a_union_answers_as_a_fresh_one() {
    for seed in 0..PAIRS / 6 {
        let rng = &mut Rng::with_seed(seed);
        let shape =
            [Shape::AnyAcceptance, Shape::Generalized, Shape::Letters, Shape::Alternating][seed as usize % 4];
        let parts = vec![random_pair(rng, shape).1, random_pair(rng, shape).1];
        let checker = paced(if seed % 3 == 0 { STARVED } else { Pace::default() });
        let (prepared, plain) = (
            checker.prepare(parts.clone()).unwrap(),
            parts.iter().map(|part| checker.to_buchi(part).unwrap().0),
        );
        let union = public(union(&plain.collect::<Vec<_>>(), &mut Meter::new(&Budget::new())).unwrap());
        for left in (0..8).map(|_| random_pair(rng, shape).0).chain(parts) {
            assert_eq!(
                checker.included_in_prepared(&left, &prepared).unwrap().verdict.holds(),
                is_included(&left, &union),
                "seed {seed}"
            );
        }
    }
}
