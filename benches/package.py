"""What the Python package costs: a small check, two threads, Ctrl-C, and Spot's own objects beside Spot.

FORQ_CORPUS=DIR python benches/package.py
"""

import csv
import gzip
import os
import re
import signal
import threading
import time
import timeit
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import forq
import spot

EXAMPLES = Path(__file__).parents[1] / "examples" / "automata"


def counter(bits: int) -> forq.Automaton:
    """A formula whose one word has a period of 2**bits."""
    carries = [" & ".join(["true", *(f"b{low}" for low in range(bit))]) for bit in range(bits)]
    return forq.ltl(" & ".join(f"!b{bit} & G(X b{bit} <-> (b{bit} xor ({carries[bit]})))" for bit in range(bits)))


def small_check(name: str) -> None:
    left, right = forq.Automaton(EXAMPLES / name), forq.Automaton(EXAMPLES / "spec.hoa")
    seconds = min(timeit.repeat(lambda: forq.check(left, right), number=1000, repeat=9))
    print(f"{name} in spec.hoa: {1000 * seconds:.0f} µs")


def two_threads() -> None:
    formula = counter(12)

    def seconds(threads: int) -> float:
        start = time.perf_counter()
        with ThreadPoolExecutor(threads) as pool:
            assert not any(pool.map(lambda own: forq.empty(own, threads=1), [formula] * threads))
        return time.perf_counter() - start

    one, two = (min(seconds(threads) for _ in range(3)) for threads in (1, 2))
    print(f"one hard question: {one:.2f} s; two on two threads: {two:.2f} s")


def ctrl_c() -> None:
    formula, delay = counter(40), 1.0
    threading.Timer(delay, signal.raise_signal, [signal.SIGINT]).start()
    start = time.perf_counter()
    try:
        forq.empty(formula)
    except KeyboardInterrupt:
        print(f"Ctrl-C: {1000 * (time.perf_counter() - start - delay):.0f} ms")


def load(path: Path) -> spot.twa_graph:
    content = path.read_bytes()
    text = (gzip.decompress(content) if path.suffix == ".gz" else content).decode()
    # Spot refuses the three strings that GOAL writes there.
    return spot.automaton(re.sub(r"(?m)^tool:.*\n", "", text))


def beside_spot(corpus: Path) -> None:
    with (corpus / "pairs.tsv").open() as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["suite"] == "pecan-hoa"]
    finished = [row for row in rows if row["spot"][0].isdigit()]
    ours = spots = 0.0
    for row in finished:
        left, right = load(corpus / row["left"]), load(corpus / row["right"])
        start = time.perf_counter()
        result = forq.check(left, right)
        middle = time.perf_counter()
        assert spot.contains(right, left) == bool(result), row["name"]
        ours, spots = ours + middle - start, spots + time.perf_counter() - middle
    print(f"{len(finished)} pairs of pecan-hoa: {ours:.2f} s, and {spots:.2f} s for spot.contains")


def main() -> None:
    small_check("fixed.hoa")
    small_check("program.hoa")
    two_threads()
    ctrl_c()
    beside_spot(Path(os.environ["FORQ_CORPUS"]))


if __name__ == "__main__":
    main()
