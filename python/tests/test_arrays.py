import gc

import jax.numpy as jnp
import numpy as np
import pytest
from toys import made_up, same, walk_root, walk_step, zeros

import pleach


def searched(evaluate):
    return pleach.Forest([pleach.Hex(4)] * 5, seed=1).run(evaluate, 12)


def read_only(array):
    array = array.astype(np.float32)
    array.flags.writeable = False
    return array


def unaligned(array):
    return np.frombuffer(b"." + array.astype("f4").tobytes(), "f4", offset=1).reshape(array.shape)


class Foreign:
    def __init__(self, array):
        self.array = array

    def __array__(self, dtype=None, copy=None):
        return self.array


FORMS = {
    "float16": lambda array: array.astype(np.float16),
    "long double": lambda array: array.astype(np.longdouble),
    "big-endian": lambda array: array.astype(">f4"),
    "Fortran": lambda array: np.asfortranarray(array, np.float32),
    "strided": lambda array: array.astype(np.float32).repeat(2, axis=-1)[..., ::2],
    "backwards": lambda array: array[::-1].astype(np.float32)[::-1],
    "objects": lambda array: array.astype(object),
    "lists": np.ndarray.tolist,
    "read-only": read_only,
    "unaligned": unaligned,
    "__array__": Foreign,
    "JAX": jnp.asarray,
    "bfloat16": lambda array: jnp.asarray(array, jnp.bfloat16),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_any_float_type_and_layout_will_do(form):
    assert same(searched(lambda *batch: tuple(map(form, made_up(*batch)))), searched(made_up))

    def turned(columns):
        names = {"rewards", "discounts", "logits", "values"} & set(columns._fields)
        return columns._replace(**{n: form(np.asarray(getattr(columns, n), float)) for n in names})

    root = walk_root(0, 1, 5)._replace(logits=[[0, 1], [2, 0], [1, 3]], values=[0, 0.5, 1])
    result = pleach.plan(turned(root), lambda *batch: turned(walk_step(*batch)), 20, seed=1)
    assert same(result, pleach.plan(root, walk_step, 20, seed=1))


def test_the_arrays_that_a_caller_keeps_stay_as_they_are():
    kept = []

    def keep(*arrays):
        kept.extend((array, array.copy()) for array in arrays)
        return arrays

    def step(states, actions):
        answer = walk_step(*keep(states, actions))
        keep(answer.logits, answer.values, answer.states)
        return answer

    def evaluate(*batch):
        return keep(*(own.astype(np.float32) for own in made_up(*keep(*batch))))

    forest, root = pleach.Forest([pleach.Hex(4)] * 5, threads=2), walk_root(1, 5)
    keep(root.logits, root.values, root.states)
    planner = pleach.Planner(root)
    for search, function in [(forest, evaluate), (planner, step)] * 2:
        result = search.run(function, 10)
        keep(result.actions, result.action_weights, result.visits, result.values)
        search.advance(result.actions)
    del forest, planner, search, result
    gc.collect()
    searched(made_up)
    assert len(kept) > 200 and all(np.array_equal(*pair) for pair in kept)


def test_a_caller_may_write_on_its_arrays_and_use_them_again():
    answers = [np.empty((5, 17), np.float32), np.empty(5, np.float32)]

    def scribbling(observations, legal):
        rows = len(legal)
        answers[0][:rows], answers[1][:rows] = made_up(observations, legal)
        observations[:], legal[:] = np.nan, True
        return answers[0][:rows], answers[1][:rows]

    assert same(searched(scribbling), searched(made_up))

    def step(states, actions):
        answer = walk_step(states, actions)
        states[:], actions[:] = -7, 99
        return answer

    plain = pleach.plan(walk_root(1, 5), walk_step, 20, seed=1)
    planner = pleach.Planner(root := walk_root(1, 5), seed=1)
    root.states[:], root.logits[:] = 0, np.nan
    assert same(planner.run(step, 20), plain)


@pytest.mark.parametrize(
    ("logits", "values", "words"),
    [
        ((5, 16), (5,), r"logits .*\(5, 17\).*\(5, 16\)"),
        ((17, 5), (5,), r"logits .*\(5, 17\).*\(17, 5\)"),
        ((17,), (5,), r"logits .*\(5, 17\).*\(17,\)"),
        ((5, 17), (5, 1), r"values .*\(5,\).*\(5, 1\)"),
        ((5, 17), (), r"values .*\(5,\).*\(\)"),
    ],
)
def test_a_wrong_shape_is_given_with_the_right_one(logits, values, words):
    with pytest.raises(ValueError, match=words):
        searched(lambda *_: (np.zeros(logits), np.zeros(values)))


@pytest.mark.parametrize("name", ["rewards", "discounts", "logits", "values", "states", "legal"])
def test_a_models_wrong_shape_is_given_with_the_right_one(name):
    wrong, words = (
        {name: np.ones((3, 2, 1))},
        rf"{name} .*\((2,|2, 2|roots, actions)\).*\(3, 2, 1\)",
    )
    with pytest.raises(ValueError, match=words):
        pleach.plan(walk_root(1, 5), lambda *batch: walk_step(*batch)._replace(**wrong), 5)
    if name in pleach.Root._fields:
        with pytest.raises(ValueError, match=rf"{name} .*shape.*\(3, 2, 1\)"):
            pleach.plan(walk_root(1, 5)._replace(**wrong), walk_step, 5)


@pytest.mark.parametrize("kind", [complex, str, "timedelta64[s]"])
def test_what_is_not_a_real_number_is_refused(kind):
    with pytest.raises(TypeError, match="real numbers"):
        searched(lambda *batch: [own.astype(int).astype(kind) for own in zeros(*batch)])


def test_padding_fixes_the_size_of_batches_and_changes_no_result():
    sizes = set()

    def evaluate(observations, legal):
        sizes.add((len(observations), len(legal)))
        return made_up(observations, legal)

    assert same(searched(pleach.padded(evaluate, 8)), searched(made_up)) and sizes == {(8, 8)}
    steps = (walk_step, pleach.padded(walk_step, 8))
    assert same(*(pleach.plan(walk_root(1, 5), step, 20, seed=1) for step in steps))


@pytest.mark.parametrize(
    ("answer", "error", "words"),
    [
        ((np.zeros((3, 10)), np.zeros(8)), ValueError, r"logits .* \(8, 10\), not \(3, 10\)"),
        ((np.zeros((8, 10)), 0.0), ValueError, r"values .* \(8,\), not \(\)"),
        ((np.zeros((8, 10)), [0] * 9), ValueError, "8 rows, not 9"),
        (None, TypeError, "must return"),
    ],
)
def test_padding_hides_no_wrong_answer(answer, error, words):
    with pytest.raises(error, match=words):
        pleach.Forest([pleach.Hex(3)] * 2).run(pleach.padded(lambda *_: answer, 8), 1)
