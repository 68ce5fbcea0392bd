from pathlib import Path

import pytest


@pytest.fixture
def examples():
    return Path(__file__).parents[2] / "examples"


@pytest.fixture
def program(examples):
    return examples / "automata" / "program.hoa"


@pytest.fixture
def fixed(examples):
    return examples / "automata" / "fixed.hoa"


@pytest.fixture
def spec(examples):
    return examples / "automata" / "spec.hoa"


@pytest.fixture
def endless():
    """A counter of 40 bits, whose one word is far too long to find."""
    bits = [f"b{place}" for place in range(40)]
    carries = [" & ".join(["true", *bits[:place]]) for place in range(len(bits))]
    return " & ".join(f"!{bit} & G(X {bit} <-> ({bit} xor ({carries[place]})))" for place, bit in enumerate(bits))
