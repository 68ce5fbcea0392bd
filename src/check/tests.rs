//! Seeded properties that hold every strategy, reduction and thread count against the reference engine.
//!
//! They live inside the crate because they hurry the costly steps in, which small inputs never need.

use crate::reduce::factors::factors;
use crate::reduce::outline::Outlines;
use crate::reduce::projection::projected;
use std::collections::BTreeSet;

use fastrand::Rng;

use crate::certificate::codec::Numbers;
use crate::engine::product::{Complement, Order, is_simulated};
use crate::random::{Shape, dense, monitors, random_texts, random_word, scaled_texts};
use crate::strategy::options::Pace;
use crate::support::meter::Meter;
use crate::support::step::finish;
use crate::{Automaton, Budget, Certificate, Checker, Claim, Engine, Technique, Validity, Word};

/// How many pairs each setting decides.
const PAIRS: u64 = 600;

/// The reference engine is given right sides of up to this many states, once they have one mark.
const REFERENCE_STATES: usize = 5;

/// With next to no fuel in a turn, so that every step is interrupted and resumed.
const STARVED: Pace =
    Pace { turn: 24, head_start: 0, search_delay: 0, settles_from: 2, apart_from_periods: 1 };
/// All reductions and simulations before the search.
const IMPROVE_FIRST: Pace = Pace {
    turn: 1 << 14,
    head_start: 0,
    search_delay: 1 << 30,
    settles_from: usize::MAX,
    apart_from_periods: usize::MAX,
};

fn random_pair(rng: &mut Rng, shape: Shape) -> (Automaton, Automaton) {
    let (left, right) = random_texts(rng, shape);
    (left.parse().unwrap(), right.parse().unwrap())
}

fn paced(pace: Pace) -> Checker {
    let mut checker = Checker::new().threads(1);
    checker.options.pace = pace;
    checker
}

