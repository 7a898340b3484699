"""A reduced model."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arrays import Array


@dataclass(frozen=True, eq=False)
class ReducedModel:
    """E x' = A x + B u, y = C x + D u, in real dense arrays. With a sampling time, x' is x[k+1].

    Attributes:
        poles: By ascending magnitude.
        V, W: The projection's bases: the full model's states are near V x, and E is W^T E V.
            For a second-order model, each position's row is followed by its velocity's.
        sampling_time: 0 for continuous time.
        report: What the driver writes into report.json, such as "estimated_error" and "notes".
    """

    E: Array
    A: Array
    B: Array
    C: Array
    D: Array
    poles: Array
    report: dict[str, Any] = field(repr=False)
    V: Array | None = field(default=None, repr=False)
    W: Array | None = field(default=None, repr=False)
    sampling_time: float = 0

    @property
    def steady_state_error(self) -> float | None:
        """The relative error for constant inputs; None if the model has no steady state."""
        error: float | None = self.report.get("steady_state_error")
        return error

    @property
    def errors_by_output(self) -> Array:
        """The estimated relative H2 error of each output alone."""
        return np.array(self.report.get("errors_by_output", []), float)

    def transfer_function(self, s: ArrayLike) -> Array:
        """Returns G(s) = C (s E - A)^-1 B + D, with the shape s.shape + (outputs, inputs).

        In discrete time, s stands for z.
        """
        points = _arrays.finite("s", s)
        parts = [_arrays.real(name, getattr(self, name)) for name in "EABCD"]
        order, inputs, outputs = len(self.A), self.B.shape[1], len(self.C)
        if [part.shape for part in parts] != [(order, order), (order, order), (order, inputs),
                                              (outputs, order), (outputs, inputs)]:
            raise ValueError("the shapes of E, A, B, C and D do not fit each other")
        values = np.asarray(_core.transfer_function(parts, points.ravel().tolist()))
        return values.T.reshape(points.shape + (inputs, outputs)).swapaxes(-1, -2)
