"""The module's own exceptions. Other bad input raises ValueError."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._arrays import Array
    from ._reduction import ReducedModel
    from ._statistics import Statistics


class InputTypeError(ValueError, TypeError):
    """An argument is of a type that cannot be used."""


class ConvergenceError(RuntimeError):
    """A solve or a reduction did not converge. The message says why, and what would help.

    Attributes, each None where it does not apply:
        x, y: The best iterates of a solve.
        statistics: Those of that solve.
        model: The last model of a reduction.
    """

    def __init__(self, message: str, *, x: Array | None = None, y: Array | None = None,
                 statistics: Statistics | None = None, model: ReducedModel | None = None) -> None:
        super().__init__(message)
        self.x = x
        self.y = y
        self.statistics = statistics
        self.model = model


def wrong_type(name: str, wanted: str, given: object) -> InputTypeError:
    return InputTypeError(f"{name} must be {wanted}, not {type(given).__name__}")


def require_callable(callback: object) -> None:
    if callback is not None and not callable(callback):
        raise wrong_type("callback", "a function", callback)
