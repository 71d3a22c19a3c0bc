"""Runs the training example, and tests its network on solved positions of Hex 5x5.

usage: training.py SOLVED PICTURE [all]

SOLVED is what pleach-solved-hex has printed. With `all`, it trains for ten minutes. Otherwise it
trains for 20 rounds, by a clock that counts them, so that a busy machine gives the same result.
"""

import itertools
import sys
from pathlib import Path

import numpy as np
import train_hex

import pleach


def percent_found(weights: train_hex.Weights, lines: list[str], playouts: int) -> float:
    moves, good = zip(*(map(str.split, line.split("|")) for line in lines), strict=True)
    positions = [train_hex.START.play(*own) for own in moves]
    forest = pleach.Forest(positions, pleach.Gumbel(scale=0))
    actions = forest.run(train_hex.evaluator(weights), playouts).actions
    rows = zip(positions, actions, good, strict=True)
    return 100 * sum(position.move(action) in own for position, action, own in rows) / len(lines)


def main(solved: str, picture: str, length: str = "short") -> None:
    lines = Path(solved).read_text().splitlines()
    if length == "all":
        training, least = train_hex.train(600), 90
    else:
        training, least = train_hex.train(21, itertools.count().__next__), 70
    trained = train_hex.show(training, picture)
    untrained = train_hex.untrained(np.random.default_rng(1))
    before, after = (percent_found(weights, lines, 32) for weights in (untrained, trained))
    print(
        f"A winning move in {after:.1f}% of {len(lines):,} solved positions at 32 playouts, "
        f"and {percent_found(trained, lines, 1):.1f}% at 1; untrained, {before:.1f}% at 32"
    )
    if after < least:
        sys.exit(f"error: it must be at least {least}%")


if __name__ == "__main__":
    main(*sys.argv[1:])
