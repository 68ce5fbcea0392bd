"""`forq filter` beside a loop over Spot's `contains`, on a stream of small automata. Best of three.

python benches/streams.py FORQ [FLAG]...
"""

import random
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

import spot

AUTOMATA = 10_000


def random_automaton(rng: random.Random, states: int, edges_per_state: int) -> str:
    lines = [f'HOA: v1\nStates: {states}\nStart: 0\nAP: 3 "a" "b" "c"\nAcceptance: 1 Inf(0)\n--BODY--']
    for state in range(states):
        lines.append(f"State: {state}")
        for _ in range(edges_per_state):
            label = "&".join(rng.choice(["", "!"]) + name for name in rng.sample("012", rng.randint(1, 2)))
            lines.append(f"[{label}] {rng.randrange(states)}{' {0}' if rng.random() < 0.4 else ''}")
    return "\n".join([*lines, "--END--\n"])


def row(name: str, right: Path, stream: Path) -> str:
    command = [sys.argv[1], "filter", "-c", f"--included-in={right}", str(stream), *sys.argv[2:]]
    automaton, counts = spot.automaton(str(right)), set()

    def ours() -> None:
        counts.add(int(subprocess.run(command, capture_output=True, check=False).stdout))

    def spots() -> None:
        counts.add(sum(spot.contains(automaton, left) for left in spot.automata(str(stream))))

    seconds = [min(timeit.repeat(run, number=1, repeat=3)) for run in (ours, spots)]
    assert len(counts) == 1, f"the counts differ: {counts}"
    return f"| {name} | {seconds[0]:.2f} s | {seconds[1]:.2f} s |"


def main() -> None:
    rng = random.Random(1)
    rights = {"random, nondeterministic, 6 states": random_automaton(rng, 6, 3)}
    rights |= {f"`{text}`": spot.translate(text).to_str() for text in ("GF a", "G(a -> F b) & G(c -> F a)")}
    with tempfile.TemporaryDirectory() as folder:
        stream, right = Path(folder, "stream.hoa"), Path(folder, "right.hoa")
        stream.write_text("".join(random_automaton(rng, rng.randint(2, 6), 2) for _ in range(AUTOMATA)))
        print("| B | `forq` | Spot |\n|---|---|---|")
        for name, text in rights.items():
            right.write_text(text)
            print(row(name, right, stream))


if __name__ == "__main__":
    main()
