#!/usr/bin/env python3
"""Call forq from Python. It needs `forq` on the PATH."""
import json
import subprocess
from pathlib import Path


def counterexample(left: Path, right: Path, seconds: float = 60) -> str | None:
    """A word that `left` accepts and `right` rejects, or None if there is none."""
    command = ["forq", "check", "--json", f"--timeout={seconds}", "--", str(left), str(right)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode == 3:
        raise TimeoutError(json.loads(done.stdout)["reason"])
    if done.returncode not in (0, 1):
        raise ValueError(done.stderr.strip())
    word = json.loads(done.stdout)["counterexample"]
    return word["text"] if word else None


def main() -> None:
    folder = Path(__file__).parent / "automata"
    for name in ("program.hoa", "fixed.hoa"):
        word = counterexample(folder / name, folder / "spec.hoa")
        print(f"{name}: violated by {word}" if word else f"{name}: correct")


if __name__ == "__main__":
    main()
