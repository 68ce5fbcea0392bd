//! Seeded properties that hold every strategy, reduction and thread count against the reference engine.
//!
//! They live inside the crate because they hurry the costly steps in, which small inputs never need.

use std::collections::BTreeSet;
use std::time::Duration;

use fastrand::Rng;

use super::options::Pace;
use crate::certificate::codec::Table;
use crate::random::{Shape, random_texts, scaled_texts};
use crate::{Automaton, Budget, Certificate, Checker, Claim, Engine, Technique, Validity};

/// How many pairs each setting decides.
const PAIRS: u64 = 600;

fn random_pair(rng: &mut Rng, shape: Shape) -> (Automaton, Automaton) {
    let (left, right) = random_texts(rng, shape);
    (left.parse().unwrap(), right.parse().unwrap())
}

fn paced(pace: Pace) -> Checker {
    let mut checker = Checker::new().threads(1);
    checker.pace = pace;
    checker
}

/// The verdict of a run whose certificate has been verified.
fn certified(checker: &Checker, left: &Automaton, right: &Automaton) -> (bool, Certificate) {
    let report = checker.clone().certify(true).included(left, right).unwrap();
    let (holds, certificate, mut bytes) = (report.verdict.holds(), report.certificate.unwrap(), Vec::new());
    certificate.write_to(&mut bytes).unwrap();
    let claim = if holds { Claim::Included } else { Claim::NotIncluded };
    let validity = checker.verify(left, right, &bytes[..]).unwrap();
    assert_eq!(
        validity,
        Validity::Valid(claim),
        "{checker:?}\n{}{}",
        left.to_hoa().unwrap(),
        right.to_hoa().unwrap()
    );
    (holds, certificate)
}

/// The reference engine's verdict. On the few pairs that take it long, a verified certificate stands in.
fn is_included(left: &Automaton, right: &Automaton) -> bool {
    let budget = Budget::new().timeout(Duration::from_millis(100));
    match Checker::new().engine(Engine::Reference).budget(&budget).included(left, right) {
        Err(error) if error.is_budget() => certified(&Checker::new(), left, right).0,
        report => report.unwrap().verdict.holds(),
    }
}

/// Every checker gives the right verdict, with and without a certificate, and the certificate verifies.
/// Every other pair is too large for the reference engine, and has only its certificates to go by.
fn agrees_with_reference(first_seed: u64, checkers: &[Checker]) {
    let mut included = 0;
    for seed in first_seed..first_seed + PAIRS {
        let shape = [Shape::Buchi, Shape::Generalized, Shape::Weak, Shape::Letters, Shape::AnyAcceptance]
            [seed as usize % 5];
        let is_large = seed % 2 == 1;
        let (left, right) = scaled_texts(&mut Rng::with_seed(seed), shape, if is_large { 2 } else { 1 });
        let (left, right) = (left.parse().unwrap(), right.parse().unwrap());
        let expected =
            if is_large { certified(&Checker::new(), &left, &right).0 } else { is_included(&left, &right) };
        included += u64::from(expected);
        for checker in checkers {
            let verdict = checker.included(&left, &right).map(|report| report.verdict.holds());
            assert_eq!(verdict.map_err(|error| error.to_string()), Ok(expected), "seed {seed}, {checker:?}");
            assert_eq!(certified(checker, &left, &right).0, expected, "seed {seed}, {checker:?}");
        }
    }
    assert!(
        (PAIRS / 5..PAIRS * 4 / 5).contains(&included),
        "the pairs are one-sided: {included} are included"
    );
}

#[test]
fn plain_search_agrees_with_reference() {
    let plain = paced(Pace::Normal).engine(Engine::Forq);
    agrees_with_reference(0, &[paced(Pace::Normal), plain.clone(), plain.without(Technique::Safety)]);
}

#[test]
fn classes_on_demand_agree_with_reference() {
    let paces = [Pace::Normal, Pace::ImproveFirst, Pace::BoundsFirst];
    agrees_with_reference(
        1000,
        &paces.map(|pace| paced(pace).without(Technique::GlobalClasses).without(Technique::Breakpoint)),
    );
}

#[test]
fn maximal_stems_and_picky_test_agree_with_reference() {
    let bounded = paced(Pace::BoundsFirst).without(Technique::Breakpoint);
    let paper = bounded.clone().without(Technique::LazySources);
    agrees_with_reference(
        2000,
        &[bounded.clone().without_reduction(), paper.clone().without_reduction(), bounded, paper],
    );
}

#[test]
fn quotients_and_up_to_simulation_agree_with_reference() {
    let reduced = paced(Pace::ImproveFirst).engine(Engine::Forq);
    agrees_with_reference(3000, &[reduced.clone(), reduced.without(Technique::UpToSimulation)]);
}

