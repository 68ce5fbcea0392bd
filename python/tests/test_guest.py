import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path
from xml.etree import ElementTree

import forq
import pytest

MARKUP = '<b>&amp;"$x$'
OVER_MARKUP = 'HOA: v1 Start: 0 AP: 1 "<b>&amp;\\"$x$" Acceptance: 0 t --BODY-- State: 0 [0] 0 --END--'


@pytest.mark.parametrize("limit", [{"timeout": 0.05}, {"timeout": 0}, {"max_memory": "1M"}])
def test_limit_raises_and_is_never_a_no(limit, endless):
    with pytest.raises(forq.LimitExceeded):
        forq.empty(forq.ltl(endless), **{"timeout": 30, **limit})


def test_other_threads_run_during_a_check_and_ctrl_c_ends_it(endless):
    # The timer's thread can raise the signal only if the check has released the lock.
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    # A shell's background job starts with the signal ignored.
    old_handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt):
            forq.empty(forq.ltl(endless), timeout=30)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, old_handler)
    assert not forq.empty(forq.ltl("a"))


def test_deep_input_needs_no_deep_stack():
    answers = []
    deep = "X(a | " * 3000 + "b" + ")" * 3000
    old_size = threading.stack_size(256 << 10)
    try:
        thread = threading.Thread(target=lambda: answers.append(forq.check(forq.ltl("G a"), forq.ltl(deep)).holds))
        thread.start()
    finally:
        threading.stack_size(old_size)
    thread.join()
    assert answers == [True]


def test_copies_answer_alike_and_keep_certificates_valid(program, spec):
    def copied(value):
        return pickle.loads(pickle.dumps(value))

    for left, right in [(program, spec), (forq.ltl("G a"), forq.ltl("F a")), ("a,p->q\nb,q->p\n", "a,p->p\n")]:
        left, right = forq.Automaton(left), forq.Automaton(right)
        result = forq.check(left, right, certificate=True)
        copy = copied(result)
        assert (bool(copy), copy.counterexample, copy.explanation) == (
            bool(result),
            result.counterexample,
            result.explanation,
        )
        assert forq.verify(copied(left), copied(right), copy.certificate).proves == result.verdict
        assert copied(forq.Prepared(right)).check(left).verdict == result.verdict


def test_pool_of_processes_shares_out_pairs(program, fixed, spec):
    prepared = forq.Prepared(spec)
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        results = pool.starmap(forq.check, [(forq.Automaton(program), prepared), (fixed, spec)])
    assert [result.verdict for result in results] == ["not included", "included"]


def test_table_keeps_names_as_text():
    table = ElementTree.fromstring(forq.empty(OVER_MARKUP).counterexample._repr_html_())
    assert [["".join(cell.itertext()) for cell in row] for row in table] == [
        ["step", "0"],
        ["cycle", "*"],
        [MARKUP, "1"],
    ]


@pytest.mark.graphviz
def test_picture_keeps_names_as_text():
    picture = ElementTree.fromstring(forq.Automaton(OVER_MARKUP)._repr_svg_())
    assert "<b>&amp;" in "".join(picture.itertext())


def test_there_is_no_picture_without_graphviz(monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert forq.Automaton(OVER_MARKUP)._repr_svg_() is None


def test_command_is_native_and_runs_a_batch(examples, tmp_path):
    command = Path(sys.executable).with_name("forq")
    assert not command.read_bytes().startswith(b"#!")
    batch = [command, "batch", examples / "pairs.tsv", "--results", tmp_path / "results.jsonl"]
    done = subprocess.run(batch, capture_output=True, text=True, check=True)
    assert "0 unknown, 0 error; 0 unexpected" in done.stdout
