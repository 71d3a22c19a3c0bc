"""Compares Pleach's forest with mctx, running.

usage: peer.py agree PROGRAM [all] | speed PROGRAM

PROGRAM is pleach-forest-peer. Its `plan STATES ACTIONS ROOTS PLAYOUTS` reads a model's tables, and writes a row for
each root: the action, the value, the visits and the weights. All are little-endian float32. Its `afresh` and `kept`
take GAMES MOVES PLAYOUTS REPEATS, and print the playouts a second.
"""

import functools
import itertools
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import mctx
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

STATES, ROOTS = 2048, 200
DISCOUNTS = (-1.0, 0.9, 0.997)
# Actions and playouts. mctx is compiled again for each pair.
SOME = ((2, 200), (5, 16), (18, 50), (82, 120))
ALL = tuple(itertools.product((2, 3, 5, 9, 18, 33, 82), (16, 33, 50, 120, 200)))
WEIGHTS_WITHIN, LEAST_SHARE = 0.02, 0.95
# How far a model's numbers are shaken to find near ties, and how often.
SHAKE, SHAKES = 3e-6, 24

GAMES, MOVES, ROUNDS, LEAST_RATIO = 256, 40, 9, 15


class Model(NamedTuple):
    """A table for each state and action, and the values for each state."""

    next: Array
    rewards: Array
    discounts: Array
    logits: Array
    legal: Array
    values: Array


class Result(NamedTuple):
    actions: Array
    values: Array
    visits: Array
    weights: Array


def random_model(actions: int, discount: float, rough: bool, rng: np.random.Generator) -> Model:
    """In a `rough` one, a tenth of the steps end the game, and a third of the actions are illegal."""
    shape = (STATES, actions)
    legal = rng.random(shape) >= rough / 3
    legal[np.arange(STATES), rng.integers(actions, size=STATES)] = True
    discounts = np.where(rng.random(shape) < rough / 10, 0.0, discount)
    after, rewards = rng.integers(STATES, size=shape), rng.normal(size=shape) / 2
    logits, values = 1.5 * rng.normal(size=shape), rng.normal(size=STATES)
    tables = after, rewards, discounts, logits, legal, values
    return Model(*(np.asarray(table, np.float32) for table in tables))


def search_in_mctx(model: Any, playouts: int, roots: int = ROOTS, scale: float = 0.0) -> Any:
    def step(_: None, key: Any, action: Any, state: Any) -> Any:
        after = model.next[state, action].astype(jnp.int32)
        output = mctx.RecurrentFnOutput(
            reward=model.rewards[state, action],
            discount=model.discounts[state, action],
            prior_logits=jnp.where(model.legal[after], model.logits[after], -1e30),
            value=model.values[after],
        )
        return output, after

    states = jnp.arange(roots)
    root = mctx.RootFnOutput(
        prior_logits=model.logits[states], value=model.values[states], embedding=states
    )
    illegal = 1 - model.legal[states]
    found = mctx.gumbel_muzero_policy(
        None, jax.random.key(0), root, step, playouts, illegal, gumbel_scale=scale
    )
    summary = found.search_tree.summary()
    return found.action, summary.value, summary.visit_counts, found.action_weights


their_search = jax.jit(search_in_mctx, static_argnums=1)


def theirs(model: Model, playouts: int) -> Result:
    return Result(*map(np.asarray, their_search(model, playouts)))


def ours(program: str, model: Model, playouts: int) -> Result:
    actions = model.logits.shape[1]
    command = [program, "plan", *map(str, (STATES, actions, ROOTS, playouts))]
    tables = b"".join(table.astype("<f4").tobytes() for table in model)
    output = subprocess.run(command, input=tables, stdout=subprocess.PIPE, check=True).stdout
    rows = np.frombuffer(output, "<f4").reshape(ROOTS, 2 + 2 * actions)
    return Result(rows[:, 0], rows[:, 1], rows[:, 2 : 2 + actions], rows[:, 2 + actions :])


def agree(one: Result, other: Result) -> Array:
    same = (one.visits == other.visits).all(axis=1) & (one.actions == other.actions)
    near = np.abs(one.weights - other.weights).max(axis=1) <= WEIGHTS_WITHIN
    return np.asarray(same & near & (np.abs(one.values - other.values) <= 1e-3))


