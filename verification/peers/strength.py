"""Measures the program on positions whose answers are known. docs/strength.md has the results.

usage: strength.py PROGRAM hex | swap | othello | samegame [SEARCH FLAGS]
"""

import json
import math
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"


def output(arguments: list[str], given: str = "") -> str:
    """The program's output on two threads. The caller's flags outrank `arguments`."""
    command = [sys.argv[1], *arguments, "--threads", "2", *sys.argv[3:]]
    return subprocess.run(
        command, input=given, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def report(command: str, position: Path) -> Any:
    return json.loads(output([*command.split(), "--position", str(position), "--json"]))


def rows(path: Path) -> list[list[str]]:
    lines = path.read_text().splitlines()
    return [line.split("\t") for line in lines if line and not line.startswith("#")]


def share(results: list[bool]) -> str:
    """The count and the share, with Wilson's 95% interval."""
    right, count, square = sum(results), len(results), 1.96**2
    spread = 1.96 * math.sqrt(right * (count - right) / count + square / 4)
    low, high = ((right + square / 2 + sign * spread) / (count + square) for sign in (-1, 1))
    return f"{right} of {count}: {right / count:.0%} ({low:.0%} to {high:.0%})"


def hex_puzzles() -> None:
    results = []
    for name, mover, question, answer in rows(DATA / "hex/puzzles/answers.tsv"):
        found = report(f"search hex --to-move {mover} --time 1s", DATA / "hex/puzzles" / name)
        if question == "winner":
            results.append((found["value"] > 0.5) == (answer == mover))
        else:
            results.append(found["best_move"] in answer.split())
        # An answer leaves out a winning move that is no better than one that it lists.
        lost = {row["move"] for row in found["moves"] if row["proven"] == "loss"}
        mover_wins = answer == mover if question == "winner" else bool(answer)
        if lost & set(answer.split()) or found["proven"] == ("loss" if mover_wins else "win"):
            sys.exit(f"error: the proof of {name} disagrees with its answer")
        if found["proven"] == "win" and not results[-1]:
            print(f"{name}: {found['best_move']} is proved, but is not listed, and does not count")
    print("Hex puzzles solved:", share(results))


def swap() -> None:
    """White should take exactly those first moves that win."""
    results = []
    for size, winning, losing in rows(DATA / "hex/openings.tsv"):
        for move in f"{winning} {losing}".split():
            command = f"gtp hex --size {size} --swap --time 500ms".split()
            answer = output(command, f"play b {move}\ngenmove w\n")
            results.append(("swap" in answer) == (move in winning.split()))
    print("Right swap decisions:", share(results))


def outcome(score: str) -> str:
    return "win" if int(score) > 0 else "loss" if int(score) < 0 else "draw"


def othello() -> None:
    for path in sorted((DATA / "othello").glob("*.obf")):
        lines = [line for line in path.read_text().splitlines() if ";" in line]
        times, checked = [], 0
        for number, line in enumerate(lines, 1):
            found = report(f"search othello --game-number {number} --time 10s", path)
            entries = [entry.strip().lower().split(":") for entry in line.split(";")[1:-1]]
            exact = {move: outcome(score) for move, score in entries}
            pairs = [(row["proven"], exact.get(row["move"])) for row in found["moves"]]
            pairs.append((found["proven"], outcome(entries[0][1])))
            known = [(ours, true) for ours, true in pairs if ours and true]
            if any(ours != true for ours, true in known):
                sys.exit(f"error: a proof of position {number} of {path.name} is wrong")
            checked += len(known)
            if found["proven"]:
                times.append(found["seconds"])
        print(
            f"{path.name}: {len(times)} of {len(lines)} proved, "
            f"the slowest in {max(times, default=0):.1f} s; all {checked} proofs agree"
        )


def samegame() -> None:
    grids = sorted((DATA / "samegame/positions").glob("*.txt"))
    scores = [report("solve samegame --time 60s", grid)["score"] for grid in grids]
    print(f"SameGame: {sum(scores):,} points on {len(scores)} boards:", *scores)


MEASURES: dict[str, Callable[[], None]] = {
    "hex": hex_puzzles,
    "swap": swap,
    "othello": othello,
    "samegame": samegame,
}

if __name__ == "__main__":
    if len(sys.argv) < 3 or sys.argv[2] not in MEASURES:
        sys.exit(__doc__)
    MEASURES[sys.argv[2]]()
