import numpy as np
import pytest
from toys import made_up, zeros

import pleach


@pytest.mark.parametrize("start", [pleach.Hex(4), pleach.Othello(), pleach.Go(3)], ids=repr)
@pytest.mark.parametrize("policy", [pleach.Gumbel(), pleach.Puct()], ids=["gumbel", "puct"])
def test_samples_are_those_of_the_games_that_were_played(start, policy):
    samples = pleach.SelfPlay([start] * 4, policy, playouts=8, seed=1).run(made_up, 6)
    row = 0
    for game, last in enumerate(samples.ends):
        position = start
        for move in last.moves:
            assert np.array_equal(samples.observations[row], position.observation())
            assert np.array_equal(samples.legal[row], position.legal_mask())
            assert (samples.games[row], samples.actions[row]) == (game, position.action(move))
            if not isinstance(start, pleach.Go):  # Its search does not take dead stones off.
                outcomes = {None: 0, "black": 1, "white": -1}
                assert samples.outcomes[row] == outcomes[last.winner] * (-1) ** position.turn()
            position, row = position.play(move), row + 1
        assert position.is_over
    assert row == len(samples) and len(set(samples.ends)) > 1
    assert samples.action_weights.sum(axis=1) == pytest.approx(1)


def test_the_games_do_not_depend_on_the_threads_or_on_how_they_are_taken():
    def games(threads, *counts):
        play = pleach.SelfPlay([pleach.Hex(4)] * 8, playouts=8, seed=1, threads=threads)
        return [last.moves for count in counts for last in play.run(made_up, count).ends]

    assert games(1, 20) == games(3, 7, 0, 13)


def test_augmented_samples_turn_the_board_and_the_actions_together():
    plain = pleach.SelfPlay([pleach.Go(4)], playouts=4, seed=1, max_moves=6).run(zeros, 1)
    samples = plain.augmented()
    assert len(samples) == 8 * len(plain)
    boards = samples.observations[:, :2].reshape(8, len(plain), 2, 4, 4)
    turned = [
        np.rot90(own, n, (2, 3)) for own in (boards[0], boards[0, ..., ::-1]) for n in range(4)
    ]
    assert {own.tobytes() for own in boards} == {own.tobytes() for own in turned}
    taken = boards.sum(axis=2).reshape(-1, 16) > 0
    assert taken.any() and not (samples.legal[:, :16] & taken).any()
    assert not samples.action_weights[~samples.legal].any()
    chosen = samples.action_weights[np.arange(len(samples)), samples.actions].reshape(8, -1)
    assert (chosen == chosen[0]).all()
