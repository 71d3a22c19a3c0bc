"""Compares Pleach with OpenSpiel. `verification/run rules` and `speed` run it.

openspiel.py rules < GAMES    checks the games that pleach-peers prints
openspiel.py speed PROGRAM    measures the pleach program beside MCTSBot
"""

import json
import statistics
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterable
from typing import Any

import pyspiel

ROUNDS = 7
# The game, its size, OpenSpiel's playouts, ours, and the ratio that ours must reach.
RACES = [
    ("othello", 8, 4_000, 4_000_000, 750),
    ("go", 9, 10_000, 500_000, 30),
    ("go", 19, 1_000, 50_000, 80),
]


def load(name: str, size: int) -> Any:
    settings: dict[str, dict[str, float]] = {
        "hex": {"board_size": size},
        "othello": {},
        "go": {"board_size": size, "komi": 7.5},
    }
    return pyspiel.load_game(name, settings[name])


def actions(name: str, size: int) -> dict[str, int]:
    """OpenSpiel's number for each move, as Pleach spells it."""
    letters = "abcdefghjklmnopqrst" if name == "go" else "abcdefghijklmnopqrs"
    cells = [f"{letter}{row + 1}" for row in range(size) for letter in letters[:size]]
    return {move: number for number, move in enumerate([*cells, "pass"])}


def check_rules(lines: Iterable[str]) -> None:
    games: Counter[str] = Counter()
    positions = results = 0
    for line in lines:
        first, *rest = line.split()
        if first == "game":
            name, size = rest[0], int(rest[1])
            game = load(name, size)
            state, numbers, cut_short = game.new_initial_state(), actions(name, size), False
            games[name] += 1
        elif first == "end":
            # OpenSpiel also ends Go at a repetition or at a length, where it has no count to compare.
            if cut_short:
                continue
            if not state.is_terminal() or (state.returns()[0] + 1) / 2 != float(rest[0]):
                sys.exit(f"error: {name} game {games[name]} ends differently:\n{state}")
            results += 1
        elif name == "go" and state.is_terminal():
            cut_short = True
        elif sorted(numbers[move] for move in rest) != state.legal_actions():
            sys.exit(f"error: in {name} game {games[name]}, Pleach has {rest} here:\n{state}")
        else:
            state.apply_action(numbers[first])
            positions += 1
    if len(games) < 3 or min(games.values()) < 1000:
        sys.exit(f"error: too few games: {dict(games)}")
    print(
        f"rules: OpenSpiel agrees in {games.total()} games ({positions} positions, {results} results)"
    )


def their_rate(name: str, size: int, playouts: int, seed: int) -> float:
    game = load(name, size)
    # Its rewards span 2, so this is Pleach's exploration of 0.5.
    bot = pyspiel.MCTSBot(
        game, pyspiel.RandomRolloutEvaluator(1, seed), 1.0, playouts, 4096, False, seed, False
    )
    start = time.perf_counter()
    root = bot.mcts_search(game.new_initial_state())
    return float(root.explore_count) / (time.perf_counter() - start)


def our_rate(program: str, name: str, size: int, playouts: int) -> float:
    flags = f"--size {size} --playouts {playouts} --threads 1 --policy uct --playout light --solver off --json"
    output = subprocess.run(
        [program, "search", name, *flags.split()], capture_output=True, check=True
    ).stdout
    return float(json.loads(output)["playouts_per_second"])


def compare_speed(program: str) -> None:
    summary, missed = [], []
    for name, size, theirs, ours, target in RACES:
        pairs = [
            (our_rate(program, name, size, ours), their_rate(name, size, theirs, seed))
            for seed in range(ROUNDS)
        ]
        ratios = [our / their for our, their in pairs]
        our, their = (statistics.median(rates) for rates in zip(*pairs, strict=True))
        title, ratio = f"{name} {size}x{size}", statistics.median(ratios)
        print(
            f"{title:12} {our:10,.0f} against {their:6,.0f} playouts a second: "
            f"{ratio:.0f} times ({min(ratios):.0f} to {max(ratios):.0f}; target {target})"
        )
        summary.append(f"{title} {ratio:.0f}")
        if ratio < target:
            missed.append(title)
    if missed:
        sys.exit(f"error: below the target: {', '.join(missed)}")
    print(
        f"speed: times OpenSpiel's, as medians of {ROUNDS} interleaved rounds: {', '.join(summary)}"
    )


def main() -> None:
    match sys.argv[1:]:
        case ["rules"]:
            check_rules(sys.stdin)
        case ["speed", program]:
            compare_speed(program)
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
