"""A copy of a tree, to walk and to draw."""

import html
import math
from collections.abc import Callable, Iterator
from typing import Any

from ._game import is_same_move
from ._numbers import whole, whole_or_none
from ._report import worth

# A node's depth, move, player, visits, value, proof and prior.
Row = tuple[int, Any, int | None, int, float | None, str | None, float | None]

# The nodes that are drawn, and the pixels of their boxes.
DRAWN, WIDTH, HEIGHT, GAP = 40, 96, 34, 28


class Node:
    """A node of a tree, as it stood when it was copied. `node[move]` is the child by that move.

    `print` gives an outline of the most visited nodes below it, and a notebook draws them.

    Attributes:
        move: The move into it, or for a model the action. None at the root.
        player: Who made that move. None at the root, after chance, and for a model.
        depth: The moves from the root.
        visits: The playouts that passed through it or started from it.
        value: Their mean, for the player who moved into it. The root's is for the player to move,
            and that of a chance outcome for the same player as its parent's.
        proof: "win", "draw" or "loss" for that player, if the solver has proved it.
        prior: The move's prior, if the search has those.
        children: The most visited first.
    """

    __slots__ = (
        "_line",
        "children",
        "depth",
        "move",
        "player",
        "prior",
        "proof",
        "value",
        "visits",
    )

    def __init__(self, row: Row, line: tuple[Any, ...]) -> None:
        self.depth, self.move, self.player, self.visits, self.value, self.proof, self.prior = row
        self.children: list[Node] = []
        # The root's position alone, or the parent's line and this move.
        self._line = line

    @property
    def position(self) -> Any:
        """Its position, made by playing its moves from the root. None for a model."""
        line, moves = self._line, []
        while len(line) == 2:
            line, move = line
            moves.append(move)
        position = line[0]
        while moves and position is not None:
            position = position.play(moves.pop())
        return position

    def walk(self) -> Iterator["Node"]:
        """This node and all below it, each before its children."""
        return self._walk(lambda _: True)

    def _walk(self, is_wanted: Callable[["Node"], bool]) -> Iterator["Node"]:
        due = [self]
        while due:
            node = due.pop()
            yield node
            due.extend(filter(is_wanted, reversed(node.children)))

    def _busiest(self, count: int) -> list["Node"]:
        """So many of the most visited, each before its children. None has more than its parent."""
        ranked = sorted(self.walk(), key=lambda node: (-node.visits, node.depth))
        return list(self._walk(set(ranked[:count]).__contains__))

    def _label(self) -> str:
        return "root" if self.depth == 0 else str(self.move)

    def svg(self, nodes: int = DRAWN) -> str:
        """A picture of so many of the most visited nodes. An edge is as thick as it is visited."""
        edges, boxes, ends, row, last = [], [], list[tuple[int, int]](), -1, math.inf
        for node in self._busiest(whole("nodes", nodes, 1)):
            level = node.depth - self.depth
            row, last = row + (level <= last), level
            x, y = 4 + level * (WIDTH + GAP), 4 + row * (HEIGHT + 6)
            del ends[level:]
            for left, top in ends[-1:]:
                width = 0.5 + 6 * math.sqrt(node.visits / max(self.visits, 1))
                edges.append(
                    f'<path d="M{left} {top}h{GAP // 2}V{y + HEIGHT // 2}H{x}" '
                    f'stroke="#888" stroke-width="{width:.1f}" fill="none"/>'
                )
            ends.append((x + WIDTH, y + HEIGHT // 2))
            boxes.append((node, x, y))
        width = max(x for _, x, _ in boxes) + WIDTH + 4
        height = (row + 1) * (HEIGHT + 6) + 2
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" font-family="sans-serif">'
            f"{''.join(edges)}{''.join(node._box(x, y) for node, x, y in boxes)}</svg>"
        )

    def _box(self, x: int, y: int) -> str:
        fill, ink = ("#333", "#fff") if self.player == 0 else ("#fff", "#222")
        label = "".join(letter if letter.isprintable() else " " for letter in self._label())
        short = label if len(label) <= 13 else label[:12] + "…"
        middle = f'<text x="{x + WIDTH // 2}" text-anchor="middle" fill="{ink}"'
        return (
            f"<g><title>{html.escape(label)}</title>"
            f'<rect x="{x}" y="{y}" width="{WIDTH}" height="{HEIGHT}" rx="6" fill="{fill}" '
            f'stroke="#888"/>{middle} y="{y + 15}" font-size="13">{html.escape(short)}</text>'
            f'{middle} y="{y + 28}" font-size="10">'
            f"{self.visits:,} · {worth(self.value, self.proof)}</text></g>"
        )

    def __getitem__(self, move: Any) -> "Node":
        for child in self.children:
            if is_same_move(child.move, move):
                return child
        raise KeyError(move)

    def __contains__(self, move: Any) -> bool:
        return any(is_same_move(child.move, move) for child in self.children)

    def __iter__(self) -> Iterator["Node"]:
        return iter(self.children)

    def __repr__(self) -> str:
        return f"Node(move={self.move!r}, visits={self.visits}, value={self.value!r}, ...)"

    def __str__(self) -> str:
        return "\n".join(
            f"{'  ' * (node.depth - self.depth)}{node._label()}: "
            f"{node.visits:,} visits, {worth(node.value, node.proof)}"
            for node in self._busiest(DRAWN)
        )

    def _repr_svg_(self) -> str:
        return self.svg()


def copied(
    walk: Callable[[int, int], list[Row]], position: Any, max_depth: int | None, min_visits: int
) -> Node:
    """The root of a copy of the tree that `walk` gives."""
    depth = whole_or_none("max_depth", max_depth)
    deepest = 2**32 - 1 if depth is None else min(depth, 2**32 - 1)
    first, *rows = walk(deepest, whole("min_visits", min_visits))
    path = [Node(first, (position,))]
    for row in rows:
        del path[row[0] :]
        node = Node(row, (path[-1]._line, row[1]))
        path[-1].children.append(node)
        path.append(node)
    return path[0]
