"""Reading records."""

import os
import warnings
from typing import Any

from ._native import MAX_RECORD_BYTES, Board
from ._numbers import whole_or_none
from ._positions import Position, position_of

# The game that each option is for, and its type: one of Python's own, since a pickle will hold it.
_OPTIONS: dict[str, tuple[str, type]] = {
    "komi": ("go", float),
    "rules": ("go", str),
    "swap": ("hex", bool),
    "penalty": ("samegame", bool),
}


class RecordWarning(UserWarning):
    """The reader of a record had to guess something, or skipped something."""


def read(
    path: str | os.PathLike[str],
    game: str | None = None,
    *,
    game_number: int | None = None,
    move_number: int | None = None,
    komi: float | None = None,
    rules: str | None = None,
    swap: bool | None = None,
    penalty: bool | None = None,
) -> Position:
    """The position at the end of a record: SGF, GIB, NGF, a transcript, PGN, GGF, OBF or a grid.

    The format and the encoding are told from the content. A guess gives a `RecordWarning`.
    The position is a new start, so it has no `moves` yet.

    Args:
        game: "hex", "othello", "go" or "samegame". By default the record tells.
        game_number: Which game of a collection, from 1. The default is the first.
        move_number: Stop before this move, counted from 1.
        komi: For Go, in place of the record's. So is `rules`.
        swap: For Hex, whether White may answer the first move with the swap.
        penalty: For SameGame, whether points are deducted for the blocks that are left.

    Raises:
        ValueError: The record is bad. The message gives the place and the cause.
    """
    name = os.fsdecode(path)
    with open(name, "rb") as file:
        content = file.read(MAX_RECORD_BYTES + 1)
    options = _plain(komi=komi, rules=rules, swap=swap, penalty=penalty)
    return _read(name, content, game, game_number, move_number, options)


def parse(
    record: str | bytes,
    game: str | None = None,
    *,
    game_number: int | None = None,
    move_number: int | None = None,
    komi: float | None = None,
    rules: str | None = None,
    swap: bool | None = None,
    penalty: bool | None = None,
) -> Position:
    """Like `read`, for the content of a record."""
    content = record.encode() if isinstance(record, str) else bytes(memoryview(record))
    options = _plain(komi=komi, rules=rules, swap=swap, penalty=penalty)
    return _read("the record", content, game, game_number, move_number, options)


def _plain(**options: Any) -> dict[str, Any]:
    """The options that were given, each in its type."""
    return {name: _OPTIONS[name][1](value) for name, value in options.items() if value is not None}


def _read(
    name: str,
    record: bytes,
    game: str | None,
    game_number: int | None,
    move_number: int | None,
    options: dict[str, Any],
) -> Position:
    game_number = whole_or_none("game_number", game_number, 1, 2**32 - 1)
    move_number = whole_or_none("move_number", move_number, 1, 2**32 - 1)
    try:
        board, note = Board.read(record, game, game_number, move_number, options)
    except ValueError as error:
        raise ValueError(f"cannot read {name}: {error}") from None
    for option in options:
        if (its_game := _OPTIONS[option][0]) != board.game():
            raise ValueError(f"{option} is for {its_game}, but {name} is of {board.game()}")
    if note:
        warnings.warn(f"{name}: {note}", RecordWarning, stacklevel=3)
    return position_of(board, (record, board.game(), game_number, move_number, options))
