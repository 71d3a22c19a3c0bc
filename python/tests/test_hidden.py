import os
import random
import subprocess
import sys
from dataclasses import dataclass, replace

import pyspiel
import pytest
from toys import zeros

import pleach


@dataclass(frozen=True)
class Doors:
    """Settle for 0.7, or wait while chance hides a prize, and then open one of two doors."""

    is_shown: bool = False
    moves: tuple = ()
    secret: int = 0

    def turn(self):
        return {(): 0, ("wait",): pleach.CHANCE}.get(
            self.moves, 0 if len(self.moves) == 2 else None
        )

    def legal_moves(self):
        return ["left", "right"] if self.moves else ["settle", "wait"]

    def play(self, move):
        return replace(self, moves=(*self.moves, move))

    def rewards(self):
        return [0.7 + self.secret / 100 if len(self.moves) == 1 else self.moves[1] == self.moves[2]]

    def redraw(self, player, rng):
        return replace(self, secret=rng.randrange(3))

    def sees_move(self, player):
        return self.is_shown


@pytest.mark.parametrize(("is_shown", "best"), [(False, "settle"), (True, "wait")])
def test_later_moves_depend_only_on_what_will_be_seen(is_shown, best):
    report = pleach.Search(Doors(is_shown), seed=1).run(3000)
    assert (report.best_move, report.main_line, report.best_sequence) == (best, [best], None)


def test_a_secret_changes_nothing_even_in_a_process_with_other_hashes():
    here = str(pleach.Search(Doors(), seed=1).run(500).moves)
    code = "from test_hidden import *; print(pleach.Search(Doors(secret=9), seed=1).run(500).moves)"
    for hashes in "12":
        env = {**os.environ, "PYTHONHASHSEED": hashes, "PYTHONPATH": os.path.dirname(__file__)}
        there = subprocess.run(
            [sys.executable, "-c", code], env=env, capture_output=True, check=True
        )
        assert there.stdout.decode().strip() == here


def test_the_tree_is_not_kept_and_shows_the_roots_moves():
    search = pleach.Search(Doors(), seed=1)
    report = search.run(200)
    with pytest.raises(ValueError, match="cannot keep its tree"):
        search.advance("wait")
    root = search.tree()
    assert [(node.move, node.visits, node.value) for node in root.children] == [
        (row.move, row.visits, row.value) for row in report.moves
    ]
    assert (root.visits, search.tree(max_depth=0).children, search.position) == (200, [], Doors())


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"redraw": lambda *_: None}, TypeError, "must return a new position"),
        ({"redraw": lambda own, *_: own.play("wait")}, ValueError, "a redraw changed"),
        ({"legal_moves": lambda _: [["a"], ["b"]]}, TypeError, "must be hashable"),
        ({"legal_moves": lambda _: [object()]}, ValueError, "equal moves must hash alike"),
        ({"turn": lambda _: pleach.CHANCE}, ValueError, "chance is to move"),
    ],
)
def test_a_class_that_cannot_work_is_refused_when_the_search_is_built(change, error, words):
    with pytest.raises(error, match=words):
        pleach.Search(type("Broken", (Doors,), change)())


def test_the_solver_and_a_forest_are_refused():
    with pytest.raises(ValueError, match="solver"):
        pleach.Search(Doors(), solver=True)
    position = pleach.from_openspiel(dealt("kuhn_poker", 0, 1))
    with pytest.raises(ValueError, match="hidden information"):
        pleach.Forest([position])
    seen = pleach.from_openspiel(position.state, see_hidden=True)
    assert pleach.Forest([seen]).run(zeros, 4).actions[0] in (0, 1)


def test_an_exception_in_a_redraw_keeps_the_finished_playouts():
    calls = []

    class Failing(Doors):
        def redraw(self, player, rng):
            calls.append(player)
            return self if len(calls) != 50 else 1 / 0

    search = pleach.Search(Failing(), seed=1)
    with pytest.raises(ZeroDivisionError):
        search.run(100)
    # The first redraw was a trial.
    assert sum(row.visits for row in search.run(10).moves) == 48 + 10


