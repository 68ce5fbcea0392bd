//! Tests each rewrite rule and each kind of fairness term against direct evaluation on lassos, and the tableau's moves
//! against the reference engine.

use super::{Polarity, Tableau, Unrolled, explicit};
use crate::Error;
use crate::alphabet::diagrams::Diagrams;
use crate::model::vocabulary::Joint;
use crate::product::LazyProduct;
use crate::seeded::*;
use crate::support::settings::Settings;
use crate::support::step::within;

/// The left side of each rule of `rewrite`, and each kind of fairness term. `@` stands for any formula, and `#` for a
/// guard.
#[rustfmt::skip]
const PATTERNS: [&str; 32] = [
    "X@ & X@", "X@ | X@", "G# & G#", "FG@ & FG@", "FG# & FG#", "F@ | F@", "GF@ | GF@", "F@ & F@", "G@ | G@",
    "X(GF@ & @)", "F(FG@ & @)", "G(GF@ | @)", "GX@", "FX@", "G(@ & @)", "F(G@ | @)", "F(@ U @)", "F(@ W @)",
    "G(@ U #)", "G(@ W #)", "GF(@ & F@)", "GF(@ & G@)", "FG(@ | F@)", "FG(@ | G@)", "@ U F@", "@ W F@",
    "GF# | FG#", "(GF# | FG#) & (GF@ | FG#)", "FG# | FG# | @", "@ U (GF# | FG#)", "(# U @) & (@ R #)", "G# & (@ W #)",
];

fn filled(pattern: &str, rng: &mut Rng, depth: usize) -> String {
    let guards = ["a", "b", "!a", "!b", "\"x > 0\"", "a & !b", "a xor b", "b | \"x > 0\""];
    let mut fill = |symbol: char| match symbol {
        '@' if depth > 0 && rng.u8(..3) == 0 => {
            format!("({})", filled(rng.choice(PATTERNS).unwrap(), rng, depth - 1))
        }
        '@' if rng.bool() => format!("({})", random_formula(rng, 1)),
        '@' | '#' => format!("({})", rng.choice(guards).unwrap()),
        other => other.to_string(),
    };
    pattern.chars().map(&mut fill).collect()
}

/// A random instance of the pattern that `seed` selects, negated half of the time.
fn formula(seed: u64, rng: &mut Rng, depth: usize) -> (String, Automaton) {
    let sign = if rng.bool() { "" } else { "!" };
    let text = format!("{sign}({})", filled(PATTERNS[seed as usize % PATTERNS.len()], rng, depth));
    let formula = Automaton::from_ltl(&text).unwrap();
    (text, formula)
}

/// The formula, padded so that it names all three propositions that the random words use.
fn over_all_names(text: &str) -> Automaton {
    Automaton::from_ltl(&format!("({text}) & (true | a | b | \"x > 0\")")).unwrap()
}

#[test]
fn tableau_accepts_the_lassos_on_which_its_formula_holds() {
    let (budget, mut accepted) = (Budget::new(), 0);
    let plain = Settings::default().without(Technique::Rewriting).without(Technique::FairnessClauses);
    for seed in 0..3 * PAIRS {
        let rng = &mut Rng::with_seed(seed);
        let (text, _) = formula(seed, rng, 2);
        let formula = over_all_names(&text);
        let settings = if seed % 7 == 0 { plain } else { Settings::default() };
        let listed = public(finish(explicit(&formula.leaf(), settings, &mut Meter::new(&budget))).unwrap());
        assert!(!listed.is_alternating(), "{text}");
        for _ in 0..12 {
            let word: Word = random_word(rng, 4).parse().unwrap();
            let holds = formula.accepts(&word).unwrap();
            assert_eq!(listed.accepts(&word).unwrap(), holds, "{text} on {word}");
            accepted += u64::from(holds);
        }
    }
    assert!((12 * PAIRS..24 * PAIRS).contains(&accepted), "{accepted}");
}

#[test]
fn moves_from_bdds_and_from_sat_agree_with_reference() {
    let by_bdds = product_alone().without(Technique::ShortLassos);
    let checkers =
        [by_bdds.clone().without(Technique::BddMoves), by_bdds, Checker::new().engine(Engine::Forq)];
    let mut included = 0;
    for seed in 0..PAIRS {
        let rng = &mut Rng::with_seed(seed);
        let ((text, one), (other_text, other)) = (formula(seed, rng, 0), formula(rng.u64(..), rng, 0));
        let shape = [Shape::Buchi, Shape::AnyAcceptance, Shape::Deterministic][seed as usize % 3];
        let (plain_left, plain_right) = random_pair(rng, shape);
        for (left, right) in [(&one, &other), (&plain_left, &one), (&one, &plain_right)] {
            let expected = is_included(&unfolded(left), &unfolded(right));
            for checker in &checkers {
                let verdict = checker.included(left, right).unwrap().verdict.holds();
                assert_eq!(verdict, expected, "seed {seed}: {text}, {other_text}, {checker:?}");
            }
            included += u64::from(expected);
        }
    }
    assert!((PAIRS / 2..2 * PAIRS).contains(&included), "{included}");
}

