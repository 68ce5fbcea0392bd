//! One name is one proposition, however its atoms are spelt, and a message about an operand is about that one.

use fastrand::Rng;
use forq::{Automaton, Checker, Dialect};

use crate::random::{Shape, random_formula, random_texts};
use crate::support::*;

const SPELLINGS: [&str; 4] = ["x > 0", "x>0", "(x>0)", "((x) > 0)"];

fn with_spellings() -> Folder {
    let folder = Folder::new();
    folder.write("n.never", "never { accept: do :: (x>3) && g :: !(x>3) od }");
    folder.write("k.ltl", "G x > 3");
    for (file, name) in [("s.hoa", "(x>3)"), ("s2.hoa", "x>3"), ("s3.hoa", "x > 3")] {
        folder.write(file, always_a().replace("\"a\"", &format!("\"{name}\"")));
    }
    folder
}

#[test]
fn binding_a_name_takes_along_the_atoms_that_match_it() {
    let folder = with_spellings();
    for name in ["x>3", "x > 3", "(x > 3)"] {
        folder
            .shell(&format!("forq empty -e 'exists \"{name}\": n.never & ltl{{G x > 3 & F !g}}'"))
            .says(0, "empty\n");
        folder.shell(&format!("forq equiv -e 'k.ltl(\"{name}\"=a)' always.hoa")).says(0, "equivalent\n");
    }
    folder.write("bit.hoa", always_a().replace("\"a\"", "\"(v[0])\""));
    folder.shell("forq empty -e 'exists v: bit.hoa & ltl{F !v[0]}'").says(0, "empty\n");
    // A bound atom is another proposition than a free one, so the two may have different spellings.
    folder.shell("forq equiv -e '(exists \"x>3\": s2.hoa & k.ltl) & k.ltl' s.hoa").says(0, "equivalent\n");
}

#[test]
fn free_atom_has_one_spelling_in_the_whole_question() {
    let folder = with_spellings();
    for question in [
        "check -e 's.hoa & k.ltl' -e 's2.hoa | k.ltl'",
        "check -e 's.hoa & k.ltl' s3.hoa",
        "check -f 'x>3 & \"x >3\"' s.hoa",
        "filter --included-in s.hoa --included-in k.ltl -f 'G !g & G \"x > 3\"'",
        "convert s.hoa s2.hoa k.ltl",
    ] {
        folder.shell(&format!("forq {question}")).fails_with("`x > 3` could be");
    }
}

#[test]
fn smv_tests_a_bit_only_if_the_question_has_that_proposition() {
    let folder = Folder::new();
    folder.write("f.ltl", "LTLSPEC G !(a=0)");
    folder.write("g.ltl", "LTLSPEC G a=1");
    for other in ["always.hoa", "-f 'G a'", "-e 'g.ltl & all.hoa'"] {
        folder.shell(&format!("forq equiv f.ltl {other}")).says(0, "equivalent\n");
    }
    assert_eq!(folder.shell("forq check f.ltl g.ltl").status, 1);
    folder.shell("forq equiv -e 'f.ltl(a=b)' -f 'G b'").says(0, "equivalent\n");
    folder.shell("forq accepts -q f.ltl 'cycle{!a}'").says(1, "rejected\n");
    folder
        .shell("forq check f.ltl often.hoa --certificate p && forq verify f.ltl often.hoa p")
        .says(0, "included\nvalid\n");
}

/// These were written by the release that read `a=1` as `a`, and that hashed an expression with its atoms matched.
#[test]
fn certificates_with_older_digests_stay_valid() {
    let folder = with_spellings();
    folder.write("g.ltl", "LTLSPEC G a=1");
    folder.write("h.ltl", "LTLSPEC F a=0");
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/atoms");
    for (sides, certificate, status) in [
        ("g.ltl often.hoa", "bit-included", 0),
        ("g.ltl h.ltl", "bits-not-included", 0),
        ("-e 's.hoa & k.ltl' none.hoa", "expression-not-included", 0),
        ("h.ltl often.hoa", "bit-included", 1),
    ] {
        assert_eq!(
            folder.shell(&format!("forq verify {sides} {stored}/{certificate}.forq")).status,
            status,
            "{sides}"
        );
    }
}

