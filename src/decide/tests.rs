//! Expressions against membership of lassos, and their verdicts against the reference engine.

use super::refinement::Means;
use crate::seeded::*;
use crate::support::meter::tests::fuel_of;

const NAMES: [&str; 3] = ["a", "b", "x > 0"];
const TECHNIQUES: [Technique; 4] =
    [Technique::ProductOrder, Technique::EarlyHiding, Technique::ReducedPieces, Technique::Omission];

/// One that `is_negated` can be complemented.
fn leaf(rng: &mut Rng, is_negated: bool) -> Automaton {
    let shapes = [
        Shape::Deterministic,
        Shape::Buchi,
        Shape::Generalized,
        Shape::Weak,
        Shape::AnyAcceptance,
        Shape::Alternating,
    ];
    let leaf = match rng.u8(..4) {
        0 => Automaton::from_ltl(&random_formula(rng, 2)).unwrap(),
        _ if is_negated => random_pair(rng, Shape::Deterministic).1,
        _ => {
            let shape = rng.choice(shapes).unwrap();
            random_pair(rng, shape).1
        }
    };
    let renamed = NAMES.map(|old| (old, if rng.u8(..3) == 0 { rng.choice(NAMES).unwrap() } else { old }));
    let leaf = leaf.rename(renamed).unwrap();
    if is_negated { !leaf } else { leaf }
}

/// Only with `complements` does it negate what is not deterministic.
fn expression(rng: &mut Rng, depth: usize, complements: bool) -> Automaton {
    match rng.u8(..8) {
        _ if depth == 0 => {
            let is_negated = rng.u8(..4) == 0;
            leaf(rng, is_negated)
        }
        0 if complements => !expression(rng, depth - 1, true),
        0..=2 => {
            let names = [rng.choice(NAMES).unwrap(), rng.choice(NAMES).unwrap()];
            expression(rng, depth - 1, false).exists(names).unwrap()
        }
        3..=5 => expression(rng, depth - 1, complements) & expression(rng, depth / 2, complements),
        _ => expression(rng, depth - 1, complements) | expression(rng, depth / 2, complements),
    }
}

fn plain() -> Checker {
    TECHNIQUES.into_iter().fold(Checker::new().threads(1), Checker::without)
}

/// With no product counted as small, so that conjuncts are left out wherever they can be.
fn eager() -> Checker {
    paced(Pace { small_product: 1, few_conjuncts: 0, ..Pace::default() })
}

#[test]
fn built_expression_accepts_the_lassos_that_its_leaves_do() {
    let mut accepted = 0;
    for seed in 0..PAIRS {
        let rng = &mut Rng::with_seed(seed);
        let expression = expression(rng, 3, false);
        let built = [Checker::new(), plain()].map(|checker| checker.translate(&expression).unwrap());
        for _ in 0..8 {
            let word: Word = random_word(rng, 3).parse().unwrap();
            let expected = expression.accepts(&word).unwrap();
            assert!(
                built.iter().all(|built| built.accepts(&word).unwrap() == expected),
                "seed {seed}, {word}"
            );
            accepted += u64::from(expected);
        }
    }
    assert!((PAIRS..7 * PAIRS).contains(&accepted), "{accepted}");
}

/// A word that leaves a name open is accepted if some values of it are, which is what `exists` means.
#[test]
fn operators_mean_what_membership_in_their_operands_says() {
    for seed in 0..PAIRS {
        let rng = &mut Rng::with_seed(seed);
        let (first, second) =
            (random_pair(rng, Shape::Deterministic).1, random_pair(rng, Shape::AnyAcceptance).1);
        let text = random_word(rng, 3);
        let accepts = |side: &Automaton, text: &str| side.accepts(&text.parse().unwrap()).unwrap();
        let (in_first, in_second) = (accepts(&first, &text), accepts(&second, &text));
        assert_eq!(accepts(&(first.clone() & !second.clone()), &text), in_first && !in_second, "seed {seed}");
        assert_eq!(accepts(&(first.clone() | second.clone()), &text), in_first || in_second, "seed {seed}");
        let complement = Checker::new().translate(&!first.clone()).unwrap();
        assert_eq!(accepts(&complement, &text), !in_first, "seed {seed}");
        let swapped = text.replace('a', "_").replace('b', "a").replace('_', "b");
        assert_eq!(accepts(&second.clone().rename([("a", "b"), ("b", "a")]).unwrap(), &swapped), in_second);
        let open = text.replace("!a & ", "").replace("a & ", "");
        assert_eq!(
            accepts(&second.clone().exists(["a"]).unwrap(), &text),
            accepts(&second, &open),
            "seed {seed}"
        );
    }
}

/// Each no has been replayed. So it is the yes that needs the reference engine.
#[test]
fn verdicts_are_those_of_the_built_sides_under_each_technique() {
    let mut checkers = vec![Checker::new(), eager(), plain()];
    checkers.extend(TECHNIQUES.map(|technique| eager().without(technique)));
    let (mut included, mut used) = (0, std::collections::BTreeMap::<Means, usize>::new());
    for seed in 0..PAIRS {
        let rng = &mut Rng::with_seed(seed);
        let conjuncts = (0..rng.usize(1..5)).map(|_| expression(rng, 1, false));
        let left = conjuncts.reduce(|all, one| all & one).unwrap();
        let right = match rng.bool() {
            true => expression(rng, 2, false),
            false => (leaf(rng, false) & leaf(rng, false)).exists([rng.choice(NAMES).unwrap()]).unwrap(),
        };
        let [built_left, built_right] = [&left, &right].map(|side| plain().translate(side).unwrap());
        let expected = is_included(&built_left, &built_right);
        included += u64::from(expected);
        for checker in &checkers {
            let report = checker.included(&left, &right).unwrap();
            assert_eq!(report.verdict.holds(), expected, "seed {seed}, {checker:?}");
            for event in report.stats.events {
                if let Event::CompositionUsed(means) = event {
                    *used.entry(means).or_default() += 1;
                }
            }
        }
    }
    assert!((PAIRS / 5..PAIRS * 4 / 5).contains(&included), "{included}");
    assert!(used.len() == 2 && used.values().all(|&runs| runs > 20), "{used:?}");
}

