//! The stated limits on input, and the limits on time and memory.

use std::io::Write;
use std::time::Duration;

use forq::{Automaton, Budget, Checker, Engine, ErrorKind};

use crate::support::*;

#[track_caller]
fn assert_too_large(result: forq::Result<impl Sized>, limit: &str) {
    let error = result.map(|_| ()).unwrap_err();
    assert!(error.kind() == ErrorKind::TooLarge && error.to_string().contains(limit), "{error}");
}

#[test]
fn depth_costs_no_stack_and_has_a_limit() {
    let nested =
        |depth: usize, open: &str, core: &str| format!("{}{core}{}", open.repeat(depth), ")".repeat(depth));
    let work = move || {
        let label = |depth| over_a("0 t", &format!("State: 0 [{}] 0", nested(depth, "!(", "0")));
        assert_same_language(&label(10_000), &always_a());
        assert_too_large(label(10_001).parse::<Automaton>(), "10000 nested parentheses");
        let condition = nested(1000, "(Inf(0) | Fin(1) & ", "Inf(0)");
        assert_same_language(&over_a(&format!("2 {condition}"), "State: 0 [0] 0 {0} [!0] 0"), &often_a());
        assert_same_language(
            &format!("{}{}{}", "/*".repeat(100_000), "*/".repeat(100_000), often_a()),
            &often_a(),
        );
        let chain: String =
            (0..50_000).map(|state| format!("a,{state}->{}\n", (state + 1) % 50_000)).collect();
        assert_same_language(&chain, "a,p->p");
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn nested_aliases_do_not_expand() {
    let aliases: String =
        (1..200).map(|level| format!("Alias: @a{level} @a{0} & (@a{0} | @a{0}) ", level - 1)).collect();
    assert_same_language(
        &always_a()
            .replace("--BODY--", &format!("Alias: @a0 0 {aliases} --BODY--"))
            .replace("[0]", "[@a199]"),
        &always_a(),
    );
}

#[test]
fn oversized_input_is_refused_by_the_name_of_its_limit() {
    assert_too_large("HOA: v1 AP: 16385".parse::<Automaton>(), "16384 propositions");
    let pairs: Vec<String> = (0..30).map(|p| format!("{p}&{}", p + 30)).collect();
    let hoa = |count, acceptance: &str, body: &str| {
        format!("HOA: v1 Start: 0 {} Acceptance: {acceptance} --BODY-- State: 0 {body} --END--", names(count))
    };
    assert_too_large(
        hoa(60, "0 t", &format!("[{}] 0", pairs.join("|"))).parse::<Automaton>(),
        "BDD nodes in one guard",
    );

    let streett: Vec<String> =
        (0..40).map(|pair| format!("(Fin({})|Inf({}))", 2 * pair, 2 * pair + 1)).collect();
    let edges: String = (0..80).map(|mark| format!("[t] 0 {{{mark}}} ")).collect();
    assert_too_large(
        Checker::new().to_buchi(&parse(&hoa(0, &format!("80 {}", streett.join("&")), &edges))),
        "acceptance condition",
    );

    let step = |n: usize| (0..12).map(|p| format!("(a{n}_{p} | b{n}_{p})")).collect::<Vec<_>>().join("&");
    assert_too_large(
        format!("cycle{{{}}}", (0..99).map(step).collect::<Vec<_>>().join(";")).parse::<forq::Word>(),
        "formulas of a word",
    );

    let wide = parse(&hoa(13, "0 t", "[t] 0"));
    assert_too_large(
        Checker::new().engine(Engine::Reference).included(&wide, &wide),
        "12 propositions for the reference engine",
    );
}

#[test]
fn library_callers_can_time_out_and_cancel() {
    let (left, right) = (parse(&everything()), parse(&long_memory()));
    let limited = || Budget::new().timeout(Duration::from_secs(30));
    let stopped = |budget: &Budget| {
        Checker::new()
            .engine(Engine::Forq)
            .without_reduction()
            .budget(budget)
            .included(&left, &right)
            .unwrap_err()
            .kind()
    };
    assert_eq!(stopped(&Budget::new().timeout(Duration::from_millis(50))), ErrorKind::Timeout);
    assert_eq!(stopped(&limited().max_memory(1)), ErrorKind::OutOfMemory);
    let budget = limited();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while budget.progress().stems == 0 && budget.check().is_ok() {
                std::thread::yield_now();
            }
            budget.cancel_handle().cancel();
        });
        assert_eq!(stopped(&budget), ErrorKind::Cancelled);
    });
    assert!(left.included_in(&right).unwrap().holds());
}

