"""Searches of games that are written in Python."""

import gc
import time
import weakref
from collections import Counter

import numpy as np
import pytest
from toys import Nim, Tree, end, zeros

import pleach


def test_nim_is_won():
    assert pleach.Search(Nim(10), seed=1).run(10_000).best_move == 2
    report = pleach.Search(Nim(10), solver=True).run(10**6)
    assert (report.best_move, report.proof) == (2, "win")


class Counted:
    """Its moves cannot be hashed, and it counts how often each line is played."""

    observation_shape, num_actions = (1,), 3

    def __init__(self, played, line=()):
        self.played, self.line = played, line

    def turn(self):
        return len(self.line) % 2 if len(self.line) < 6 else None

    def legal_moves(self):
        return [[0], [1], [2]]

    def action(self, move):
        return move[0]

    def play(self, move):
        self.played[line := (*self.line, *move)] += 1
        return Counted(self.played, line)

    def rewards(self):
        return end(sum(self.line) / 12)[1]

    def observation(self):
        return [len(self.line)]


def test_each_move_is_played_once():
    search = pleach.Search(Counted(played := Counter()), seed=1)
    assert search.run(5000).best_move == [2]
    search.advance([2], [0])
    search.run(5000)
    assert search.position.line == (2, 0)
    assert len(played) > 200 and max(played.values()) == 1


def test_a_forest_plays_each_move_once():
    forest = pleach.Forest([Counted(played := Counter())], pleach.Puct())
    forest.advance(forest.run(zeros, 500).actions)
    forest.run(zeros, 500)
    assert len(played) > 200 and max(played.values()) == 1


def test_positions_are_freed_with_their_search():
    class Tracked(Counted):
        def play(self, move):
            alive.add(after := Tracked(self.played, (*self.line, *move)))
            return after

    alive = weakref.WeakSet()
    search = pleach.Search(Tracked(Counter()), seed=1)
    search.run(1000)
    search.advance([1])
    assert {position.line[0] for position in alive} == {1}
    del search
    gc.collect()
    assert not alive


def test_a_playout_of_its_own_follows_the_seed():
    class Guessed(Nim):
        def playout(self, rng):
            return end(rng.random())[1]

    one, other, third = (pleach.Search(Guessed(999), seed=seed).run(99).moves for seed in (1, 1, 2))
    assert one == other != third


def broken(**methods):
    return type("Broken", (Nim,), methods)(5)


@pytest.mark.parametrize(
    ("position", "error", "words"),
    [
        (Nim, TypeError, "not its class"),
        ("hex", TypeError, "lacks the turn, legal_moves, play, rewards"),
        (broken(turn=0), TypeError, "turn must be a method"),
        (broken(turn=lambda _: -1), ValueError, r"turn\(\) must give"),
        (broken(turn=lambda own: 2 if own.sticks else None), ValueError, "numbered from 0"),
        (broken(legal_moves=lambda _: []), ValueError, "gave none"),
        (broken(legal_moves=lambda _: 3), TypeError, "a sequence"),
        (broken(play=lambda *_: None), TypeError, "returned None"),
        (broken(rewards=lambda _: 1), TypeError, "for each player"),
        (broken(rewards=lambda _: [1, -1]), ValueError, "reward_range"),
        (broken(reward_range=(1, 1)), ValueError, "reward_range"),
        (Tree((pleach.CHANCE, (end(0),) * 4)), ValueError, "must give 4 finite numbers"),
    ],
)
def test_a_game_that_breaks_its_contract_is_told_how(position, error, words):
    with pytest.raises(error, match=words):
        pleach.Search(position).run(100)


def test_a_position_that_changes_itself_is_refused():
    class Changing(Counted):
        def play(self, move):
            self.line += (*move,)
            return self

    with pytest.raises(ValueError, match="changed itself"):
        pleach.Search(Changing(None)).run(10)


def test_a_position_that_shares_its_board_with_its_copy_is_refused():
    class Shallow(Nim):
        board = [1, 2, 3]  # noqa: RUF012

        def legal_moves(self):
            return self.board

        def play(self, move):
            self.board.remove(move)
            return Shallow(len(self.board), 1 - self.mover)

    with pytest.raises(ValueError, match="shares with its copy"):
        pleach.Search(Shallow(3)).run(10)


def test_rewards_that_are_small_beside_their_range_are_told_apart():
    position = Tree((0, [(None, [reward / 1e4]) for reward in (10, 12, 11)]), scale=1e4)
    for seed in range(20):
        report = pleach.Search(position, seed=seed).run(1000)
        assert (report.best_move, report.value) == (1, pytest.approx(12, abs=0.05))


def test_moves_may_be_arrays():
    class Arrays(Counted):
        def legal_moves(self):
            return np.array([[0, 0], [0, 1], [1, 1]])

        def play(self, move):
            return Arrays(None, (*self.line, move.sum()))

    search = pleach.Search(Arrays(None))
    search.run(100)
    root = search.tree()
    assert np.array([0, 1]) in root and np.array([1, 0]) not in root
    assert root[np.array([1, 1])].position.line == (2,)
    search.advance(np.array([0, 1]))
    assert search.position.line == (1,)


def test_a_game_for_one_reports_its_best_sequence_with_its_own_reward():
    finished = []

    class Word:
        reward_range = (-1e9, 1e9)

        def __init__(self, letters=""):
            self.letters = letters

        def turn(self):
            return 0 if len(self.letters) < 9 else None

        def legal_moves(self):
            return "abc"

        def play(self, letter):
            return type(self)(self.letters + letter)

        def rewards(self):
            finished.append(int(self.letters, 13) % 997 * 1000.125)
            return finished[-1:]

    class Guess(Word):
        def playout(self, rng):
            return [0]

    report = pleach.Search(Word(), seed=1).run(200)
    best = report.best_sequence
    moves, reward, is_finished = best.moves, best.reward, best.is_finished
    assert (len(moves), is_finished, reward) == (9, True, max(finished))
    assert len(report.main_line) < 9 and Word("".join(moves)).rewards() == [reward]
    assert pleach.Search(Guess()).run(200).best_sequence is None
    assert pleach.Search(Nim(5)).run(200).best_sequence is None


def test_a_look_ahead_outlasts_the_parts_of_a_run():
    class Slow(Nim):
        """Its one winning line is long and forced, and its playouts know nothing."""

        def legal_moves(self):
            return [1] if self.mover else [1, *range(-300, 0)]

        def play(self, take):
            time.sleep(1e-4)
            return Slow(self.sticks - 1 if take == 1 else 99, 1 - self.mover)

        def playout(self, rng):
            return [0.5, 0.5]

    assert pleach.Search(Slow(3), solver=True).run(1).proof == "win"
    assert pleach.Search(Slow(3), solver=True, lookahead=False).run(9).proof is None
