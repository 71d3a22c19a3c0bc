"""Learns a model of CartPole from random pushes, and then balances 32 poles by planning with it.

The model is one matrix, fitted by least squares. A neural network would go in the same place.
It needs `pip install gymnasium`.
"""

from typing import Any

import gymnasium
import numpy as np

import pleach

POLES, STEPS, DISCOUNT = 32, 400, 0.9
envs = gymnasium.make_vec("CartPole-v1", POLES)


def features(states: Any, actions: Any) -> Any:
    return np.column_stack([states, actions - 0.5])


def learn() -> Any:
    rng, inputs, outputs = np.random.default_rng(1), [], []
    states, _ = envs.reset(seed=1)
    # No pole falls in so few steps, so none is reset.
    for actions in rng.integers(2, size=(7, POLES)):
        inputs.append(features(states, actions))
        states, *_ = envs.step(actions)
        outputs.append(states)
    return np.linalg.lstsq(np.vstack(inputs), np.vstack(outputs), rcond=None)[0]


def comfort(states: Any) -> Any:
    """A reward: the pole should lean a little towards the middle of the track."""
    return -np.square(states @ [0.05, 0.1, 1.0, 0.2])


def judged(states: Any) -> dict[str, Any]:
    values = comfort(states) / (1 - DISCOUNT)
    return {"states": states, "logits": np.zeros((len(states), 2)), "values": values}


def step(states: Any, actions: Any) -> pleach.Step:
    after = features(states, actions) @ model
    discounts = np.full(len(after), DISCOUNT)
    return pleach.Step(rewards=comfort(after), discounts=discounts, **judged(after))


model = learn()
states = envs.reset(seed=2)[0]
standing = np.ones(POLES, bool)
for _ in range(STEPS):
    result = pleach.plan(pleach.Root(**judged(states)), step, 16, pleach.Gumbel(scale=0))
    states, _, have_fallen = envs.step(result.actions)[:3]
    standing &= ~have_fallen
print(f"After {STEPS} steps, {standing.sum()} of {POLES} poles still stand")
