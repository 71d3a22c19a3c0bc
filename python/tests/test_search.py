"""Searches of the four games."""

import threading

import pytest

import pleach

STARTS = [pleach.Hex(7), pleach.Othello(), pleach.Go(7), pleach.SameGame(8, seed=1)]


@pytest.mark.parametrize("start", STARTS, ids=repr)
def test_a_report_counts_every_playout_and_a_seed_repeats_it(start):
    one, other, third = (pleach.Search(start, threads=1, seed=seed).run(500) for seed in (1, 1, 2))
    assert one.moves == other.moves != third.moves
    assert sorted(row.move for row in one.moves) == sorted(start.legal_moves())
    assert one.best_move == one.moves[0].move == one.main_line[0]
    assert (one.value, one.seed, one.stopped_by) == (one.moves[0].value, 1, "playouts")
    shared = pleach.Search(start, threads=2).run(5e2)
    assert shared.playouts == sum(row.visits for row in shared.moves) == 500


def test_the_solver_proves_a_small_game():
    report = pleach.Search(pleach.Hex(3), seed=1).run(time=600)
    assert (report.proof, report.value, report.stopped_by) == ("win", 1, "solved")
    assert pleach.Search(pleach.Hex(3), solver=False).run(3000).proof is None


def test_a_time_limit_ends_a_run():
    assert pleach.Search(pleach.Hex()).run(10**9, time=0.01).stopped_by == "time"


def test_a_tree_is_kept_between_moves():
    search = pleach.Search(pleach.Othello(), threads=1, seed=1)
    line = search.run(3000).main_line[:2]
    before = search.tree()[line[0]][line[1]]
    with pytest.raises(ValueError, match="a1"):
        search.advance(line[0], "a1")
    search.advance(*line)
    assert search.position == before.position == pleach.Othello().play(*line)

    def counts(root):
        return [(node.depth - root.depth, node.visits) for node in root.walk()][1:]

    assert counts(search.tree()) == counts(before)
    assert search.run(100).playouts == 100
    assert search.tree().visits == sum(child.visits for child in before) + 100 > 200


def test_a_copy_of_the_tree_agrees_with_the_report():
    search = pleach.Search(pleach.Hex(5), threads=1, seed=1, solver=False)
    report, root = search.run(2000), search.tree(max_depth=2, min_visits=5)
    assert {(node.move, node.visits) for node in root} == {
        (row.move, row.visits) for row in report.moves if row.visits >= 5
    }
    assert root[report.best_move].value == pytest.approx(report.value)
    assert {(node.depth, node.player) for node in root.walk()} == {(0, None), (1, 0), (2, 1)}


def test_progress_is_shown(capsys):
    search, seen = pleach.Search(pleach.Hex()), []

    def watch(progress):
        seen.append(progress)
        search.stop()

    assert search.run(10**9, progress=watch).stopped_by == "interrupt"
    assert seen[0].done == seen[0].report.playouts and seen[0].report.stopped_by is None
    assert search.run(100, progress=True).playouts == 100
    assert "100%  100 playouts" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"threads": 0}, ValueError),
        ({"seed": -1}, ValueError),
        ({"policy": "best"}, ValueError),
        ({"policy": pleach.Gumbel()}, TypeError),
        ({"exploration": float("nan")}, ValueError),
        ({"memory": "1G"}, TypeError),
    ],
)
def test_a_bad_option_is_named(options, error):
    with pytest.raises(error, match=next(iter(options))):
        pleach.Search(pleach.Hex(), **options)


def test_a_run_needs_a_limit():
    with pytest.raises(ValueError, match="playouts, or time"):
        pleach.Search(pleach.Hex()).run()


def test_a_player_wins_hex_against_the_first_legal_move():
    position, player = pleach.Hex(5), pleach.Player(threads=1, seed=1)
    while not position.is_over:
        is_ours = position.turn() == 1
        move = player.choose(position, 1000).move if is_ours else position.legal_moves()[0]
        position = position.play(move)
    assert position.winner == "white"


def test_solve_finds_the_best_game_of_a_small_grid():
    def best(position):
        return max(map(best, map(position.play, position.legal_moves())), default=position.score)

    start = pleach.SameGame(4, colours=3, seed=3)
    solved = pleach.solve(start, 5000, threads=1, seed=1)
    assert solved.end.is_over and solved.score == best(start) == start.play(*solved.moves).score
    assert (solved.seed, solved.stopped_by) == (1, "solved")


def test_a_player_that_is_stopped_still_moves():
    player, position, chosen = pleach.Player(threads=1), pleach.Go(9), []
    thread = threading.Thread(target=lambda: chosen.append(player.choose(position, time=600)))
    thread.start()
    while thread.is_alive():
        player.stop()
        thread.join(0.01)
    assert chosen[0].move in position.legal_moves()


def test_samegame_reports_a_whole_game():
    grid = pleach.SameGame(6, seed=1)
    best = pleach.Search(grid, seed=1).run(500).best_sequence
    end = grid.play(*best.moves)
    assert (end.turn(), end.score, best.is_finished) == (None, best.reward, True)