def dealt(name, *actions):
    state = pyspiel.load_game(name).new_initial_state()
    for action in actions:
        state.apply_action(action)
    return state


@pytest.mark.parametrize(("card", "best"), [(0, 0), (2, 1)])
def test_kuhn_poker_never_folds_the_best_card_or_calls_with_the_worst(card, best):
    for state in (dealt("kuhn_poker", 1, card, 1), dealt("kuhn_poker", card, 1, 0, 1)):
        position = pleach.from_openspiel(state)
        assert {pleach.Search(position, seed=n).run(10 + n).best_move for n in range(50)} == {best}


def twin(state, player, rng):
    """A state that `player` cannot tell from it, with two cards swapped. It owes nothing to a redraw."""
    game, history = state.get_game(), state.history()
    outcomes = [own.action for own in state.full_history() if own.player < 0]
    made = {own.action for own in state.full_history() if own.player == player}
    for _ in range(40):
        one, other = rng.choice(outcomes), rng.randrange(game.max_chance_outcomes())
        if {one, other} & made:
            continue
        swapped = game.new_initial_state()
        for move in ({one: other, other: one}.get(move, move) for move in history):
            if swapped.is_terminal() or move not in swapped.legal_actions():
                break
            swapped.apply_action(move)
        else:
            seen = {own.information_state_string(player) for own in (state, swapped)}
            if len(seen) == 1 and swapped.history() != history:
                return swapped
    return None


@pytest.mark.parametrize(
    "name",
    [
        "bargaining",
        "bridge(use_double_dummy_result=false)",
        "hearts",
        "kuhn_poker",
        "leduc_poker",
        "oh_hell",
        "oh_hell(players=5,num_suits=3,num_cards_per_suit=9)",
        "universal_poker",
    ],
)
def test_openspiels_hidden_cards_change_nothing(name):
    rng, twins = random.Random(1), 0
    for _ in range(300):
        state = dealt(name)
        while not state.is_terminal() and twins < 100:
            if (player := state.current_player()) >= 0 and (other := twin(state, player, rng)):
                positions, twins = map(pleach.from_openspiel, (state, other)), twins + 1
                one, other = (pleach.Search(own, seed=1).run(20).moves for own in positions)
                assert one == other
                guess = pleach.from_openspiel(state).redraw(player, rng).state
                assert len({own.information_state_string(player) for own in (state, guess)}) == 1
            state.apply_action(rng.choice(state.legal_actions()))
    assert twins == 100


@pytest.mark.parametrize("name", ["euchre", "gin_rummy"])
def test_a_game_whose_guesses_give_cards_away_has_a_warning(name):
    with pytest.warns(UserWarning, match=f"guesses in {name} give away"):
        pleach.from_openspiel(dealt(name))


def test_openspiel_shows_a_players_own_card_and_the_public_one():
    assert [pleach.from_openspiel(dealt("leduc_poker", 0)).sees_move(n) for n in (0, 1)] == [0, 1]
    assert pleach.from_openspiel(dealt("leduc_poker", 0, 1, 1, 1)).sees_move(0)


def test_a_game_that_openspiel_cannot_resample_takes_a_redraw():
    def redraw(state, player, rng):
        dice = [rng.randrange(6) for _ in range(2)]
        dice[player] = state.history()[player]
        return dealt("liars_dice", *dice, *state.history()[2:])

    # The first player has bid two fives, and the second has a two, so that must be a lie.
    state = dealt("liars_dice", 4, 1, 10)
    with pytest.raises(ValueError, match="give from_openspiel a redraw"):
        pleach.Search(pleach.from_openspiel(state))
    best = pleach.Search(pleach.from_openspiel(state, redraw=redraw), seed=1).run(500).best_move
    assert state.action_to_string(best) == "Liar"
    with pytest.raises(TypeError, match="must return a new state"):
        pleach.Search(pleach.from_openspiel(state, redraw=lambda *_: None))
    with pytest.raises(ValueError, match="may not see"):
        pleach.from_openspiel(state, redraw=redraw, see_hidden=True)
