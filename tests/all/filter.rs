//! `forq filter`, and where the automata of a stream end.

use std::io::{BufRead, BufReader, Write};

use crate::support::*;

#[test]
fn each_flag_keeps_what_autfilt_would() {
    let folder = Folder::new();
    folder.write("rarely.hoa", over_a("1 Fin(0)", "State: 0 [0] 0 {0} [!0] 0"));
    let stream = [everything(), often_a(), always_a(), nothing()];
    for (flags, kept) in [
        ("", &[0, 1, 2, 3][..]),
        ("--included-in=often.hoa", &[1, 2, 3]),
        ("--included-in=often.hoa -v", &[0]),
        ("--included-in=often.hoa -n 2", &[1, 2]),
        ("--included-in=often.hoa --included-in rarely.hoa", &[0, 1, 2, 3]),
        ("--equivalent-to=often.hoa", &[1]),
        ("--is-empty", &[3]),
        ("--accept-word='cycle{1}' --reject-word='cycle{!a}'", &[1, 2]),
        ("--is-empty --accept-word='cycle{a}'", &[]),
    ] {
        let (status, input) = (i32::from(kept.is_empty()), stream.concat());
        folder
            .piped(&format!("forq filter {flags}"), &input)
            .says(status, &kept.iter().map(|&k| stream[k].as_str()).collect::<String>());
        folder.piped(&format!("forq filter {flags} -c"), &input).says(status, &format!("{}\n", kept.len()));
        folder.piped(&format!("forq filter {flags} -q"), &input).says(status, "");
    }
    folder.shell("forq filter -c -F all.hoa none.hoa often.hoa").says(0, "3\n");
    folder.shell("forq filter").says(1, "");
    folder.shell("forq filter --accept-word 'cycle{'").fails_with("word:1:7");
    folder.shell("echo 'a,p->p' > a.ba; forq filter a.ba a.ba > out").fails_with("cannot share a stream");
    folder
        .piped("forq filter --is-empty", &format!("{}HOA: v1 oops", often_a()))
        .fails_with("standard input:10:9");
}

#[test]
fn each_automaton_is_answered_before_the_next_arrives() {
    let folder = Folder::new();
    let mut child = folder.command(FORQ).args(["filter", "--included-in=often.hoa"]).spawn().unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for _ in 0..3 {
        input.write_all(always_a().trim_end().as_bytes()).unwrap();
        assert!(output.any(|line| line.unwrap() == "--END--"));
    }
    drop(input);
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[test]
fn wrapper_takes_inclusions_and_passes_the_rest_on() {
    let folder = Folder::new();
    folder.write("real", "#!/bin/sh\necho \"real $*\"\n");
    folder.shell("chmod +x real");
    let wrapper =
        |arguments: &str| folder.shell(&format!("REAL_AUTFILT=./real sh examples/autfilt {arguments}"));
    wrapper("--included-in=often.hoa always.hoa").says(0, &always_a());
    wrapper("--included-in=always.hoa often.hoa").says(1, "");
    wrapper("--complement often.hoa").says(0, "real --complement often.hoa\n");
    wrapper("--included-in=often.hoa --small always.hoa")
        .says(0, "real --included-in=often.hoa --small always.hoa\n");
}

#[test]
fn aborted_automaton_is_dropped_with_its_errors_and_its_text() {
    let folder = Folder::new();
    for aborted in [
        "HOA: v1 --ABORT--",
        "HOA: v1 AP: 2 \"a\" oops --ABORT--",
        "HOA: v1 Acceptance: 0 t --BODY-- State: 0 [7] --ABORT--",
    ] {
        let stream = format!("{aborted}\n{}{aborted}\n", often_a());
        folder.piped("forq filter", &stream).says(0, &often_a());
        folder.piped("forq equiv - often.hoa", &stream).says(0, "equivalent\n");
    }
}

#[test]
fn end_inside_an_alias_a_string_or_a_comment_ends_nothing() {
    let tricky = often_a()
        .replace("--BODY--", "Alias: @x--END-- 0 name: \"--END--\" /* --END-- --ABORT-- */ --BODY--")
        .replace("[0]", "[@x--END--]");
    Folder::new().piped("forq filter", &tricky.repeat(2)).says(0, &tricky.repeat(2));
}

#[test]
fn long_stream_keeps_its_order_and_stops_where_one_thread_would() {
    let folder = Folder::new();
    let text = |number: usize| {
        [always_a(), everything()][number % 3 / 2].replace("Start", &format!("name: \"{number}\" Start"))
    };
    let kept = |count: usize| (0..).filter(|number| number % 3 < 2).take(count).map(text).collect::<String>();
    folder.write("stream", (0..3000).map(text).collect::<String>() + "HOA: v1 oops --END--" + &always_a());
    for threads in [1, 4] {
        let filter = format!("forq filter --included-in often.hoa --threads {threads}");
        let run = folder.shell(&format!("{filter} stream"));
        assert!(run.status == 2 && run.out == kept(2000), "{}", run.err);
        folder.shell(&format!("{filter} -n 1500 stream")).says(0, &kept(1500));
    }
}