#[test]
fn no_lasso_refutes_a_yes_about_any_negations() {
    let mut tried = 0;
    for seed in 0..PAIRS {
        let rng = &mut Rng::with_seed(seed);
        let (left, right) = (expression(rng, 3, true), expression(rng, 3, true));
        let holds = eager().included(&left, &right).unwrap().verdict.holds();
        assert_eq!(Checker::new().included(&left, &right).unwrap().verdict.holds(), holds, "seed {seed}");
        for _ in (0..8).filter(|_| holds) {
            let word: Word = random_word(rng, 3).parse().unwrap();
            if left.accepts(&word).unwrap() {
                assert!(right.accepts(&word).unwrap(), "seed {seed}, {word}");
                tried += 1;
            }
        }
    }
    assert!(tried > PAIRS / 4, "{tried}");
}

#[test]
fn product_with_more_marks_than_a_mask_has_keeps_them_all() {
    let often = |name: usize| -> Automaton {
        format!("HOA: v1 Start: 0 AP: 1 \"p{name}\" Acceptance: 1 Inf(0) --BODY-- State: 0 [0] 0 {{0}} [!0] 0 --END--").parse().unwrap()
    };
    // At most one of them holds at a time.
    let others = |name: usize| (0..name).map(|other| format!(" & !p{other}")).collect::<String>();
    let lone =
        (1..34).map(|name| format!("G(p{name} -> true{})", others(name))).collect::<Vec<_>>().join(" & ");
    let lone = Checker::new().to_buchi(&Automaton::from_ltl(&lone).unwrap()).unwrap();
    let all = (0..34).map(often).fold(lone, |all, one| one & all);
    let built = Checker::new().translate(&all).unwrap();
    for name in [0, 17, 33] {
        assert!(built.included_in(&often(name)).unwrap().holds());
    }
    assert!(!Checker::new().empty(&built).unwrap().verdict.holds());
}

/// An automaton or a formula, or a disjunction of formulas that is large enough to be split.
fn conjunct(rng: &mut Rng) -> Automaton {
    let formula = |text: String| Automaton::from_ltl(&text).unwrap();
    match rng.u8(..4) {
        0 => random_pair(rng, Shape::Generalized).1,
        1 => formula(random_formula(rng, 2)),
        _ => formula(
            [(); 3]
                .map(|()| format!("X(({}) U ({}))", random_formula(rng, 1), random_formula(rng, 0)))
                .join(" | "),
        ),
    }
}

/// The loop takes formulas apart, and completes a word for conjuncts over names of their own. Built sides do neither.
#[test]
fn split_formulas_and_completed_words_agree_with_the_built_sides() {
    let mut included = 0;
    for seed in 0..PAIRS / 2 {
        let rng = &mut Rng::with_seed(seed);
        let apart = conjunct(rng).rename([("a", "c"), ("b", rng.choice(["b", "d"]).unwrap())]).unwrap();
        let left = random_pair(rng, Shape::Buchi).0 & conjunct(rng) & apart;
        let right = conjunct(rng) | random_pair(rng, Shape::Deterministic).1;
        let [built_left, built_right] = [&left, &right].map(|side| plain().translate(side).unwrap());
        let expected = is_included(&built_left, &built_right);
        for checker in [Checker::new(), eager()] {
            assert_eq!(checker.included(&left, &right).unwrap().verdict.holds(), expected, "seed {seed}");
        }
        included += u64::from(expected);
    }
    assert!((PAIRS / 20..PAIRS * 9 / 20).contains(&included), "{included}");
}

#[test]
fn automaton_against_a_few_conjuncts_at_a_time_agrees_with_reference() {
    let (mut proved, mut refuted) = (0, 0);
    for seed in 0..PAIRS {
        let rng = &mut Rng::with_seed(seed);
        let left = random_pair(rng, Shape::Generalized).0;
        let right = Automaton::from_ltl(&random_disjunction(rng)).unwrap();
        // The product is held back, so that the loop answers wherever it applies.
        let report = paced(Pace { few_conjuncts: 0, ..IMPROVE_FIRST }).included(&left, &right).unwrap();
        let built = Checker::new().to_buchi(&right).unwrap();
        assert_eq!(report.verdict.holds(), is_included(&left, &built), "seed {seed}");
        proved += u64::from(report.stats.events.contains(&Event::ConjunctsProved));
        refuted += u64::from(report.stats.events.contains(&Event::ConjunctsRefuted));
    }
    assert!(proved > 5 && refuted > 0, "{proved} {refuted}");
}

/// The union of all of them has thousands of states, and the answer needs only one.
#[test]
fn automaton_among_many_disjuncts_costs_no_more_than_a_few_of_them() {
    let formula = |text: String| Automaton::from_ltl(&text).unwrap();
    let response = |index: usize| formula(format!("G(r{index} -> F g{index})"));
    let automaton = Checker::new().to_buchi(&response(0)).unwrap();
    let fuel_with = |disjuncts: usize| {
        let right = (1..disjuncts).map(response).fold(automaton.clone(), |all, one| all | one);
        let (report, fuel) = fuel_of(|| Checker::new().threads(1).included(&response(0), &right).unwrap());
        assert!(report.verdict.holds());
        fuel
    };
    assert!(fuel_with(40) < 16 * fuel_with(10));
}
