"""Faults that users have met in other engines, in each kind of search."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
import pytest
from toys import Nim, Tree, end, exact, random_tree, walk_root, walk_step, zeros

import pleach
from pleach import CHANCE

POLICIES = [pleach.Gumbel(scale=0), pleach.Puct()]
each_policy = pytest.mark.parametrize("policy", POLICIES, ids=["gumbel", "puct"])
# Below the root, Gumbel's defaults hardly return to a move that began badly.
each_patient_policy = pytest.mark.parametrize(
    "policy", [pleach.Gumbel(scale=0, value_scale=0.02), pleach.Puct()], ids=["gumbel", "puct"]
)


def clear_cases(turns, count=20):
    """Games in which every best move leads by a quarter, which sampling can tell, and the root's."""

    def lead(position):
        first, second = (exact(position.play(move))[position.turn()] for move in (0, 1))
        return first - second

    def is_clear(position):
        return position.turn() is None or (
            (position.turn() is CHANCE or abs(lead(position)) >= 0.25)
            and all(is_clear(position.play(move)) for move in (0, 1))
        )

    rng, cases = random.Random(1), []
    while len(cases) < count:
        position = Tree(random_tree(rng, turns, 3))
        if position.turn() is not CHANCE and is_clear(position):
            cases.append((position, int(lead(position) < 0)))
    return cases


@pytest.mark.parametrize("turns", [[0, 1], [0, 1, 2], [0, 1, CHANCE]], ids=str)
def test_extra_turns_three_players_and_chance_get_the_exact_move(turns):
    for position, best in clear_cases(turns):
        report = pleach.Search(position, seed=1).run(20_000)
        assert report.best_move == best
        assert report.value == pytest.approx(exact(position)[position.turn()], abs=0.03)


@each_patient_policy
@pytest.mark.parametrize("turns", [[0, 1], [0, 1, CHANCE]], ids=str)
def test_a_forest_gets_the_exact_move(policy, turns):
    positions, best = zip(*clear_cases(turns), strict=True)

    @dataclass(frozen=True)
    class Valued(Tree):
        def observation(self):
            return [2 * exact(self)[self.turn()] - 1]

    forest = pleach.Forest([Valued(position.node) for position in positions], policy, seed=1)
    result = forest.run(lambda seen, legal: (np.zeros(legal.shape), seen[:, 0]), 3000)
    assert tuple(result.actions) == best


@each_patient_policy
def test_a_plan_with_extra_turns_gets_the_exact_move(policy):
    def values(states):
        return [0 if own.turn() is None else 2 * exact(own)[own.turn()] - 1 for own in states]

    def step(states, actions):
        after = [own.play(action) for own, action in zip(states, actions, strict=True)]
        rewards, discounts = np.zeros((2, len(after)))
        for row, (old, new) in enumerate(zip(states, after, strict=True)):
            if new.turn() is None:
                rewards[row] = 2 * new.rewards()[old.turn()] - 1
            else:
                discounts[row] = 1 if new.turn() == old.turn() else -1
        rest = {"logits": np.zeros((len(after), 2)), "values": values(after), "states": after}
        return pleach.Step(rewards=rewards, discounts=discounts, **rest)

    positions, best = zip(*clear_cases([0, 1]), strict=True)
    root = pleach.Root(logits=np.zeros((20, 2)), values=values(positions), states=positions)
    assert tuple(pleach.plan(root, step, 1000, policy).actions) == best


@pytest.mark.parametrize("moves", [[], ["a1", "c3", "e5"]], ids=["black", "white"])
def test_pending_descents_spread_out_for_either_player(moves):
    """The player to move is far ahead, so no order of the threads brings the value near a half."""
    position, batches = pleach.Hex(5).play(*moves), []

    def evaluate(observations, legal):
        batches.append(len(observations))
        assert len(np.unique(observations, axis=0)) == len(observations)
        return zeros(observations, legal)

    result = pleach.Forest([position], pleach.Puct(), leaves=8).run(evaluate, 200)
    assert batches[-10:-1] == [8] * 9 and np.ptp(result.visits[0, position.legal_mask()]) <= 1
    report = pleach.Search(position, threads=4, policy="uct", playout="light").run(20_000)
    assert min(row.visits for row in report.moves) > 0 and report.value > 0.5


