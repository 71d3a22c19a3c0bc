"""Trains a small network to play Hex 5x5, from nothing but self-play, and plots what it learns.

It needs `pip install jax optax matplotlib`.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import optax
from matplotlib.figure import Figure

import pleach

SIZE, WIDTH, LAYERS = 5, 192, 3
START = pleach.Hex(SIZE)
TREES, PLAYOUTS, GAMES_A_ROUND = 1024, 32, 512
BATCH, STEPS_A_ROUND, ROWS_KEPT = 256, 150, 200_000
OPTIMISER = optax.adamw(1.0, weight_decay=0.05)

Weights = list[tuple[Any, Any]]


class Round(NamedTuple):
    seconds: float
    games: int
    policy_loss: float
    value_loss: float


def untrained(rng: np.random.Generator) -> Weights:
    sizes = [START.observation().size, *[WIDTH] * LAYERS, START.num_actions + 1]
    return [
        (jnp.asarray(rng.normal(0, inputs**-0.5, (inputs, outputs))), jnp.zeros(outputs))
        for inputs, outputs in pairwise(sizes)
    ]


@jax.jit
def network(weights: Weights, observations: Any, legal: Any) -> tuple[Any, Any]:
    """A logit for each action, and a value for the player to move."""
    (matrix, bias), *middle, (last_matrix, last_bias) = weights
    hidden = jax.nn.relu(observations.reshape(len(legal), -1) @ matrix + bias)
    for matrix, bias in middle:
        hidden = hidden + jax.nn.relu(hidden @ matrix + bias)
    outputs = hidden @ last_matrix + last_bias
    return jnp.where(legal, outputs[:, :-1], -1e9), jnp.tanh(outputs[:, -1])


def evaluator(weights: Weights) -> Callable[[Any, Any], tuple[Any, Any]]:
    # JAX compiles again for each size of batch, so keep to a few sizes.
    return pleach.padded(lambda observations, legal: network(weights, observations, legal), 256)


@jax.jit
def learn(weights: Weights, state: Any, rate: float, batch: list[Any]) -> tuple[Weights, Any, Any]:
    """One step towards the search's action weights, and the games' outcomes."""
    observations, legal, action_weights, outcomes = batch

    def loss(weights: Weights) -> tuple[Any, Any]:
        logits, values = network(weights, observations, legal)
        of_policy = optax.softmax_cross_entropy(logits, action_weights).mean()
        of_value = jnp.square(values - outcomes).mean()
        return of_policy + of_value, jnp.array([of_policy, of_value])

    gradients, losses = jax.grad(loss, has_aux=True)(weights)
    updates, state = OPTIMISER.update(gradients, state, weights)
    return jax.tree.map(lambda old, step: old + rate * step, weights, updates), state, losses


def random_opening(rng: np.random.Generator) -> pleach.Position:
    """Games that start in many places teach more than games that all start on an empty board."""
    return START.play(*rng.permutation(START.legal_moves())[: rng.integers(9)])


def train(
    seconds: float, clock: Callable[[], float] = time.monotonic
) -> Iterator[tuple[Round, Weights]]:
    """Plays and learns by turns, for as many rounds as fit in the time."""
    start, rng = clock(), np.random.default_rng(1)
    weights, games, spent, longest = untrained(rng), 0, 0.0, 0.0
    state, kept = OPTIMISER.init(weights), list[Any]()
    while spent + longest < seconds:
        if games % (16 * GAMES_A_ROUND) == 0:
            openings = [random_opening(rng) for _ in range(TREES)]
            play = pleach.SelfPlay(openings, playouts=PLAYOUTS, seed=int(rng.integers(2**32)))
        samples = play.run(evaluator(weights), GAMES_A_ROUND).augmented()
        new = [samples.observations, samples.legal, samples.action_weights, samples.outcomes]
        kept = [np.concatenate(pair)[:ROWS_KEPT] for pair in zip(new, kept, strict=False)] or new

        rate, losses = 3e-3 * (1 - spent / seconds), []
        for rows in rng.integers(len(kept[0]), size=(STEPS_A_ROUND, BATCH)):
            weights, state, loss = learn(weights, state, rate, [column[rows] for column in kept])
            losses.append(loss)
        before, spent, games = spent, clock() - start, games + GAMES_A_ROUND
        longest = max(longest, spent - before)
        yield Round(spent, games, *np.mean(losses, axis=0)), weights


def plot(rounds: list[Round], weights: Weights, path: str) -> None:
    """The losses, and what the network thinks of each first move."""
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    curves, board = figure.subplots(1, 2)
    games = [own.games for own in rounds]
    curves.plot(games, [own.policy_loss for own in rounds], label="policy")
    curves.plot(games, [own.value_loss for own in rounds], label="value")
    curves.set(title="Loss", xlabel="games", ylim=0)
    curves.legend()

    moves = START.legal_moves()
    replies = pleach.Forest([START.play(move) for move in moves], pleach.Gumbel(scale=0))
    values = -replies.run(evaluator(weights), PLAYOUTS).values
    rows, columns = np.divmod([START.action(move) for move in moves], SIZE)
    xs, ys = columns + rows / 2, -0.866 * rows
    board.scatter(xs, ys, 2200, values, marker="h", cmap="RdBu", vmin=-2, vmax=2, edgecolors="grey")
    for move, x, y, value in zip(moves, xs, ys, values, strict=True):
        board.text(x, y, f"{move}\n{value:+.1f}", ha="center", va="center", size=9)
    board.set(title="The value of Black's first move", aspect=1, xlim=(-0.6, 6.6), ylim=(-4.1, 0.7))
    board.set_axis_off()
    figure.savefig(path)


def show(training: Iterator[tuple[Round, Weights]], picture: str) -> Weights:
    """Prints each round, plots them all, and returns the last weights."""
    rounds = []
    for own, weights in training:
        rounds.append(own)
        losses = f"policy loss {own.policy_loss:.3f}, value loss {own.value_loss:.3f}"
        print(f"{own.seconds:4.0f} s, {own.games:7,} games: {losses}", flush=True)
        latest = weights
    plot(rounds, latest, picture)
    print(f"The plot is in {picture}")
    return latest


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=120, help="120 by default")
    parser.add_argument("--picture", default="train_hex.png", help="where to save the plot")
    options = parser.parse_args()
    show(train(max(options.seconds, 1)), options.picture)
