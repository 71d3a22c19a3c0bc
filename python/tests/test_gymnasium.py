import gymnasium
import numpy as np
import pytest

import pleach


def started(name, **options):
    env = gymnasium.make(name, **options)
    return env, env.reset(seed=1)[0]


def test_a_plan_crosses_the_lake_and_leaves_the_environment_alone():
    env, place = started("FrozenLake-v1", desc=["SF", "HF", "GF"], is_slippery=False)
    for _ in range(4):
        root, step = pleach.from_gymnasium(env, discount=0.9, horizon=0, seed=1)
        action = pleach.plan(root, step, 400, pleach.Puct()).actions[0]
        assert env.unwrapped.s == place
        place, reward, *_ = env.step(action)
    assert reward == 1


def test_a_plan_does_not_know_the_real_luck():
    env, _ = started("FrozenLake-v1")
    luck = env.unwrapped.np_random.bit_generator.state
    root, step = pleach.from_gymnasium(env, seed=1)
    after = step(root.states.repeat(30), np.ones(30, int)).states
    assert {own.unwrapped.s for own in after} == {0, 1, 4}
    assert env.unwrapped.np_random.bit_generator.state == luck


def test_a_network_is_shown_the_observations_and_a_time_limit_ends_the_episode():
    envs, observations = zip(
        *(started("CartPole-v1", max_episode_steps=n) for n in (1, 9)), strict=True
    )

    def evaluate(seen):
        return np.zeros((len(seen), 2)), seen[:, 1]

    root, step = pleach.from_gymnasium(envs, evaluate=evaluate, observations=observations)
    answer = step(root.states, np.array([0, 1]))
    assert root.values.tolist() == [own[1] for own in observations]
    assert answer.values.tolist() == [env.step(n)[0][1] for n, env in enumerate(envs)]
    assert answer.discounts.tolist() == [0, 0.99]


def test_an_environment_that_cannot_be_planned_in_is_refused():
    with pytest.raises(TypeError, match="Discrete"):
        pleach.from_gymnasium(started("Pendulum-v1")[0])
    with pytest.raises(TypeError, match="not 'CartPole-v1'"):
        pleach.from_gymnasium("CartPole-v1")
    env, _ = started("CartPole-v1")
    env.action_space = gymnasium.spaces.Discrete(2, start=-1)
    with pytest.raises(ValueError, match="start at 0"):
        pleach.from_gymnasium(env)
    env, _ = started("CartPole-v1")
    env.unwrapped.window = (line for line in ())
    with pytest.raises(TypeError, match="give a copy function"):
        pleach.from_gymnasium(env)
