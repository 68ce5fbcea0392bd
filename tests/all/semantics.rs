//! What the questions mean, against brute force over short lassos and on the known traps.

use fastrand::Rng;
use forq::{Automaton, Builder, Checker, Engine, Side, Word};

use crate::random::{Shape, random_texts};
use crate::support::*;

/// Every word whose stem and period have one to `most` letters together.
fn short_lassos(letters: &[String], most: usize) -> Vec<Word> {
    let (mut words, mut all) = (vec![Vec::new()], Vec::new());
    for len in 1..=most {
        words = words
            .iter()
            .flat_map(|word| letters.iter().map(move |letter| [word, &[letter.as_str()][..]].concat()))
            .collect();
        for (word, cut) in words.iter().flat_map(|word| (0..len).map(move |cut| (word, cut))) {
            let stem: String = word[..cut].iter().map(|letter| format!("{letter}; ")).collect();
            all.push(format!("{stem}cycle{{{}}}", word[cut..].join("; ")).parse().unwrap());
        }
    }
    all
}

fn all_letters() -> Vec<String> {
    let sign = |letter: u32, bit: u32| if letter >> bit & 1 == 1 { "" } else { "!" };
    (0..8)
        .map(|letter| format!("{}a & {}b & {}\"x > 0\"", sign(letter, 0), sign(letter, 1), sign(letter, 2)))
        .collect()
}

fn pair(seed: u64, shapes: &[Shape]) -> (Automaton, Automaton) {
    let (left, right) = random_texts(&mut Rng::with_seed(seed), shapes[seed as usize % shapes.len()]);
    (parse(&left), parse(&right))
}

#[test]
fn reference_engine_finds_a_counterexample_whenever_brute_force_does() {
    let (lassos, mut refuted) = (short_lassos(&["a", "b", "c"].map(String::from), 4), 0);
    for seed in 0..150 {
        let (left, right) = pair(seed, &[Shape::Letters]);
        let separates = |word: &Word| left.accepts(word).unwrap() && !right.accepts(word).unwrap();
        match Checker::new()
            .engine(Engine::Reference)
            .included(&left, &right)
            .unwrap()
            .verdict
            .counterexample()
        {
            Some(word) => refuted += usize::from(separates(word)),
            None => assert!(!lassos.iter().any(separates), "seed {seed}"),
        }
    }
    assert!((30..120).contains(&refuted));
}

#[test]
fn normalisation_keeps_every_short_lasso() {
    let lassos = short_lassos(&all_letters(), 2);
    for seed in 0..240 {
        let (left, right) = pair(seed, &[Shape::AnyAcceptance, Shape::Alternating, Shape::Generalized]);
        let buchi = Checker::new().to_buchi(&right).unwrap();
        let is_included = left.included_in(&right).unwrap().holds();
        for word in &lassos {
            let accepted = right.accepts(word).unwrap();
            assert_eq!(buchi.accepts(word).unwrap(), accepted, "seed {seed}, {word}");
            assert!(accepted || !is_included || !left.accepts(word).unwrap(), "seed {seed}, {word}");
        }
    }
}

#[test]
fn emptiness_and_universality_agree_with_inclusion() {
    for seed in 0..300 {
        let (_, automaton) = pair(seed, &[Shape::AnyAcceptance, Shape::Alternating, Shape::Buchi]);
        let (empty, universal) =
            (Checker::new().empty(&automaton).unwrap(), Checker::new().universal(&automaton).unwrap());
        assert_eq!(empty.verdict.holds(), automaton.included_in(&parse(&nothing())).unwrap().holds());
        assert_eq!(universal.verdict.holds(), parse(&everything()).included_in(&automaton).unwrap().holds());
        assert!(empty.verdict.counterexample().is_none_or(|word| automaton.accepts(word).unwrap()));
    }
}

