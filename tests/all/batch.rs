//! `forq batch`: lists, results, resuming, shards and the plot.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::*;

const LIST: &str = "name\tleft\tright\tverdict\nyes\talways.hoa\toften.hoa\tincluded\nno\tall.hoa\toften.hoa\tnot-included\n";
const BATCH: &str = "forq batch pairs.tsv --results r.jsonl";

fn records(folder: &Folder) -> Vec<Value> {
    folder.read("r.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn results_are_the_json_of_check_with_the_pair_and_a_version() {
    let folder = Folder::new();
    folder.write("pairs.tsv", LIST);
    let run = folder.shell(&format!("{BATCH} --jobs 1"));
    assert!(
        run.status == 0 && run.err.is_empty() && run.out.starts_with("2 pairs: 1 included, 1 not included"),
        "{run:?}"
    );
    let record = &records(&folder)[1];
    assert!(
        record["version"] == 1
            && record["name"] == "no"
            && record["left"] == "all.hoa"
            && record["right"] == "often.hoa"
    );
    assert!(
        record["verdict"] == "not included"
            && record["counterexample"]["text"] == "cycle{!a}"
            && record["stats"].is_object()
    );
}

#[test]
fn list_is_read_as_spreadsheets_save_it() {
    let quoted = "My pairs;;\r\n\r\n\"Right\";\" Left \";Verdict\r\n;;\r\n\"often.hoa\";always.hoa ;Included\r\noften.hoa;all.hoa;not included";
    let utf16: Vec<u8> = format!("\u{feff}{LIST}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for list in [quoted.into(), utf16, LIST.replace('\t', ",").replace("yes", "\"y,\"\"e\"").into_bytes()] {
        let folder = Folder::new();
        folder.write("pairs.tsv", list);
        assert!(
            folder
                .shell(BATCH)
                .out
                .starts_with("2 pairs: 1 included, 1 not included, 0 unknown, 0 error; 0 unexpected")
        );
    }
}

#[test]
fn bad_list_is_refused_with_its_line() {
    let folder = Folder::new();
    for (list, message) in [
        ("a\tb\n", "no header row"),
        ("left\tright\n\n\nall.hoa\n", "pairs.tsv:4: "),
        (&LIST.replace("yes", "\"yes"), "pairs.tsv:2: a double quote"),
        (&LIST.replace("not-", "un"), "pairs.tsv:3: verdict"),
    ] {
        folder.write("pairs.tsv", list);
        folder.shell(BATCH).fails_with(message);
    }
}

#[test]
fn status_tells_the_worst_that_happened() {
    let folder = Folder::new();
    for (row, status, line) in [
        ("all.hoa\toften.hoa\tincluded", 1, "unexpected: x: not included, but the list says included"),
        ("absent\toften.hoa\t", 2, "error: x: "),
        ("absent\toften.hoa\terror", 0, "3 pairs"),
        ("all.hoa\tlong.hoa\tincluded", 3, "unknown: x: the time limit was reached"),
    ] {
        folder.write("pairs.tsv", format!("{LIST}x\t{row}\n"));
        let run = folder.shell(&format!("{BATCH} {UNAIDED} --timeout 1"));
        assert!(run.status == status && run.out.starts_with(line), "{run:?}");
    }
    // Under other flags, the pair that was unknown is tried again.
    assert!(
        folder
            .shell(BATCH)
            .out
            .contains("2 included, 1 not included, 0 unknown, 0 error; 0 unexpected; 2 from an earlier run")
    );
}

#[test]
fn killed_batch_resumes_with_no_result_lost_or_doubled() {
    let folder = Folder::new();
    folder.write(
        "pairs.tsv",
        (0..120)
            .fold("name\tleft\tright\n".to_owned(), |list, n| list + &format!("p{n}\tall.hoa\toften.hoa\n")),
    );
    folder.write("r.jsonl", "");
    for wanted in [1, 20, 45] {
        let mut child = folder.command(FORQ).args(BATCH.split(' ').skip(1)).spawn().unwrap();
        while folder.read("r.jsonl").lines().count() < wanted && child.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        child.kill().unwrap();
        child.wait().unwrap();
    }
    let before = folder.read("r.jsonl");
    folder.write("r.jsonl", &before[..before.len() - 30]);
    assert_eq!(folder.shell(BATCH).status, 0);
    let names: Vec<String> = records(&folder).iter().map(|record| record["name"].to_string()).collect();
    assert_eq!((names.len(), names.iter().collect::<BTreeSet<_>>().len()), (120, 120));
    assert!(folder.read("r.jsonl").starts_with(&before[..=before.trim_end().rfind('\n').unwrap()]));
}

