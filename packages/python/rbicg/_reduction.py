"""Model reduction by IRKA."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core, _operators, _parameters
from ._arguments import require_callable, wrong_type
from ._arrays import Array, Sparse
from ._errors import ConvergenceError
from ._model import ReducedModel
from ._parameters import Parameters


@dataclass(frozen=True)
class FullModel:
    """With M, it is of second order: A is the stiffness, and E the damping."""

    A: Sparse
    E: Sparse | None
    M: Sparse | None
    B: Array
    C_transposed: Array
    D: Array


def reduce(A: Any, B: ArrayLike, C: ArrayLike, *, E: Any = None, D: ArrayLike | None = None,
           order: int | None = None, error: float | None = None, shifts: ArrayLike | None = None,
           parameters: Parameters = None,
           callback: Callable[[int], object] | None = None) -> ReducedModel:
    """Reduces E x' = A x + B u, y = C x + D u to a model that is locally optimal in the H2 norm.

    Args:
        A, E: Real n x n matrices, sparse or dense. Without E it is the identity.
        B, C, D: n x inputs, outputs x n and outputs x inputs. A vector is one input or output.
        order: The number of states.
        error: In place of an order, a bound on the estimated relative H2 error.
        shifts: To start from; closed under conjugation.
        parameters: As for Solver, with the "IRKA" list.
        callback: Called with the number of each full-size step, after it.

    Raises:
        ValueError: For bad input, or a model that cannot be reduced as it is.
        ConvergenceError: If IRKA does not converge. It carries the last model, if there is one.
    """
    model = _model_of(_matrix("A", A), {"E": E, "M": None}, B, C, D)
    return _reduce(model, order, error, shifts, parameters, callback)


def reduce_second_order(M: Any, K: Any, B: ArrayLike, C: ArrayLike, *, damping: Any = None,
                        D: ArrayLike | None = None, order: int | None = None,
                        error: float | None = None, shifts: ArrayLike | None = None,
                        parameters: Parameters = None,
                        callback: Callable[[int], object] | None = None) -> ReducedModel:
    """Reduces M q'' + damping q' + K q = B u, y = C q + D u to a model of first order.

    The other arguments are those of reduce.
    """
    if M is None:
        raise wrong_type("M", "a matrix", M)
    model = _model_of(_matrix("K", K), {"damping": damping, "M": M}, B, C, D)
    return _reduce(model, order, error, shifts, parameters, callback)


def _matrix(name: str, given: Any) -> Sparse:
    if _operators.is_operator(given):
        raise wrong_type(name, "a matrix with entries", given)
    matrix = _arrays.sparse(name, given)
    return replace(matrix, values=_arrays.real_part(name, matrix.values))


def _model_of(A: Sparse, others: dict[str, Any], B: object, C: object, D: object) -> FullModel:
    E, M = (None if given is None else _matrix(name, given) for name, given in others.items())
    for matrix in E, M:
        if matrix is not None and matrix.size != A.size:
            raise ValueError(f"{matrix.name} must have the shape {(A.size, A.size)} of {A.name}, "
                             f"not {(matrix.size, matrix.size)}")
    inputs = _arrays.real_part("B", _arrays.vectors("B", B, A.size)).reshape(A.size, -1)
    outputs = _arrays.real("C", C)
    if outputs.ndim not in (1, 2) or outputs.shape[-1] != A.size or outputs.size == 0:
        raise ValueError(f"C must have the shape ({A.size},) or (p, {A.size}), not {outputs.shape}")
    outputs = outputs.reshape(-1, A.size)
    shape = (len(outputs), inputs.shape[1])
    feedthrough = np.zeros(shape) if D is None else _arrays.real("D", D)
    is_vector = feedthrough.ndim < 2 and 1 in shape and feedthrough.size == max(shape)
    if feedthrough.shape != shape and not is_vector:
        raise ValueError(f"D must have the shape {shape}, not {feedthrough.shape}")
    return FullModel(A, E, M, np.asfortranarray(inputs), np.asfortranarray(outputs.T),
                     np.asfortranarray(feedthrough.reshape(shape)))


def _reduce(model: FullModel, order: int | None, error: float | None, shifts: object,
            parameters: Parameters, callback: Callable[[int], object] | None) -> ReducedModel:
    require_callable(callback)
    entries = _parameters.list_of(parameters)
    _parameters.assign(entries, "IRKA/Order", "order", order, Integral)
    _parameters.assign(entries, "IRKA/Target Error", "error", error, Real)
    if shifts is not None:
        text = " ".join(f"{s.real:.17g}{s.imag:+.17g}i"
                        for s in _arrays.finite("shifts", shifts).ravel())
        _parameters.assign(entries, "IRKA/Initial Shifts", "shifts", text, str)
    *parts, text = _core.reduce(model, _parameters.settings_of(entries), callback)
    report = json.loads(text)
    E, A, B, C, D = (np.array(part) for part in parts)
    small = ReducedModel(E, A, B, C, D, np.array([complex(*pole) for pole in report["poles"]]),
                         report)
    if report["status"] != "converged":
        sentences = [f"IRKA ended with: {report['status']}.", *report["notes"]]
        raise ConvergenceError(" ".join(sentences), model=small)
    return small
