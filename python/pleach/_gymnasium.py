"""Gymnasium's environments, as models to plan with."""

from collections.abc import Callable, Iterable
from copy import deepcopy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Ints, floats
from ._model import Root, Step
from ._numbers import real, seed_or_random, whole
from ._planner import Stepper


def _layers(env: Any) -> Iterable[Any]:
    """The wrappers, and the environment in them."""
    yield env
    while env is not env.unwrapped:
        yield (env := env.env)


def _copy(env: Any) -> Any:
    """A deep copy that shares what a step does not change."""
    names = ("action_space", "observation_space", "spec", "_cached_spec")
    shared = [vars(layer).get(name) for layer in _layers(env) for name in names]
    if type(env.unwrapped).__module__.startswith("gymnasium.envs.toy_text"):
        shared.append(getattr(env.unwrapped, "P", None))  # The table of all transitions.
    try:
        return deepcopy(env, {id(part): part for part in shared})
    except TypeError as error:
        raise TypeError(f"{env} cannot be copied ({error}): give a copy function") from error


class _Simulator:
    def __init__(
        self, copy: Callable[[Any], Any], discount: float, horizon: int, seed: int
    ) -> None:
        self.copy_exactly, self.discount, self.horizon = copy, discount, horizon
        self.rng = np.random.default_rng(seed)

    def copy(self, env: Any) -> Any:
        """It draws nothing, and has other luck, since a plan must not know the real future."""
        twin = self.copy_exactly(env)
        if twin is env:
            raise ValueError("copy must return a new environment")
        twin.unwrapped.np_random = np.random.default_rng(self.rng.integers(2**63))
        twin.unwrapped.render_mode = None
        return twin

    def rollout(self, env: Any) -> float:
        """The return of some random actions."""
        env, space, total = self.copy(env) if self.horizon else env, env.action_space, 0.0
        for time, action in enumerate(self.rng.integers(space.n, size=self.horizon).tolist()):
            _, reward, terminated, truncated, _ = env.step(action)
            total += self.discount**time * float(reward)
            if terminated or truncated:
                break
        return total


def from_gymnasium(
    envs: Any,
    *,
    discount: float = 0.99,
    horizon: int = 20,
    evaluate: Callable[[NDArray[Any]], tuple[Any, Any]] | None = None,
    observations: Any = None,
    copy: Callable[[Any], Any] | None = None,
    seed: int | None = None,
) -> tuple[Root, Stepper]:
    """The `root` and the `step` with which to `plan` in Gymnasium environments, as they stand.

    Each step is taken in a copy, so yours do not change. A copy has all the state, even what the
    observations hide. It gets random numbers of its own, and each step is tried once, so a plan
    counts on one outcome. An episode that is terminated or truncated has ended. The action space
    must be `Discrete`, and start at 0.

    Args:
        envs: One environment that has been reset, or a list of them. There is a root for each.
        discount: What a reward counts for, for each step that it is later.
        horizon: A state is valued by the rewards of so many random actions.
        evaluate: In place of that, a network. It is given an array of observations, and returns
            logits [n, actions] and the returns to come [n].
        observations: For that network, the latest observation of each environment.
        copy: A function that copies an environment with its state, in place of a deep copy.
        seed: For the random actions and the copies' random numbers.
    """
    is_one = isinstance(envs, str) or not isinstance(envs, Iterable)
    envs = [envs] if is_one else list(envs)
    if not envs:
        raise ValueError("give at least one environment")
    for env in envs:
        _check(env, envs[0], copy is not None)
    if real("discount", discount) > 1:
        raise ValueError(f"discount must be at most 1, not {discount}")
    if (evaluate is None) != (observations is None):
        raise ValueError("give both evaluate and observations, or neither")
    simulator = _Simulator(copy or _copy, discount, whole("horizon", horizon), seed_or_random(seed))
    count = int(envs[0].action_space.n)

    def judge(states: list[Any], seen: Any, goes_on: list[bool]) -> dict[str, Any]:
        if evaluate is None:
            pairs = zip(states, goes_on, strict=True)
            values = [simulator.rollout(env) if going else 0.0 for env, going in pairs]
            logits = np.zeros((len(states), count))
        else:
            logits, values = evaluate(np.asarray(seen))
        return {
            "logits": floats("logits", logits, (len(states), count)),
            "values": floats("values", values, (len(states),)),
            "states": np.fromiter(states, object, len(states)),
        }

    def step(states: NDArray[Any], actions: Ints) -> Step:
        after = [simulator.copy(env) for env in states]
        pairs = zip(after, actions.tolist(), strict=True)
        outcomes = [env.step(action) for env, action in pairs]
        seen, rewards, terminated, truncated, _ = zip(*outcomes, strict=True)
        goes_on = ~np.logical_or(terminated, truncated)
        judged = judge(after, seen, goes_on.tolist())
        return Step(rewards=rewards, discounts=discount * goes_on, **judged)

    starts = [simulator.copy(env) for env in envs]
    seen = [observations] if is_one else observations
    return Root(**judge(starts, seen, [True] * len(starts))), step


def _check(env: Any, first: Any, has_copy: bool) -> None:
    if not hasattr(env, "unwrapped") or hasattr(env, "num_envs"):
        raise TypeError(f"give a Gymnasium environment or a list of them, not {env!r}")
    space = env.action_space
    if not any(kind.__name__ == "Discrete" for kind in type(space).__mro__):
        raise TypeError(f"the action space must be Discrete, not {space}")
    if space.start != 0:
        raise ValueError(f"actions must start at 0, unlike {space}: wrap it in TransformAction")
    if space != first.action_space:
        raise ValueError(f"the action spaces differ: {first.action_space} and {space}")
    if hasattr(env.unwrapped, "_ezpickle_args") and not has_copy:
        raise TypeError(f"a deep copy of {env} would lose its state: give a copy function")
