"""Checks of the numbers that are given as arguments."""

import operator
import secrets
from typing import Any

MOST = 2**64 - 1


def whole(name: str, value: Any, least: int = 0, most: int = MOST) -> int:
    """`value` as an int. A float such as 1e6 will do."""
    try:
        number = int(value) if isinstance(value, float) and value.is_integer() else value
        number = operator.index(number)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {value!r}") from None
    if number < least or number > most:
        bound = f"at least {least}" if number < least else f"at most {most}"
        raise ValueError(f"{name} must be {bound}, not {number}")
    return int(number)


def whole_or_none(name: str, value: Any, least: int = 0, most: int = MOST) -> int | None:
    return None if value is None else whole(name, value, least, most)


def real(name: str, value: Any) -> float:
    """`value` as a float that is not negative."""
    if not hasattr(value, "__float__") or isinstance(value, str | bytes):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not float(value) >= 0:
        raise ValueError(f"{name} must be 0 or more, not {value!r}")
    return float(value)


def seconds(time: Any) -> float | None:
    return None if time is None else real("time", time)


def limits(playouts: Any, time: Any) -> tuple[int | None, float | None]:
    """The limits of a run, of which there must be one."""
    if playouts is None and time is None:
        raise ValueError("a run needs a limit: give playouts, or time in seconds")
    if isinstance(playouts, float) and playouts < 100:
        raise TypeError(f"playouts must be a whole number: for seconds, give time={playouts}")
    return whole_or_none("playouts", playouts), seconds(time)


def seed_or_random(seed: Any) -> int:
    return secrets.randbits(32) if seed is None else whole("seed", seed)


def index(name: str, value: Any, count: int) -> int:
    """An index among `count` things. A negative one counts from the end."""
    number = operator.index(value)
    if not -count <= number < count:
        raise IndexError(f"there is no {name} {number} among {count}")
    return int(number % count)
