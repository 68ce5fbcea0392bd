//! Certificates written by hand from `docs/certificates.md`: one that proves, and one for each refusal.

use forq::{Automaton, Checker, Claim, Reader, Validity};

use crate::support::*;

/// Tables with their names. Lists end with `;`, and all numbers are below 128.
type Tables = Vec<(&'static str, &'static str)>;

/// That `always a` is included in `often a`. Label 0 is the left's `a`; 1 and 2 are the right's `a` and `!a`.
fn proof() -> Tables {
    vec![
        ("labels", ""),
        ("links", "0; 1;"),
        ("new left", "0; 0 0 1;"),
        ("left relation", "0;"),
        ("new right", "0; 1 0 1 2 0 0; 2 1 0;"),
        ("right relation", "0; ;"),
        ("order", "; 0;"),
        ("wins", ""),
        ("sets", "0; ;"),
        ("rows", "0 0; 0 1; ;"),
        ("cases", "1; ; 2;"),
        ("splits", "0 0; 0 1; 2 2;"),
        ("stems", "0 0 0;"),
        ("anchors", "0 0;"),
        ("periods", "0; 0 0 0;"),
    ]
}

fn written(left: &Automaton, right: &Automaton) -> Vec<u8> {
    let mut bytes = Vec::new();
    // On several threads the kind of proof, and so the version in its header, depends on timing.
    Checker::new()
        .threads(1)
        .certify(true)
        .included(left, right)
        .unwrap()
        .certificate
        .unwrap()
        .write_to(&mut bytes)
        .unwrap();
    bytes
}

fn header(certificate: &[u8]) -> Vec<u8> {
    certificate.split_inclusive(|&byte| byte == b'\n').take(4).collect::<Vec<_>>().concat()
}