/// A formula's automaton by the verifier's translation, which shares only the negation normal form with the tableau.
fn unfolded(side: &Automaton) -> Automaton {
    Checker::new().to_buchi(&Checker::new().translate(side).unwrap()).unwrap()
}

#[test]
fn short_lassos_are_models_and_exist_where_a_formula_has_one() {
    let (budget, nothing) = (Budget::new(), nothing().leaf());
    for seed in 0..PAIRS {
        let (text, formula) = formula(seed, &mut Rng::with_seed(seed), 1);
        let meter = &mut Meter::new(&budget);
        let leaf = formula.leaf();
        let unroll = LazyProduct::bounded_counterexample(&leaf, &nothing, Settings::default(), meter);
        if Checker::new().to_buchi(&formula).unwrap().edge_count() > 0 {
            let Unrolled::Found(word) = finish(unroll).unwrap() else { panic!("{text}") };
            let word = word.spell(&Joint::new(&[leaf.vocabulary()]).unwrap());
            assert!(formula.accepts(&word).unwrap(), "{text} on {word}");
        }
    }
}

#[test]
fn unrolling_is_stuck_only_where_there_is_no_counterexample() {
    let (budget, mut stuck) = (Budget::new(), 0);
    for seed in 0..PAIRS {
        let rng = &mut Rng::with_seed(seed);
        let [left, right] = ["G(# -> X#) & @ & XX#", "F(# & X#) | @"]
            .map(|pattern| Automaton::from_ltl(&filled(pattern, rng, 0)).unwrap());
        let meter = &mut Meter::new(&budget);
        let leaves = [left.leaf(), right.leaf()];
        let unroll = LazyProduct::bounded_counterexample(&leaves[0], &leaves[1], Settings::default(), meter);
        if let Some(Unrolled::Stuck) = finish(within(4, unroll)).unwrap() {
            assert!(is_included(&unfolded(&left), &unfolded(&right)), "seed {seed}");
            stuck += 1;
        }
    }
    assert!(stuck > PAIRS / 10, "{stuck}");
}

/// Conflicts are learnt only by the SAT solver, and only on a label that has every letter. So the test switches off the
/// BDD moves, and its left side is a formula.
#[test]
fn conflicts_bar_no_move_that_is_needed() {
    let by_sat = product_alone().without(Technique::ShortLassos).without(Technique::BddMoves);
    let (nothing, mut empty) = (nothing(), 0);
    for seed in 0..2 * PAIRS {
        let rng = &mut Rng::with_seed(seed);
        let text = filled("(G# | X# | XG#) & (XX# | XG#) & (# U (G# & X#)) & G(# -> X#)", rng, 0);
        let formula = Automaton::from_ltl(&format!("F({text})")).unwrap();
        let expected = unfolded(&formula).edge_count() == 0;
        for checker in [by_sat.clone(), by_sat.clone().without(Technique::Rewriting)] {
            assert_eq!(checker.included(&formula, &nothing).unwrap().verdict.holds(), expected, "{text}");
        }
        empty += u64::from(expected);
    }
    assert!((PAIRS / 20..PAIRS).contains(&empty), "{empty}");
}

#[test]
fn nested_windows_are_rewritten_in_few_steps() {
    let chain =
        |name: &str| (1..=16).fold(format!("{name}0"), |inner, i| format!("F[0:3] F({name}{i} | {inner})"));
    let formula = Automaton::from_ltl(&format!("({}) | ({})", chain("a"), chain("b"))).unwrap();
    let (budget, mut diagrams) = (Budget::new(), Diagrams::default());
    let meter = &mut Meter::new(&budget).refusing_past(1 << 24, Error::unsupported("too many steps"));
    let names = formula.0.vocabulary().guards.as_ref().unwrap().all();
    let guards = names.iter().map(|name| diagrams.import(name, |same| same)).collect();
    let mut tableau = Tableau::new(Settings::default());
    assert_eq!(
        finish(tableau.add(&formula.leaf(), &guards, Polarity::Accepted, &mut diagrams, meter))
            .unwrap()
            .len(),
        1
    );
}
