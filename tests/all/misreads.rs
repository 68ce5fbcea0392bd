//! Texts that could be read in two ways: each is read rightly, refused, or draws a warning.

use forq::{Automaton, Checker, Engine};

use crate::support::*;

#[track_caller]
fn assert_warns_once(run: &Run, words: &[&str]) {
    assert!(run.status < 2 && run.err.starts_with("warning: ") && run.err.lines().count() == 1, "{run:?}");
    assert!(words.iter().all(|word| run.err.contains(word)), "{run:?}");
}

#[test]
fn formulas_are_not_taken_for_ba_unless_the_file_is_named_so() {
    let folder = Folder::new();
    for (text, place) in [
        ("G(F[0,3] a -> b)", ":1:1:"),
        ("# a list\n\nF[0,3] a -> b\nG b", ":3:1:"),
        ("[]<>busy[0]", ":1:1:"),
        ("\nG(near(a,b) -> c > 3)", ":2:10:"),
        ("G(ask -> F give > 1)", ":1:1:"),
    ] {
        folder.write("spec.txt", text);
        for run in [folder.shell("forq empty spec.txt"), folder.piped("forq filter -c", text)] {
            [place, ".ltl", "-f", "forq.ltl", "--ltl"].iter().for_each(|part| run.fails_with(part));
        }
        assert!(text.parse::<Automaton>().is_err());
    }
    folder.write("odd.ba", "G(F[0,3] a -> b)");
    folder
        .shell("gzip -k odd.ba; forq empty -q odd.ba && forq empty -q --ltl odd.ba.gz")
        .says(0, "empty\nempty\n");
    folder.piped("forq empty -", "f(x,[p(1)]->[p(1)]").says(1, "not empty\ncounterexample: cycle{\"f(x\"}\n");
}

#[test]
fn every_command_reads_formulas_under_ltl() {
    let folder = Folder::new();
    folder.write("spec.txt", "G(F[0,3] a -> a)\nGF a\n");
    folder.write("claim.txt", "never { accept: do :: a od }");
    folder.write("pairs.tsv", "left\tright\tverdict\nalways.hoa\tspec.txt\tincluded\n");
    for (command, status) in [
        ("check always.hoa spec.txt --certificate p", 0),
        ("verify always.hoa spec.txt p", 0),
        ("check claim.txt - < spec.txt", 0),
        ("equiv often.hoa spec.txt", 1),
        ("empty spec.txt", 1),
        ("universal spec.txt", 1),
        ("accepts spec.txt 'cycle{a}'", 0),
        ("convert spec.txt", 0),
        ("reduce spec.txt", 0),
        ("info spec.txt", 0),
        ("filter spec.txt --included-in often.hoa", 0),
        ("batch pairs.tsv --results r.jsonl", 0),
    ] {
        assert_eq!(folder.shell(&format!("forq {command}")).status, 2, "{command}");
        let run = folder.shell(&format!("forq {command} --ltl"));
        assert_eq!((run.status, run.err.as_str()), (status, ""), "{command}");
    }
    assert_eq!(folder.shell("forq batch pairs.tsv --results r.jsonl").status, 2);
    folder.shell("forq filter --ltl spec.txt --included-in spec.txt").fails_with("reads as a formula");
    folder.shell("forq filter --ltl often.hoa").fails_with("often.hoa:1:");
}

#[test]
fn no_text_of_a_formula_vanishes() {
    let folder = Folder::new();
    for (text, message) in [
        ("lamp & door#1 & !lamp", ":1:12: this `#` touches a name"),
        ("G a #define safe (a)\n[] safe", ":1:5: `#define`"),
        ("#include \"more.ltl\"\nG a", ":1:1: `#include`"),
        ("#ifdef SLOW\nG a\n#endif", ":1:1: `#ifdef`"),
        ("ask ##1 give", ":1:5: `##`"),
        ("not Up", ":1:1: `not` is not read"),
        ("AG Ready", ":1:1: `AG` is not read"),
    ] {
        folder.write("f.ltl", text);
        folder.shell("forq empty f.ltl").fails_with(message);
    }
    folder.write("f.ltl", "# define a\n#defined below\n## title\n(O R b) & \"always\" Ub #1st\n(a)# c");
    folder.shell("forq equiv f.ltl -f '(O R b) & (always U b) & a'").says(0, "equivalent\n");
}

#[test]
fn name_of_a_file_or_of_owls_constant_draws_a_warning() {
    let folder = Folder::new();
    for command in ["empty", "filter", "convert"] {
        assert_warns_once(&folder.shell(&format!("forq {command} -f often.hoa")), &["drop `-f`"]);
        assert_warns_once(&folder.shell(&format!("forq {command} -f 'a U tt & tt'")), &[":1:5:", "`true`"]);
    }
    folder.shell("forq empty -f '\"ff\" & !\"ff\" & absent.hoa'").says(0, "empty\n");
}

