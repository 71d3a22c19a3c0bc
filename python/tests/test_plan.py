import jax
import numpy as np
import pytest
from toys import same, walk_root, walk_step

import pleach

BEST = pleach.Gumbel(scale=0)


def test_a_step_is_worth_its_reward_and_its_discounted_value():
    result = pleach.plan(walk_root(2, 4), walk_step, playouts=2, policy=BEST)
    assert result.action_values.tolist() == [[0.125, 1], [1, 0.125]]
    assert (result.actions.tolist(), result.values.tolist()) == ([1, 0], [0.375, 0.375])


def test_each_step_is_asked_for_once_even_in_a_kept_tree():
    asked = []

    def step(lines, actions):
        after = [line + str(action) for line, action in zip(lines, actions, strict=True)]
        asked.extend(after)
        return walk_step(np.full(len(lines), 9), actions)._replace(states=after)

    planner = pleach.Planner(walk_root(0, 0)._replace(states=["a", "b"]), seed=1, threads=2)
    lines = ["a", "b"]
    for _ in range(10):
        asked_before = len(asked)
        actions = planner.run(step, 20).actions
        assert {line[: len(lines[0])] for line in asked[asked_before:]} == set(lines)
        planner.advance(actions)
        lines = [line + str(action) for line, action in zip(lines, actions, strict=True)]
    assert len(asked) == len(set(asked)) == 400


STATES = {
    "int8 that grows": (np.int8([1, 5]), lambda own: own, lambda places: places),
    "int that becomes float": ([1, 5], lambda own: np.ceil(own), lambda places: places - 0.5),
    "matrices": (
        np.full((2, 2, 3), [[[1]], [[5]]]),
        lambda own: own[:, 1, 2],
        lambda places: np.ones((2, 3)) * places[:, None, None],
    ),
    "dicts": (
        [{"at": 1}, {"at": 5}],
        lambda own: [state["at"] for state in own],
        lambda places: [{"at": place} for place in places],
    ),
    "tuples": (
        [(1, "x"), (5, "y")],
        lambda own: [state[0] for state in own],
        lambda places: [(place, "z") for place in places],
    ),
    "text that grows": (
        np.array(["1", "5"]),
        lambda own: own.astype(int),
        lambda places: np.array([f"{place:+05}" for place in places]),
    ),
    "records": (
        np.array([(1,), (5,)], [("at", int)]),
        lambda own: own["at"],
        lambda places: np.array([(place,) for place in places], [("at", int)]),
    ),
}


@pytest.mark.parametrize("kind", STATES)
def test_states_may_be_of_any_type(kind):
    first, read, write = STATES[kind]

    def step(states, actions):
        answer = walk_step(read(states), actions)
        return answer._replace(states=write(answer.states))

    result = pleach.plan(walk_root(1, 5)._replace(states=first), step, 30, BEST)
    assert same(result, pleach.plan(walk_root(1, 5), walk_step, 30, BEST))


def test_illegal_actions_are_never_taken():
    def step(states, actions):
        assert not (actions[states == 2] == 1).any()
        answer = walk_step(states, actions)
        return answer._replace(legal=np.stack([answer.states > -99, answer.states != 2], axis=1))

    assert np.nanmax(pleach.plan(walk_root(1), step, 100).action_values) < 0.2


def test_a_planner_follows_its_episodes():
    planner = pleach.Planner(walk_root(2, 0), BEST)
    planner.advance(planner.run(walk_step, 50).actions)
    result = planner.run(walk_step, 0)
    assert (result.over.tolist(), result.actions.tolist()) == ([True, False], [-1, 1])
    assert planner.tree(1)[1].visits == result.visits[1, 1] > 0
    planner.restart(walk_root(4), trees=result.over)
    assert planner.run(walk_step, 10).actions.tolist() == [0, 1]


def test_the_noise_draws_actions_by_their_priors():
    root = walk_root(*[9] * 4000)._replace(logits=np.log([[0.2, 0.8]] * 4000))
    assert pleach.plan(root, walk_step, 0, seed=1).actions.mean() == pytest.approx(0.8, abs=0.03)
    assert pleach.plan(root, walk_step, 0, BEST).actions.all()


@pytest.mark.parametrize(
    ("first", "more", "kept_as"),
    [
        (np.uint64([2**60 + 1]), 1, np.uint64),
        (np.int64([2**63 - 2]), 1, np.uint64),
        (np.uint64([2**60 + 1]), -(2**61), object),
        ([2**63 + 1, 5], 1, object),
        (np.uint64([2**63 + 1, 5]), 1, object),
        (np.float32([0]), 2**60 + 1, object),
    ],
)
def test_no_bit_of_a_bitboard_is_lost(first, more, kept_as):
    def step(states, actions):
        after = [int(state) + more for state in states]
        return walk_step(np.full(len(actions), 9), actions)._replace(states=after)

    planner = pleach.Planner(walk_root(*[9] * len(first))._replace(states=first))
    for _ in range(3):
        planner.advance(planner.run(step, 4).actions)
    states = [planner.state(tree) for tree in range(len(first))]
    assert list(map(int, states)) == [int(state) + 3 * more for state in first]
    assert type(states[0]) is (int if kept_as is object else kept_as)


@pytest.mark.parametrize("parts", [(np.ones(2), np.ones(2)), {"a": np.ones(2), "b": np.ones(2)}])
def test_the_parts_of_states_are_not_taken_for_rows(parts):
    with pytest.raises(TypeError, match="join the parts"):
        pleach.plan(walk_root(1, 5)._replace(states=parts), walk_step, 5)


def test_a_planner_tells_its_states():
    planner = pleach.Planner(walk_root(2, 7))
    planner.advance([1, -1])
    with pytest.raises(ValueError, match="next run"):
        planner.state(0)
    planner.run(walk_step, 0)
    planner.restart(walk_root(), trees=[False, False])
    planner.restart(walk_root(), trees=[])
    assert (planner.state(0), planner.state(np.int64(1))) == (3, 7)
    assert planner.over.tolist() == [True, False]


def test_a_step_may_be_compiled_by_jax():
    @jax.jit
    def step(places, actions):
        places, rows = places + 2 * actions - 1, np.ones(len(places))
        return pleach.Step(
            places == 3, 0.5 * (places != 3), rows[:, None] * [0, 0], rows / 4, places
        )

    policy = pleach.Gumbel(scale=jax.numpy.float32(0))
    result = pleach.plan(walk_root(1, 5), pleach.padded(step, 8), 30, policy)
    assert same(result, pleach.plan(walk_root(1, 5), walk_step, 30, BEST))