/// On how many of the first `seeds` pairs a step of the run has the word.
fn runs_that_mention(word: &str, checker: &Checker, seeds: u64) -> usize {
    let mentions = |seed: &u64| {
        let (left, right) = random_pair(&mut Rng::with_seed(*seed), Shape::Generalized);
        checker.included(&left, &right).unwrap().stats.steps.iter().any(|step| step.contains(word))
    };
    (0..seeds).filter(mentions).count()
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

fn by_reference(left: &Automaton, right: &Automaton) -> bool {
    Checker::new().engine(Engine::Reference).included(left, right).unwrap().verdict.holds()
}

fn buchi_states(automaton: &Automaton) -> usize {
    Checker::new().to_buchi(automaton).unwrap().state_count()
}

/// The reference engine's verdict or, if the right side is too large for it, that of a verified certificate.
fn is_included(left: &Automaton, right: &Automaton) -> bool {
    match buchi_states(right) <= REFERENCE_STATES && buchi_states(left) <= 4 * REFERENCE_STATES {
        true => by_reference(left, right),
        false => certified(&Checker::new(), left, right).0,
    }
}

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
fn quotients_and_up_to_simulation_agree_with_reference() {
    let reduced = paced(IMPROVE_FIRST).engine(Engine::Forq);
    agrees_with_reference(3000, &[reduced.clone(), reduced.without(Technique::UpToSimulation)]);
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
    assert!(runs_that_mention("settled", &plain, 200) > 10);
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
    assert!(runs_that_mention("apart", &eager, 400) > 5);
}

#[test]
fn fair_simulation_agrees_with_reference() {
    let played = paced(IMPROVE_FIRST).without(Technique::Deterministic);
    agrees_with_reference(4000, &[played.clone(), played.without(Technique::Quotients)]);
}

#[test]
fn interrupted_steps_agree_with_reference_on_any_number_of_threads() {
    let starved = paced(STARVED);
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

fn product_alone() -> Checker {
    paced(Pace::default()).engine(Engine::Product).without_reduction()
}

#[test]
fn product_agrees_with_reference_under_each_tracker() {
    let only_trees = product_alone().without(Technique::Breakpoint).without(Technique::Deterministic);
    agrees_with_reference(5000, &[product_alone(), only_trees, paced(STARVED).engine(Engine::Product)]);
}

#[test]
fn product_agrees_with_certificates_on_larger_pairs() {
    let only_trees = product_alone().without(Technique::Breakpoint).without(Technique::Deterministic);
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
        by_product += u64::from(report.stats.steps[0].contains("deterministic"));
    }
    assert!(by_product > PAIRS / 8, "{by_product}");
}

#[test]
fn simulation_under_any_acceptance_proves_only_what_is_true() {
    let (budget, mut proved) = (Budget::new(), 0);
    for seed in 0..2 * PAIRS {
        let shape = [Shape::AnyAcceptance, Shape::Generalized, Shape::Deterministic][seed as usize % 3];
        let (left, right) = random_pair(&mut Rng::with_seed(seed), shape);
        let simulates = |left, right| finish(is_simulated(left, right, &mut Meter::new(&budget))).unwrap();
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

/// No other engine takes these conditions, so the game on a word is the judge.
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
            let (alone, accepts) = (word.to_automaton(meter).unwrap(), right.accepts(&word).unwrap());
            assert_eq!(
                product_alone().included(&alone, &right).unwrap().verdict.holds(),
                accepts,
                "seed {seed}, {word}"
            );
            if right.is_alternating() {
                assert_eq!(
                    finish(Complement::accepting_run(&right, &alone, meter)).unwrap().is_some(),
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
fn factors_have_the_same_words_between_them() {
    let (budget, mut factored) = (Budget::new(), 0);
    for seed in 0..PAIRS {
        let rng = &mut Rng::with_seed(seed);
        let automaton: Automaton = monitors(rng).parse().unwrap();
        let Some(factors) = finish(factors(&automaton, &mut Meter::new(&budget))).unwrap() else { continue };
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
fn projection_has_all_words_and_changes_no_verdict() {
    let (budget, mut projections) = (Budget::new(), 0);
    for seed in 0..PAIRS / 4 {
        let rng = &mut Rng::with_seed(seed);
        let left: Automaton = scaled_texts(rng, Shape::Wide, 2).1.parse().unwrap();
        let (_, right) = random_pair(rng, Shape::Buchi);
        let Some(projection) = finish(projected(&left, &right, &mut Meter::new(&budget))).unwrap() else {
            continue;
        };
        let monitors: Automaton = monitors(rng).parse().unwrap();
        // The reference engine would list all 512 letters.
        let is_included = |left, right| certified(&Checker::new(), left, right).0;
        assert!(is_included(&left, &projection), "seed {seed}");
        assert_eq!(is_included(&projection, &right), is_included(&left, &right), "seed {seed}");
        let by_factors = paced(IMPROVE_FIRST).included(&left, &monitors).unwrap();
        assert_eq!(by_factors.verdict.holds(), is_included(&left, &monitors), "seed {seed}");
        projections += 1;
    }
    assert!(projections > PAIRS / 16, "{projections}");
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

#[test]
fn outlines_have_all_words_of_their_automaton() {
    let (budget, mut smaller) = (Budget::new(), 0);
    for seed in 0..PAIRS {
        let shape = [Shape::Buchi, Shape::AnyAcceptance][seed as usize % 2];
        let automaton: Automaton = scaled_texts(&mut Rng::with_seed(seed), shape, 2).0.parse().unwrap();
        let mut outlines = Outlines::new(&automaton, usize::MAX);
        while let Some(outline) = finish(outlines.next(&mut Meter::new(&budget))).unwrap() {
            assert!(automaton.included_in(&outline).unwrap().holds(), "seed {seed}");
            smaller += u64::from(outline.state_count() < automaton.state_count());
        }
    }
    assert!(smaller > PAIRS / 20, "{smaller}");
}

#[test]
fn product_up_to_simulation_agrees_with_reference() {
    let ordered = paced(IMPROVE_FIRST).engine(Engine::Product).without(Technique::FairSimulation);
    let (budget, mut with_order) = (Budget::new(), 0);
    for seed in 0..2 * PAIRS {
        let shape = [Shape::Buchi, Shape::Generalized, Shape::AnyAcceptance][seed as usize % 3];
        let (left, right) = scaled_texts(&mut Rng::with_seed(seed), shape, 2);
        let (left, right) = (left.parse().unwrap(), right.parse().unwrap());
        if finish(Order::of(&right, &mut Meter::new(&budget))).unwrap().is_some() {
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
        paced(Pace::default()).engine(Engine::Product).without(Technique::FairSimulation).budget(&budget);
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
fn kept_complement_of_a_union_answers_as_a_fresh_one() {
    for seed in 0..PAIRS / 6 {
        let rng = &mut Rng::with_seed(seed);
        let shape =
            [Shape::AnyAcceptance, Shape::Generalized, Shape::Letters, Shape::Alternating][seed as usize % 4];
        let parts = vec![random_pair(rng, shape).1, random_pair(rng, shape).1];
        let checker = paced(if seed % 3 == 0 { STARVED } else { Pace::default() });
        let (prepared, plain) = (
            checker.prepare(parts.clone()).unwrap(),
            parts.iter().map(|part| checker.to_buchi(part).unwrap()),
        );
        let union = Automaton::union(&plain.collect::<Vec<_>>(), &mut Meter::new(&Budget::new())).unwrap();
        for left in (0..8).map(|_| random_pair(rng, shape).0).chain(parts) {
            assert_eq!(
                checker.included_in_prepared(&left, &prepared).unwrap().verdict.holds(),
                is_included(&left, &union),
                "seed {seed}"
            );
        }
    }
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
fn mutate(table: &mut Numbers, rng: &mut Rng) {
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
    *table = Numbers::default();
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
        let checkers = [
            Checker::new(),
            paced(IMPROVE_FIRST),
            paced(IMPROVE_FIRST).engine(Engine::Forq),
            paced(Pace { settles_from: 0, ..Pace::default() }).engine(Engine::Forq),
            paced(Pace { apart_from_periods: 0, ..Pace::default() }).without(Technique::LazySources),
            product_alone(),
        ];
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
    assert!(refusals.len() >= 9, "the forgeries do not get far: {refusals:?}");
}
