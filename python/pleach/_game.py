"""What a game that is written in Python must have."""

import enum
import math
import random
from collections.abc import Collection, Iterable, Sequence
from typing import Any, Final, Protocol

import numpy as np

from ._arrays import Floats, floats
from ._numbers import whole


class Chance(enum.Enum):
    """The type of `CHANCE`. It is no number, so that no player can be taken for it."""

    CHANCE = "chance"

    def __repr__(self) -> str:
        return "pleach.CHANCE"


CHANCE: Final = Chance.CHANCE


class Game(Protocol):
    """A position of your own game, of up to 16 players. Any class with these methods will do.

    A position must not change, and a move must always lead to the same position. So randomness
    belongs in a turn of `CHANCE`, whose legal moves are its outcomes. The class may also have:

    - `reward_range`: the least and the greatest reward. It is (0, 1) otherwise. Keep it tight,
      since exploration is scaled to it, and rewards are counted in 65,536ths of it.
    - `chance_weights()`: how likely each outcome is. They are equally likely otherwise.
    - `playout(rng)`: the rewards of one game from here, or an estimate of them, in place of
      random moves. `rng` is a `random.Random` that follows the search's seed.
    - `playout_limit`: the moves after which a random playout is cut short, and `rewards` is asked
      about a game that is not over. It is 10,000 otherwise.
    """

    def turn(self) -> int | Chance | None:
        """The number of the player to move, from 0; `CHANCE`; or None once the game is over."""

    def legal_moves(self) -> Iterable[Any]:
        """At least one move, of any type. It is asked only while the game goes on."""

    def play(self, move: Any, /) -> "Game":
        """The position after a legal move."""

    def rewards(self) -> Collection[float]:
        """What each player gets. More is better."""


class Observable(Game, Protocol):
    """A `Game` that a network can see: for one player, or for two whose rewards are opposed.

    Its moves must be the numbers of their actions, unless it has a method `action(move)`.
    """

    @property
    def observation_shape(self) -> Sequence[int]:
        """The shape of every observation."""

    @property
    def num_actions(self) -> int:
        """The length of a network's row of logits."""

    def observation(self) -> Any:
        """An array-like of what the player to move sees."""


class Hidden(Game, Protocol):
    """A `Game` in which a player cannot see all of the position, such as the others' cards.

    A `Search` is then for the player to move. Each playout starts from a new guess at what that
    player cannot see. Moves must be hashable, and the same move must be equal in every guess.
    The class may also have:

    - `sees_move(player)`: whether `player` will see which move is made here, by chance or by
      another player. Say no for a card that is dealt to someone else, or laid face down. The
      search then makes that move at random, and plans nothing that depends on it.
    """

    def redraw(self, player: int, rng: random.Random, /) -> "Hidden":
        """A position in which all that `player` cannot see is replaced by a random guess.

        The guess must agree with all that the player has seen, and owe nothing to the rest.
        """


def is_same_move(one: Any, other: Any) -> bool:
    if isinstance(one, np.ndarray) or isinstance(other, np.ndarray):
        return np.array_equal(one, other)
    return one is other or bool(one == other)


def _require(position: object, kind: str, methods: list[str], values: Sequence[str] = ()) -> None:
    if isinstance(position, type):
        raise TypeError(f"give a position, such as {position.__name__}(), and not its class")
    if missing := [name for name in (*methods, *values) if not hasattr(position, name)]:
        advice = ": use from_openspiel" if hasattr(position, "legal_actions") else ""
        raise TypeError(
            f"{type(position).__name__} lacks the {', '.join(missing)} of {kind}{advice}"
        )
    for name in methods:
        if not callable(getattr(position, name)):
            raise TypeError(f"{type(position).__name__}'s {name} must be a method, not a value")


class Terms:
    """What holds for all the positions of a game, as the native side reads it."""

    def __init__(self, position: Any, seed: int | None = None) -> None:
        """A search by playouts gives its `seed`. Without one, a network is to see the game."""
        _require(position, "a pleach.Game", ["turn", "legal_moves", "play", "rewards"])
        self.chance, self.is_same_move = CHANCE, is_same_move
        self.reward_range = _range_of(position)
        limit = getattr(position, "playout_limit", 10_000)
        self.playout_limit = whole("playout_limit", limit, 0, 2**32 - 1)
        has_playout = seed is not None and hasattr(position, "playout")
        self.playout_rng = random.Random(seed) if has_playout else None
        is_hidden = hasattr(position, "redraw")
        if is_hidden and seed is None:
            raise ValueError("the game has hidden information, which only a Search can respect")
        self.redraw_rng = random.Random(f"redraw {seed}") if is_hidden else None
        self.has_secret_moves = hasattr(position, "sees_move")
        self._numbers: dict[Any, int] = {}
        self.has_weights = hasattr(position, "chance_weights")
        self.has_action = hasattr(position, "action")
        self.shape: tuple[int, ...] = ()
        self.num_actions = 0
        if seed is None:
            values = ("observation_shape", "num_actions")
            _require(position, "a pleach.Observable", ["observation"], values)
            self.shape = tuple(whole("a side", side, 1) for side in position.observation_shape)
            self.num_actions = whole("num_actions", position.num_actions, 1, 2**24)
        self.observation_size = whole("an observation's size", math.prod(self.shape), 1, 2**24)

    def number_moves(self, moves: list[Any]) -> list[int]:
        """Numbers that equal moves share. Their hashes would differ from process to process."""
        try:
            return [self._numbers.setdefault(move, len(self._numbers)) for move in moves]
        except TypeError as error:
            message = f"with hidden information, moves must be hashable, as tuples are: {error}"
            raise TypeError(message) from None

    def observe(self, position: Observable) -> Floats:
        return floats("observation()", position.observation(), self.shape)


def _range_of(position: Any) -> tuple[float, float]:
    given = getattr(position, "reward_range", (0, 1))
    given = given() if callable(given) else given
    try:
        least, greatest = map(float, given)
    except (TypeError, ValueError):
        least = greatest = math.nan
    if not 0 < greatest - least < math.inf:
        raise ValueError(f"reward_range must be two finite numbers, the least first, not {given!r}")
    return least, greatest
