"""A model's states, kept by the numbers that the trees know them by."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Ints, check_shape, converted


def _objects(rows: Any) -> NDArray[Any]:
    return np.fromiter(rows, object, len(rows))


def _as_array(value: Any) -> NDArray[Any]:
    """Rows that NumPy would change, such as lists of unlike things, stay whole."""
    if not isinstance(value, list | tuple):
        return converted("states", value)
    if all(isinstance(row, np.ndarray | np.generic | int | float | list) for row in value):
        try:
            array = np.asarray(value)
        except ValueError:
            return _objects(value)
        if array.dtype.kind in "biufcV":
            return array
    return _objects(value)


class States:
    """One array. Its type widens if later rows need that, so that nothing is cut or rounded."""

    def __init__(self, roots: Any, count: int) -> None:
        self._rows = _as_array(roots).copy()
        check_shape("states", self._rows, (count, *self._rows.shape[1:]))

    def get(self, numbers: Ints) -> NDArray[Any]:
        return self._rows.take(numbers, axis=0)

    def checked(self, value: Any, count: int) -> NDArray[Any]:
        """`value` as so many rows that can be `put`."""
        own = self._rows
        holds_objects = own.dtype == object and own.ndim == 1
        rows = _objects(value) if holds_objects and isinstance(value, list | tuple) else value
        rows = rows if type(rows) is np.ndarray else converted("states", rows)
        check_shape("states", rows, (count, *own.shape[1:]))
        if rows.dtype != own.dtype and own.dtype != object:
            kinds = {rows.dtype.kind, own.dtype.kind}
            if rows.dtype != object and len(kinds) > 1 and not kinds <= set("biufc"):
                raise TypeError(f"states must be of a type like {own.dtype}, not {rows.dtype}")
            self._rows = own.astype(np.promote_types(own.dtype, rows.dtype), copy=False)
        return rows

    def put(self, numbers: Ints, rows: NDArray[Any], room: int) -> None:
        """Keeps `rows` under these numbers, which are below `room`."""
        old = self._rows
        if room > len(old):
            self._rows = np.empty((2 * room, *old.shape[1:]), old.dtype)
            self._rows[: len(old)] = old
        self._rows[numbers] = rows
