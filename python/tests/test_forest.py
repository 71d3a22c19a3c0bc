import numpy as np
import pytest
from toys import STARTS, Nim, made_up, same, zeros

import pleach


@pytest.mark.parametrize("start", STARTS, ids=repr)
def test_a_network_is_shown_each_position_as_its_mover_sees_it(start):
    positions, shown = [start, start.play(start.legal_moves()[0])], []

    def evaluate(observations, legal):
        shown.append((observations, legal))
        return zeros(observations, legal)

    result = pleach.Forest(positions).run(evaluate, playouts=8)
    observations, legal = shown[0]
    assert (observations.dtype, legal.dtype) == (np.float32, np.bool_)
    assert np.array_equal(observations, [own.observation() for own in positions])
    assert np.array_equal(legal, [own.legal_mask() for own in positions])
    assert result.visits.sum(axis=1).tolist() == [8, 8] and not result.action_weights[~legal].any()
    assert result.action_weights.sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize("policy", [pleach.Gumbel(), pleach.Puct(noise_fraction=0.25)], ids=repr)
def test_a_seed_gives_the_same_results_whatever_the_threads_batches_and_cache(policy):
    def result(seed=1, **options):
        forest = pleach.Forest([pleach.Othello()] * 30, policy, seed=seed, **options)
        forest.advance(forest.run(made_up, 16).actions)
        return forest.run(made_up, 16)

    first = result()
    for options in [{"threads": 3}, {"batch_size": 7}, {"cache": pleach.Cache(1000)}]:
        assert same(result(**options), first)
    assert not same(result(seed=2), first)


def test_values_are_the_movers():
    def perfect(observations, legal):
        return np.zeros(legal.shape), np.where(observations[:, 0] % 4, 1, -1)

    positions = [Nim(sticks, mover) for sticks in (9, 10, 11) for mover in (0, 1)]
    result = pleach.Forest(positions, pleach.Gumbel(scale=0)).run(perfect, 3)
    assert result.actions.tolist() == [1, 1, 2, 2, 3, 3]
    assert np.array_equal(result.action_values[0], [np.nan, 1, -1, -1], equal_nan=True)


def test_trees_are_kept_advanced_and_restarted_one_by_one():
    start = pleach.Othello()
    forest = pleach.Forest([start] * 3, seed=1)
    result = forest.run(made_up, [40, 20, 10])
    assert result.visits.sum(axis=1).tolist() == [40, 20, 10]
    move = start.move(result.actions[0])
    kept = forest.tree(0)[move].visits
    with pytest.raises(ValueError, match="tree 2"):
        forest.advance([result.actions[0], -1, 0])
    assert forest.positions == [start] * 3
    forest.advance([result.actions[0], -1, -1])
    forest.restart(2, start.play("f5", "d6"))
    assert forest.positions == [start.play(move), start, start.play("f5", "d6")]
    assert forest.run(made_up, 0).visits.sum(axis=1).tolist() == [kept - 1, 20, 0]
    forest.advance([-1] * 3, keep=False)
    assert not forest.run(made_up, 0).visits.any()


def test_games_are_played_to_their_ends():
    forest = pleach.Forest([pleach.Hex(3)] * 20, seed=1)
    for _ in range(9):
        forest.advance(forest.run(zeros, 8).actions)
    assert forest.over.all() and all(own.winner for own in forest.positions)
    assert len({len(own.moves) for own in forest.positions}) > 1


def test_a_cache_spares_the_network_until_it_is_cleared():
    cache, rows = pleach.Cache(10_000), []

    def asked():
        def evaluate(observations, legal):
            rows.append(len(legal))
            return made_up(observations, legal)

        rows.clear()
        pleach.Forest([pleach.Othello()], seed=1, cache=cache).run(evaluate, 20)
        return sum(rows)

    assert (asked(), asked(), cache.clear(), asked()) == (21, 0, None, 21)


def test_a_stopped_run_can_be_finished():
    whole, forest = (pleach.Forest([pleach.Hex(5)] * 8, seed=1) for _ in range(2))
    assert forest.run(made_up, 50, time=0).stopped_by == "time"
    assert same(forest.run(made_up), whole.run(made_up, 50))

    def stopping(observations, legal):
        forest.stop()
        return made_up(observations, legal)

    assert forest.run(stopping, 10**6).stopped_by == "interrupt"


@pytest.mark.parametrize(
    ("positions", "error", "words"),
    [
        ([], ValueError, "at least one"),
        (pleach.Hex(5), TypeError, "a list of positions"),
        ([pleach.Hex(5), pleach.Go(5)], TypeError, "one game"),
        ([pleach.Hex(5), Nim(5)], TypeError, "one game"),
        ([pleach.Hex(5), pleach.Hex(6)], ValueError, "tree 1"),
    ],
)
def test_bad_positions_are_refused(positions, error, words):
    with pytest.raises(error, match=words):
        pleach.Forest(positions)
