"""The positions that the trees of a forest start from, and the network that sees their game."""

from collections.abc import Callable, Iterable
from typing import Any

from ._arrays import Bools, Floats, floats
from ._game import Terms
from ._options import Layout
from ._positions import Position

Evaluate = Callable[[Floats, Bools], tuple[Any, Any]]


class Roots:
    """Positions of one game and one size."""

    def __init__(self, positions: Iterable[Any]) -> None:
        if hasattr(positions, "legal_moves"):
            raise TypeError("give a list of positions, such as [position] * 256")
        self.positions = list(positions)
        if not self.positions:
            raise ValueError("a forest needs at least one position")
        first = self.positions[0]
        self.is_built_in = isinstance(first, Position)
        self._class = type(first)
        self.shape = first.observation_shape if self.is_built_in else Terms(first).shape
        self.num_actions = int(first.num_actions)

    def native(self, position: Any) -> Any:
        """The form in which the native side takes a position."""
        if isinstance(position, Position) or self.is_built_in:
            if type(position) is not self._class:
                names = f"{type(position).__name__}, and the first of {self._class.__name__}"
                raise TypeError(f"a forest has one game, but a position is of {names}")
            return position._board
        terms = Terms(position)
        if terms.shape != self.shape:
            raise ValueError(f"observation_shape must be {self.shape}, not {terms.shape}")
        return position, terms

    def all_native(self, layout: Layout) -> list[Any]:
        """That of every position. A game that needs the interpreter's lock gets one thread."""
        if not self.is_built_in:
            if layout.cache:
                raise ValueError("a cache is only for Hex, Othello, Go and SameGame")
            layout.threads = 1
        return list(map(self.native, self.positions))

    def reached(self, number: int, recipe: Any) -> Any:
        """The position that the native side's `recipe` leads to from this root."""
        return self.positions[number].play(*recipe) if self.is_built_in else recipe

    def asking(self, evaluate: Evaluate) -> Callable[[Floats, Bools], tuple[Floats, Floats]]:
        """Wraps `evaluate` for the native side, which has flat columns."""
        if not callable(evaluate):
            raise TypeError(f"evaluate must be a function, not {evaluate!r}")
        shape, actions = (-1, *self.shape), self.num_actions

        def ask(planes: Floats, legal: Bools) -> tuple[Floats, Floats]:
            rows = len(legal) // actions
            answer: object = evaluate(planes.reshape(shape), legal.reshape(rows, actions))
            if not isinstance(answer, tuple | list) or len(answer) != 2:
                raise TypeError(f"evaluate must return (logits, values), not {answer!r:.80}")
            logits, values = answer
            return floats("logits", logits, (rows, actions)), floats("values", values, (rows,))

        return ask
