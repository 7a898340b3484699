"""Lets a callback of a solve take as many arguments as it wants."""

import inspect
from collections.abc import Callable

from ._arguments import InputTypeError, require_callable

Callback = Callable[..., object]
Progress = Callable[[int, float, float], object]


def progress_of(callback: Callback | None) -> Progress | None:
    """A function of the iteration and both residuals, as the compiled module calls it."""
    require_callable(callback)
    if callback is None:
        return None
    call = callback
    count = _fewest_arguments(call)
    if count == 1:
        return lambda iteration, *_: call(iteration)
    if count == 2:
        return lambda iteration, *residuals: call(iteration, max(residuals))
    return call


def _fewest_arguments(callback: Callback) -> int:
    """The fewest, so that `lambda iteration, log=log: ...` keeps its default."""
    try:
        signature = inspect.signature(callback)
    except (TypeError, ValueError):
        return 1  # Many built-in functions have no signature.
    for count in 1, 2, 3:
        try:
            signature.bind(*range(count))
            return count
        except TypeError:
            continue
    raise InputTypeError("callback must take (iteration), (iteration, residual) or "
                         f"(iteration, residual, dual_residual), but it takes {signature}")
