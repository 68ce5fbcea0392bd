//! Each statement is read in its own tool's language, or is refused.

use forq::{Automaton, Dialect, Reader};

use crate::support::*;

fn file(text: &str) -> forq::Result<Automaton> {
    Reader::named("f.ltl", text.as_bytes())?.single()
}

#[track_caller]
fn assert_reads_as(text: &str, meaning: &str) {
    for end in ["\n", "\r\n", "\r"] {
        let read = file(&text.replace('\n', end)).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(read.to_ltl(), Automaton::from_ltl(meaning).unwrap().to_ltl(), "{text}");
    }
}

#[track_caller]
fn assert_refused(text: &str, message: &str) {
    let error = file(text).map(|read| read.to_ltl()).expect_err(text).to_string();
    assert!(error.contains(message), "{text}: {error}");
}

#[test]
fn ltlspec_has_the_words_and_comments_of_nusmv() {
    for (text, meaning) in [
        ("LTLSPEC F(bus-free & !a$b#1 & a--b)", r#"F("bus-free" & !"a$b#1" & "a--b")"#),
        ("LTLSPEC x-1>0 & x - 1>0 & 1-x>m.p-q", r#""x-1 > 0" & "x - 1 > 0" & "1 - x > m.p-q""#),
        ("LTLSPEC G door-F\nb", r#"G "door-F" & b"#),
        ("LTLSPEC req->ack | x- 1 > 0 <--> c", r#"req -> (ack | "x - 1 > 0" <-> c)"#),
        ("LTLSPEC G lamp --> FALSE", "G lamp"),
        ("/-- a\n b --/\n--> c\nLTLSPEC a /-- & b\n --/ & c; --> d\nb --> c", "a & c & (b -> c)"),
        ("LTLSPEC a & --b\n c // d\n # e", "a & c"),
        ("LTLSPEC lamp-- the lamp", "lamp"),
        ("LTLSPEC NAME p$1 := a\nS\nb", "a S b"),
        ("LTLSPEC next\n(a)", "X a"),
        ("LTLSPEC always S\n(a)\nLTLSPEC n>1U\n(b)", r#"always S a & "n > 1" U b"#),
        ("LTLSPEC Y R & M\nLTLSPEC O W a & a W\nb", r#"Y "R" & "M" & ("O" W a & a W b)"#),
        ("LTLSPEC F(!(gear=0) & !(gear=1))", r#"F(!"gear = 0" & !"gear = 1")"#),
        ("LTLSPEC G(on=0 -> X on=1U on)", "G(!on -> X on U on)"),
        ("LTLSPEC n=1 | n=2 | n = 1", r#""n = 1" | "n = 2" | "n = 1""#),
        ("LTLSPEC init & self\ncount > 0\nG A", r#"init & self & "count > 0" & G A"#),
    ] {
        assert_reads_as(text, meaning);
    }
    let whole = Automaton::from_ltl_in("G a-b#1 /-- c --/\n --> d\n & x=0", Dialect::Smv).unwrap();
    assert_eq!(whole.to_ltl().unwrap(), r#"G "a-b#1" & "x = 0""#);
    Folder::new()
        .shell("forq empty --dialect smv -e 'ltl{a#b & !a#b /-- } --/} & all.hoa'")
        .says(0, "empty\n");
}

#[test]
fn arrow_that_starts_a_comment_draws_a_warning_after_formula_text() {
    for (text, warnings) in [
        ("LTLSPEC a --> b", 1),
        ("LTLSPEC a\n  --> b", 1),
        ("LTLSPEC a\n--> the next part\nLTLSPEC b", 0),
        ("--> a\nLTLSPEC a -- > b", 0),
    ] {
        assert_eq!(file(text).unwrap().warnings().len(), warnings, "{text}");
    }
}

#[test]
fn block_has_the_words_and_comments_of_promela() {
    for (text, meaning) in [
        ("ltl { a // b \\\n && c \\\n && d\n || e }", "a | e"),
        ("ltl { a /* b /* c */ && d /* e *\\\n/ }", "a & d"),
        ("// off \\\nltl p { a }\nltl q { b } // c \\\nltl r { c }", "b"),
        ("// in C:\\\n\n/* a /* b */ c */ ltl { skip U a --> b -- c\n }", "1 U a -> b"),
        ("// in C:\\\nG a\nskip", "G a & skip"),
    ] {
        assert_reads_as(text, meaning);
    }
}

#[test]
fn keyword_starts_no_formula_in_a_file_for_its_tool() {
    for (text, message) in [
        ("LTLSPEC G lamp\nISA\nbase", "2:1: `ISA` starts a part of an SMV model"),
        ("LTLSPEC G lamp\nIN\nbase", "2:1: `IN` starts"),
        ("process\nLTLSPEC G lamp", "1:1: `process` starts"),
        ("ltl { []lamp }\ninit\n{ skip }", "2:1: `init` starts a part of a Promela model"),
        ("mtype = { idle, busy };\nltl { [](m == idle) }", "1:1: `mtype` starts"),
        ("ltl { a }; bool\nseen", "1:12: `bool` starts"),
        ("#property G up\nG safe", "1:1: `#property` is DIVINE's"),
        ("// c \\\nG a\nltl { b }", "2:1: to Spin this line is part of the comment"),
        ("/* a /* b */\nltl { a }\n*/", "2:1: this block is in a comment here"),
        ("ltl { 'a' }", "is a number"),
        ("LTLSPEC a /-- b", "1:11: this starts a comment that has no end"),
        ("LTLSPEC a-->b", "1:10: to NuSMV these dashes are part of the name"),
        ("LTLSPEC a-- & b", "1:10: to NuSMV"),
        ("LTLSPEC x=1 & x & x > 2", "x is also compared"),
    ] {
        assert_refused(text, message);
    }
    assert_reads_as("init\nISA\nbool\n#pragma a\n# property b", "init & ISA & bool");
    assert_reads_as("ltl { a }\nlen(q) > 0\ntimeout", r#"a & "len(q) > 0" & timeout"#);
}

#[test]
fn comment_never_swallows_a_bare_formula() {
    for text in [
        "backlog # 0 ~> drained",
        "[] n # 5",
        "n #-1 \\* differs",
        "q[i] # 7 => <>b",
        "a # b /\\ c # d",
        "G(a # b \\/ c)\n)",
        "mode # \"idle\" /\\\n b",
    ] {
        assert_refused(text, "may mean \"differs\"");
        assert!(Automaton::from_ltl(text).is_err(), "{text}");
    }
    for text in ["[] lamp /\\ --X door\n[]<> bell", "x > --y\nb", "a U --(b)\nc"] {
        assert_refused(text, "this `--` follows an operator");
    }
    assert_reads_as(
        "GF tick # fairness\na # see 4.2\nb # ask -> give\n(c) # 1\nd # is <> d",
        "GF tick & a & b & c & d",
    );
    assert_reads_as("a & -- why\n--b &\n c --note", "a & c");
}

#[test]
fn claim_has_conditions_and_no_other_statement() {
    for (body, message) in [
        ("bool seen; lamp", "1:9: `bool` starts a declaration"),
        ("mtype = { a }; b", "`mtype` starts a declaration"),
        ("do :: n = 1 od", "1:17: this is an assignment"),
        ("n++; a", "this is an assignment"),
        ("q!a", "sends or receives"),
        ("q?a", "sends or receives"),
        ("run P()", "`run` starts a statement"),
        ("Counter c; a", "expected an operator, `;` or `->`"),
        ("a ~ b", "cannot stand here"),
    ] {
        let error = format!("never {{ {body} }}").parse::<Automaton>().unwrap_err().to_string();
        assert!(error.contains(message), "{body}: {error}");
    }
    let claim = parse(
        "never { do :: (n = 1) && run && x >= -1 && q?[a] // c \\\n && b }\n :: (bool) goto s od; s: a }",
    );
    assert_eq!(claim.alphabet(), ["n = 1", "run", "x >= -1", "q?[a]", "bool", "a"]);
    Folder::new().piped("forq filter -c", "never { a // \\\n }\n }\nnever { b }").says(0, "2\n");
}

#[test]
fn unicode_spaces_are_blanks_in_each_format() {
    let folder = Folder::new();
    for space in ["\u{a0}", "\u{2009}", "\u{202f}", "\u{3000}", "\u{200b}"] {
        for (name, text) in [
            ("f.ltl", "G F a".to_owned()),
            ("f.ltl", "#define p a\nLTLSPEC G F p".to_owned()),
            ("f.expr", "often.hoa & ltl{ G F a }".to_owned()),
            ("f.never", crate::never_claims::OFTEN_A[4].to_owned()),
            ("f.hoa", often_a()),
        ] {
            folder.write(name, text.replace(' ', space));
            folder.shell(&format!("forq equiv {name} often.hoa")).says(0, "equivalent\n");
        }
    }
    assert_eq!(parse("never { voilà && b }").alphabet(), ["voilà", "b"]);
}

#[test]
fn what_other_tools_write_is_read_or_named_rightly() {
    let folder = Folder::new();
    folder.write("none.ba", "0\n0\n");
    folder.shell("forq empty none.ba").says(0, "empty\n");
    folder.shell("forq empty -f '-x > 0 & !(-x > 0)'").says(0, "empty\n");
    folder.piped("forq empty -", "<?xml version=\"1.0\"?>\n<pnml></pnml>").fails_with("this is XML, which");
    folder.write("moves.hoa", often_a().replace("1 \"a\"", "2 \"a\" \"epsilon\""));
    for (question, warns) in
        [("moves.hoa often.hoa", true), ("often.hoa moves.hoa", true), ("moves.hoa moves.hoa", false)]
    {
        assert_eq!(
            folder.shell(&format!("forq check {question}")).err.contains("\"epsilon\""),
            warns,
            "{question}"
        );
    }
}