/// Automata, binders and renamings spell the proposition `x > 0` as `name`, and formulas write it as `atom`.
fn expression(rng: &mut Rng, depth: usize, [name, atom]: [&str; 2]) -> Automaton {
    let operand = |rng: &mut Rng| expression(rng, depth - 1, [name, atom]);
    match if depth == 0 { rng.u8(..2) } else { rng.u8(..8) } {
        0 => parse(&random_texts(rng, Shape::Buchi).0.replace("x > 0", name)),
        1 => {
            let text = format!("{} & F(a ^ \"x > 0\")", random_formula(rng, 2)).replace("\"x > 0\"", atom);
            Automaton::from_ltl_in(&text, Dialect::Spot).unwrap()
        }
        2 => operand(rng).exists([name]).unwrap(),
        3 => operand(rng).rename([(name, "b"), ("a", name)]).unwrap(),
        4 | 5 => operand(rng) & operand(rng),
        _ => operand(rng) | operand(rng),
    }
}

#[test]
fn respelling_the_atoms_of_expressions_and_unions_changes_no_verdict() {
    let (checker, mut included, mut empty) = (Checker::new().threads(1), 0, 0);
    for seed in 0..300 {
        let verdicts = |spelling: [&str; 2]| {
            let rng = &mut Rng::with_seed(seed);
            let [left, right, other] = [3, 2, 0].map(|depth| expression(rng, depth, spelling));
            let both = left.clone() & !expression(rng, 0, spelling).rename([("a", "a")]).unwrap();
            let union = checker.prepare(vec![right.clone(), other]).unwrap();
            [
                checker.included(&left, &right),
                checker.included_in_prepared(&left, &union),
                checker.empty(&both),
            ]
            .map(|report| report.unwrap().verdict.holds())
        };
        let expected = verdicts(["p", "p"]);
        for name in SPELLINGS {
            assert_eq!(verdicts([name, "(x>0)"]), expected, "seed {seed}, {name}");
        }
        included += usize::from(expected[0]);
        empty += usize::from(expected[2]);
    }
    assert!((30..270).contains(&included) && empty > 10, "{included}, {empty}");
}

#[test]
fn hiding_a_name_never_makes_an_empty_language_non_empty() {
    let (checker, mut empty) = (Checker::new().threads(1), 0);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let [name, hidden] = [(); 2].map(|()| rng.choice(SPELLINGS).unwrap());
        let never = parse(&always_a().replace("\"a\"", &format!("\"{name}\"")));
        let body =
            expression(rng, 1, [name, "(x>0)"]) & never & Automaton::from_ltl("a -> F !(x > 0)").unwrap();
        let is_empty = |side: &Automaton| checker.empty(side).unwrap().verdict.holds();
        assert_eq!(is_empty(&body.clone().exists([hidden]).unwrap()), is_empty(&body), "seed {seed}");
        empty += usize::from(is_empty(&body));
    }
    assert!((30..270).contains(&empty), "{empty}");
}

#[test]
fn error_about_an_operand_has_its_own_file_and_condition() {
    let folder = Folder::new();
    let forking = "State: 0 [0] 0&1 {1} [!0] 1 {2} State: 1 [0] 0&1 {2} [!0] 0 {3}";
    folder.write("odd.hoa", over_a("4 Fin(1) & Inf(2) | Fin(2) & Inf(3)", forking));
    folder.write("alt.hoa", over_a("1 Inf(0)", "State: 0 [0] 0&1 {0} State: 1 [t] 1 {0}"));
    folder.write("fin.hoa", over_a("3 Fin(2)", "State: 0 [0] 0 {2} [!0] 0"));
    let run = folder.shell("forq check -e '!often.hoa' odd.hoa");
    ["error: odd.hoa: ", "Fin(2)", "Inf(3)"].iter().for_each(|part| run.fails_with(part));
    let run = folder.shell("forq check all.hoa -e 'alt.hoa | fin.hoa' --engine forq");
    ["error: fin.hoa: it forms a union", "`Fin(2)` and state 0"].iter().for_each(|part| run.fails_with(part));
}

#[test]
fn empty_takes_the_chosen_engine_and_falls_back_with_a_note() {
    let folder = Folder::new();
    assert!(
        folder.shell("forq empty often.hoa --engine reference --stats").err.contains("the reference engine")
    );
    folder.write("wide.hoa", often_a().replace("AP: 1 \"a\"", &names(13)));
    let run = folder.shell("forq empty wide.hoa --engine reference");
    assert!(run.status == 1 && run.err.starts_with("note: the default engine has answered"), "{run:?}");
}

#[test]
fn output_that_replaces_a_leaf_draws_a_warning() {
    let folder = Folder::new();
    for command in ["convert", "reduce"] {
        let run = folder.shell(&format!("forq {command} -e 'often.hoa & all.hoa' -o ./often.hoa"));
        assert!(run.status == 0 && run.err.contains("replaces often.hoa, which is a leaf"), "{run:?}");
        folder.shell(&format!("forq {command} often.hoa -o often.hoa")).says(0, "");
    }
}