#[test]
fn equivalence_names_the_side_that_accepts() {
    let (often, always) = (parse(&often_a()), parse(&always_a()));
    assert_eq!(Checker::new().equivalent(&often, &always).unwrap().accepted_by, Some(Side::Left));
    assert_eq!(Checker::new().equivalent(&always, &often).unwrap().accepted_by, Some(Side::Right));
    assert_eq!(Checker::new().equivalent(&often, &often).unwrap().accepted_by, None);
}

#[test]
fn edge_with_false_guard_makes_no_cycle() {
    assert_same_language(&over_a("1 Inf(0)", "State: 0 [t] 0 [0 & !0] 0 {0}"), &nothing());
}

#[test]
fn state_without_edges_accepts_nothing_even_under_true() {
    assert_same_language(&over_a("0 t", "State: 0 [!0] 1 [0] 0 State: 1"), &always_a());
}

#[test]
fn edges_that_differ_only_in_marks_are_two() {
    assert_same_language(&over_a("2 Fin(0) & Inf(1)", "State: 0 [0] 0 {0 1} [0] 0 {1}"), &always_a());
}

#[test]
fn letter_that_the_right_side_never_mentions_belongs_to_the_alphabet() {
    let verdict = parse("a,p->p\nz z,p->p").included_in(&parse("a,p->p")).unwrap();
    assert!(verdict.counterexample().unwrap().to_string().contains("\"z z\""));
}

#[test]
fn without_propositions_there_is_one_letter() {
    let one_word = parse("HOA: v1 Start: 0 AP: 0 Acceptance: 0 t --BODY-- State: 0 [t] 0 --END--");
    assert_eq!(
        Checker::new().empty(&one_word).unwrap().verdict.counterexample().unwrap().to_string(),
        "cycle{1}"
    );
}

#[test]
fn open_steps_of_a_word_are_filled_in_alike_on_all_branches() {
    let contradiction =
        "HOA: v1 Start: 0&1 AP: 1 \"a\" Acceptance: 0 t --BODY-- State: 0 [0] 0 State: 1 [!0] 1 --END--";
    assert!(!parse(contradiction).accepts(&"cycle{1}".parse().unwrap()).unwrap());
    assert!(parse(&always_a()).accepts(&"cycle{b | c}".parse().unwrap()).unwrap());
}

/// One state, in which letter `i` of `count` has mark `i`.
fn marked_letters(acceptance: &str, count: u32) -> Automaton {
    let mut builder = Builder::new(acceptance).unwrap();
    for letter in 0..count {
        let code: Vec<_> =
            (0..7).map(|bit| format!("{}p{bit}", if letter >> bit & 1 == 1 { "" } else { "!" })).collect();
        builder.initial(0).unwrap().edge(0, &code.join(" & "), 0, &[letter]).unwrap();
    }
    builder.build()
}

#[test]
fn a_hundred_marks_are_no_obstacle() {
    let each = |marks: std::ops::Range<u32>, kind: &str| {
        marks.map(|mark| format!("{kind}({mark})")).collect::<Vec<_>>()
    };
    let (all, all_but_one) = (
        marked_letters(&each(0..100, "Inf").join("&"), 100),
        marked_letters(&each(0..99, "Inf").join("&"), 100),
    );
    assert!(all.included_in(&all_but_one).unwrap().holds());
    assert_eq!(
        all_but_one.included_in(&all).unwrap().counterexample().map(|word| word.period().len() >= 99),
        Some(true)
    );

    let rabin: Vec<_> = (0..50).map(|pair| format!("Fin({}) & Inf({})", 2 * pair, 2 * pair + 1)).collect();
    let streett: Vec<_> =
        (0..50).map(|pair| format!("(Fin({}) | Inf({}))", 2 * pair, 2 * pair + 1)).collect();
    let (rabin, streett) = (marked_letters(&rabin.join("|"), 100), marked_letters(&streett.join("&"), 100));
    assert!(rabin.included_in(&marked_letters(&each(0..100, "Fin").join("|"), 100)).unwrap().holds());
    assert!(all.included_in(&streett).unwrap().holds() && !rabin.included_in(&streett).unwrap().holds());
    assert!(!Checker::new().empty(&streett).unwrap().verdict.holds());
}

