"""Playing the four games as the program does."""

from typing import NamedTuple

from . import _native
from ._numbers import limits
from ._options import Tuning
from ._positions import Position, SameGame
from ._watch import Runner, Shown, Watch


class Choice(NamedTuple):
    """What a `Player` has chosen.

    Attributes:
        move: The move to play. It is legal even if the player would rather resign.
        resigns: Whether it would.
    """

    move: str
    resigns: bool


class Player(Runner):
    """Plays whole games of Hex, Othello, Go or SameGame as people expect.

    Unlike a bare `Search`, it knows when to pass and resign in Go, and how to finish a won game of
    Hex. It keeps its tree if a position was reached by `play` from the last one. The options are
    those of `Search`.
    """

    def __init__(
        self, *, threads: int | None = None, seed: int | None = None, memory: int | None = None
    ) -> None:
        self._native = _native.Player(Tuning(threads, seed, memory))

    def choose(
        self, position: Position, playouts: int | None = None, *, time: float | None = None
    ) -> Choice:
        """The move in a game that is not over.

        `time` is for the whole choice, and `playouts` for each of its searches: Go may need two.
        """
        if not isinstance(position, Position):
            raise TypeError(f"a Player plays Hex, Othello, Go and SameGame, not {position!r}")
        given = limits(playouts, time)
        with Watch(self, False, given) as watch:
            return Choice(*self._native.choose(position._board, *given, watch))


def solve(
    position: Position,
    playouts: int | None = None,
    *,
    time: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    memory: int | None = None,
    progress: Shown = False,
) -> Position:
    """The end of the best game of SameGame that is found within the limits. Read its `moves`.

    It anneals whole games, or on a small grid uses nested search. Both score far more than a tree.
    The options are those of `Search`, but only nested search has a use for `memory`.
    """
    if not isinstance(position, SameGame):
        raise TypeError(f"solve is for SameGame, not {position!r}")
    given, tuning = limits(playouts, time), Tuning(threads, seed, memory)
    with Watch(None, progress, given) as watch:
        moves, done = _native.solve(position._board, tuning, *given, watch)
        watch.show(done)
    return position.play(*moves)
