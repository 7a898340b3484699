"""Errors for arguments of the wrong type. Other bad input raises ValueError."""

import inspect
from collections.abc import Callable


class InputTypeError(ValueError, TypeError):
    """An argument is of a type that cannot be used."""


def wrong_type(name: str, wanted: str, given: object) -> InputTypeError:
    return InputTypeError(f"{name} must be {wanted}, not {type(given).__name__}")


def accepts(function: Callable[..., object], count: int) -> bool:
    """Whether it can be called with that many arguments, as far as can be told."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return True  # Many built-in functions have none.
    try:
        signature.bind(*range(count))
        return True
    except TypeError:
        return False


def require_callable(callback: object) -> None:
    if callback is not None and not callable(callback):
        raise wrong_type("callback", "a function", callback)
