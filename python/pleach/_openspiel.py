"""OpenSpiel's games."""

import random
import weakref
from typing import Any

import numpy as np

from ._game import CHANCE, Chance
from ._guesses import Redraw, redraw_for

# OpenSpiel's numbers for these turns.
_TURNS = {-1: CHANCE, -4: None}
# Each search's random players. To make them takes longer than a short game.
_BOTS: weakref.WeakKeyDictionary[random.Random, list[Any]] = weakref.WeakKeyDictionary()


class OpenSpielPosition:
    """An OpenSpiel state as an `Observable` game, whose moves are its action numbers.

    Make one with `from_openspiel`, which checks the game and copies the state.
    Two are equal if they are of one game, have the same history and print the same.

    Attributes:
        state: The state. Do not change it.
    """

    __slots__ = ("state",)

    def __init__(self, state: Any) -> None:
        self.state = state

    def turn(self) -> int | Chance | None:
        """The number of the player to move, `CHANCE`, or None once the game is over."""
        player: int = self.state.current_player()
        return player if player >= 0 else _TURNS[player]

    def legal_moves(self) -> list[int]:
        """The legal actions, or the outcomes of chance."""
        if self.state.is_chance_node():
            return [outcome for outcome, _ in self.state.chance_outcomes()]
        return self.state.legal_actions()  # type: ignore[no-any-return]

    def chance_weights(self) -> list[float]:
        """The probability of each outcome."""
        return [probability for _, probability in self.state.chance_outcomes()]

    def play(self, move: int) -> "OpenSpielPosition":
        """The position after a legal action."""
        return self._of(self.state.child(move))

    def _of(self, state: Any) -> "OpenSpielPosition":
        return OpenSpielPosition(state)

    def rewards(self) -> list[float]:
        """Each player's return so far."""
        return self.state.returns()  # type: ignore[no-any-return]

    def playout(self, rng: random.Random) -> list[float]:
        """The returns of a random game from here. OpenSpiel plays it, which is quicker."""
        import pyspiel

        state, seed = self.state.clone(), rng.getrandbits(30)
        if len(bots := _BOTS.setdefault(rng, [])) != state.num_players():
            players = range(state.num_players())
            bots[:] = [pyspiel.make_uniform_random_bot(own, seed + 1 + own) for own in players]
        return pyspiel.evaluate_bots(state, bots, seed)  # type: ignore[no-any-return]

    @property
    def reward_range(self) -> tuple[float, float]:
        """The least and the greatest return."""
        game = self.state.get_game()
        return game.min_utility(), game.max_utility()

    @property
    def observation_shape(self) -> tuple[int, ...]:
        """The shape of an observation tensor."""
        return tuple(self.state.get_game().observation_tensor_shape())

    @property
    def num_actions(self) -> int:
        """The number of distinct actions."""
        return int(self.state.get_game().num_distinct_actions())

    def observation(self) -> Any:
        """The mover's observation tensor. Many games do not turn it to the mover's side."""
        return np.reshape(self.state.observation_tensor(), self.observation_shape)

    def _key(self) -> tuple[str, str, str]:
        return str(self.state.get_game()), self.state.history_str(), str(self.state)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, OpenSpielPosition):
            return NotImplemented
        return self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"<{self.state.get_game()} after {self.state.move_number()} moves>"

    def __str__(self) -> str:
        return str(self.state)


class _HiddenPosition(OpenSpielPosition):
    """An OpenSpiel state as a `Hidden` game."""

    __slots__ = ("_redraw",)

    def __init__(self, state: Any, redraw: Redraw) -> None:
        self.state, self._redraw = state, redraw

    def _of(self, state: Any) -> "_HiddenPosition":
        return _HiddenPosition(state, self._redraw)

    def redraw(self, player: int, rng: random.Random) -> "_HiddenPosition":
        guess = self._redraw(self.state, player, rng)
        if not hasattr(guess, "current_player"):
            raise TypeError(f"redraw must return a new state of the game, not {guess!r}")
        return self._of(guess)

    def sees_move(self, player: int) -> bool:
        """OpenSpiel does not say, so two moves are tried, to see if `player` can tell them apart.

        That is right where a position's moves are all secret or all public, as in its card games.
        """
        pair = [self.state.child(move) for move in self.legal_moves()[:2]]
        if len(pair) < 2 or any(child.is_terminal() for child in pair):
            return True
        if self.state.get_game().get_type().provides_information_state_string:
            return len({child.information_state_string(player) for child in pair}) == 2
        return len({child.observation_string(player) for child in pair}) == 2


def from_openspiel(
    state: Any, *, see_hidden: bool = False, redraw: Redraw | None = None
) -> OpenSpielPosition:
    """A copy of an OpenSpiel state, for a `Search`, a `Forest` or `SelfPlay`.

    The game may have chance and extra turns, but its players must move in turn. One with hidden
    information becomes a `Hidden` game, which a `Search` plays without looking.

    Args:
        see_hidden: Lets a search or a forest look at all the cards.
        redraw: A function of a state, a player and a `random.Random`, which gives a new state that
            the player cannot tell from it. The default is the state's `resample_from_infostate`,
            which the poker games and some card games have. In euchre and gin rummy that gives
            cards away, and there is a warning.
    """
    if not hasattr(state, "get_game"):
        raise TypeError(f"give a state, such as game.new_initial_state(), not {state!r}")
    kind = state.get_game().get_type()
    if kind.dynamics.name != "SEQUENTIAL":
        raise ValueError(f"the players of {kind.short_name} do not move in turn")
    if kind.chance_mode.name == "SAMPLED_STOCHASTIC":
        raise ValueError(f"{kind.short_name} draws its own chance, and does not list the outcomes")
    if kind.information.name == "PERFECT_INFORMATION" or see_hidden:
        if redraw is not None:
            raise ValueError("redraw is for a search that may not see all of the state")
        return OpenSpielPosition(state.clone())
    return _HiddenPosition(state.clone(), redraw or redraw_for(kind.short_name))