#[test]
fn independent_guards_do_not_spell_out_the_alphabet() {
    let mut any = Builder::new("Inf(0)").unwrap();
    let some: Vec<String> = (0..40).map(|p| format!("p{p}")).collect();
    any.initial(0).unwrap().edge(0, &some.join("|"), 0, &[0]).unwrap().edge(0, "1", 0, &[]).unwrap();
    let one_of = |choices: &[String]| {
        let mut one = Builder::new("Inf(0)").unwrap();
        for (name, state) in choices.iter().zip(0..) {
            one.initial(state)
                .unwrap()
                .edge(state, name, state, &[0])
                .unwrap()
                .edge(state, "1", state, &[])
                .unwrap();
        }
        one.build()
    };
    let any = any.build();
    assert!(any.included_in(&one_of(&some)).unwrap().holds());
    assert!(!any.included_in(&one_of(&some[1..])).unwrap().holds());
}

#[test]
fn long_words_replay_on_states_with_many_edges() {
    let ring: String = (0..200).map(|step| format!("l{step},[{step}]->[{}]\n", (step + 1) % 200)).collect();
    let flower = |missing: usize| {
        (0..200).filter(|&step| step != missing).map(|step| format!("l{step},p->p\n")).collect::<String>()
    };
    for as_hoa in [false, true] {
        let check = |right: String| {
            let mut pair = vec![parse(&ring), parse(&right)];
            if as_hoa {
                pair = Checker::new().to_hoa(&pair).unwrap().iter().map(|text| parse(text)).collect();
            }
            let word = Checker::new().empty(&pair[0]).unwrap().verdict;
            (
                pair[0].included_in(&pair[1]).unwrap().holds(),
                pair[1].accepts(word.counterexample().unwrap()).unwrap(),
            )
        };
        assert_eq!([check(flower(130)), check(flower(200))], [(false, false), (true, true)]);
    }
}

#[test]
fn prepared_union_accepts_what_either_part_does() {
    let finally_not_a = over_a("1 Fin(0)", "State: 0 [0] 0 {0} [!0] 0");
    let both_often = over_a("2 Inf(0)&Inf(1)", "State: 0 [0] 0 {0} [!0] 0 {1}");
    let checker = Checker::new();
    let covers = |parts: &[&str]| {
        let union = checker.prepare(parts.iter().map(|text| parse(text)).collect()).unwrap();
        checker.included_in_prepared(&parse(&everything()), &union).unwrap().verdict.holds()
    };
    assert!(covers(&[&finally_not_a, &often_a(), &both_often]));
    assert!(!covers(&[&finally_not_a, &both_often]) && !covers(&[]));
    assert!(
        checker
            .prepare(vec![parse("a,p->p"), parse(&nothing())])
            .unwrap_err()
            .to_string()
            .contains("cannot mix")
    );
}

#[test]
fn one_hot_letters_are_few_classes() {
    let ring: String = (0..250).map(|step| format!("l{step},[{step}]->[{}]\n", (step + 1) % 250)).collect();
    assert_eq!(Checker::new().info(&parse(&parse(&ring).to_hoa().unwrap())).unwrap().classes, Some(250));
}

#[test]
fn large_automaton_is_equivalent_to_its_renumbered_self() {
    let rng = &mut Rng::with_seed(7);
    let edge = |n: usize| format!("{},[{}]->[{}]\n", n % 2, n / 6, rng.usize(..3000));
    let mut edges: Vec<String> = (0..18_000).map(edge).filter(|line| !line.starts_with("0,[1")).collect();
    let accepting: String = (0..3000).step_by(7).map(|state| format!("[{state}]\n")).collect();
    let first = format!("[0]\n{}{accepting}", edges.concat());
    rng.shuffle(&mut edges);
    assert_same_language(&first, &format!("[0]\n{}{accepting}", edges.concat()));
}
