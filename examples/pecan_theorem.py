#!/usr/bin/env python3
"""Decide theorems about numbers as Pecan does: predicates are Spot automata, and an implication is an inclusion.

A number is the word of its binary digits, lowest first, and ends in zeros. It needs the packages forq and spot.
"""

import forq
import spot


def less(x: str, y: str) -> spot.twa_graph:
    """At the last digit where the two differ, y has the one."""
    return spot.translate(f"F(!{x} & {y} & XG({x} <-> {y})) & FG(!{x} & !{y})")


def double(x: str, y: str) -> spot.twa_graph:
    return spot.translate(f"!{y} & G({x} <-> X{y}) & FG!{x}")


def equal(x: str, y: str) -> spot.twa_graph:
    return spot.translate(f"G({x} <-> {y}) & FG!{x}")


def exists(variable: str, predicate: spot.twa_graph) -> spot.twa_graph:
    projection = spot.remove_ap()
    projection.add_ap(variable)
    return projection.strip(predicate)


def prove(name: str, hypothesis: spot.twa_graph, conclusion: spot.twa_graph) -> None:
    word = forq.check(hypothesis, conclusion, timeout=60).counterexample
    if word is None:
        print(f"{name}: true")
        return
    numbers = {v: sum(step[v] << place for place, step in enumerate(word.stem)) for v in sorted(word.period[0])}
    print(f"{name}: false for " + ", ".join(f"{variable} = {value}" for variable, value in numbers.items()))


def main() -> None:
    prove("x < y < z implies x < z", exists("y", spot.product(less("x", "y"), less("y", "z"))), less("x", "z"))
    at_most = spot.product_or(less("d", "y"), equal("d", "y"))
    prove("x < y implies 2x <= y", less("x", "y"), exists("d", spot.product(double("x", "d"), at_most)))


if __name__ == "__main__":
    main()
