"""Lets a callback of a solve take as many arguments as it wants."""

from collections.abc import Callable

from ._arguments import InputTypeError, accepts, require_callable

Callback = Callable[..., object]
Progress = Callable[[int, float, float], object]


def progress_of(callback: Callback | None) -> Progress | None:
    """A function of the iteration and both residuals, as the compiled module calls it."""
    require_callable(callback)
    if callback is None:
        return None
    call = callback
    # The fewest, so that `lambda iteration, log=log: ...` keeps its default.
    if accepts(call, 1):
        return lambda iteration, *_: call(iteration)
    if accepts(call, 2):
        return lambda iteration, *residuals: call(iteration, max(residuals))
    if accepts(call, 3):
        return call
    raise InputTypeError("callback must take (iteration), (iteration, residual) or "
                         "(iteration, residual, dual_residual)")