def near_ties(
    model: Model, playouts: int, our: Result, differ: Array, rng: np.random.Generator
) -> Array:
    """Those searches that `differ` in which mctx gives our result, once the last digits of the model change."""

    def shaken(table: Array) -> Array:
        return np.asarray(table + SHAKE * rng.normal(size=table.shape), np.float32)

    found = np.zeros(ROOTS, bool)
    for _ in range(SHAKES):
        if (found == differ).all():
            break
        changed = {name: shaken(getattr(model, name)) for name in ("rewards", "logits", "values")}
        found |= differ & agree(our, theirs(model._replace(**changed), playouts))
    return found


def compare(search: Callable[[Model, int], Result], shapes: tuple[tuple[int, int], ...]) -> None:
    rng = np.random.default_rng(1)
    searches = different = explained = 0
    least = 1.0
    for actions, playouts in shapes:
        shares = []
        for discount, rough in itertools.product(DISCOUNTS, (False, True)):
            model = random_model(actions, discount, rough, rng)
            our = search(model, playouts)
            differ = ~agree(our, theirs(model, playouts))
            searches, different = searches + ROOTS, different + differ.sum()
            explained += near_ties(model, playouts, our, differ, rng).sum()
            shares.append(1 - differ.mean())
        least = min(least, *shares)
        print(f"{actions:2} actions, {playouts:3} playouts:", *(f"{own:.1%}" for own in shares))
    print(
        f"mctx agrees in {searches - different} of {searches} searches, and in at least {least:.1%} for each model; "
        f"{explained} of the other {different} are near ties"
    )
    if least < LEAST_SHARE or explained < different:
        sys.exit("error: too few agree, or a difference is not explained")


def othello_timer(playouts: int) -> Any:
    """A function that plays the games in mctx and pgx, and gives the playouts a second."""
    import pgx

    game = pgx.make("othello")
    play, zeros = jax.vmap(game.step), jnp.zeros(GAMES)

    def step(_: None, key: Any, action: Any, state: Any) -> Any:
        after = play(state, action)
        output = mctx.RecurrentFnOutput(
            reward=after.rewards[jnp.arange(GAMES), state.current_player],
            discount=jnp.where(after.terminated, 0.0, -1.0),
            prior_logits=jnp.where(after.legal_action_mask, 0.0, -1e30),
            value=zeros,
        )
        return output, after

    def move(key: Any, state: Any) -> Any:
        legal = state.legal_action_mask
        root = mctx.RootFnOutput(prior_logits=jnp.zeros(legal.shape), value=zeros, embedding=state)
        found = mctx.gumbel_muzero_policy(None, key, root, step, playouts, ~legal)
        return play(state, found.action), found.action_weights

    keys, jitted = list(jax.random.split(jax.random.key(0), MOVES)), jax.jit(move)
    first = jax.vmap(game.init)(jax.random.split(jax.random.key(1), GAMES))
    jax.block_until_ready(jitted(keys[0], jitted(keys[0], first)[0]))

    def rate() -> float:
        state, start = first, time.perf_counter()
        for key in keys:
            state, _ = jitted(key, state)
        jax.block_until_ready(state)
        return GAMES * MOVES * playouts / (time.perf_counter() - start)

    return rate


def compare_speed(program: str) -> None:
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    ratios = {}
    for playouts, rounds, repeats in ((32, ROUNDS, 8), (200, 1, 1)):
        their_rate = othello_timer(playouts)
        sizes = [str(size) for size in (GAMES, MOVES, playouts, repeats)]
        rates = [
            {
                "afresh": float(subprocess.check_output([program, "afresh", *sizes])),
                "mctx": their_rate(),
                "kept": float(subprocess.check_output([program, "kept", *sizes])),
            }
            for _ in range(rounds)
        ]
        for way in ("afresh", "kept"):
            own = [rate[way] / rate["mctx"] for rate in rates]
            ratios[playouts, way] = statistics.median(own)
            our, their = (statistics.median(rate[name] for rate in rates) for name in (way, "mctx"))
            print(
                f"{playouts:3} playouts, {way:6}: {our:9,.0f} against {their:7,.0f} a second: "
                f"{ratios[playouts, way]:.1f} times ({min(own):.1f} to {max(own):.1f})"
            )
    if ratios[32, "afresh"] < LEAST_RATIO:
        sys.exit(f"error: below the target of {LEAST_RATIO} times")


def main() -> None:
    match sys.argv[1:]:
        case ["agree", program]:
            compare(functools.partial(ours, program), SOME)
        case ["agree", program, "all"]:
            compare(functools.partial(ours, program), ALL)
        case ["speed", program]:
            compare_speed(program)
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
