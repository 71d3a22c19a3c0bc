"""Playing the four games as the program does."""

from dataclasses import dataclass

from . import _native
from ._numbers import limits
from ._options import Tuning
from ._positions import Position, SameGame
from ._watch import Runner, Shown, Watch


@dataclass(frozen=True, kw_only=True)
class Choice:
    """What a `Player` has chosen.

    Attributes:
        move: The move to play. It is legal even if the player would rather resign.
        resigns: Whether it would.
    """

    move: str
    resigns: bool


@dataclass(frozen=True, kw_only=True)
class Solution:
    """The best whole game that `solve` has found.

    Attributes:
        moves: Its moves, from the position that was given.
        end: The position after them.
        score: That position's score.
        playouts: Those of the search.
        seed: The seed, which repeats a search of one thread.
        stopped_by: "playouts", "time", or "solved" if no game is better.
    """

    moves: list[str]
    end: Position
    score: float | None
    playouts: int
    seed: int
    stopped_by: str | None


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
            move, resigns = self._native.choose(position._board, *given, watch)
        return Choice(move=move, resigns=resigns)


def solve(
    position: Position,
    playouts: int | None = None,
    *,
    time: float | None = None,
    threads: int | None = None,
    seed: int | None = None,
    memory: int | None = None,
    progress: Shown = False,
) -> Solution:
    """The best game of SameGame that is found within the limits.

    It anneals whole games, or on a small grid uses nested search. Both score far more than a tree.
    The options are those of `Search`, but only nested search has a use for `memory`.
    """
    if not isinstance(position, SameGame):
        raise TypeError(f"solve is for SameGame, not {position!r}")
    given, tuning = limits(playouts, time), Tuning(threads, seed, memory)
    with Watch(None, progress, given) as watch:
        moves, done, reason = _native.solve(position._board, tuning, *given, watch)
        watch.show(done)
    end = position.play(*moves)
    return Solution(
        moves=moves, end=end, score=end.score, playouts=done, seed=tuning.seed, stopped_by=reason
    )
