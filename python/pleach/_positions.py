"""The positions of the four games."""

from typing import Any, TypeVar, final

import numpy as np

from ._arrays import Bools, Floats, Ints
from ._native import Board
from ._numbers import seed_or_random, whole

Same = TypeVar("Same", bound="Position")

# How a start was made: the arguments of `Board.start` or of `Board.read`.
Origin = tuple[Any, ...]


def _text(move: object) -> str:
    if not isinstance(move, str):
        raise TypeError(f"a move is a string, such as those of legal_moves(), not {move!r}")
    return move


class Position:
    """A position of `Hex`, `Othello`, `Go` or `SameGame`. It never changes.

    Two are equal if they have the same board, mover, rules, score and legal moves, by whatever
    moves they were reached. `print` draws one as text, and a notebook as a picture.
    """

    __slots__ = ("_board", "_origin")
    _board: Board
    _origin: Origin

    def __init__(self) -> None:
        raise TypeError("make a position with Hex, Othello, Go, SameGame or read")

    def __init_subclass__(cls) -> None:
        if cls.__module__ != __name__:
            raise TypeError(
                "a search would not call a subclass's methods: a game of your own needs no base "
                "class, and may hold one of these positions"
            )

    def _start(self, game: str, size: int, **options: Any) -> None:
        size = whole("size", size)
        self._board, self._origin = Board.start(game, size, options), (game, size, options)

    def play(self: Same, *moves: str) -> Same:
        """The position after these moves, such as "f6", "pass" or "3,0".

        Raises:
            ValueError: One cannot be played. The message says why.
        """
        after = object.__new__(type(self))
        after._board, after._origin = self._board.play(list(map(_text, moves))), self._origin
        return after

    def legal_moves(self) -> list[str]:
        """The moves that can be played. There are none once the game is over."""
        return self._board.legal_moves()

    def turn(self) -> int | None:
        """0 for Black or the only player, 1 for White, and None once the game is over."""
        return self._board.turn()

    @property
    def is_over(self) -> bool:
        """Whether the game has ended."""
        return self._board.turn() is None

    @property
    def winner(self) -> str | None:
        """Who has won: "black" or "white". None for a draw, a puzzle, or a game that goes on."""
        return self._board.winner()

    @property
    def score(self) -> float | None:
        """Black's margin, or the points of SameGame. Hex has none.

        In Go, dead stones are taken off once the game is over. Until then all count as alive.
        """
        return self._board.score()

    @property
    def moves(self) -> list[str]:
        """The moves that were played since the start was made or read."""
        return self._board.moves()

    def record(self, black: str = "", white: str = "") -> str:
        """The start and the `moves`, as SGF, GGF or a grid, with the players' names.

        `parse` reads it back, and `read` does so from a file. The formats have no place for Hex's
        `swap` or SameGame's `penalty`, so give those again.
        """
        return self._board.record((black, white))

    def svg(self) -> str:
        """A picture of the board."""
        return self._board.picture([])

    @property
    def observation_shape(self) -> tuple[int, int, int]:
        """The planes, rows and columns of an `observation`."""
        return self._board.layout()[0]

    @property
    def num_actions(self) -> int:
        """The length of a network's row of logits."""
        return self._board.layout()[1]

    def observation(self) -> Floats:
        """What a network is shown, as the player to move sees it. The game must not be over."""
        return self._board.observation().reshape(self.observation_shape)

    def legal_mask(self) -> Bools:
        """For each action, whether it is legal."""
        legal = np.zeros(self.num_actions, np.bool_)
        legal[self._board.legal_actions()] = True
        return legal

    def action(self, move: str) -> int:
        """The number by which a network knows a legal move."""
        listed = self._board.as_listed(_text(move))
        return self._board.legal_actions()[self.legal_moves().index(listed)]

    def move(self, action: int) -> str:
        """The legal move that has this number."""
        actions = self._board.legal_actions()
        if action not in actions:
            raise ValueError(f"the action {action!r} is not legal here")
        return self.legal_moves()[actions.index(action)]

    def _symmetries(self) -> list[tuple[Ints, Ints]]:
        """For each, where each number of an observation comes from, and each action."""
        return [(np.argsort(cells), np.argsort(own)) for cells, own in self._board.symmetries()]

    def __eq__(self, other: object) -> bool:
        return self._board == other._board if isinstance(other, Position) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._board)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (1, self._origin, self.moves)

    def __copy__(self: Same) -> Same:
        return self

    def __deepcopy__(self: Same, memo: object) -> Same:
        return self

    def __repr__(self) -> str:
        return f"<{self._board.summary()}>"

    def __str__(self) -> str:
        return f"{self._board.summary()}\n{self._board.text().rstrip()}"

    def _repr_svg_(self) -> str:
        return self.svg()


@final
class Hex(Position):
    """An empty board of Hex, of 2 to 19 cells a side. Black joins the top to the bottom.

    With `swap`, White may answer the first move with "swap-pieces".
    """

    __slots__ = ()

    def __init__(self, size: int = 11, *, swap: bool = False) -> None:
        self._start("hex", size, swap=bool(swap))


@final
class Othello(Position):
    """The start of Othello. A player who cannot move must play "pass"."""

    __slots__ = ()

    def __init__(self) -> None:
        self._start("othello", 8)


@final
class Go(Position):
    """An empty board of Go, of 2 to 19 lines a side.

    Args:
        komi: The points that White is given.
        rules: "chinese", "japanese", "aga", "new-zealand" or "tromp-taylor".
        handicap: The black stones that start on the star points: 0, or 2 to 9.
    """

    __slots__ = ()

    def __init__(
        self, size: int = 19, komi: float = 7.5, *, rules: str = "chinese", handicap: int = 0
    ) -> None:
        stones = whole("handicap", handicap)
        self._start("go", size, komi=float(komi), rules=str(rules), handicap=stones)


@final
class SameGame(Position):
    """A random grid of SameGame. A move names a block, as "column,row" from the bottom left.

    Args:
        colours: 1 to 9.
        penalty: Whether points are deducted for the blocks that are left.
        seed: It gives the same grid as the program's `--seed`. It is random by default.
    """

    __slots__ = ()

    def __init__(
        self, size: int = 15, *, colours: int = 5, penalty: bool = True, seed: int | None = None
    ) -> None:
        colours, seed = whole("colours", colours, 1, 9), seed_or_random(seed)
        self._start("samegame", size, colours=colours, penalty=bool(penalty), seed=seed)


_CLASSES: dict[str, type[Position]] = {
    "hex": Hex,
    "othello": Othello,
    "go": Go,
    "samegame": SameGame,
}


def position_of(board: Board, origin: Origin) -> Position:
    position = object.__new__(_CLASSES[board.game()])
    position._board, position._origin = board, origin
    return position


def _unpickle(version: int, origin: Origin, moves: list[str]) -> Position:
    """A pickle says how to make its position again, so it owes nothing to the layout in memory."""
    if version != 1:
        raise ValueError(f"this position was pickled by a later Pleach, in format {version}")
    board = Board.read(*origin)[0] if isinstance(origin[0], bytes) else Board.start(*origin)
    return position_of(board.play(moves), origin)
