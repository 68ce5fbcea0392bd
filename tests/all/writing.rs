//! What is written reads back to the same language, and users' text stays text.

use fastrand::Rng;
use forq::{Automaton, Checker};

use crate::random::{Shape, random_texts};
use crate::support::*;

const SHAPES: [Shape; 5] =
    [Shape::Buchi, Shape::Generalized, Shape::Letters, Shape::AnyAcceptance, Shape::Alternating];

#[test]
fn hoa_reads_back_to_the_same_language() {
    for seed in 0..250 {
        let (_, text) = random_texts(&mut Rng::with_seed(seed), SHAPES[seed as usize % 5]);
        assert_same_language(&parse(&text).to_hoa().unwrap(), &text);
    }
}

#[test]
fn pairs_that_are_written_together_keep_their_verdict() {
    for seed in 0..250 {
        let (left, right) = random_texts(&mut Rng::with_seed(seed), SHAPES[seed as usize % 5]);
        let pair = [parse(&left), parse(&right)];
        for texts in [Checker::new().to_ba(&pair).unwrap(), Checker::new().to_hoa(&pair).unwrap()] {
            let verdict = parse(&texts[0]).included_in(&parse(&texts[1])).unwrap();
            assert_eq!(verdict.holds(), pair[0].included_in(&pair[1]).unwrap().holds(), "seed {seed}");
        }
    }
}

#[test]
fn many_letters_are_numbered_in_binary_and_still_compare() {
    let text: String = (0..1000).map(|step| format!("l{step},[{step}]->[{}]\n", (step + 1) % 1000)).collect();
    let hoa = parse(&text).to_hoa().unwrap();
    assert_eq!(parse(&hoa).alphabet().len(), 10);
    assert_same_language(&hoa, &text);
}

#[test]
fn guard_with_exponentially_many_cubes_is_written_in_linear_size() {
    let aliases: String =
        (1..40).map(|p| format!("Alias: @x{p} @x{0} & !{p} | !@x{0} & {p}\n", p - 1)).collect();
    let parity = format!(
        "HOA: v1 Start: 0 {} Acceptance: 0 t Alias: @x0 0 {aliases} --BODY-- State: 0 [@x39] 0 --END--",
        names(40)
    );
    let written = parse(&parity).to_hoa().unwrap();
    assert!(written.len() < 5000);
    assert_same_language(&written, &parity);
}

const ODD: &str = "a\"b\\n<i>&lt;\t\nz";

fn odd_automaton(acceptance: &str) -> String {
    let name = format!("\"{}\"", ODD.replace('\\', "\\\\").replace('"', "\\\""));
    format!(
        "HOA: v1 name: {name} Start: 0 AP: 1 {name} Acceptance: 0 {acceptance} --BODY-- State: 0 {name} [0] 0 --END--"
    )
}

#[test]
fn odd_names_survive_hoa_json_and_words() {
    let automaton = parse(&odd_automaton("t"));
    let again: Automaton = parse(&automaton.to_hoa().unwrap());
    assert_eq!((again.alphabet()[0].as_str(), again.to_dot()), (ODD, automaton.to_dot()));

    let folder = Folder::new();
    folder.write("odd.hoa", odd_automaton("t"));
    let json = folder.shell("forq empty odd.hoa --json").json();
    let word = json["counterexample"]["text"].as_str().unwrap();
    assert!(automaton.accepts(&word.parse().unwrap()).unwrap());
    assert!(!automaton.accepts(&word.replace('{', "{!").parse().unwrap()).unwrap());
}

#[test]
fn odd_names_are_drawn_as_they_are() {
    let folder = Folder::new();
    folder.write("odd.hoa", odd_automaton("t"));
    folder.write("empty.hoa", odd_automaton("f"));
    let run = folder.shell("forq check odd.hoa empty.hoa --explain --dot run.dot");
    assert!(run.out.contains("A is in") && run.out.contains("a\"b\\n<i>&lt;\\t\\nz"), "{run:?}");
    assert!(folder.read("run.dot").contains("s0 [label=\"a\\\"b\\\\n<i>&amp;lt;\t\\nz\"]"));
}

#[test]
#[ignore = "needs dot"]
fn graphviz_shows_odd_names_as_they_are() {
    let folder = Folder::new();
    folder.write("odd.hoa", odd_automaton("t"));
    folder.write("empty.hoa", odd_automaton("f"));
    folder.shell("forq check odd.hoa empty.hoa --dot run.dot");
    assert!(folder.shell("dot -Tsvg run.dot").out.contains(">a&quot;b\\n&lt;i&gt;&amp;lt;\t</text>"));
}

#[test]
fn ba_keeps_the_letters_that_no_accepting_run_reads() {
    for text in ["a,p->p\nb,p->q", &always_a(), &nothing()] {
        let written = parse(&Checker::new().to_ba(&[parse(text)]).unwrap()[0]);
        assert!(!Checker::new().universal(&written).unwrap().verdict.holds(), "{text}");
    }
}

#[test]
fn binary_code_of_letters_does_not_outlive_its_propositions() {
    let text: String = (0..300).map(|letter| format!("l{letter},p->p\n")).collect();
    let (letters, checker) = (parse(&text), Checker::new());
    let coded = parse(&letters.to_hoa().unwrap());
    let check = |parts| checker.included_in_prepared(&letters, &checker.prepare(parts).unwrap());
    assert!(check(vec![coded.clone()]).unwrap().verdict.holds());
    assert!(check(vec![coded, parse(&always_a())]).unwrap_err().to_string().contains("letter \"l0\" is not"));
}
