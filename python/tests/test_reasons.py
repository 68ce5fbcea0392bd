import pickle
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import forq
import pytest
from forq import ltl


def test_reason_explains_both_answers_and_displays_as_text(program, spec):
    yes = forq.check(ltl("G a & F b & G(a -> c)"), ltl("G c"))
    assert yes.explanation is None and yes.diagram is None
    assert yes.reason.endswith("\n  G a\n  G(a -> c)") and repr(yes.reason) == yes.reason
    assert "vacuous" in forq.check(ltl("0"), spec).reason
    no = forq.check(program, spec)
    assert no.explanation.endswith("B rejects because it loops without meeting its condition, Inf(0).")
    assert "program.hoa, which accepts" in no.reason and "which accepts" not in no.explanation


def test_reason_speaks_of_no_b_where_there_is_none(program):
    for result in [forq.empty(program), forq.universal(program), forq.empty(ltl("a & !a")), forq.universal(ltl("1"))]:
        assert "B " not in result.reason and "A " not in result.reason


def test_notebook_shows_the_diagram_the_reason_and_the_side():
    result = forq.equiv(ltl(r'G "<b>&\"$x$"'), ltl(r'F "<b>&\"$x$"'))
    texts = " ".join(ElementTree.fromstring(result._repr_html_()).itertext())
    assert "<svg" in result._repr_html_() and '<b>&"$x$' in texts
    assert "A is the right formula, which accepts" in texts and "B rejects because" in texts
    assert "which the right accepts" in repr(result)
    assert "vacuous" in forq.check(ltl("0"), ltl("a"))._repr_html_()


def test_reason_of_a_no_survives_a_pickle(program, spec):
    result = forq.check(program, spec)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.reason, copy.diagram) == (result.reason, result.diagram)
    assert "pickled before" in pickle.loads(pickle.dumps(forq.check(spec, spec))).reason


def test_limit_leaves_a_reason_unfinished(endless):
    result = forq.empty(ltl(f"G c & {endless} & !c & F(b0 & !c)"), timeout=1)
    assert result and "unfinished" in result.reason


def test_another_thread_can_cancel(endless):
    cancel = threading.Event()
    with ThreadPoolExecutor() as pool:
        call = pool.submit(forq.empty, ltl(endless), cancel=cancel, timeout=30)
        time.sleep(0.1)
        cancel.set()
        assert isinstance(call.exception(timeout=60), forq.Cancelled)


def test_propositions_can_be_matched_by_position(spec):
    renamed = spec.read_text().replace('"request"', '"p0"').replace('"grant"', '"p1"')
    certificate = forq.equiv(spec, renamed, by_position=True, certificate=True).certificate
    assert forq.verify(spec, renamed, certificate, by_position=True).proves == "equivalent"
    assert forq.check(renamed, spec, by_position=True)


def test_reduce_keeps_the_words_and_the_kind_of_alphabet():
    twice = "[0]\na,[0]->[1]\na,[1]->[0]\n"
    reduced = forq.reduce(twice)
    assert reduced.state_count == 1 and forq.equiv(pickle.loads(pickle.dumps(reduced)), twice)


def test_word_from_steps_is_the_word_of_its_text():
    word = forq.Word.from_steps([{}], [{"Full": True, "x > 0": False}])
    assert forq.accepts(ltl('X G "Full"'), word) and not forq.accepts(ltl('X F "x > 0"'), word)
    assert forq.accepts("a,p->q\nb,q->q", forq.Word.from_steps("a", "b"))
    with pytest.raises(ValueError, match="needs a step"):
        forq.Word.from_steps([{"a": True}], [])


def test_unknown_keyword_is_named_with_its_cure(spec):
    with pytest.raises(TypeError, match=r"^unexpected keyword argument 'timout'; did you mean 'timeout'"):
        forq.check(spec, spec, timout=1)


def test_each_class_has_a_useful_repr():
    assert repr(forq.Prepared(ltl("GF a"))) == "forq.Prepared(forq.ltl('GF a'))"
    assert repr(ltl("a").edges[0]).startswith("Edge(source=0")


@pytest.mark.parametrize("example", ["cross_check.py", "pecan_theorem.py"])
def test_example_prints_no_warning(examples, example):
    done = subprocess.run([sys.executable, examples / example], capture_output=True, text=True, check=True)
    assert done.stdout and not done.stderr
