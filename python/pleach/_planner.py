"""Planning with a model or a simulator."""

import functools
from collections.abc import Callable
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Bools, Floats, Ints, actions_of, converted, floats, mask, playouts_of
from ._model import Root, Step
from ._numbers import index, seconds
from ._options import Gumbel, Layout, Puct
from ._result import Result, result_of
from ._states import States
from ._tree import Node, copied
from ._watch import Runner, Shown, Watch

Stepper = Callable[[NDArray[Any], Ints], Step]
Columns = tuple[Floats, Floats, NDArray[np.uint8]]


def _columns(root: Root, shape: tuple[int, int] | None = None) -> tuple[Columns, Bools]:
    """The logits, values and legal actions, and which roots are over. Those get stand-ins."""
    if not isinstance(root, Root):
        raise TypeError(f"root must be a pleach.Root, not {type(root).__name__}")
    logits = converted("logits", root.logits)
    if logits.ndim != 2 or 0 in logits.shape:
        raise ValueError(f"logits must have the shape (roots, actions), not {logits.shape}")
    logits = floats("logits", logits, shape or logits.shape)
    values = floats("values", root.values, logits.shape[:1])
    legal = np.ones(logits.shape, np.bool_) if root.legal is None else root.legal
    legal = mask("legal", legal, logits.shape)
    over = np.asarray(~legal.any(axis=1))
    if over.any():
        logits, values, legal = logits.copy(), values.copy(), legal.copy()
        logits[over], values[over], legal[over] = 0, 0, 1
    return (logits, values, legal), over


class Planner(Runner):
    """The trees of a `plan`, to search on, to keep from step to step, and to look into.

    The options are those of `Forest`.

    Attributes:
        seed: The seed, given or random.
    """

    def __init__(
        self,
        root: Root,
        policy: Gumbel | Puct | None = None,
        *,
        threads: int = 1,
        seed: int | None = None,
        batch_size: int | None = None,
        leaves: int = 1,
        memory: int | None = None,
    ) -> None:
        columns, self._began_over = _columns(root)
        self._num_actions = columns[0].shape[1]
        self._states = States(root.states, len(self))
        layout = Layout(len(self), policy, threads, seed, batch_size, leaves, memory)
        self._native = _native.Planner(columns, layout)
        self.seed = layout.seed

    def __len__(self) -> int:
        return len(self._began_over)

    def run(
        self,
        step: Stepper,
        playouts: Any = None,
        *,
        time: float | None = None,
        progress: Shown = False,
    ) -> Result:
        """Gives each tree so many more playouts. See `plan` for `step`, and `Forest.run`."""
        if not callable(step):
            raise TypeError(f"step must be a function, not {step!r}")
        each, total = playouts_of(playouts, len(self)), None
        if each is not None:
            each[self._began_over] = 0
            total = int(each.sum(dtype=float))
        ask = functools.partial(self._ask, step)
        with Watch(self, progress, (total, seconds(time))) as watch:
            found, done, stopped_by = self._native.run(ask, each, seconds(time), watch)
            watch.show(done)
        return result_of(found, self.over, stopped_by)

    def _ask(
        self, step: Stepper, parents: Ints, actions: Ints, children: Ints, room: int
    ) -> tuple[Any, ...]:
        rows, table = (len(parents),), (len(parents), self._num_actions)
        answer = step(self._states.get(parents), actions)
        if not isinstance(answer, Step):
            raise TypeError(f"step must return a pleach.Step, not {type(answer).__name__}")
        columns = (
            floats("rewards", answer.rewards, rows),
            floats("discounts", answer.discounts, rows),
            floats("logits", answer.logits, table),
            floats("values", answer.values, rows),
            None if answer.legal is None else mask("legal", answer.legal, table),
        )
        self._states.put(children, self._states.checked(answer.states, len(parents)), room)
        return columns

    def advance(self, actions: Any) -> None:
        """Takes an action in each tree, or none for -1, and keeps what is known of the new state.

        This trusts the model. Where the world has gone another way, `restart` that tree.

        Raises:
            ValueError: An action is not legal. Nothing has changed then.
        """
        chosen = actions_of(actions, len(self))
        for tree in np.flatnonzero(self._began_over & (chosen >= 0))[:1]:
            raise ValueError(f"tree {tree}: it has no legal action")
        self._native.advance(chosen)

    def restart(self, root: Root, *, trees: Any = None) -> None:
        """Starts trees afresh from the rows of `root`: all, or those that `trees` picks.

        Args:
            trees: Their numbers, or a bool for each tree. `root` has a row for each that is picked.
        """
        numbers = np.arange(len(self))
        if trees is not None:
            picked = converted("trees", trees).ravel()
            numbers = numbers[picked] if picked.size else numbers[:0]
        if not numbers.size:
            return
        columns, over = _columns(root, (len(numbers), self._num_actions))
        states = self._states.checked(root.states, len(numbers))
        self._native.restart(numbers.tolist(), columns)
        self._states.put(numbers, states, len(self))
        self._began_over[numbers] = over

    @property
    def over(self) -> Bools:
        """For each tree, whether its root has no action to take."""
        return self._began_over | self._native.over()

    def state(self, tree: SupportsIndex) -> Any:
        """The state at the root of one tree. After an action that was never tried, run first."""
        number = self._native.root_state(index("tree", tree, len(self)))
        if number is None:
            raise ValueError(f"tree {tree}: the step to its root is taken in the next run")
        return self._states.get(np.array([number]))[0]

    def tree(
        self, tree: SupportsIndex, *, max_depth: int | None = None, min_visits: int = 1
    ) -> Node:
        """A copy of one tree, as in `Search.tree`. A node's value includes its step's reward."""
        walk = functools.partial(self._native.walk, index("tree", tree, len(self)))
        return copied(walk, None, max_depth, min_visits)

    def __repr__(self) -> str:
        return f"<Planner of {len(self):,} trees>"


def plan(
    root: Root,
    step: Stepper,
    playouts: Any,
    policy: Gumbel | Puct | None = None,
    *,
    threads: int = 1,
    seed: int | None = None,
    batch_size: int | None = None,
    leaves: int = 1,
    memory: int | None = None,
    time: float | None = None,
    progress: Shown = False,
) -> Result:
    """Searches from each root with a model or a simulator, as mctx's policies do.

        >>> import numpy as np, pleach
        >>> def step(places, actions):  # Walk left or right, and earn 1 on reaching 3.
        ...     places, n = places + 2 * actions - 1, len(places)
        ...     return pleach.Step(rewards=places == 3, discounts=0.9 * (places != 3),
        ...                        logits=np.zeros((n, 2)), values=np.full(n, 0.5), states=places)
        >>> root = pleach.Root(logits=np.zeros((2, 2)), values=[0, 0], states=[1, 5])
        >>> pleach.plan(root, step, playouts=30, policy=pleach.Gumbel(scale=0)).actions.tolist()
        [1, 0]

    To keep the trees, use a `Planner`. The options are those of `Forest`.

    Args:
        step: It is given rows of states, and an int64 action for each, and returns a `Step`. Each
            step is asked for once, on this thread. A state that is an object is stepped from
            again, so copy it and do not change it.
    """
    planner = Planner(
        root,
        policy,
        threads=threads,
        seed=seed,
        batch_size=batch_size,
        leaves=leaves,
        memory=memory,
    )
    return planner.run(step, playouts, time=time, progress=progress)
