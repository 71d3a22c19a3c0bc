"""Measures the Python package beside its peers, on one core and in interleaved rounds.

usage: speed.py PROGRAM [forest] [plan] [openspiel] [built-in] [memory] [ctrl-c]
"""

import contextlib
import json
import os
import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import jax
import numpy as np
import peer
import pyspiel
import tables
from open_spiel.python.algorithms import mcts

import pleach

Rate = Callable[[], float]
ROUNDS = 9


def zeros(_: Any, legal: Any, kind: type = np.float64) -> tuple[Any, Any]:
    return np.zeros(legal.shape, kind), np.zeros(len(legal), kind)


def rate_of(playouts: int, work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return playouts / (time.perf_counter() - start)


def race(title: str, ours: Rate, theirs: Rate, least: float | None, rounds: int = ROUNDS) -> bool:
    """Prints the ratio of two rates, after one round to warm up. Returns whether it is enough."""
    pairs = [(ours(), theirs()) for _ in range(1 + rounds)][1:]
    ratios = [our / their for our, their in pairs]
    our, their = (statistics.median(rates) for rates in zip(*pairs, strict=True))
    ratio = statistics.median(ratios)
    print(
        f"{title:34} {our:10,.0f} against {their:9,.0f} a second: {ratio:5.2f} times "
        f"({min(ratios):.2f} to {max(ratios):.2f}{f'; must be {least}' if least else ''})",
        flush=True,
    )
    return least is None or ratio >= least


def forest() -> bool:
    evaluate = partial(zeros, kind=np.float32)

    def play(keep: bool) -> None:
        for _ in range(4):
            trees = pleach.Forest([pleach.Othello()] * peer.GAMES)
            for _ in range(peer.MOVES):
                trees.advance(trees.run(evaluate, playouts=32).actions, keep=keep)

    theirs, playouts = peer.othello_timer(32), 4 * peer.GAMES * peer.MOVES * 32
    ways = {"Forest, afresh": False, "Forest, kept": True}
    rates = {title: partial(rate_of, playouts, partial(play, ways[title])) for title in ways}
    met = [race(title, rates[title], theirs, 10) for title in ways]
    return all(met)


def plan() -> bool:
    roots, playouts, calls = 1024, 50, 8
    model = peer.random_model(18, 0.997, False, np.random.default_rng(1))
    root, step = tables.as_functions(model, roots)
    jitted = jax.jit(peer.search_in_mctx, static_argnums=(1, 2, 3))
    on_device = jax.device_put(model)

    def ours() -> None:
        for _ in range(calls):
            pleach.plan(root, step, playouts)

    def theirs() -> None:
        for _ in range(calls):
            jax.block_until_ready(jitted(on_device, playouts, roots, 1.0))

    total = calls * roots * playouts
    return race("plan", partial(rate_of, total, ours), partial(rate_of, total, theirs), 3)


def openspiel() -> bool:
    def one(name: str, playouts: int, least: float | None, in_cpp: bool = False) -> bool:
        game = pyspiel.load_game(name)
        state = game.new_initial_state()
        # Its rewards span 2, so this is Pleach's exploration of 0.7.
        bot = mcts.MCTSBot(game, 1.4, playouts, mcts.RandomRolloutEvaluator(), solve=False)
        if in_cpp:
            random_games = pyspiel.RandomRolloutEvaluator(1, 1)
            bot = pyspiel.MCTSBot(game, random_games, 1.4, playouts, 1000, False, 1, False)

        def ours() -> None:
            pleach.Search(pleach.from_openspiel(state)).run(playouts)

        theirs = partial(bot.step, state)
        title = f"{name}, and its {'C++' if in_cpp else 'Python'} bot"
        return race(
            title, partial(rate_of, playouts, ours), partial(rate_of, playouts, theirs), least
        )

    games = {"tic_tac_toe": 3000, "connect_four": 2000, "hex": 500, "pig": 200}
    # OpenSpiel's rules of Othello take nearly all of a search's time, as its C++ bot shows.
    one("othello", 500, None)
    one("othello", 500, None, in_cpp=True)
    met = [one(name, playouts, 3) for name, playouts in games.items()]
    return all(met)


def ctrl_c() -> bool:
    def delay(run: Callable[[], object], after: float) -> float:
        start = time.perf_counter()
        signal.setitimer(signal.ITIMER_REAL, after)
        with contextlib.suppress(KeyboardInterrupt):
            run()
        return time.perf_counter() - start - after

    signal.signal(signal.SIGALRM, signal.default_int_handler)
    spiel = pleach.from_openspiel(pyspiel.load_game("connect_four").new_initial_state())
    model = tables.as_functions(peer.random_model(18, 0.9, False, np.random.default_rng(1)), 1024)
    boards = [pleach.Othello()] * 1024
    runs: dict[str, Callable[[], object]] = {
        "Search of Go 19x19": lambda: pleach.Search(pleach.Go(), threads=2).run(time=60),
        "Search of Hex": lambda: pleach.Search(pleach.Hex(), threads=1).run(time=60),
        "Search of a Python game": lambda: pleach.Search(spiel).run(time=60),
        "Player": lambda: pleach.Player().choose(pleach.Go(), time=60),
        "solve": lambda: pleach.solve(pleach.SameGame(), time=60),
        "Forest": lambda: pleach.Forest(boards, threads=2).run(zeros, 100_000),
        "SelfPlay": lambda: pleach.SelfPlay(boards, playouts=100).run(zeros, 100_000),
        "plan": lambda: pleach.plan(*model, 100_000),
    }
    longest = {title: max(delay(runs[title], n / 7) for n in range(1, 8)) for title in runs}
    for title, seconds in longest.items():
        print(f"{title:34} ends at most {seconds:.3f} s after Ctrl-C (must be 0.1)")
    return max(longest.values()) <= 0.1


def built_in(program: str) -> bool:
    def one(position: pleach.Position, flags: str, playouts: int) -> bool:
        command = f"search {flags} --playouts {playouts} --threads 1 --seed 1 --json".split()

        def ours() -> float:
            search = pleach.Search(position, threads=1, seed=1)
            return rate_of(playouts, lambda: search.run(playouts))

        def theirs() -> float:
            report = json.loads(subprocess.check_output([program, *command]))
            return float(report["playouts_per_second"])

        return race(f"{flags}, and the program", ours, theirs, 0.95, 21)

    return all(
        [
            one(pleach.Hex(11), "hex", 200_000),
            one(pleach.Othello(), "othello", 400_000),
            one(pleach.Go(9), "go --size 9", 20_000),
            one(pleach.SameGame(seed=1), "samegame", 20_000),
        ]
    )


def memory() -> bool:
    def resident() -> float:
        pages = int(Path("/proc/self/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 2**20

    board = pleach.Hex(5)
    spiel = pleach.from_openspiel(pyspiel.load_game("tic_tac_toe").new_initial_state())
    model = tables.as_functions(peer.random_model(4, 0.9, True, np.random.default_rng(1)), 4)
    runs: dict[str, Callable[[], object]] = {
        "Search of Hex": lambda: pleach.Search(board.play("c3"), threads=1).run(50),
        "Search of a Python game": lambda: pleach.Search(spiel).run(10),
        "Forest": lambda: pleach.Forest([board] * 4).run(zeros, 4),
        "plan": lambda: pleach.plan(*model, 4),
    }
    growths = []
    for title, run in runs.items():
        sizes = []
        for count in (5_000, 100_000):
            for _ in range(count):
                run()
            sizes.append(resident())
        growths.append(sizes[1] - sizes[0])
        print(f"{title:34} grows by {growths[-1]:.2f} MiB in 100,000 runs (must be under 1)")
    return max(growths) < 1


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    if len(os.sched_getaffinity(0)) > 1:
        # Start again on one core, since the libraries have counted the cores by now.
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
        os.execv(sys.executable, sys.orig_argv)
    parts: dict[str, Callable[[], bool]] = {
        "forest": forest,
        "plan": plan,
        "openspiel": openspiel,
        "built-in": partial(built_in, sys.argv[1]),
        "memory": memory,
        "ctrl-c": ctrl_c,
    }
    if missed := [name for name in sys.argv[2:] or parts if not parts[name]()]:
        sys.exit(f"error: a target is missed: {', '.join(missed)}")
    print("python-speed: every target is met")


if __name__ == "__main__":
    main()
