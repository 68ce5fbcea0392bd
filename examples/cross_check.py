#!/usr/bin/env python3
"""Cross-check a translator: each automaton that it makes must have exactly the words of its formula.

It needs the packages forq and spot. To test your own translator, let `translate` return its HOA text.
"""

import itertools
import sys

import forq
import spot

FORMULAS = 100


def translate(formula: spot.formula) -> forq.Operand:
    automaton: forq.Operand = spot.translate(formula, "parity", "deterministic")
    return automaton


def main() -> int:
    faults = 0
    for formula in itertools.islice(spot.randltl(3, seed=1, tree_size=15), FORMULAS):
        result = forq.equiv(translate(formula), formula, timeout=60)
        if not result:
            faults += 1
            mistake = "accepts" if result.accepted_by == "left" else "rejects"
            print(f"the automaton for {formula} wrongly {mistake} {result.counterexample}")
    print(f"{FORMULAS} formulas, {faults} faults")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
