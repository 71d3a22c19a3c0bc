"""Small games and networks for the tests."""

import random
from dataclasses import dataclass, replace

import numpy as np

import pleach

STARTS = [pleach.Hex(5), pleach.Othello(), pleach.Go(5), pleach.SameGame(6, seed=1)]


def zeros(observations, legal):
    return np.zeros(legal.shape, np.float32), np.zeros(len(legal), np.float32)


def made_up(observations, legal):
    """A network whose answers depend only on the position, and are exact in float16."""
    flat = observations.reshape(len(legal), -1)
    key = (flat @ np.arange(1, flat.shape[1] + 1) ** 2).astype(np.int64)
    return (key[:, None] * np.arange(1, legal.shape[1] + 1) % 7) / 4, (key % 9 - 4) / 8


def same(one, other):
    """Whether two results of a forest are the same."""
    names = ("actions", "action_weights", "visits", "values", "action_values", "over")
    return all(np.array_equal(getattr(one, n), getattr(other, n), equal_nan=True) for n in names)


@dataclass(frozen=True)
class Nim:
    """Take one to three sticks. Whoever takes the last one wins."""

    sticks: int
    mover: int = 0
    observation_shape = (2,)
    num_actions = 4

    def turn(self):
        return self.mover if self.sticks else None

    def legal_moves(self):
        return range(1, min(self.sticks, 3) + 1)

    def play(self, take):
        return replace(self, sticks=self.sticks - take, mover=1 - self.mover)

    def rewards(self):
        return [self.mover, 1 - self.mover]

    def observation(self):
        return [self.sticks, self.mover]


@dataclass(frozen=True)
class Tree:
    """A game that is given whole. A node is (turn, children), or (None, rewards)."""

    node: tuple
    scale: float = 1
    offset: float = 0
    observation_shape = (1,)
    num_actions = 3

    @property
    def reward_range(self):
        return self.offset, self.offset + self.scale

    def turn(self):
        return self.node[0]

    def legal_moves(self):
        return range(len(self.node[1]))

    def chance_weights(self):
        return [9, 1, 5][: len(self.node[1])]

    def play(self, move):
        return replace(self, node=self.node[1][move])

    def rewards(self):
        return [self.offset + self.scale * reward for reward in self.node[1]]

    def observation(self):
        return [0]


def end(first):
    """The end of a game for two."""
    return None, (first, 1 - first)


def random_tree(rng: random.Random, turns, depth):
    """Any of the `turns` may follow any other. Two players have opposed rewards."""
    players = len(set(turns) - {pleach.CHANCE})
    if depth == 0:
        rewards = [rng.randrange(9) / 8 for _ in range(players)]
        return end(rewards[0]) if players == 2 else (None, tuple(rewards))
    return rng.choice(turns), tuple(random_tree(rng, turns, depth - 1) for _ in range(2))


def exact(position):
    """What each player gets if each plays for itself: minimax, max-n or expectimax."""
    turn = position.turn()
    if turn is None:
        return np.array(position.rewards(), float)
    values = [exact(position.play(move)) for move in position.legal_moves()]
    if turn is pleach.CHANCE:
        return np.average(values, axis=0, weights=position.chance_weights())
    return max(values, key=lambda value: value[turn])


def walk_step(places, actions):
    """A model: walk left or right, and earn 1 on reaching 3."""
    places = np.asarray(places) + 2 * actions - 1
    return pleach.Step(
        rewards=places == 3,
        discounts=0.5 * (places != 3),
        logits=np.zeros((len(places), 2)),
        values=np.full(len(places), 0.25),
        states=places,
    )


def walk_root(*places):
    count = len(places)
    return pleach.Root(logits=np.zeros((count, 2)), values=np.zeros(count), states=np.array(places))