#[test]
fn pair_stops_when_its_batch_is_gone() {
    assert_eq!(
        Folder::new().shell(&format!("timeout 30 forq check --in-batch all.hoa long.hoa {UNAIDED}")).status,
        3
    );
}

#[test]
fn only_a_pair_whose_file_changed_is_redone() {
    let folder = Folder::new();
    folder.write("pairs.tsv", LIST);
    folder.shell(BATCH);
    folder.write("always.hoa", everything());
    let run = folder.shell(BATCH);
    assert!(
        run.status == 1 && run.out.contains("1 from an earlier run") && records(&folder).len() == 3,
        "{run:?}"
    );
}

#[test]
fn file_that_holds_other_things_is_left_alone() {
    let folder = Folder::new();
    folder.write("pairs.tsv", LIST);
    for (content, message) in
        [("my notes", "r.jsonl:1: this line is not a result"), ("{\"version\":2}\n", "version 2")]
    {
        folder.write("r.jsonl", content);
        folder.shell(BATCH).fails_with(message);
        assert_eq!(folder.read("r.jsonl"), content);
    }
}

#[test]
fn shards_merge_by_concatenation_even_after_a_kill() {
    let folder = Folder::new();
    folder.write("pairs.tsv", LIST);
    let shards = "for i in 1 2 3; do forq batch pairs.tsv --shard $i/3 --results $i.jsonl > /dev/null; done";
    let run = folder.shell(&format!(
        "{shards}; printf '{{\"version\":1,\"na' >> 1.jsonl; cat [123].jsonl > r.jsonl; {BATCH}"
    ));
    assert!(run.status == 0 && run.out.contains("2 from an earlier run"), "{run:?}");
    let by_lines = folder.shell("awk 1 [123].jsonl > r.jsonl; forq batch <(cat pairs.tsv) --results r.jsonl");
    assert!(by_lines.out.contains("2 from an earlier run"), "{by_lines:?}");
    folder.shell(&format!("{BATCH} --shard 0/3")).fails_with("from 1 to N");
}

#[test]
#[ignore = "needs parallel"]
fn parallel_example_checks_every_pair() {
    let folder = Folder::new();
    let run = folder.shell("sh examples/shards-parallel.sh examples/pairs.tsv r.jsonl 3");
    assert!(
        run.status == 0 && run.out.contains("4 from an earlier run") && records(&folder).len() == 4,
        "{run:?}"
    );
}

#[test]
fn plot_has_a_curve_for_each_file_and_keeps_names_as_text() {
    let folder = Folder::new();
    folder.write("pairs.tsv", LIST);
    let svg = folder
        .shell(&format!("{BATCH} --plot one.svg > /dev/null; cp r.jsonl $'<b>&\\t.jsonl'; forq plot *.jsonl"))
        .out;
    assert!(
        svg.matches("<polyline").count() == 2 && svg.contains(">&#60;b&#62;&#38;\\t.jsonl: 2 of 2 solved<"),
        "{svg}"
    );
    assert_eq!(folder.read("one.svg").matches("<polyline").count(), 1);
}

/// This file was written by format version 1, and must open in every release.
#[test]
fn stored_results_still_resume() {
    let folder = Folder::new();
    folder.write("pairs.tsv", format!("{LIST}lost\tabsent\tall.hoa\terror\n"));
    folder.write("r.jsonl", include_str!("../stored/v1/results.jsonl"));
    assert!(folder.shell(BATCH).out.contains("0 unexpected; 3 from an earlier run"));
}

#[test]
fn verdict_for_a_pipe_is_never_reused() {
    let folder = Folder::new();
    folder.write("pairs.tsv", "left\tright\npipe\toften.hoa\n");
    folder.shell("mkfifo pipe");
    for (left, summary) in [("always.hoa", "1 pair: 1 included"), ("all.hoa", "1 pair: 0 included, 1 not")] {
        let run = folder.shell(&format!("timeout 60 cp {left} pipe > /dev/null 2>&1 & {BATCH}"));
        assert!(run.out.starts_with(summary), "{run:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn batch_survives_the_replacement_of_its_binary() {
    let folder = Folder::new();
    folder.write("pairs.tsv", "left\tright\npipe\toften.hoa\nall.hoa\toften.hoa\n");
    // The first pair waits for the pipe, which is fed once the binary is gone.
    let upgrade = "{ rm installed; cat always.hoa; } > pipe";
    let run = folder.shell(&format!(
        "cp '{FORQ}' installed; mkfifo pipe; {upgrade} & ./installed batch pairs.tsv --results r.jsonl --jobs 1"
    ));
    assert!(run.status == 0 && run.out.starts_with("2 pairs: 1 included, 1 not included"), "{run:?}");
}
