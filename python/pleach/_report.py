"""What one search has found."""

import html
from dataclasses import dataclass
from typing import Any

from ._positions import Position

# The moves that a table or a picture shows.
SHOWN = 10


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """One of the moves at the root.

    Attributes:
        move: The move.
        visits: The playouts that began with it, in this run and in earlier ones.
        value: Their mean reward for the player who makes it. None if it has none.
        proof: "win", "draw" or "loss" for that player, if the solver has proved it.
    """

    move: Any
    visits: int
    value: float | None
    proof: str | None


@dataclass(frozen=True, kw_only=True)
class BestSequence:
    """The moves of one playout, from the root to where it ended.

    Attributes:
        moves: Its moves, with the outcomes of any chance that it met.
        reward: The reward at its end.
        is_finished: Whether the game is over there. It is not if the playout was cut short.
    """

    moves: list[Any]
    reward: float
    is_finished: bool


def worth(value: float | None, proof: str | None) -> str:
    """A value, for people."""
    if value is None or proof:
        return proof or "-"
    return f"{value:.3f}" if abs(value) < 100 else f"{value:,.0f}"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Report:
    """What a `Search` has found. `print` makes a table of it, and a notebook adds the board.

    Values are mean rewards for the player to move. They run from 0 for a loss to 1 for a win, or
    are SameGame's points, or lie in your game's `reward_range`. Where chance is to move they are
    for the last player to have moved in this search, or else for player 0.

    Attributes:
        position: The position that was searched.
        best_move: The move to play. None only if the game is over, or chance is to move.
        value: That move's value, or the chance event's. None without playouts.
        proof: "win", "draw" or "loss", if the solver has proved the position.
        moves: Every legal move, the best first.
        main_line: The best move, the most visited answer to it, and so on. With hidden information,
            it has only the best move.
        best_sequence: For one player, the best whole game that any playout has played. A game
            with its own `playout` has none, since that does not tell its moves.
        playouts: Those of this run. There are fewer than were asked for if it ended early.
        seconds: How long this run took.
        nodes: The nodes of the tree, tried or not.
        max_depth: The most moves that a playout made inside the tree.
        memory_bytes: What the nodes take, without any Python positions.
        pool_full: Whether the tree has reached its cap on memory.
        threads: The threads that searched.
        seed: The seed, which repeats a search of one thread.
        stopped_by: "playouts", "time", "solved", "game_over", "interrupt" (by `Search.stop`), or
            "visit_limit" (the tree can count no more). None while the run goes on.
    """

    position: Any
    best_move: Any
    value: float | None
    proof: str | None
    moves: list[Candidate]
    main_line: list[Any]
    best_sequence: BestSequence | None
    playouts: int
    seconds: float
    nodes: int
    max_depth: int
    memory_bytes: int
    pool_full: bool
    threads: int
    seed: int
    stopped_by: str | None

    @classmethod
    def _of(cls, position: Any, fields: dict[str, Any]) -> "Report":
        fields["moves"] = [
            Candidate(move=move, visits=visits, value=value, proof=proof)
            for move, visits, value, proof in fields["moves"]
        ]
        best = fields.get("best_sequence")
        fields["best_sequence"] = best and BestSequence(
            moves=best[0], reward=best[1], is_finished=best[2]
        )
        return cls(position=position, **fields)

    @property
    def playouts_per_second(self) -> float:
        """The speed of this run."""
        return self.playouts / self.seconds if self.seconds else 0.0

    def svg(self) -> str:
        """A picture of the board with the best moves on it. It is only for the four games."""
        if not isinstance(self.position, Position):
            raise TypeError("only the boards of Hex, Othello, Go and SameGame can be drawn")
        marks = [(row.move, share, row.value, row.proof) for row, share in self._shown()]
        return self.position._board.picture(marks)

    def _shown(self) -> list[tuple[Candidate, float]]:
        visits = max(sum(row.visits for row in self.moves), 1)
        return [(row, row.visits / visits) for row in self.moves[:SHOWN]]

    def _table(self) -> list[tuple[str, str, str, str]]:
        return [("move", "visits", "share", "value")] + [
            (str(row.move), f"{row.visits:,}", f"{share:.1%}", worth(row.value, row.proof))
            for row, share in self._shown()
        ]

    def _heading(self) -> str:
        if not self.moves:
            return "The game is over, so there is nothing to search."
        best = "Chance is to move" if self.best_move is None else f"Best move {self.best_move}"
        effort = f"{self.playouts:,} playouts in {self.seconds:.2f} s"
        return f"{best}, value {worth(self.value, self.proof)}, after {effort}"

    def __repr__(self) -> str:
        shown = ("best_move", "value", "playouts", "stopped_by")
        return f"Report({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)}, ...)"

    def __str__(self) -> str:
        rows = self._table() if self.moves else []
        width = max((len(row[0]) for row in rows), default=0)
        lines = [f"  {row[0]:{width}} {row[1]:>13} {row[2]:>7} {row[3]:>8}" for row in rows]
        return "\n".join([self._heading(), *lines])

    def _repr_html_(self) -> str:
        def line(cells: tuple[str, ...], tag: str) -> str:
            return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"

        head, *rows = self._table()
        table = f"<table>{line(head, 'th')}{''.join(line(row, 'td') for row in rows)}</table>"
        board = self.svg() if isinstance(self.position, Position) else ""
        return (
            f"<p>{html.escape(self._heading())}</p>"
            '<div style="display:flex;flex-wrap:wrap;gap:1em;align-items:flex-start">'
            f"{board}{table if rows else ''}</div>"
        )
