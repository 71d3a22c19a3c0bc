"""A game of your own, with chance and extra turns: Pig, to 30 points.

Roll a die as often as you dare, and hold to bank the sum. A 1 loses the sum, and ends your turn.
"""

from dataclasses import dataclass, replace

import pleach

GOAL = 30


@dataclass(frozen=True)
class Pig:
    scores: tuple[int, ...] = (0, 0)
    at_stake: int = 0
    mover: int = 0
    is_rolling: bool = False

    def turn(self) -> int | pleach.Chance | None:
        if max(self.scores) >= GOAL:
            return None
        return pleach.CHANCE if self.is_rolling else self.mover

    def legal_moves(self) -> list[int] | list[str]:
        if self.is_rolling:
            return [1, 2, 3, 4, 5, 6]
        return ["roll", "hold"] if self.at_stake else ["roll"]

    def play(self, move: int | str) -> "Pig":
        if move == "roll":
            return replace(self, is_rolling=True)
        if isinstance(move, int) and move > 1:
            return replace(self, at_stake=self.at_stake + move, is_rolling=False)
        scores = list(self.scores)
        scores[self.mover] += self.at_stake if move == "hold" else 0
        return Pig(tuple(scores), mover=1 - self.mover)

    def rewards(self) -> list[float]:
        return [float(score >= GOAL) for score in self.scores]


for position in (Pig(at_stake=4), Pig(scores=(10, 25), at_stake=20)):
    report = pleach.Search(position, seed=1).run(playouts=3000)
    print(f"At {position.scores} with {position.at_stake} at stake, {report.best_move}")
    print(report, end="\n\n")