#[test]
fn fair_simulation_agrees_with_reference() {
    let played = paced(Pace::ImproveFirst).without(Technique::Breakpoint).without(Technique::Deterministic);
    agrees_with_reference(4000, &[played.clone(), played.without(Technique::Quotients)]);
}

#[test]
fn breakpoint_product_agrees_with_reference() {
    agrees_with_reference(5000, &[paced(Pace::ImproveFirst).without_reduction(), paced(Pace::ImproveFirst)]);
}

#[test]
fn interrupted_steps_agree_with_reference_on_any_number_of_threads() {
    let starved = paced(Pace::Starved);
    let alone = starved.clone().engine(Engine::Forq).without_reduction();
    agrees_with_reference(6000, &[starved.clone(), starved.threads(2), alone.clone(), alone.threads(3)]);
}

#[test]
fn hundreds_of_classes_agree_with_their_certificates() {
    let mut wide = 0;
    for seed in 0..150 {
        let (left, right) = scaled_texts(&mut Rng::with_seed(seed), Shape::Wide, 2);
        let (left, right) = (left.parse().unwrap(), right.parse().unwrap());
        let expected = certified(&Checker::new(), &left, &right).0;
        for checker in
            [Pace::ImproveFirst, Pace::BoundsFirst].map(|pace| paced(pace).without(Technique::Breakpoint))
        {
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
fn deterministic_product_agrees_with_reference() {
    let mut by_product = 0;
    for seed in 0..PAIRS {
        let (left, right) = random_pair(&mut Rng::with_seed(seed), Shape::Deterministic);
        for checker in [Checker::new(), Checker::new().without(Technique::GlobalClasses)] {
            let report = checker.included(&left, &right).unwrap();
            assert_eq!(report.verdict.holds(), is_included(&left, &right), "seed {seed}");
            by_product += u64::from(report.stats.steps[0].contains("deterministic"));
        }
    }
    assert!(by_product > PAIRS / 2);
}

#[test]
fn one_thread_always_gives_the_same_counterexample() {
    for seed in 0..100 {
        let (left, right) = random_pair(&mut Rng::with_seed(seed), Shape::Generalized);
        let verdict = || paced(Pace::Starved).included(&left, &right).unwrap().verdict;
        assert_eq!(verdict(), verdict());
    }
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

/// Changes, drops or repeats a number or a list.
fn mutate(table: &mut Table, rng: &mut Rng) {
    let mut lists: Vec<Vec<u32>> = table.iter().map(<[u32]>::to_vec).collect();
    let place = rng.usize(..lists.len().max(1));
    match (rng.u8(..6), lists.get_mut(place)) {
        (_, None) => lists.push((0..rng.usize(..4)).map(|_| rng.u32(..3)).collect()),
        (0, _) => drop(lists.remove(place)),
        (1, Some(list)) => list.insert(rng.usize(..=list.len()), rng.u32(..5)),
        (_, Some(list)) if list.is_empty() => lists.push(Vec::new()),
        (2, Some(list)) => drop(list.remove(rng.usize(..list.len()))),
        (_, Some(list)) => *rng.choice(list.iter_mut()).unwrap() = rng.u32(..6),
    }
    *table = Table::default();
    lists.iter().for_each(|list| _ = table.push(list));
}

#[test]
fn no_certificate_proves_an_inclusion_that_is_false() {
    let mut refusals = BTreeSet::new();
    for seed in 0..PAIRS {
        let rng = &mut Rng::with_seed(seed);
        let (left, right) =
            random_pair(rng, [Shape::Buchi, Shape::Generalized, Shape::Letters][seed as usize % 3]);
        let (false, Certificate { digests, .. }) = certified(&Checker::new(), &left, &right) else {
            continue;
        };
        let checkers =
            [Checker::new(), paced(Pace::ImproveFirst), paced(Pace::ImproveFirst).engine(Engine::Forq)];
        let near = [(&left, &left), (&right, &right), (&right, &left)];
        for (checker, (a, b)) in checkers.iter().flat_map(|checker| near.map(|pair| (checker, pair))) {
            let (true, borrowed) = certified(checker, a, b) else { continue };
            for mutations in [0, 1, 1, 1, 2, 2, 3, 5] {
                let (mut forged, mut bytes) =
                    (Certificate { digests: digests.clone(), ..borrowed.clone() }, Vec::new());
                (0..mutations).for_each(|_| mutate(rng.choice(&mut forged.tables).unwrap(), rng));
                forged.write_to(&mut bytes).unwrap();
                for bytes in [&bytes[..], &bytes[..rng.usize(..bytes.len())]] {
                    match checker.verify(&left, &right, bytes) {
                        Ok(Validity::Invalid(reason)) => {
                            _ = refusals.insert(reason.split(':').next().unwrap().to_owned())
                        }
                        outcome => assert!(outcome.is_err(), "seed {seed}"),
                    }
                }
            }
        }
    }
    assert!(refusals.len() >= 5, "the forgeries do not get far: {refusals:?}");
}
