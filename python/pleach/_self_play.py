"""Whole games of a network against itself, for training it."""

import dataclasses
import functools
from collections.abc import Iterable
from typing import Any

import numpy as np

from . import _native
from ._arrays import Bools, Floats, Ints
from ._game import Observable
from ._numbers import real, whole, whole_or_none
from ._options import Cache, Gumbel, Layout, Puct
from ._positions import Position
from ._roots import Evaluate, Roots
from ._watch import Runner, Shown, Watch


@dataclasses.dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Samples:
    """Some whole games, with a row for each move of a player, game after game.

    Attributes:
        observations: [rows, planes, height, width]. What the network was shown.
        legal: [rows, actions].
        action_weights: [rows, actions]. The target for the policy.
        outcomes: [rows]. The target for the value: how the game ended for the mover, -1 to 1.
            In SameGame, those stand for the least and the most that the row's position could get.
        values: [rows]. The search's own value.
        actions: [rows]. The action that was played.
        games: [rows]. Each row's game, as an index into `ends`.
    """

    observations: Floats
    legal: Bools
    action_weights: Floats
    outcomes: Floats
    values: Floats
    actions: Ints
    games: Ints
    _roots: Roots
    _recipes: list[tuple[int, Any]]

    def __len__(self) -> int:
        return len(self.outcomes)

    @functools.cached_property
    def ends(self) -> list[Any]:
        """The last position of each game. In the four games, it has the `moves` and a `record`."""
        roots = self._roots
        return [roots.reached(number % len(roots.positions), own) for number, own in self._recipes]

    def augmented(self) -> "Samples":
        """These rows, and then the same under each other symmetry of the board.

        Othello and Go have 8 symmetries, and Hex has 2. Other games have just the one.
        """
        if not (self._roots.is_built_in and len(self)):
            return self
        cells, actions = map(np.array, zip(*self._roots.positions[0]._symmetries(), strict=True))

        def turned(column: Any, sources: Ints) -> Any:
            rows = column.reshape(len(self), -1)
            return np.concatenate([rows[:, own] for own in sources]).reshape(-1, *column.shape[1:])

        return dataclasses.replace(
            self,
            observations=turned(self.observations, cells),
            legal=turned(self.legal, actions),
            action_weights=turned(self.action_weights, actions),
            actions=np.argsort(actions)[:, self.actions].ravel(),
            outcomes=np.tile(self.outcomes, len(cells)),
            values=np.tile(self.values, len(cells)),
            games=np.tile(self.games, len(cells)),
        )

    def __repr__(self) -> str:
        return f"<Samples: {len(self):,} rows of {len(self._recipes):,} games>"


class SelfPlay(Runner):
    """A forest whose trees play whole games. Each begins the next at once, so batches stay full.

        >>> import numpy as np, pleach
        >>> def evaluate(observations, legal):
        ...     return np.zeros(legal.shape), np.zeros(len(legal))
        >>> play = pleach.SelfPlay([pleach.Hex(5)] * 64, playouts=16, seed=1)
        >>> len(play.run(evaluate, games=100).ends)
        100

    There are as many games at a time as `positions`, and they start from those in turn. The other
    options are those of `Forest`.

    Args:
        playouts: For each move.
        temperature: Under `Puct`, the first `drawn_moves` of a game are drawn by their visits, to
            the power of 1 / temperature. They are 1 and 30 by default. `Gumbel` draws by its own
            `scale`, and takes neither.
        max_moves: A game is cut short after so many moves, and scored as it stands. It is 10,000
            by default.

    Attributes:
        seed: The seed, given or random.
    """

    def __init__(
        self,
        positions: Iterable[Position | Observable],
        policy: Gumbel | Puct | None = None,
        *,
        playouts: int,
        temperature: float | None = None,
        drawn_moves: int | None = None,
        max_moves: int | None = None,
        threads: int = 1,
        seed: int | None = None,
        batch_size: int | None = None,
        leaves: int = 1,
        memory: int | None = None,
        cache: Cache | None = None,
    ) -> None:
        roots = self._roots = Roots(positions)
        trees = len(roots.positions)
        layout = Layout(trees, policy, threads, seed, batch_size, leaves, memory, cache)
        if isinstance(layout.policy, Gumbel) and (temperature, drawn_moves) != (None, None):
            raise ValueError("temperature and drawn_moves are for Puct; Gumbel draws by its scale")
        terms = (
            whole("playouts", playouts),
            real("temperature", 1.0 if temperature is None else temperature),
            whole("drawn_moves", 30 if drawn_moves is None else drawn_moves),
            whole_or_none("max_moves", max_moves, 1),
        )
        self._native = _native.SelfPlay(roots.all_native(layout), layout, terms)
        self.seed = layout.seed

    def run(self, evaluate: Evaluate, games: int, *, progress: Shown = False) -> Samples:
        """Plays until the next so many games have ended. `evaluate` is as in `Forest.run`.

        Games are given out in the order in which they began, so short ones are not favoured.
        Later ones go on in the next run, with whatever network that has. No game is lost to an
        exception of `evaluate`, or to Ctrl-C.
        """
        ask, games, roots = self._roots.asking(evaluate), whole("games", games), self._roots
        with Watch(self, progress, (games, None), "games") as watch:
            columns = self._native.run(ask, games, watch)
            watch.show(len(columns["_recipes"]))
        columns["observations"] = columns["observations"].reshape(-1, *roots.shape)
        for name in ("legal", "action_weights"):
            columns[name] = columns[name].reshape(-1, roots.num_actions)
        return Samples(**columns, _roots=roots)
