"""A model's states, kept by the numbers that the trees know them by."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Ints, check_shape, converted

# A float64 may round a whole number that is greater.
EXACT = 2**53


def _objects(rows: Any) -> NDArray[Any]:
    return np.fromiter(rows, object, len(rows))


def _has_parts(value: Any, count: int) -> bool:
    """Whether `value` looks like several columns of so many rows, as mctx takes them."""
    is_tuple = isinstance(value, tuple) and len(value) > 0
    return isinstance(value, Mapping) or (
        is_tuple and all(getattr(own, "shape", ())[:1] == (count,) for own in value)
    )


def _numbers(rows: Any) -> NDArray[Any]:
    """A list as an array. NumPy would make floats of some whole numbers, such as bitboards."""
    array = converted("states", rows)
    if array.dtype.kind in "fc" and array.itemsize >= 8 and (np.abs(array) >= EXACT).any():
        exact = np.array(rows, object)
        if any(isinstance(own, int | np.integer) and abs(int(own)) > EXACT for own in exact.flat):
            return exact
    return array


def _first_rows(value: Any) -> NDArray[Any]:
    """Rows that NumPy would change, such as lists of unlike things, stay whole."""
    if not isinstance(value, list | tuple):
        return converted("states", value)
    if all(isinstance(row, np.ndarray | np.generic | int | float | list) for row in value):
        try:
            array = _numbers(value)
        except ValueError:
            return _objects(value)
        if array.dtype.kind in "biufcV":
            return array
    return _objects(value)


def _common_type(own: NDArray[Any], rows: NDArray[Any]) -> np.dtype[Any]:
    """A type that holds all of both exactly."""
    kinds = {rows.dtype.kind, own.dtype.kind}
    if rows.dtype != object and len(kinds) > 1 and not kinds <= set("biufc"):
        raise TypeError(f"states must be of a type like {own.dtype}, not {rows.dtype}")
    common = np.promote_types(own.dtype, rows.dtype)
    if common.kind not in "fc":
        return common
    if kinds == {"i", "u"}:
        signed = own if own.dtype.kind == "i" else rows
        return np.dtype(object if (signed < 0).any() else np.uint64)
    wholes = (array for array in (own, rows) if array.dtype.kind in "iu" and array.size)
    is_rounded = any(max(int(array.max()), -int(array.min())) > EXACT for array in wholes)
    return np.dtype(object) if is_rounded else common


class States:
    """One array. Its type widens if later rows need that, so that nothing is cut or rounded."""

    def __init__(self, roots: Any, count: int) -> None:
        if _has_parts(roots, count):
            raise TypeError(
                f"states must be one array or a list of rows, not a {type(roots).__name__} of "
                "parts: join the parts, or use a structured array"
            )
        self._rows = _first_rows(roots).copy()
        check_shape("states", self._rows, (count, *self._rows.shape[1:]))

    def get(self, numbers: Ints) -> NDArray[Any]:
        return self._rows.take(numbers, axis=0)

    def checked(self, value: Any, count: int) -> NDArray[Any]:
        """`value` as so many rows that can be `put`."""
        own, advice = self._rows, ""
        if not isinstance(value, list | tuple):
            rows = converted("states", value)
        elif own.dtype == object and own.ndim == 1:
            rows = _objects(value)
        else:
            rows, advice = _numbers(value), ": for rows that differ in length, use tuples"
        check_shape("states", rows, (count, *own.shape[1:]), advice)
        if rows.dtype != own.dtype and own.dtype != object:
            self._rows = own.astype(_common_type(own, rows), copy=False)
        return rows

    def put(self, numbers: Ints, rows: NDArray[Any], room: int) -> None:
        """Keeps `rows` under these numbers, which are below `room`."""
        old = self._rows
        if room > len(old):
            self._rows = np.zeros((2 * room, *old.shape[1:]), old.dtype)
            self._rows[: len(old)] = old
        self._rows[numbers] = rows