#[test]
fn word_that_is_split_draws_one_warning() {
    let folder = Folder::new();
    let run = folder.shell("forq empty -f 'G(Green -> X !Green) & F Green & door Unlocked'");
    assert_warns_once(
        &run,
        &["`Green` is read as `G reen`", "`Unlocked` is read as `U nlocked`", "\"Green\""],
    );
    assert_eq!(run.out, "empty\n");
    assert_warns_once(&folder.shell("forq check -f Full -f 'F Full'"), &["`Full`"]);
    assert_warns_once(&folder.shell("forq check often.hoa -f 'Full'"), &["`Full`"]);
    assert_warns_once(&folder.shell("forq check -f 'Full' often.hoa"), &["`Full`"]);
    assert_warns_once(&folder.piped("forq filter --ltl -c", "Full\nGreen"), &["`Full`"]);
    for question in [
        "-f 'GFab & Fp10' -f 1",
        "-f 'Greq' -f 'req'",
        "examples/automata/fixed.hoa -f 'G(request -> Fgrant)'",
    ] {
        folder.shell(&format!("forq check {question}")).says(0, "included\n");
    }
}

#[test]
fn formula_that_spin_groups_otherwise_draws_a_warning_with_our_grouping() {
    for (text, ours) in [
        ("[](ask -> <>give && log)", Some("G(ask -> (F give & log))")),
        ("a || b && <>c", Some("a | (b & F c)")),
        ("[]a U b U c", Some("G a U (b U c)")),
        ("[](a -> b -> c)", Some("G(a -> (b -> c))")),
        ("[](a || b && (c -> d))", Some("G(a | (b & (c -> d)))")),
        ("[](a | b && c)", Some("G(a | (b & c))")),
        ("[](a || b && !c)", None),
        ("[]((a || b && c) -> <>d)", None),
        ("[]a && b U c || d -> e", None),
        ("G(ask -> F give && log)", None),
    ] {
        let formula = Automaton::from_ltl(text).unwrap();
        let shown = formula.warnings().iter().map(|warning| warning.split('`').nth(1).unwrap());
        assert_eq!(Vec::from_iter(shown), Vec::from_iter(ours), "{text}");
    }
    assert_warns_once(&Folder::new().shell("forq empty -f '<>a -> b && c'"), &["formula:1:1:", "`spin -f`"]);
}

#[test]
fn status_lines_of_ltlsynt_are_passed_over() {
    let folder = Folder::new();
    folder.piped("forq equiv - often.hoa", &format!("REALIZABLE\n{}", often_a())).says(0, "equivalent\n");
    let stream = format!("UNREALIZABLE\nREALIZABLE\n{}UNREALIZABLE\n{}UNREALIZABLE\n", often_a(), always_a());
    folder.piped("forq filter --included-in often.hoa", &stream).says(0, &(often_a() + &always_a()));
    folder.piped("forq empty -", "UNREALIZABLE\n").fails_with("holds no automaton");
    folder.piped("forq empty -", "REALIZABLE\na,REALIZABLE->p").says(0, "empty\n");
}

#[test]
fn declared_marks_cost_nothing() {
    let folder = Folder::new();
    let body = "State: 0 [0] 1 {7 2147483646} [!0] 1 {9} State: 1 [0] 2 {2147483646} [!0] 2 \
                State: 2 [0] 0 {2147483646} [!0] 0";
    let many = over_a("2147483647 Inf(2147483646)", body);
    folder.write("many.hoa", &many);
    folder.write("forks.hoa", over_a("2147483647 Inf(5)", "State: 0 [0] 0&1 {5} State: 1 [t] 1 {5}"));
    for engine in ["auto", "forq", "product"] {
        let proved = format!("forq equiv many.hoa often.hoa --engine {engine} --certificate p");
        folder
            .shell(&format!("{proved} && forq verify many.hoa often.hoa p"))
            .says(0, "equivalent\nvalid\nproves: equivalent\n");
    }
    folder.shell("forq filter -c often.hoa --included-in many.hoa --included-in many.hoa").says(0, "1\n");
    folder.shell("forq accepts forks.hoa 'cycle{1}'").says(0, "accepted\n");
    assert!(folder.shell("forq check forks.hoa none.hoa --explain").out.contains("A is in"));
    assert!(folder.shell("forq convert many.hoa").out.contains("Acceptance: 2147483647 Inf(2147483646)"));
    let checker = Checker::new().engine(Engine::Product);
    assert!(!checker.universal(&parse(&many)).unwrap().verdict.holds());
}

#[test]
fn messages_say_what_is_declared_and_when_the_order_is_to_blame() {
    let folder = Folder::new();
    let text = over_a("0 t", "State: 0 [0] 1").replace("Start", "States: 1 Start");
    folder.piped("forq empty -", &text).fails_with("`States:` declares just one, which is state 0");
    let pairs: Vec<String> = (0..30).map(|p| format!("{p}&{}", p + 30)).collect();
    let text =
        format!("HOA: v1 {} Acceptance: 0 t --BODY-- State: 0 [{}] 0 --END--", names(60), pairs.join("|"));
    folder.piped("forq empty -", &text).fails_with("the order of the propositions");
}