def test_a_gamble_is_worth_its_expectation():
    gamble = (CHANCE, (end(1), end(0)))
    report = pleach.Search(Tree(gamble), seed=1).run(20_000)
    assert report.best_move is None and report.value == pytest.approx(0.9, abs=0.01)
    for sure, best in [(0.85, 0), (0.95, 1)]:
        choice = Tree((0, (gamble, end(sure))))
        assert pleach.Search(choice, seed=1).run(20_000).best_move == best
        result = pleach.Forest([choice], pleach.Gumbel(scale=0), seed=1).run(zeros, 20_000)
        assert result.actions[0] == best
        assert result.action_values[0, 0] == pytest.approx(0.8, abs=0.02)
    result = pleach.Forest([Tree(gamble)], seed=1).run(zeros, 20_000)
    assert result.actions[0] == -1 and result.values[0] == pytest.approx(0.8, abs=0.02)


@each_policy
@pytest.mark.parametrize("offset", [-500, 1e9])
def test_the_scale_of_rewards_changes_nothing(policy, offset):
    plain = Tree(random_tree(random.Random(2), [0, 1], 7))
    scaled = replace(plain, scale=1000, offset=offset)
    one, other = (pleach.Search(position, seed=1).run(500) for position in (plain, scaled))
    assert [row.visits for row in one.moves] == [row.visits for row in other.moves]
    assert other.value - offset == pytest.approx(1000 * one.value)
    one, other = (pleach.Forest([own], policy, seed=1).run(zeros, 99) for own in (plain, scaled))
    assert np.array_equal(one.visits, other.visits)


@each_policy
def test_the_scale_of_a_models_rewards_changes_nothing(policy):
    rng = np.random.default_rng(1)
    after, rewards = rng.integers(50, size=(50, 4)), rng.integers(64, size=(50, 4)) / 64
    values = rng.integers(64, size=50) / 32

    def visits(scale, offset):
        def at(states):
            worth = scale * values[states] + 2 * offset
            return {"logits": np.zeros((len(states), 4)), "values": worth, "states": states}

        def step(states, actions):
            earned, half = scale * rewards[states, actions] + offset, np.full(len(states), 0.5)
            return pleach.Step(rewards=earned, discounts=half, **at(after[states, actions]))

        return pleach.plan(pleach.Root(**at(np.arange(20))), step, 50, policy).visits

    assert np.array_equal(visits(1, 0), visits(1024, 4096))


@dataclass(frozen=True)
class Chain:
    """One move after another. With a negative length it never ends."""

    left: int
    playout_limit: int = 200_000
    observation_shape, num_actions = (1,), 1

    def turn(self):
        return None if self.left == 0 else 0

    def legal_moves(self):
        return [0]

    def play(self, move):
        return self if self.left < 0 else Chain(self.left - 1, self.playout_limit)

    def rewards(self):
        return [0.25 if self.left else 1]

    def observation(self):
        return [0]


def on_a_small_stack(work):
    before = threading.stack_size(256 * 1024)
    try:
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(work).result()
    finally:
        threading.stack_size(before)


def test_an_endless_game_ends_its_playouts():
    assert pleach.Search(Chain(-1, 1000)).run(50).value == 0.25
    play = pleach.SelfPlay([Chain(-1)], playouts=2, max_moves=30)
    assert play.run(zeros, 1).outcomes.tolist() == [-0.5] * 30


