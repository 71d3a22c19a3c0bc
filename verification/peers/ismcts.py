"""Plays the package against OpenSpiel's ISMCTSBot, at equal playouts.

usage: ismcts.py DEALS
"""

import math
import random
import statistics
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import pyspiel

import pleach

# All the cards are dealt, but for the trump. Otherwise the bot's guesses would know which are not.
GAME = "oh_hell(players=3,num_suits=4,num_cards_per_suit=4,num_tricks_fixed=5)"
PLAYOUTS = 500

Player = Callable[[Any, int], int]


def ours(state: Any, seed: int) -> int:
    return int(pleach.Search(pleach.from_openspiel(state), seed=seed).run(PLAYOUTS).best_move)


def theirs(state: Any, seed: int) -> int:
    """Its constant is in the units of the returns, so it is given our 0.7 of their range."""
    game = state.get_game()
    bot = pyspiel.ISMCTSBot(
        seed,
        pyspiel.RandomRolloutEvaluator(1, seed),
        0.7 * (game.max_utility() - game.min_utility()),
        PLAYOUTS,
        -1,
        pyspiel.ISMCTSFinalPolicyType.MAX_VISIT_COUNT,
        False,
        False,
    )
    return int(bot.step(state))


def at_random(state: Any, seed: int) -> int:
    return int(random.Random(seed).choice(state.legal_actions()))


def points(player: Player, deal: int) -> float:
    """What `player` makes in one seat of a deal, among two of OpenSpiel's bots."""
    state, rng = pyspiel.load_game(GAME).new_initial_state(), random.Random(deal)
    seat = deal % 3
    while not state.is_terminal():
        if state.is_chance_node():
            state.apply_action(rng.choice(state.legal_actions()))
        else:
            mover = player if state.current_player() == seat else theirs
            state.apply_action(mover(state, rng.getrandbits(30)))
    return float(state.returns()[seat])


def lead(own: list[float], other: list[float]) -> tuple[float, float]:
    """The mean lead in the same seats of the same deals, and the half width of its 95% interval."""
    leads = [first - second for first, second in zip(own, other, strict=True)]
    return statistics.mean(leads), 1.96 * statistics.stdev(leads) / math.sqrt(len(leads))


def main() -> None:
    deals = range(int(sys.argv[1]))
    with ProcessPoolExecutor(2) as pool:
        players: list[Player] = [ours, theirs, at_random]
        own, other, chance = (
            list(pool.map(partial(points, player), deals, chunksize=10)) for player in players
        )
    (gain, margin), (skill, _) = lead(own, other), lead(other, chance)
    print(
        f"Oh Hell, {len(deals)} deals at {PLAYOUTS} playouts: {gain:+.2f} ± {margin:.2f} points on "
        f"ISMCTSBot's {statistics.mean(other):.2f}, which is {skill:.2f} ahead of random play"
    )
    # The bot's guesses ignore its seed, so the match varies. This allows three standard errors.
    if gain + 1.5 * margin < 0 or margin > skill / 5:
        sys.exit("error: it is behind, or the match is too short to tell")


if __name__ == "__main__":
    main()
