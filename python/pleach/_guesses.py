"""Guesses at the hidden information of OpenSpiel's games.

Most are the game's own `resample_from_infostate`. In OpenSpiel 2.0, some of those keep what the
player cannot know. Two are mended here, and two get a warning.
"""

import random
import warnings
from collections.abc import Callable, Iterable
from typing import Any

Redraw = Callable[[Any, int, random.Random], Any]

_GIVEN_AWAY = {
    "euchre": "which cards were not dealt, and the dealer's discard",
    "gin_rummy": "the other hand, at least while cards are laid off",
}


def redraw_for(name: str) -> Redraw:
    """The way to guess in the game with this short name."""
    if name in _GIVEN_AWAY:
        message = f"OpenSpiel's guesses in {name} give away {_GIVEN_AWAY[name]}"
        warnings.warn(f"{message}: to play without that, give a redraw", stacklevel=3)
    return {"hearts": _hearts, "oh_hell": _oh_hell}.get(name, _resampled)


def _resampled(state: Any, player: int, rng: random.Random) -> Any:
    import pyspiel

    sampler = pyspiel.UniformProbabilitySampler(rng.getrandbits(31), 0.0, 1.0)
    try:
        return state.resample_from_infostate(player, sampler)
    except pyspiel.SpielError as error:
        raise ValueError(
            f"{state.get_game().get_type().short_name} cannot guess its hidden information "
            f"({error}): give from_openspiel a redraw, or see_hidden=True if the search may look"
        ) from None


def _hearts(state: Any, player: int, rng: random.Random) -> Any:
    """While cards are passed, OpenSpiel has the others pass their true ones, held or not.

    To play on from there would crash the interpreter. So those are passed anew, at random.
    """
    guess = _resampled(state, player, rng)
    history = guess.history()
    # Chance gives the way to pass, where 0 is none. It deals 52 cards, and 12 are passed.
    if history[0] == 0 or len(history) >= 1 + 52 + 12:
        return guess
    guess = guess.get_game().new_initial_state()
    for move in history:
        is_secret = guess.current_player() >= 0 and guess.current_player() != player
        guess.apply_action(rng.choice(guess.legal_actions()) if is_secret else move)
    return guess


def _oh_hell(state: Any, player: int, rng: random.Random) -> Any:
    """OpenSpiel shuffles only the cards that were dealt. This deals from all that are unseen."""
    game, history = state.get_game(), state.history()
    players, options = game.num_players(), game.get_parameters()
    suits, pack = options["num_suits"], options["num_suits"] * options["num_cards_per_suit"]
    # Chance gives the tricks, the dealer, the cards in turn, and the trump. Bids come next.
    tricks, end = history[0], 2 + players * history[0]
    plays = state.full_history()[end + 1 + players :]
    hands: list[list[int]] = [[] for _ in range(players)]
    lacks: list[set[int]] = [set() for _ in range(players)]
    for number, play in enumerate(plays):
        hands[play.player].append(play.action)
        if (led := plays[number - number % players].action % suits) != play.action % suits:
            lacks[play.player].add(led)
    hands[player] = sorted(history[2 + player : end : players])
    seen = {history[end]}.union(*hands)
    unseen = [card for card in range(pack) if card not in seen]
    # The last hand is the cards that are not dealt.
    sizes = [tricks - len(hand) for hand in hands]
    takers = [[suit not in own for own in (*lacks, set())] for suit in range(suits)]
    more = _dealt([(card, takers[card % suits]) for card in unseen], sizes, rng)
    guess = game.new_initial_state()
    rounds: Iterable[tuple[int, ...]] = zip(*map(list.__add__, hands, more), strict=True)
    for move in (*history[:2], *(card for cards in rounds for card in cards), *history[end:]):
        guess.apply_action(move)
    return guess


def _dealt(
    cards: list[tuple[int, list[bool]]], sizes: list[int], rng: random.Random
) -> list[list[int]]:
    """Deals hands of these sizes, and one of the rest. Each card says which hands may take it."""
    # Those with few takers go first, so that a deal seldom has to start again.
    cards = sorted(cards, key=lambda card: sum(card[1]))
    while True:
        free = [*sizes, len(cards) - sum(sizes)]
        hands: list[list[int]] = [[] for _ in free]
        for card, takers in cards:
            weights = [room * may for room, may in zip(free, takers, strict=True)]
            if not any(weights):
                break
            [hand] = rng.choices(range(len(free)), weights)
            hands[hand].append(card)
            free[hand] -= 1
        else:
            return hands