def test_a_long_chain_is_searched_on_a_small_stack():
    def work():
        search = pleach.Search(Chain(100_000))
        assert search.run(3).value == 1
        search.advance(*[0] * 99_999)
        return search.run(3).value, search.position.left

    assert on_a_small_stack(work) == (1, 1)


def test_a_deep_tree_is_searched_copied_drawn_and_freed_on_a_small_stack():
    def work():
        search, forest = pleach.Search(Chain(10**6, 0)), pleach.Forest([Chain(10**6)])
        search.run(4000)
        forest.run(zeros, 4000)
        deepest = []
        for root in (search.tree(), forest.tree(0)):
            assert root.svg().count("<rect") == len(str(root).splitlines()) == 40
            *_, last = root.walk()
            deepest.append(10**6 - last.position.left)
        return deepest

    assert min(on_a_small_stack(work)) >= 3999


FINISHED = [pleach.Hex(2).play("b1", "a1", "a2"), pleach.Go(3).play("pass", "pass"), Nim(0)]


@pytest.mark.parametrize("position", FINISHED, ids=repr)
def test_a_finished_game_gets_a_result_that_says_so(position):
    report = pleach.Search(position).run(100)
    assert (report.best_move, report.moves, report.stopped_by) == (None, [], "game_over")
    assert "over" in str(report) and "over" in report._repr_html_()
    result = pleach.Forest([position]).run(zeros, 100)
    assert (result.actions[0], result.over[0], result.visits.sum()) == (-1, True, 0)


@each_policy
def test_no_playouts_or_one_legal_move_give_a_legal_move(policy):
    for position in (pleach.Hex(2).play("a1", "b1", "b2"), pleach.Othello(), Nim(1), Nim(5)):
        for playouts in (0, 1, 10):
            assert pleach.Search(position).run(playouts).best_move in position.legal_moves()
            forest = pleach.Forest([position], policy)
            result = forest.run(zeros, playouts)
            forest.advance(result.actions)
            assert forest.position(0) != position
            assert result.action_weights.sum() == pytest.approx(1)
    legal = [[False, False], [False, True], [True, True]]
    for playouts in (0, 10):
        root = walk_root(1, 1, 1)._replace(legal=legal, logits=[[0, 0], [5, 0], [0, 5]])
        result = pleach.plan(root, walk_step, playouts, policy)
        assert (result.actions.tolist(), result.over.tolist()) == ([-1, 1, 1], [True, False, False])


@each_policy
@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf, 1e300, -1e300, 3e38, -3e38, 1e29, -1e29])
@pytest.mark.parametrize("column", ["logits", "values"])
def test_strange_numbers_give_a_legal_move_or_an_error(policy, bad, column):
    def evaluate(observations, legal):
        answer = {"logits": np.zeros(legal.shape), "values": np.zeros(len(legal))}
        answer[column][:] = bad
        return tuple(answer.values())

    def step(states, actions):
        answer = walk_step(states, actions)
        return answer._replace(**{column: np.full_like(getattr(answer, column), bad)})

    runs = [
        (pleach.Forest([pleach.Othello()], policy), evaluate, pleach.Othello().legal_mask()),
        (pleach.Planner(walk_root(0), policy), step, [True, True]),
    ]
    is_allowed = bad < 1e39 if column == "logits" else abs(bad) < 1e30
    for search, function, legal in runs:
        if is_allowed:
            result = search.run(function, 20)
            assert legal[result.actions[0]] and result.action_weights.sum() == pytest.approx(1)
        else:
            with pytest.raises(ValueError, match=column[:-1]):
                search.run(function, 20)


def test_a_reward_that_is_nan_is_an_error():
    with pytest.raises(ValueError, match="nan"):
        pleach.Search(Tree((0, (end(0), end(np.nan))))).run(10)


def test_a_temperature_is_refused_under_gumbel():
    with pytest.raises(ValueError, match="for Puct"):
        pleach.SelfPlay([pleach.Hex(3)], playouts=4, temperature=0)
