"""Many searches of a game's positions, round one network."""

import functools
from collections.abc import Iterable
from typing import Any, SupportsIndex

from . import _native
from ._arrays import Bools, actions_of, playouts_of
from ._game import Observable
from ._numbers import index, seconds
from ._options import Cache, Gumbel, Layout, Puct
from ._positions import Position
from ._result import Result, result_of
from ._roots import Evaluate, Roots
from ._tree import Node, copied
from ._watch import Runner, Shown, Watch


class Forest(Runner):
    """A tree for each of many positions. Their leaves go to your network in batches.

        >>> import numpy as np, pleach
        >>> def evaluate(observations, legal):
        ...     return np.zeros(legal.shape), np.zeros(len(legal))
        >>> forest = pleach.Forest([pleach.Othello()] * 64, seed=1)
        >>> result = forest.run(evaluate, playouts=32)
        >>> forest.advance(result.actions)

    Args:
        positions: Of one game and one size: one of the four, or an `Observable` of your own.
        policy: `Gumbel()`, as by default, or `Puct()`.
        threads: The trees are divided into so many parts, and a batch comes from one. With two or
            more, one part gathers while the network works on another. Your own game has one.
        seed: If the network always gives a position the same answer, a seed gives the same results
            whatever the threads, the batch size and the cache.
        batch_size: The most rows in a batch. By default a whole part fits.
        leaves: The most leaves that one tree has in a batch. More fill a batch from fewer trees,
            but are chosen without each other's answers.
        memory: The cap on all the trees, in bytes. It is half of the machine's by default.
        cache: A `Cache`, so that the network is not asked about a position twice.

    Attributes:
        seed: The seed, given or random.
    """

    def __init__(
        self,
        positions: Iterable[Position | Observable],
        policy: Gumbel | Puct | None = None,
        *,
        threads: int = 1,
        seed: int | None = None,
        batch_size: int | None = None,
        leaves: int = 1,
        memory: int | None = None,
        cache: Cache | None = None,
    ) -> None:
        self._roots = Roots(positions)
        layout = Layout(len(self), policy, threads, seed, batch_size, leaves, memory, cache)
        self._native = _native.Forest(self._roots.all_native(layout), layout)
        self.seed = layout.seed

    def __len__(self) -> int:
        return len(self._roots.positions)

    def run(
        self,
        evaluate: Evaluate,
        playouts: Any = None,
        *,
        time: float | None = None,
        progress: Shown = False,
    ) -> Result:
        """Gives each tree so many more playouts.

        Args:
            evaluate: It is given float32 observations [n, planes, height, width], as the mover
                sees them, and bool legal actions [n, actions]. It returns logits [n, actions], and
                values [n] for the mover, from -1 to 1. It is called on this thread only, and the
                arrays are its own to keep. Logits of illegal actions are not read.
            playouts: One number, or an array with one for each tree. Leave it out to finish the
                last run, after an exception, a stop or the time has ended that early.
            time: Ends the run after so many seconds, with the trees in step.
            progress: True shows a bar. A function is given a `Progress` ten times a second.

        Raises:
            ValueError: An answer has a wrong shape, a NaN or an infinity. Nothing is lost.
        """
        ask, each = self._roots.asking(evaluate), playouts_of(playouts, len(self))
        total = None if each is None else int(each[~self.over].sum(dtype=float))
        with Watch(self, progress, (total, seconds(time))) as watch:
            found, done, stopped_by = self._native.run(ask, each, seconds(time), watch)
            watch.show(done)
        return result_of(found, self.over, stopped_by)

    def advance(self, actions: Any, *, keep: bool = True) -> None:
        """Plays an action in each tree, or none for -1. Then any turns of chance are drawn.

        Args:
            keep: Whether what is known of the new positions is kept. Its visits then count too.

        Raises:
            ValueError: An action is not legal. Nothing has changed then.
        """
        self._native.advance(actions_of(actions, len(self)), bool(keep))

    def restart(self, tree: SupportsIndex, position: Position | Observable) -> None:
        """Forgets what one tree has searched, and starts it again from `position`."""
        tree = index("tree", tree, len(self))
        self._native.restart(tree, self._roots.native(position))
        self._roots.positions[tree] = position

    @property
    def over(self) -> Bools:
        """For each tree, whether its game is over."""
        return self._native.over()

    @property
    def positions(self) -> list[Any]:
        """The position at the root of each tree."""
        return [self.position(tree) for tree in range(len(self))]

    def position(self, tree: SupportsIndex) -> Any:
        """The position at the root of one tree."""
        tree = index("tree", tree, len(self))
        return self._roots.reached(tree, self._native.recipe(tree))

    def tree(
        self, tree: SupportsIndex, *, max_depth: int | None = None, min_visits: int = 1
    ) -> Node:
        """A copy of one tree, as in `Search.tree`. Its values are on the network's scale."""
        walk = functools.partial(self._native.walk, index("tree", tree, len(self)))
        return copied(walk, self.position(tree), max_depth, min_visits)

    def __repr__(self) -> str:
        return f"<Forest of {len(self):,} trees>"
