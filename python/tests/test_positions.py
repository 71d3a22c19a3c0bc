import copy
import pickle
import random
import subprocess
import sys

import numpy as np
import pytest

import pleach

STARTS = [
    pleach.Hex(5, swap=True),
    pleach.Othello(),
    pleach.Go(5, komi=0.5, rules="japanese"),
    pleach.Go(9, handicap=2),
    pleach.SameGame(6, colours=3, seed=4),
]
each_start = pytest.mark.parametrize("start", STARTS, ids=repr)


def random_game(start, most=60):
    rng, positions = random.Random(1), [start]
    while positions[-1].legal_moves() and len(positions) <= most:
        positions.append(positions[-1].play(rng.choice(positions[-1].legal_moves())))
    return positions


def test_moves_are_spelled_as_the_program_spells_them():
    assert sorted(pleach.Othello().legal_moves()) == ["c4", "d3", "e6", "f5"]
    assert pleach.Hex(2).legal_moves() == ["a1", "b1", "a2", "b2"]
    assert {"j9", "pass"} < set(pleach.Go(9).legal_moves())
    assert "swap-pieces" in pleach.Hex(3, swap=True).play("b2").legal_moves()


def test_a_move_leaves_its_position_as_it_was():
    start = pleach.Hex(2)
    won = start.play("b1", "a1", "a2")
    assert (start.turn(), start.moves, start.is_over, start.winner) == (0, [], False, None)
    assert (won.turn(), won.moves, won.is_over) == (None, ["b1", "a1", "a2"], True)
    assert (won.winner, won.legal_moves()) == ("black", [])
    assert pleach.Othello().play("f5").score == 3


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: pleach.Hex(5).play("c3", "c3"), ValueError, "c3"),
        (lambda: pleach.Hex(5).play("f6"), ValueError, "f6"),
        (lambda: pleach.Othello().play("a1"), ValueError, "a1"),
        (lambda: pleach.Hex(5).play(3), TypeError, "a string"),
        (lambda: pleach.Hex(5).action(3), TypeError, "a string"),
        (lambda: pleach.Search(pleach.Hex(5)).run(1.0), TypeError, "time=1.0"),
        (lambda: pleach.parse(pleach.Hex(5).record(), komi=3), ValueError, "komi is for go"),
        (lambda: copy.copy(pleach.Search(pleach.Hex(5))), TypeError, "cannot be copied"),
        (lambda: pleach.Hex(20), ValueError, "19"),
        (lambda: pleach.Hex(5.5), TypeError, "size"),
        (lambda: pleach.Go(9, komi=float("nan")), ValueError, "komi"),
        (lambda: pleach.Go(9, rules="martian"), ValueError, "chinese"),
        (lambda: pleach.SameGame(colours=10), ValueError, "colours"),
        (lambda: pleach.Othello().move(0), ValueError, "not legal"),
        (lambda: type("Own", (pleach.Hex,), {}), TypeError, "subclass"),
    ],
)
def test_bad_input_names_its_cause(make, error, words):
    with pytest.raises(error, match=words):
        make()


def test_positions_compare_and_hash_by_what_they_are():
    one, other = pleach.Hex(5).play("a1", "b1", "c1"), pleach.Hex(5).play("c1", "b1", "a1")
    assert one == other and hash(one) == hash(other)
    assert one != "a1"
    unlike = [one, pleach.Hex(5), pleach.Hex(6), pleach.Hex(5, swap=True), pleach.Go(5)]
    unlike += [pleach.Go(5, komi=0), pleach.Go(5).play("pass"), pleach.Go(5, rules="aga")]
    unlike += [pleach.SameGame(seed=1), pleach.SameGame(seed=2), pleach.Othello()]
    assert sum(a == b for a in unlike for b in unlike) == len(set(unlike)) == len(unlike)


@each_start
def test_positions_come_back_from_pickles_and_records(start):
    for position in random_game(start):
        again = pickle.loads(pickle.dumps(position))
        assert (again, hash(again), again.moves) == (position, hash(position), position.moves)
        assert copy.deepcopy(position) == position
        read = pleach.parse(position.record(), swap=isinstance(start, pleach.Hex) or None)
        assert read == position == pickle.loads(pickle.dumps(read))


def test_a_pickle_opens_in_another_process():
    position = pleach.SameGame()
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer))"
    printed = subprocess.check_output([sys.executable, "-c", code], input=pickle.dumps(position))
    assert printed.decode() == f"{position}\n"


def test_pickles_of_format_1_open():
    def opened(version, origin, moves):
        return pickle.loads(b"cpleach\n_unpickle\n(I%d\n(%bt(%bltR." % (version, origin, moves))

    go = b"Vgo\nI9\n(Vkomi\nF6.5\nVrules\nVaga\nVhandicap\nI2\nd"
    assert opened(1, go, b"VE5\n") == pleach.Go(9, 6.5, rules="aga", handicap=2).play("E5")
    assert opened(1, b"Vhex\nI5\n(Vswap\nI01\nd", b"") == pleach.Hex(5, swap=True)
    assert opened(1, b"Vothello\nI8\n(d", b"Vf5\n") == pleach.Othello().play("f5")
    assert opened(1, b"C\x02f5Vothello\nNN(d", b"Vd6\n") == pleach.Othello().play("f5", "d6")
    # Such a pickle holds only the seed, so a seed must keep its grid.
    grid = opened(1, b"Vsamegame\nI3\n(Vcolours\nI3\nVpenalty\nI01\nVseed\nI7\nd", b"")
    assert grid == pleach.parse("221\n112\n221")
    with pytest.raises(ValueError, match="a later Pleach"):
        opened(2, go, b"")


@each_start
def test_moves_and_actions_correspond(start):
    for position in random_game(start, 12)[:-1]:
        moves = position.legal_moves()
        actions = [position.action(move) for move in moves]
        assert [position.move(action) for action in actions] == moves
        assert sorted(actions) == np.flatnonzero(position.legal_mask()).tolist()
        assert position.observation().shape == position.observation_shape


def test_an_observation_is_the_movers():
    own, other = pleach.Othello().play("f5").observation()
    assert (own.sum(), other.sum(), own.dtype) == (1, 4, np.float32)


def test_a_swap_leaves_no_trace_in_a_position():
    swapped = pleach.Hex(5, swap=True).play("a2", "swap-pieces")
    assert {swapped} == {pleach.parse(swapped.record(), swap=True)}
    assert swapped != pleach.parse(swapped.record(), swap=False)


def test_a_finished_game_of_go_is_shown_with_its_dead_stones_off():
    moves = "d1 e1 d2 e2 d3 e3 d4 e4 d5 e5 d6 e6 d7 e7 pass b4 pass pass"
    end = pleach.Go(7, komi=0.5).play(*moves.split())
    assert end.winner == "black" and "Black has won by 6.5" in repr(end)
