"""Taking arrays from any library, in any float type and layout."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from ._model import Step
from ._numbers import whole

Floats = NDArray[np.float32]
Bools = NDArray[np.bool_]
Ints = NDArray[np.int64]
Shape = tuple[int, ...]


def converted(name: str, value: Any) -> NDArray[Any]:
    """`value` as an array. PyTorch gives none if it has a gradient, is on a GPU or is bfloat16."""
    if hasattr(value, "detach") and hasattr(value, "cpu"):
        value = value.detach().cpu()
        value = value.float() if "bfloat16" in str(value.dtype) else value
    try:
        return np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} is not an array: {error}") from None


def check_shape(name: str, array: NDArray[Any], shape: Shape, advice: str = "") -> None:
    if array.shape != shape:
        raise ValueError(f"{name} must have the shape {shape}, not {array.shape}{advice}")


def floats(name: str, value: Any, shape: Shape) -> Floats:
    """`value` as contiguous float32, if it has this shape."""
    array = value if type(value) is np.ndarray else converted(name, value)
    check_shape(name, array, shape)
    if array.dtype == np.float32 and array.flags.c_contiguous and array.flags.aligned:
        return array
    if array.dtype.kind in "cmMSU":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    # The least float64, as a mask, becomes minus infinity.
    with np.errstate(over="ignore"):
        return array.astype(np.float32, order="C")


def mask(name: str, value: Any, shape: Shape) -> NDArray[np.uint8]:
    """`value` as a contiguous byte for each bool, if it has this shape."""
    array = converted(name, value)
    check_shape(name, array, shape)
    if array.dtype != np.bool_ and not ((array == 0) | (array == 1)).all():
        raise ValueError(f"{name} must hold only true and false, or 1 and 0")
    return np.ascontiguousarray(array, np.bool_).view(np.uint8)


def actions_of(value: Any, trees: int) -> Ints:
    """An action for each tree, or -1 for none."""
    array = converted("actions", value)
    check_shape("actions", array, (trees,))
    if array.dtype.kind not in "iu":
        raise TypeError(f"actions must be whole numbers, not {array.dtype}")
    if array.min() < -1 or array.max() >= 2**63:
        raise ValueError("an action must be a number from 0, or -1 for none")
    return array.astype(np.int64, order="C")


def playouts_of(value: Any, trees: int) -> NDArray[np.uint64] | None:
    """The playouts of each tree, from one number or from an array."""
    if value is None:
        return None
    if np.ndim(value) == 0:
        return np.full(trees, whole("playouts", value), np.uint64)
    array = converted("playouts", value)
    check_shape("playouts", array, (trees,))
    if array.dtype.kind not in "iu" or array.min() < 0:
        raise ValueError("playouts must be whole numbers, 0 or more")
    return array.astype(np.uint64, order="C")


Function = TypeVar("Function", bound=Callable[..., Any])


def padded(function: Function, rows: int) -> Function:
    """Wraps an `evaluate` or a `step` so that it always gets a whole multiple of `rows`.

    Batches shrink as searches end, and a compiler such as JAX's would start again for each size.
    The rows that are added repeat the last one, and their answers are dropped.
    """
    rows = whole("rows", rows, 1)

    def wrapper(*columns: NDArray[Any]) -> Any:
        count = len(columns[0])
        if count % rows == 0:
            return function(*columns)
        places = np.minimum(np.arange(count + -count % rows), count - 1)
        answer = function(*(column[places] for column in columns))

        def cut(name: str, column: Any) -> Any:
            if not isinstance(column, list | tuple):
                column = converted(name, column)
                check_shape(name, column, (len(places), *column.shape[1:]))
            elif len(column) != len(places):
                raise ValueError(f"{name} must have {len(places)} rows, not {len(column)}")
            return column[:count]

        if isinstance(answer, Step):
            given = answer._asdict().items()
            return Step._make(None if own is None else cut(name, own) for name, own in given)
        if not isinstance(answer, tuple | list) or len(answer) != 2:
            return answer
        return cut("logits", answer[0]), cut("values", answer[1])

    return cast(Function, wrapper)
