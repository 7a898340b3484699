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


def test_a_band_with_its_steady_state_and_bases():
    small = rbicg.reduce(A, B, C, E=E, order=8, band=(0, 0.5), match_steady_state=True)
    states = np.linalg.solve(-A.toarray(), B)
    assert small.transfer_function(0) == pytest.approx(C @ states, rel=1e-7)
    assert small.steady_state_error < 1e-7 and small.report["band"] == [0, 0.5]
    assert small.errors_by_output.shape == (3,) and small.errors_by_output.max() < 1e-2
    lifted = small.V @ np.linalg.solve(-small.A, small.B)
    assert np.linalg.norm(lifted - states) < 0.05 * np.linalg.norm(states)
    assert rbicg.reduce(A, B, C, order=2, bases=False).V is None


def test_one_side_in_discrete_time():
    mass = E - 0.1 * A
    small = rbicg.reduce(E, B, B.T, E=mass, error=1e-3, sampling_time=0.1, one_sided=True)
    assert small.sampling_time == 0.1 and np.all(abs(small.poles) < 1)
    assert np.array_equal(small.V, small.W)
    assert small.E == pytest.approx(small.V.T @ mass @ small.V)
    z = np.exp(0.01j)
    exact = B.T @ np.linalg.solve((z * mass - E).toarray(), B)
    assert small.transfer_function(z) == pytest.approx(exact, rel=1e-2)


def test_positions_and_velocities_as_outputs():
    K = -(A + A.T)
    exact = np.linalg.solve((K - 0.25 * E + 0.5j * (E + K)).toarray(), B[:, 0])
    for outputs, weights in [(dict(Cp=C[0], Cv=C[1]), C[0] + 0.5j * C[1]),
                             (dict(Cv=C[1]), 0.5j * C[1])]:
        small = rbicg.reduce_second_order(E, K, B[:, 0], damping=E + K, error=1e-4, **outputs)
        assert small.transfer_function(0.5j)[0, 0] == pytest.approx(weights @ exact, rel=1e-3)
    for arguments, message in [(dict(C=K), "pass it as damping="), (dict(C=C, Cp=C), "one of"),
                               (dict(C=C, Cv=C[0]), "Cv has 1 outputs"), ({}, "C, Cp or Cv"),
                               (dict(C=C, band=(2, 1)), "band must"),
                               (dict(C=C, one_sided="yes"), "one_sided must")]:
        with pytest.raises(ValueError, match=message):
            rbicg.reduce_second_order(E, K, B, order=4, **arguments)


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
