"""The one exception for bad input."""

from numbers import Integral


class InputError(ValueError):
    """The input cannot be used. The message names the cause and the remedy."""


def whole_number(name: str, value: object, *, least: int) -> int:
    """Return `value` as an int, or refuse it by `name`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)
