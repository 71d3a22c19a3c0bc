"""What a model says of its states. JAX can return a named tuple from a compiled function."""

from typing import Any, NamedTuple


class Root(NamedTuple):
    """The states that `plan` starts from, with a row for each. Each field is array-like.

    Give and read the fields by name, since a later release may add some. So too for `Step`.

    Attributes:
        logits: [roots, actions]. The logarithm of each action's prior, plus any constant.
        values: [roots]. The return that the player to move can expect.
        states: [roots, ...]. Of any type, objects included. Only your `step` reads them.
        legal: [roots, actions]. All actions are legal by default. A root with none is over.
    """

    logits: Any
    values: Any
    states: Any
    legal: Any = None


class Step(NamedTuple):
    """Where a batch of actions has led, with a row for each. Each field is array-like.

    A step is worth `reward + discount * value` to the player who took it.

    Attributes:
        rewards: [n]. What each step earned.
        discounts: [n]. From -1 to 1. A negative one hands the turn to the opponent. With 0 the
            game has ended, and that row's logits, value and legal actions are not read.
        logits: [n, actions]. As in `Root`, for the new states. So are the rest.
        values: [n].
        states: [n, ...].
        legal: [n, actions].
    """

    rewards: Any
    discounts: Any
    logits: Any
    values: Any
    states: Any
    legal: Any = None
