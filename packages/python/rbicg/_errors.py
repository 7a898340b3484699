"""The exception for work that did not converge."""

from ._arrays import Array
from ._model import ReducedModel
from ._statistics import Statistics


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
