"""One search by playouts."""

from typing import Any

from . import _native
from ._game import Game, Terms
from ._numbers import limits
from ._options import Tuning
from ._positions import Position
from ._report import Report
from ._tree import Node, copied
from ._watch import Runner, Shown, Watch


class Search(Runner):
    """One tree that grows by playouts, and can be kept from move to move.

        >>> import pleach
        >>> search = pleach.Search(pleach.Othello(), seed=1)
        >>> report = search.run(playouts=10_000)
        >>> search.advance(report.best_move)

    The four games get the tuned searches of the `pleach` program. A game that is written in
    Python gets UCT, on the calling thread. Each option's default is the best for the game.

    Args:
        position: One of the four games' positions, or a `Game` of your own. If that is
            `Hidden`, a player must be to move, and the search uses only what that player sees.
        threads: For the four games. There is one for each core by default.
        seed: With one thread and a limit of playouts, it gives the same tree every time.
        memory: The cap on the tree, in bytes. The four games have 1 GiB, and are pruned there.
            Your own has 64 MiB, apart from its positions, and stops growing there.
        policy: For the four games: "uct", "rave", "puct", "sp-mcts" or "sem".
        playout: For the four games: "light", "heavy" or "learned".
        exploration: The policy's constant, for rewards that are scaled to 0..1. It is 0.7 for
            your own game.
        solver: Whether wins, draws and losses of a game for two are proved. A proof of the root
            ends a run. It is on for Hex, Othello and Go, and off for your own game.
        lookahead: Whether the solver of your own game also searches exactly for wins: a move deep
            from each new node, and further from the root. That costs calls of `play`.
        expand_after: The visits that a node has before it gets children. More saves memory.
    """

    def __init__(
        self,
        position: Position | Game,
        *,
        threads: int | None = None,
        seed: int | None = None,
        memory: int | None = None,
        policy: str | None = None,
        playout: str | None = None,
        exploration: float | None = None,
        solver: bool | None = None,
        lookahead: bool = True,
        expand_after: int | None = None,
    ) -> None:
        tuning = Tuning(threads, seed, memory, policy, playout, exploration, solver, expand_after)
        self._position: Any = position
        self._native: _native.Engine | _native.GameSearch
        if isinstance(position, Position):
            self._native = _native.Engine(position._board, tuning)
        elif policy not in (None, "uct") or playout is not None:
            raise ValueError("policy and playout are only for Hex, Othello, Go and SameGame")
        else:
            root = (position, Terms(position, tuning.seed))
            self._native = _native.GameSearch(root, tuning, bool(lookahead))

    @property
    def position(self) -> Any:
        """The position at the root."""
        return self._position

    def run(
        self, playouts: int | None = None, *, time: float | None = None, progress: Shown = False
    ) -> Report:
        """Searches for so many more playouts, or for `time` seconds, whichever ends first.

        After Ctrl-C, or any other exception, the tree has all its finished playouts. Another run
        goes on from there, and one of 0 playouts only reports.

        Args:
            progress: True shows a bar. A function is given a `Progress` ten times a second.
        """
        given = limits(playouts, time)
        with Watch(self, progress, given, position=self._position) as watch:
            report = Report._of(self._position, self._native.run(*given, watch))
            watch.show(report.playouts, report)
        return report

    def advance(self, *moves: Any) -> None:
        """Plays these moves or chance outcomes at the root, and keeps what is known below them.

        Raises:
            ValueError: One is not legal, or the game is `Hidden`, whose tree cannot be kept.
                Nothing has changed then.
        """
        if isinstance(self._native, _native.Engine):
            later = self._position.play(*moves)
            self._native.advance(later._board, len(moves))
        else:
            later = self._native.advance(moves)
        self._position = later

    def tree(self, *, max_depth: int | None = None, min_visits: int = 1) -> Node:
        """A copy of the tree, without the nodes that are deeper or have fewer visits.

        That of a `Hidden` game has only the root and its children.
        """
        return copied(self._native.walk, self._position, max_depth, min_visits)

    def __repr__(self) -> str:
        return f"<Search of {self._position!r}>"