#[test]
fn time_limit_ends_a_search_and_a_read_that_waits() {
    let folder = Folder::new();
    folder
        .shell(&format!("forq check all.hoa long.hoa {UNAIDED} --timeout 0.2"))
        .says(3, "unknown\nreason: the time limit was reached\n");
    let run = folder.shell("mkfifo silent; forq check silent all.hoa --timeout 0.1 --json");
    assert_eq!(
        (run.status, &run.json()["verdict"], &run.json()["counterexample"]),
        (3, &"unknown".into(), &serde_json::Value::Null)
    );
    let run = folder.shell("forq filter silent --timeout 0.1");
    assert_eq!((run.status, run.out.as_str()), (3, ""));
}

#[test]
fn memory_limit_ends_a_run_that_outgrows_it() {
    let mut child = Folder::new()
        .command(FORQ)
        .current_dir("/")
        .args(["empty", "-", "--max-memory", "64M"])
        .spawn()
        .unwrap();
    let (mut input, lines) = (child.stdin.take().unwrap(), "a,p->p\n".repeat(1 << 17));
    assert!((0..1000).any(|_| input.write_all(lines.as_bytes()).is_err()));
    let done = child.wait_with_output().unwrap();
    assert_eq!(
        (done.status.code(), &done.stdout[..]),
        (Some(3), &b"unknown\nreason: the memory limit was reached\n"[..])
    );
}

#[test]
#[cfg(unix)]
#[ignore = "needs python3"]
fn interrupt_ends_the_command() {
    use std::os::unix::process::ExitStatusExt;
    let folder = Folder::new();
    // Python starts it, since a test runner in the background may pass SIGINT on as ignored.
    let start = "import os, signal, sys; signal.signal(2, signal.SIG_DFL); print(flush=True); os.execvp('forq', sys.argv[1:])";
    let arguments = format!("forq check all.hoa long.hoa {UNAIDED} --timeout 30");
    let mut child = folder.command("python3").args(["-c", start]).args(arguments.split(' ')).spawn().unwrap();
    std::io::Read::read_exact(child.stdout.as_mut().unwrap(), &mut [0]).unwrap();
    folder.shell(&format!("sleep 0.2; kill -INT {}", child.id()));
    assert_eq!(child.wait().unwrap().signal(), Some(2));
}

#[test]
fn time_limit_ends_a_write_that_nobody_reads() {
    let folder = Folder::new();
    folder.shell("mkfifo unread");
    for writer in
        ["check all.hoa often.hoa --certificate", "check all.hoa often.hoa --dot", "reduce all.hoa -o"]
    {
        let run = folder.shell(&format!("timeout 20 forq {writer} unread --timeout 0.1"));
        assert!(run.status == 3 && (run.out + &run.err).starts_with("unknown"), "{writer}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn failed_allocation_is_unknown() {
    let endless = "yes 'a,p->p' 2> /dev/null | (ulimit -v 200000; forq empty - --json)";
    let run = Folder::new().shell(endless);
    assert_eq!((run.status, run.json()["verdict"].as_str()), (3, Some("unknown")));
    let run =
        Folder::new().shell("yes 'a,p->p' | head -c 60000000 > big.ba; ulimit -v 200000; forq empty big.ba");
    assert!(run.status == 3 && run.out.starts_with("unknown\n"), "{run:?}");
}

#[test]
#[ignore = "needs strace"]
fn memory_limit_that_cannot_be_measured_draws_a_warning() {
    let without_statm = "strace -f -o /dev/null -e inject=openat:error=ENOENT -P /proc/self/statm";
    let run = Folder::new().shell(&format!("{without_statm} forq empty none.hoa --max-memory 1G"));
    assert!(run.out == "empty\n" && run.err.contains("--max-memory has no effect"), "{run:?}");
}
