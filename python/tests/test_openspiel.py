import pickle
import random

import numpy as np
import pyspiel
import pytest
from toys import zeros

import pleach


def value(state):
    """Expectimax, by OpenSpiel's own methods."""
    if state.is_terminal():
        return np.array(state.returns())
    if state.is_chance_node():
        return sum(p * value(state.child(outcome)) for outcome, p in state.chance_outcomes())
    values = [value(state.child(action)) for action in state.legal_actions()]
    return max(values, key=lambda own: own[state.current_player()])


def late_states(game, left, count, rng):
    """States with a choice, some moves before the end of a random game."""
    while count:
        states = [game.new_initial_state()]
        while not states[-1].is_terminal():
            states.append(states[-1].child(rng.choice(states[-1].legal_actions())))
        state = states[max(len(states) - 1 - left, 0)]
        if state.current_player() >= 0 and len(state.legal_actions()) > 1:
            count -= 1
            yield state


@pytest.mark.parametrize(
    ("name", "left"),
    [
        ("tic_tac_toe", 6),
        ("dots_and_boxes", 6),  # A box earns an extra turn.
        ("pig(winscore=5,diceoutcomes=3,horizon=6)", 5),
        ("pig(winscore=4,diceoutcomes=3,horizon=6,players=3)", 5),
        ("catch(rows=4)", 3),
    ],
)
def test_moves_keep_the_exact_value(name, left):
    game, mattered = pyspiel.load_game(name), 0
    for state in late_states(game, left, 12, random.Random(1)):
        player = state.current_player()
        values = {action: value(state.child(action))[player] for action in state.legal_actions()}
        report = pleach.Search(pleach.from_openspiel(state), seed=1).run(30_000)
        assert values[report.best_move] == pytest.approx(max(values.values()))
        # The value is a mean, with the playouts that explored. Returns run from -1 to 1.
        assert report.value == pytest.approx(max(values.values()), abs=0.2)
        mattered += max(values.values()) > min(values.values())
    assert mattered >= 4


def test_the_callers_state_is_not_changed_or_followed():
    state = pyspiel.load_game("tic_tac_toe").new_initial_state()
    search = pleach.Search(pleach.from_openspiel(state), seed=1)
    state.apply_action(4)
    assert len(search.run(100).moves) == 9 and state.history() == [4]


def test_a_seed_repeats_a_search():
    position = pleach.from_openspiel(pyspiel.load_game("pig").new_initial_state())
    one, other, third = (pleach.Search(position, seed=seed).run(200).moves for seed in (1, 1, 2))
    assert one == other != third


def test_a_search_may_start_at_chance_and_follow_its_outcome():
    search = pleach.Search(pleach.from_openspiel(pyspiel.load_game("catch").new_initial_state()))
    assert search.run(500).best_move is None
    search.advance(0)
    assert search.position.state.history() == [0] and search.tree().visits > 50


def test_self_play_passes_through_chance():
    start = pleach.from_openspiel(pyspiel.load_game("pig(winscore=10)").new_initial_state())
    samples = pleach.SelfPlay([start] * 4, playouts=8, seed=1).run(zeros, 6)
    assert samples.observations.shape == (len(samples), *start.observation_shape)
    for game, last in enumerate(samples.ends):
        moves = [own for own in last.state.full_history() if own.player >= 0]
        rows = samples.games == game
        assert samples.actions[rows].tolist() == [own.action for own in moves]
        assert samples.outcomes[rows].tolist() == [last.rewards()[own.player] for own in moves]


def test_a_game_that_would_be_searched_wrongly_is_refused():
    with pytest.raises(ValueError, match="in turn"):
        pleach.from_openspiel(pyspiel.load_game("matrix_rps").new_initial_state())


def test_positions_pickle_compare_and_hash():
    one, other = (pyspiel.load_game("tic_tac_toe").new_initial_state() for _ in range(2))
    one, other = pleach.from_openspiel(one), pleach.from_openspiel(other)
    assert {one.play(4)} == {pickle.loads(pickle.dumps(other.play(4)))} != {other.play(3)}
