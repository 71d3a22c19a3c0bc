"""Compares `pleach.plan` with mctx, on the models and by the test that the Rust search gets.

usage: tables.py [all]
"""

import sys
from typing import Any

import numpy as np
import peer
from numpy.typing import NDArray

import pleach


def as_functions(model: peer.Model, roots: int) -> tuple[pleach.Root, Any]:
    """The first states of a model as roots, and its step."""
    after, legal = model.next.astype(np.int32), model.legal.astype(bool)

    def step(states: NDArray[Any], actions: NDArray[Any]) -> pleach.Step:
        new = after[states, actions]
        return pleach.Step(
            rewards=model.rewards[states, actions],
            discounts=model.discounts[states, actions],
            logits=model.logits[new],
            values=model.values[new],
            legal=legal[new],
            states=new,
        )

    first = np.arange(roots, dtype=np.int32)
    root = pleach.Root(
        logits=model.logits[first], values=model.values[first], legal=legal[first], states=first
    )
    return root, step


def search(model: peer.Model, playouts: int) -> peer.Result:
    found = pleach.plan(*as_functions(model, peer.ROOTS), playouts, pleach.Gumbel(scale=0))
    return peer.Result(found.actions, found.values, found.visits, found.action_weights)


if __name__ == "__main__":
    peer.compare(search, peer.ALL if sys.argv[1:] == ["all"] else peer.SOME)
