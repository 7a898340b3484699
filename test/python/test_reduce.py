import numpy as np
import pytest
import scipy.sparse as sparse
from scipy.linalg import solve_continuous_lyapunov
from scipy.sparse.linalg import aslinearoperator

import rbicg
from problems import flow, noise

A, B, C = -flow(12), np.abs(noise((144, 2))), np.abs(noise((3, 144), 1))
E = sparse.diags(np.linspace(1, 2, 144))


def h2_norm(A, B, C):
    return np.sqrt(np.trace(C @ solve_continuous_lyapunov(A, -B @ B.T) @ C.T))


def test_the_error_is_met_and_estimated():
    steps = []
    small = rbicg.reduce(A, B, C, E=E, error=1e-3, callback=steps.append)
    mass = sparse.block_diag([E, small.E]).toarray()
    both = np.linalg.solve(mass, sparse.block_diag([A, small.A]).toarray())
    inputs = np.linalg.solve(mass, np.vstack([B, small.B]))
    error = (h2_norm(both, inputs, np.hstack([C, -small.C]))
             / h2_norm(both[:144, :144], inputs[:144], C))
    assert error < 1e-3
    assert error / 3 < small.report["estimated_error"] < 3 * error
    assert steps == list(range(1, len(steps) + 1)) and steps
    assert np.all(small.poles.real < 0) and len(small.poles) == len(small.A)


def test_the_transfer_function_with_a_feedthrough():
    D = noise((3, 2), 2)
    small = rbicg.reduce(A.toarray(), sparse.csr_matrix(B), C.tolist(), D=D, order=12)
    assert small.D == pytest.approx(D)
    points = np.array([[0.1j], [1 + 2j]])
    values = small.transfer_function(points)
    assert values.shape == (2, 1, 3, 2)
    for s, value in zip(points[:, 0], values[:, 0]):
        exact = C @ np.linalg.solve(s * np.eye(144) - A.toarray(), B) + D
        assert value == pytest.approx(exact, 1e-2)
    assert small.transfer_function(0.1j) == pytest.approx(values[0, 0])


def test_vectors_and_shifts():
    small = rbicg.reduce(A, B[:, 0], C[0], D=2, shifts=[0.1, 1 + 1j, 1 - 1j],
                         parameters={"IRKA": {"Method": "Classic"}})
    assert (small.B.shape, small.C.shape, small.D.tolist()) == ((3, 1), (1, 3), [[2]])
    assert sorted(small.report["history"][0]["shifts"]) == [[0.1, 0], [1, -1], [1, 1]]


def test_the_last_model_outlives_a_failure():
    with pytest.raises(rbicg.ConvergenceError, match="step limit") as caught:
        rbicg.reduce(A, B, C, order=4, parameters={"IRKA": {"Maximum Steps": 1}})
    assert caught.value.model.A.shape == (4, 4)


@pytest.mark.parametrize("changes, message", [
    ({"A": 1j * A}, "A must be real"),
    ({"A": aslinearoperator(A)}, "A must be a matrix with entries"),
    ({"E": flow(3)}, "E must have the shape"),
    ({"B": B.T}, "B must have the shape"),
    ({"C": C.T}, "C must have the shape"),
    ({"D": np.ones((2, 3))}, "D must have the shape"),
    ({"order": None}, "[Oo]rder"),
    ({"order": 145}, "[Oo]rder"),
    ({"order": 1.5}, "order must be a whole number"),
    ({"error": 1e-3}, "Target Error"),
    ({"shifts": [1j, 2]}, "conjugat")])
def test_bad_models_are_named(changes, message):
    with pytest.raises(ValueError, match=message):
        rbicg.reduce(**{"A": A, "B": B, "C": C, "order": 2, **changes})