/// Verifies the proof with some tables replaced. A table that becomes `-` is left out.
fn verify_with(changes: &[(&str, &'static str)]) -> Validity {
    verify_against(&often_a(), changes)
}

fn verify_against(right: &str, changes: &[(&str, &'static str)]) -> Validity {
    verify_tables(b'1', proof(), right, changes)
}

fn verify_tables(version: u8, tables: Tables, right: &str, changes: &[(&str, &'static str)]) -> Validity {
    let (left, right) = (parse(&always_a()), parse(right));
    let mut bytes =
        String::from_utf8(header(&written(&left, &right))).unwrap().replace("not ", "").into_bytes();
    bytes["forq certificate ".len()] = version;
    for (name, table) in tables {
        let table = changes.iter().find(|change| change.0 == name).map_or(table, |change| change.1);
        bytes.extend((table != "-").then(|| table.matches(';').count() as u8));
        for list in table.split_terminator(';').filter(|_| table != "-") {
            bytes.push(list.split_whitespace().count() as u8);
            bytes.extend(list.split_whitespace().map(|number| number.parse::<u8>().unwrap()));
        }
    }
    Checker::new().verify(&left, &right, &bytes[..]).unwrap()
}

#[track_caller]
fn assert_breaks(outcome: Validity, changes: &[(&str, &str)], obligation: &str) {
    assert!(
        matches!(&outcome, Validity::Invalid(reason) if reason.starts_with(obligation)),
        "{changes:?}: {outcome:?}"
    );
}

#[track_caller]
fn assert_fails(changes: &[(&str, &'static str)], obligation: &str) {
    assert_breaks(verify_with(changes), changes, obligation);
}

#[test]
fn proof_written_by_hand_is_valid() {
    assert_eq!(verify_with(&[]), Validity::Valid(Claim::Included));
    let by_simulation = [("wins", "0 0 0;"), ("stems", ""), ("anchors", ""), ("periods", "-")];
    assert_eq!(verify_with(&by_simulation), Validity::Valid(Claim::Included));
}

#[test]
fn link_must_match_the_initial_states() {
    assert_fails(&[("right relation", "; ;")], "simulation start");
    assert_fails(&[("new left", "0; 0 0 1; 0 1 1;"), ("left relation", "1;")], "simulation start");
}

#[test]
fn link_must_answer_every_letter_and_mark() {
    assert_fails(&[("new left", "0; 0 0 0;")], "simulation step");
    assert_fails(&[("new left", "0; 2 0 1;")], "simulation step");
    assert_fails(&[("new right", "0; 1 0 1 2 0 1; ;")], "simulation step");
}

#[test]
fn link_must_answer_into_its_relation_even_where_state_numbers_agree() {
    let through_unrelated = [("new right", "0; 1 1 1; 2 1 1;"), ("right relation", "0; ;")];
    assert_fails(&through_unrelated, "simulation step");
    assert_fails(&[("new right", "1; 2 0 1; 1 0 1;"), ("right relation", "; 0;")], "simulation step");
}

#[test]
fn win_must_take_each_mark() {
    let by_simulation =
        [("new right", "-"), ("right relation", "-"), ("links", "0;"), ("order", ";"), ("wins", "0 0 0 0;")];
    let changes =
        [&by_simulation[..], &[("rows", ""), ("stems", ""), ("anchors", ""), ("periods", "-")]].concat();
    let verify = |body: &str| verify_against(&over_a("2 Inf(0)&Inf(1)", body), &changes);
    assert_eq!(verify("State: 0 [0] 0 {0 1} [!0] 0"), Validity::Valid(Claim::Included));
    let split = "State: 0 [0] 0 {0} [0] 0 {1} [!0] 0";
    assert_eq!(verify(split), Validity::Valid(Claim::Included));
    let lacking =
        [&[("links", "0; 1;"), ("new right", "0; 1 0 1;"), ("right relation", "0;")], &changes[..]].concat();
    let outcome = verify_against(&over_a("2 Inf(0)&Inf(1)", split), &lacking);
    assert!(matches!(&outcome, Validity::Invalid(reason) if reason.contains("mark 1")), "{outcome:?}");
}

#[test]
fn order_must_be_a_simulation() {
    assert_fails(&[("order", "1; ;")], "simulation step");
}

#[test]
fn win_must_answer_and_make_progress() {
    assert_fails(&[("wins", "0 1 0;")], "fair simulation");
    let waits_for_ever = [("new right", "0; 1 0 1 2 0 0; 1 1 0;"), ("wins", "0 1 9;")];
    assert_fails(&waits_for_ever, "fair simulation");
}

#[test]
fn cases_must_cover_the_label_of_the_edge() {
    assert_fails(&[("splits", "0 2;")], "cover");
    assert_fails(&[("splits", "0;")], "cover");
    assert_fails(&[("cases", "1 2;"), ("splits", "0 0;")], "cover");
    assert_fails(&[("stems", "0 0 2;")], "cover");
}

#[test]
fn stems_must_hold_the_start() {
    assert_fails(&[("stems", "")], "stem start");
}

#[test]
fn stems_must_be_closed() {
    assert_fails(&[("stems", "0 0 1;")], "stem closure");
}

#[test]
fn every_accepting_cycle_needs_an_anchor() {
    assert_fails(&[("anchors", ""), ("periods", "-")], "anchors");
}

#[test]
fn safety_excuses_the_anchors_only_if_no_stem_is_empty() {
    let safety = [
        ("new right", "0; 1 0 1;"),
        ("right relation", "0;"),
        ("order", ";"),
        ("anchors", ""),
        ("periods", "-"),
    ];
    assert_eq!(verify_with(&safety), Validity::Valid(Claim::Included));
    assert_fails(&[&safety[..], &[("stems", "0 1 0;")]].concat(), "anchors");
}

#[test]
fn periods_must_hold_the_first_steps() {
    assert_fails(&[("periods", "0;")], "period start");
    assert_fails(&[("periods", "0; 0 2 0;")], "period start");
}

#[test]
fn periods_must_be_closed() {
    assert_fails(&[("periods", "0; 0 0 1;")], "period closure");
}

#[test]
fn every_lasso_must_be_accepted() {
    assert_fails(&[("periods", "0; 0 1 0;")], "acceptance");
    assert_fails(&[("anchors", "0;"), ("periods", "0; 0 0;")], "acceptance");
    assert_fails(&[("stems", "0 0 0; 0 1 0;")], "acceptance");
}

#[test]
fn every_table_must_have_its_form() {
    for change in [
        ("labels", "2 0;"),
        ("labels", "0 3;"),
        ("links", "2;"),
        ("new left", ""),
        ("new left", "0; 0 0;"),
        ("new left", "0; 0 1 1;"),
        ("new left", "0; 9 0 1;"),
        ("new left", "0; 0 0 3;"),
        ("left relation", ""),
        ("order", "; 1 0;"),
        ("wins", "0 0;"),
        ("wins", "0 0 0; 0 0 1;"),
        ("sets", "0; 0;"),
        ("sets", "2;"),
        ("rows", "0;"),
        ("cases", "3;"),
        ("splits", ";"),
        ("stems", "0 0;"),
        ("stems", "0 2 0;"),
        ("anchors", "1 0;"),
        ("anchors", "0 0 0;"),
        ("anchors", "0 0; 0 0;"),
        ("periods", ""),
        ("periods", "0; 0;"),
        ("periods", "0; 1 0 0;"),
        ("periods", "0; 0 3 0;"),
    ] {
        assert_fails(&[change], "form");
    }
}

/// The same inclusion by one node, which is copied once, and one thread.
fn product_proof() -> Tables {
    vec![
        ("kind", "1;"),
        ("order", ";"),
        ("sets", "0; ;"),
        ("cases", "1; ;"),
        ("splits", "0 0; 0 1;"),
        ("nodes", "0; 0 0 0 0;"),
        ("turns", "0 0; 1 1;"),
        ("copy", "0 0;"),
        ("thread", "0 0 1 1;"),
    ]
}

#[test]
fn second_version_has_each_kind_of_proof() {
    for tables in [product_proof(), settling_proof(), [vec![("kind", "0;")], proof()].concat()] {
        assert_eq!(verify_tables(b'2', tables, &often_a(), &[]), Validity::Valid(Claim::Included));
    }
}

#[test]
fn product_proof_must_meet_each_obligation() {
    let refuses = |right: &str, changes: &[(&str, &'static str)], obligation: &str| {
        assert_breaks(verify_tables(b'2', product_proof(), right, changes), changes, obligation);
    };
    for (change, obligation) in [
        (("kind", "1 0;"), "form"),
        (("kind", "1; ;"), "form"),
        (("sets", "0 0; ;"), "form"),
        (("nodes", "0; 0 0 0 0 0;"), "form"),
        (("thread", "0 0 1 7;"), "form"),
        (("nodes", "; 0 0 0 0;"), "node start"),
        (("nodes", "0; 0 0 1 0;"), "node closure"),
        (("nodes", "0; 0 1 0 0;"), "thread"),
        (("turns", "1 1;"), "form"),
        (("turns", "0 0;"), "cycles"),
        (("copy", ""), "copy"),
        (("copy", "0;"), "copy"),
        (("thread", "0 1 1 1;"), "thread"),
        (("thread", "0 0 0 1;"), "thread"),
        (("thread", "0 0 1 0;"), "cycles"),
        (("thread", "1 0 1 1;"), "form"),
    ] {
        refuses(&often_a(), &[change], obligation);
    }
    refuses(&over_a("1 Inf(0)", "State: 0 [0] 0 [!0] 0 {0}"), &[], "thread");
    refuses(&over_a("2 Inf(0)&Inf(1)", "State: 0 [0] 0 {0} [!0] 0 {1}"), &[], "thread");
}

/// The same inclusion with no anchor. The strand ends in its first step.
fn settling_proof() -> Tables {
    let up_to_stems = proof().into_iter().take_while(|(name, _)| *name != "anchors");
    let rest = [("settled", "0;"), ("strands", "0 0 1 0 0;"), ("anchors", "")];
    [("kind", "2;")].into_iter().chain(up_to_stems).chain(rest).collect()
}

#[test]
fn settling_proof_must_meet_each_obligation() {
    let unmarked = ("new right", "0; 1 0 0 2 0 1; 2 1 0;");
    let verify = |changes: &[(&str, &'static str)]| {
        let often_not_a = over_a("1 Inf(0)", "State: 0 [0] 0 [!0] 0 {0}");
        let right = if changes.contains(&unmarked) { often_not_a } else { often_a() };
        verify_tables(b'2', settling_proof(), &right, changes)
    };
    for (changes, obligation) in [
        (&[("settled", ";"), ("strands", "-")][..], "anchors"),
        (&[("settled", "0 0;")], "form"),
        (&[("settled", "; 0;")], "form"),
        (&[("strands", "0 0 1;")], "form"),
        (&[("strands", "0 0 1 0;")], "form"),
        (&[("strands", "")], "strand start"),
        (&[("strands", "0 0 0 0 0;")], "strand start"),
        (&[("stems", "0 0 0; 0 1 0;"), ("strands", "0 1 1 0 0;")], "strand start"),
        (&[("strands", "0 0 1 0 1;")], "strand closure"),
        (&[unmarked], "strand closure"),
        (&[unmarked, ("strands", "0 0 1 1 0; 0 0 0 0 0;")], "strand closure"),
        (&[("strands", "0 0 1 1 1; 0 0 1 0 0;")], "strand closure"),
    ] {
        assert_breaks(verify(changes), changes, obligation);
    }
    assert_eq!(verify(&[]), Validity::Valid(Claim::Included));
}

#[test]
fn sources_apart_must_win_whichever_row_comes_up() {
    let apart = |kind: &'static str| {
        let up_to_anchors = proof().into_iter().take_while(|(name, _)| *name != "anchors");
        let rest = [("settled", ";"), ("anchors", "0 0;"), ("together", ""), ("periods", "0; 0 0 0;")];
        [("kind", kind)].into_iter().chain(up_to_anchors).chain(rest).collect()
    };
    assert_eq!(verify_tables(b'2', apart("2;"), &often_a(), &[]), Validity::Valid(Claim::Included));
    for (kind, changes, obligation) in [
        ("0;", &[("settled", "-")][..], "form"),
        ("2;", &[("periods", "0;")], "period start"),
        ("2;", &[("periods", "0; 0 0 1;")], "period closure"),
        ("2;", &[("periods", "0; 0 1 0;")], "acceptance"),
        ("2;", &[("periods", "0; 0 0 0; 0 1 0;")], "acceptance"),
        ("2;", &[("anchors", "0;"), ("periods", "-")], "acceptance"),
    ] {
        assert_breaks(verify_tables(b'2', apart(kind), &often_a(), changes), changes, obligation);
    }
}

#[test]
fn header_that_is_cut_short_and_an_unknown_kind_of_proof_are_errors() {
    let folder = Folder::new();
    let header = header(&written(&parse(&always_a()), &parse(&often_a())));
    for len in 0..header.len() {
        folder.write("p", &header[..len]);
        folder.shell("forq verify always.hoa often.hoa p").fails_with("certificate");
    }
    let second_version = String::from_utf8(header).unwrap().replacen(" 1", " 2", 1);
    folder.write("p", second_version + "\x01\x01\x03");
    folder.shell("forq verify always.hoa often.hoa p").fails_with("a proof of kind 3 is not known");
}

#[test]
fn word_must_be_one_list_of_characters() {
    let (left, right) = (parse(&often_a()), parse(&always_a()));
    let (header, word) = (header(&written(&left, &right)), b"!a;cycle{a}");
    let verify = |parts: &[&[u8]]| {
        Checker::new().verify(&left, &right, &[&header[..], &parts.concat()].concat()[..]).unwrap()
    };
    assert_eq!(verify(&[&[1, 11], word]), Validity::Valid(Claim::NotIncluded));
    let surrogate = [0x80, 0xb0, 0x03];
    assert_breaks(verify(&[&[1, 12], word, &surrogate]), &[], "form");
    assert_breaks(verify(&[&[2, 11], word, &[0]]), &[], "form");
}

#[test]
#[cfg(target_os = "linux")]
fn edges_times_cases_take_no_memory() {
    const COUNT: usize = 20_000;
    let folder = Folder::new();
    let number = |value: usize| vec![value as u8 | 0x80, (value >> 7) as u8 | 0x80, (value >> 14) as u8];
    let table = |lists: &[Vec<usize>]| {
        let lists_with_lengths = lists.iter().flat_map(|list| [list.len()].into_iter().chain(list.clone()));
        [lists.len()].into_iter().chain(lists_with_lengths).flat_map(number).collect::<Vec<u8>>()
    };
    let left = over_a("1 Inf(0)", &format!("State: 0 {}", "[0] 0 {0} ".repeat(COUNT)));
    folder.write("left.hoa", &left);
    // Its one case enables no edge of B, so the first step already fails.
    let (none, one_empty_list) = (table(&[]), table(&[vec![]]));
    let tables = [
        [&none[..], &none, &one_empty_list, &none].concat(),
        [table(&[vec![0]]), none.clone(), one_empty_list.clone()].concat(),
        table(&[vec![0; 1 + COUNT]]),
        table(&[vec![0; 2 + COUNT]]),
    ];
    folder.write("p", [header(&written(&parse(&left), &parse(&often_a()))), tables.concat()].concat());
    let run = folder.shell("ulimit -v 1000000; forq verify left.hoa often.hoa p");
    assert!(run.out.starts_with("invalid\nreason: stem closure"), "{run:?}");
}

#[test]
fn saved_certificate_verifies() {
    let (folder, left, right) = (Folder::new(), parse(&always_a()), parse(&often_a()));
    let report = Checker::new().certify(true).included(&left, &right).unwrap();
    report.certificate.unwrap().save(folder.path("p")).unwrap();
    folder.shell("forq verify always.hoa often.hoa p").says(0, "valid\n");
}

#[test]
fn word_of_an_equivalence_must_be_accepted_by_one_side_only() {
    let (left, right, mut bytes) = (parse(&always_a()), parse(&often_a()), Vec::new());
    let report = Checker::new().certify(true).equivalent(&left, &right).unwrap();
    report.certificate.unwrap().write_to(&mut bytes).unwrap();
    let header = String::from_utf8(header(&bytes)).unwrap();
    let is_valid = |header: &str, word: &str| {
        let bytes = [header.as_bytes(), &[1, word.len() as u8], word.as_bytes()].concat();
        matches!(Checker::new().verify(&left, &right, &bytes[..]).unwrap(), Validity::Valid(_))
    };
    assert!(is_valid(&header, "!a; cycle{a}"));
    assert!(!is_valid(&header, "cycle{a}") && !is_valid(&header, "cycle{!a}"));
    assert!(!is_valid(&header.replace("equivalent", "included"), "!a; cycle{a}"));
}

#[test]
fn word_must_settle_everything_and_tell_the_automata_apart() {
    let (left, right) = (parse(&often_a()), parse(&always_a()));
    let verify = |word: &str| {
        let bytes = [&header(&written(&left, &right))[..], &[1, word.len() as u8], word.as_bytes()].concat();
        Checker::new().verify(&left, &right, &bytes[..]).unwrap()
    };
    assert_eq!(verify("!a; cycle{a}"), Validity::Valid(Claim::NotIncluded));
    for word in ["cycle{a}", "cycle{!a}", "!a; cycle{1}"] {
        assert!(matches!(verify(word), Validity::Invalid(reason) if reason.starts_with("word")), "{word}");
    }
}

#[test]
fn command_writes_checks_and_refuses_certificates() {
    let folder = Folder::new();
    folder.shell("forq check always.hoa often.hoa --certificate p").says(0, "included\n");
    folder.shell("forq verify always.hoa often.hoa p").says(0, "valid\n");
    folder
        .shell("forq verify all.hoa often.hoa - < p")
        .says(1, "invalid\nreason: binding: the certificate is for another left automaton\n");
    assert!(folder.shell("forq verify always.hoa all.hoa p").out.contains("another right automaton"));
    folder
        .shell("head -c -1 p > cut; forq verify always.hoa often.hoa cut")
        .fails_with("cut: the certificate is damaged: it is cut short");
    folder.shell("cat p p > long; forq verify always.hoa often.hoa long").fails_with("goes on after its end");
    folder
        .shell("(head -4 p; printf '\\377\\377\\377\\377\\17') > huge; forq verify always.hoa often.hoa huge")
        .fails_with("cut short");
    folder
        .shell("echo forq certificate 99 > new; forq verify always.hoa often.hoa new")
        .fails_with("version \"99\"");
    folder.shell("forq verify always.hoa often.hoa all.hoa").fails_with("not a forq certificate");
    folder
        .shell("forq check always.hoa often.hoa --certificate often.hoa")
        .fails_with("would be overwritten");
    for (question, claim) in [
        ("check often.hoa always.hoa", "not included"),
        ("equiv always.hoa often.hoa", "not equivalent"),
        ("equiv all.hoa long.hoa", "equivalent"),
    ] {
        let line = format!("forq {question} --certificate p > /dev/null; forq verify {} p", &question[6..]);
        folder.shell(&line).says(0, &format!("valid\nproves: {claim}\n"));
    }
}

#[test]
fn run_that_is_stopped_leaves_the_old_certificate_and_no_other_file() {
    let folder = Folder::new();
    let run = folder.shell(&format!("mkdir out; echo old > out/p; forq check all.hoa long.hoa {UNAIDED} --timeout 0.1 --certificate out/p; ls -A out"));
    assert!(
        run.out.starts_with("unknown\n") && run.out.ends_with("\np\n") && folder.read("out/p") == "old\n",
        "{run:?}"
    );
}

/// These files were written by each format version, and must stay valid in every release.
#[test]
fn stored_certificates_stay_valid() {
    for (version, pairs) in [("v1", 12), ("v2", 4), ("v2/extended", 2)] {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored").join(version);
        let automata: Vec<Automaton> =
            Reader::open(folder.join("pairs.hoa")).unwrap().map(Result::unwrap).collect();
        assert_eq!(automata.len(), 2 * pairs);
        for (number, pair) in automata.chunks(2).enumerate() {
            let certificate = std::fs::File::open(folder.join(format!("{number}.forq"))).unwrap();
            assert!(
                matches!(Checker::new().verify(&pair[0], &pair[1], certificate), Ok(Validity::Valid(_))),
                "{version}, pair {number}"
            );
        }
    }
}

/// The start of a certificate that `always a` is included in `often a`, and then these tables.
fn crafted(tables: &[Vec<Vec<usize>>]) -> Vec<u8> {
    let mut bytes = header(&written(&parse(&always_a()), &parse(&often_a())));
    let lists = |table: &Vec<Vec<usize>>| {
        Vec::from_iter(table.iter().flat_map(|list| [&[list.len()], &list[..]].concat()))
    };
    for mut number in tables.iter().flat_map(|table| [vec![table.len()], lists(table)].concat()) {
        while number >= 0x80 {
            bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        bytes.push(number as u8);
    }
    bytes
}

/// A gets this many edges, and B that many states, all alike. Each edge has a split with `cases` cases.
fn wide_proof(edges: usize, states: usize, cases: Vec<Vec<usize>>, stems: usize) -> Vec<u8> {
    let new_left = vec![vec![0], [0, 0, 1].repeat(edges)];
    let new_right = [vec![vec![0]], vec![vec![1, 0, 1]; states]].concat();
    let split = [vec![0], (0..cases.len()).collect()].concat();
    let stem = [vec![0, 0], vec![0; edges]].concat();
    crafted(&[
        vec![],
        vec![vec![0], vec![1]],
        new_left,
        vec![vec![0]],
        new_right,
        vec![vec![0]; states],
        vec![vec![]; states],
        vec![],
        vec![vec![0]],
        vec![vec![0, 0]],
        cases,
        vec![split],
        vec![stem; stems],
        vec![(0..1).chain(0..states).collect()],
        vec![vec![0; edges], [vec![0; 1 + states], vec![0; edges]].concat()],
    ])
}

#[test]
fn short_certificate_cannot_ask_for_endless_moves() {
    let (left, right) = (parse(&always_a()), parse(&often_a()));
    let verify = |bytes: Vec<u8>| Checker::new().verify(&left, &right, &bytes[..]);
    assert_eq!(
        verify(wide_proof(20_000, 1, vec![vec![1]; 20_000], 1)).unwrap(),
        Validity::Valid(Claim::Included)
    );
    let distinct_cases =
        (0..1 << 12).map(|set: usize| (0..12).filter(|bit| set >> bit & 1 == 1).map(|bit| 3 + bit).collect());
    let wide = |guards: usize| (0..guards).map(|name| format!("[{name}] 0")).collect::<String>();
    let right = parse(
        &often_a()
            .replace("AP: 1 \"a\"", &names(13).replace("p0", "a"))
            .replace("--END--", &(wide(13) + "--END--")),
    );
    let proof = wide_proof(20_000, 1, distinct_cases.collect(), 1);
    let proof = [header(&written(&left, &right)), proof[header(&proof).len()..].to_vec()].concat();
    let refusal = Checker::new().verify(&left, &right, &proof[..]).unwrap_err();
    assert!(refusal.to_string().contains("moves from one entry"), "{refusal}");
}

#[test]
fn verifier_looks_at_its_budget_in_each_long_loop() {
    let (left, right) = (parse(&always_a()), parse(&often_a()));
    for proof in [wide_proof(20_000, 1, vec![vec![1]], 1), wide_proof(1, 2000, vec![vec![1]], 1)] {
        let budget = forq::Budget::new();
        // The budget is cancelled with the last byte, so only the work after it can notice.
        let cancelling =
            std::io::Read::chain(&proof[..proof.len() - 1], Cancelling(&proof[proof.len() - 1..], &budget));
        let error = Checker::new().budget(&budget).verify(&left, &right, cancelling).unwrap_err();
        assert_eq!(error.kind(), forq::ErrorKind::Cancelled);
    }
}

struct Cancelling<'a>(&'a [u8], &'a forq::Budget);

impl std::io::Read for Cancelling<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.1.cancel_handle().cancel();
        self.0.read(buffer)
    }
}
