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
    Cv_transposed: Array | None = None


def reduce(A: Any, B: ArrayLike, C: ArrayLike, *, E: Any = None, D: ArrayLike | None = None,
           order: int | None = None, error: float | None = None, shifts: ArrayLike | None = None,
           band: ArrayLike | None = None, match_steady_state: bool | None = None,
           one_sided: bool | None = None, sampling_time: float | None = None, bases: bool = True,
           parameters: Parameters = None,
           callback: Callable[[int], object] | None = None) -> ReducedModel:
    """Reduces E x' = A x + B u, y = C x + D u to a model that is locally optimal in the H2 norm.

    Args:
        A, E: Real n x n matrices, sparse or dense. Without E it is the identity.
        B, C, D: n x inputs, outputs x n and outputs x inputs. A vector is one input or output.
        order: The number of states.
        error: In place of an order, a bound on the estimated relative H2 error.
        shifts: To start from; closed under conjugation.
        band: The lowest and the highest frequency that matter, in radians per unit of time.
        match_steady_state: Makes the model exact for constant inputs.
        one_sided: Projects with W = V, which keeps a passive model passive.
        sampling_time: For a model E x[k+1] = A x[k] + B u[k].
        bases: Whether the result gets V and W, which have a row for each of the n states.
        parameters: As for Solver, with the "IRKA" list.
        callback: Called with the number of each full-size step, after it.

    Raises:
        ValueError: For bad input, or a model that cannot be reduced as it is.
        ConvergenceError: If IRKA does not converge. It carries the last model, if there is one.
    """
    model = _model_of(_matrix("A", A), {"E": E, "M": None}, B, C, D)
    entries = _list_of(parameters, order, error, shifts, band, match_steady_state, one_sided,
                       sampling_time)
    return _reduce(model, entries, bases, callback)


def reduce_second_order(M: Any, K: Any, B: ArrayLike, C: ArrayLike | None = None, *,
                        damping: Any = None, Cp: ArrayLike | None = None,
                        Cv: ArrayLike | None = None, D: ArrayLike | None = None,
                        order: int | None = None, error: float | None = None,
                        shifts: ArrayLike | None = None, band: ArrayLike | None = None,
                        match_steady_state: bool | None = None, one_sided: bool | None = None,
                        sampling_time: float | None = None, bases: bool = True,
                        parameters: Parameters = None,
                        callback: Callable[[int], object] | None = None) -> ReducedModel:
    """Reduces M q'' + damping q' + K q = B u, y = C q + Cv q' + D u to a model of first order.

    Cp is another name for C. The other arguments are those of reduce.
    """
    if M is None:
        raise wrong_type("M", "a matrix", M)
    if C is not None and Cp is not None:
        raise ValueError("C and Cp are the same outputs; give one of them")
    stiffness = _matrix("K", K)
    velocities = None if Cv is None else _outputs("Cv", Cv, stiffness.size)
    if Cp is not None:
        C = _outputs("Cp", Cp, stiffness.size)
    if C is None:
        if velocities is None:
            raise wrong_type("C, Cp or Cv", "an array of numbers", C)
        C = np.zeros_like(velocities)
    model = _model_of(stiffness, {"damping": damping, "M": M}, B, C, D)
    outputs = model.C_transposed.shape[1]
    if damping is None and outputs == stiffness.size > 1:
        raise ValueError("C is square, and was taken for the outputs; if it is the damping, pass "
                         "it as damping=. Without damping, a model has no H2 norm")
    if velocities is not None:
        if len(velocities) != outputs:
            raise ValueError(f"Cv has {len(velocities)} outputs, but C has {outputs}")
        model = replace(model, Cv_transposed=np.asfortranarray(velocities.T))
    entries = _list_of(parameters, order, error, shifts, band, match_steady_state, one_sided,
                       sampling_time)
    return _reduce(model, entries, bases, callback)


def _outputs(name: str, given: object, size: int) -> Array:
    rows = _arrays.real(name, given)
    if rows.ndim not in (1, 2) or rows.shape[-1] != size or rows.size == 0:
        raise ValueError(f"{name} must have the shape ({size},) or (p, {size}), not {rows.shape}")
    return rows.reshape(-1, size)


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
    outputs = _outputs("C", C, A.size)
    shape = (len(outputs), inputs.shape[1])
    feedthrough = np.zeros(shape) if D is None else _arrays.real("D", D)
    is_vector = feedthrough.ndim < 2 and 1 in shape and feedthrough.size == max(shape)
    if feedthrough.shape != shape and not is_vector:
        raise ValueError(f"D must have the shape {shape}, not {feedthrough.shape}")
    return FullModel(A, E, M, np.asfortranarray(inputs), np.asfortranarray(outputs.T),
                     np.asfortranarray(feedthrough.reshape(shape)))


def _list_of(parameters: Parameters, order: object, error: object, shifts: object, band: object,
             match_steady_state: object, one_sided: object,
             sampling_time: object) -> dict[str, Any]:
    entries = _parameters.list_of(parameters)
    _parameters.assign(entries, "IRKA/Match Steady State", "match_steady_state",
                       match_steady_state, bool)
    _parameters.assign(entries, "IRKA/One Sided", "one_sided", one_sided, bool)
    _parameters.assign(entries, "IRKA/Sampling Time", "sampling_time", sampling_time, Real)
    if band is not None:
        ends = _arrays.real("band", band)
        if ends.shape != (2,) or not 0 <= ends[0] < ends[1]:
            raise ValueError(f"band must be (low, high) with 0 <= low < high, not {band!r}")
        for name, end in zip(("IRKA/Band Low", "IRKA/Band High"), ends):
            _parameters.assign(entries, name, "band", end, Real)
    _parameters.assign(entries, "IRKA/Order", "order", order, Integral)
    _parameters.assign(entries, "IRKA/Target Error", "error", error, Real)
    if shifts is not None:
        text = " ".join(f"{s.real:.17g}{s.imag:+.17g}i"
                        for s in _arrays.finite("shifts", shifts).ravel())
        _parameters.assign(entries, "IRKA/Initial Shifts", "shifts", text, str)
    return entries


def _reduce(model: FullModel, entries: dict[str, Any], bases: bool,
            callback: Callable[[int], object] | None) -> ReducedModel:
    require_callable(callback)
    *parts, text = _core.reduce(model, _parameters.settings_of(entries), callback, bool(bases))
    report = json.loads(text)
    E, A, B, C, D = (np.array(part) for part in parts[:5])
    V, W = (None if part is None else np.asarray(part) for part in parts[5:])
    small = ReducedModel(E, A, B, C, D, np.array([complex(*pole) for pole in report["poles"]]),
                         report, V, W, report["sampling_time"])
    if report["status"] != "converged":
        sentences = [f"IRKA ended with: {report['status']}.", *report["notes"]]
        raise ConvergenceError(" ".join(sentences), model=small)
    return small
