"""What the questions return."""

from __future__ import annotations

import html
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from . import _native
from ._errors import InputError, LimitExceeded


@dataclass(frozen=True)
class Word:
    """An infinite word: a stem, then a period that repeats for ever. Its `str` is in Spot's syntax.

    A step maps each proposition to its value. For .ba texts, `has_letters` is true, and it maps its one letter to True.
    """

    text: str
    stem: list[dict[str, bool]]
    period: list[dict[str, bool]]
    has_letters: bool

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<forq.Word: {self.text}>"

    def __hash__(self) -> int:
        return hash(self.text)

    def _text_for(self, automaton: _native.Automaton) -> str:
        """Between letters and propositions, a letter is the step in which its name alone holds."""
        if self.has_letters == automaton.has_letters:
            return self.text

        def spell(step: dict[str, bool]) -> str:
            if self.has_letters:
                return " & ".join(["1", *("!" * (name not in step) + _quoted(name) for name in automaton.alphabet)])
            letters = [name for name, holds in step.items() if holds]
            if len(letters) != 1:
                raise InputError(f"a step for a .ba text needs exactly one name that holds, not {letters}")
            return _quoted(letters[0])

        return "".join(f"{spell(step)}; " for step in self.stem) + f"cycle{{{'; '.join(map(spell, self.period))}}}"

    def _repr_html_(self) -> str:
        steps = self.stem + self.period
        rows = [
            _row("step", [str(number) for number in range(len(steps))]),
            _row("cycle", [""] * len(self.stem) + ["*"] * len(self.period)),
        ]
        for name in dict.fromkeys(name for step in steps for name in step):
            rows.append(_row(name, [str(int(step.get(name, False))) for step in steps]))
        # A notebook would typeset whatever stands between two dollar signs.
        return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'


def _quoted(name: str) -> str:
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _row(heading: str, cells: Sequence[str]) -> str:
    name = html.escape(heading).replace("$", "<span>$</span>")
    return f"<tr><th>{name}</th>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"


class Result:
    """The answer to a question: true or false. An unknown answer is never false, but raises `LimitExceeded`."""

    #: The answer, which is also the truth value of the result.
    holds: bool
    #: The answer in words, such as "included" or "not empty".
    verdict: str
    #: After a failed `equiv`, the side that accepts the counterexample.
    accepted_by: Literal["left", "right"] | None

    def __init__(self, yes: str, answer: _native.Answer, explain: Callable[[], str | None]):
        self.holds = answer.holds
        self.verdict = yes if self.holds else f"not {yes}"
        self.accepted_by = answer.accepted_by
        self._answer = answer
        # This keeps the operands alive, which a yes has no use for.
        self._explain = None if self.holds else explain

    def __bool__(self) -> bool:
        return self.holds

    @cached_property
    def counterexample(self) -> Word | None:
        """The word that shows a negative answer. It has been replayed on the operands."""
        parts = self._answer.counterexample()
        return None if parts is None else Word(*parts)

    @cached_property
    def explanation(self) -> str | None:
        """The counterexample as a table, with the reason why it is rejected. It is made when it is first read."""
        return None if self._explain is None else self._explain()

    @cached_property
    def stats(self) -> dict[str, Any]:
        """The steps that were taken, and their sizes, as in the command's JSON."""
        return self._answer.stats()

    @cached_property
    def certificate(self) -> bytes | None:
        """Evidence for `verify` and for `forq verify`, if `certificate=True` asked for it."""
        return self._answer.certificate()

    def __getstate__(self) -> dict[str, Any]:
        names = ["holds", "verdict", "accepted_by", "counterexample", "stats", "certificate"]
        try:
            explanation = self.explanation
        except LimitExceeded:
            explanation = None  # The answer must not be lost for want of its explanation.
        return {"explanation": explanation, **{name: getattr(self, name) for name in names}}

    def __repr__(self) -> str:
        return f"<forq.Result: {self.verdict}{'' if self.holds else f', as {self.counterexample} shows'}>"

    def _repr_html_(self) -> str:
        table = "" if self.counterexample is None else self.counterexample._repr_html_()
        return f"<p><strong>{self.verdict}</strong></p>{table}"


@dataclass(frozen=True)
class Validity:
    """Whether a certificate is valid. A valid one may well prove a no, so look at `proves`."""

    #: "included", "not included", "equivalent" or "not equivalent". None if it is invalid.
    proves: str | None
    #: The obligation that fails, if one does.
    reason: str | None

    def __bool__(self) -> bool:
        return self.proves is not None
