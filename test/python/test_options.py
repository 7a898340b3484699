"""Tolerances for one solve, P, reset, callbacks, and changes of a solver's settings."""

import contextlib
import copy
import io
import json
import pickle

import numpy as np
import pytest
from scipy.sparse.linalg import aslinearoperator

import rbicg
from problems import assert_solves, flow, noise

METHODS = ["RBiCG", "RBiCGStab", "BiCG", "GMRES"]
A, b = flow(30), noise(900)


def residual(x, rhs=b):
    return np.linalg.norm(rhs - A @ x)


@pytest.mark.parametrize("method", METHODS)
def test_a_tolerance_holds_for_one_solve(method):
    solver = rbicg.Solver(method=method, preconditioner="Jacobi", tol=1e-9)
    assert 1e-6 < residual(solver.solve(A, b, tol=1e-2)) / np.linalg.norm(b) <= 1e-2
    assert solver.tol == 1e-9
    assert_solves(A, solver.solve(A, noise(900, 1)), noise(900, 1), 1e-9)
    assert_solves(A.T, solver.solve_adjoint(b, tol=1e-12), b, 1e-12)
    assert not solver.statistics.preconditioner_renewed


@pytest.mark.parametrize("method", METHODS)
def test_an_absolute_tolerance_passes_as_well(method):
    solver = rbicg.Solver(method=method, preconditioner="Jacobi")
    assert 1e-12 < residual(solver.solve(A, 1e-8 * b, atol=1e-9), 1e-8 * b) <= 1e-9
    assert solver.atol == 0
    assert_solves(A, solver.solve(A, 1e-8 * noise(900, 1)), 1e-8 * noise(900, 1))
    solver = rbicg.Solver(method=method, preconditioner="Jacobi", atol=1e-9)
    assert not solver.solve(A, 1e-12 * b).any() and solver.statistics.iterations == 0
    assert_solves(A, solver.solve(A, 1e6 * b), 1e6 * b)


def test_a_failed_solve_leaves_the_usual_tolerance():
    solver = rbicg.Solver(preconditioner="Jacobi")
    with pytest.raises(ZeroDivisionError):
        solver.solve(A, b, tol=0.1, callback=lambda _: 1 / 0)
    assert_solves(A, solver.solve(A, b), b)


def test_inexact_newton_keeps_its_sequence():
    def newton(forcing):
        solver, u, iterations = rbicg.Solver(preconditioner="ILUT"), np.zeros(900), 0
        for _ in range(30):
            F = A @ u + u**3 - b
            if np.linalg.norm(F) < 1e-9:
                return iterations
            J = A.copy()
            J.setdiag(A.diagonal() + 3 * u**2)
            u -= solver.solve(J, F, tol=forcing(np.linalg.norm(F)), atol=1e-10)
            iterations += solver.statistics.iterations
        raise AssertionError("Newton's method did not converge")

    assert newton(lambda norm: min(0.1, norm)) < 0.7 * newton(lambda _: 1e-10)


@pytest.mark.parametrize("kind", [lambda matrix: matrix, aslinearoperator])
@pytest.mark.parametrize("preconditioner", ["Auto", "ILUT", "Direct", "Multigrid"])
def test_the_preconditioner_is_built_from_P(preconditioner, kind):
    solver, J = rbicg.Solver(preconditioner=preconditioner), flow(30, shift=0.02)
    assert_solves(J, solver.solve(kind(J), b, P=A), b)
    assert 1 < solver.statistics.iterations < 25
    assert_solves(J.T, solver.solve_adjoint(b), b)
    assert not solver.statistics.preconditioner_renewed
    assert_solves(J, solver.solve(J, noise(900, 1)), noise(900, 1))


@pytest.mark.parametrize("preconditioner", ["Auto", "ILUT", "Direct", "Multigrid", "Jacobi"])
def test_a_singular_P_is_not_blamed_on_A(preconditioner):
    solver, P = rbicg.Solver(preconditioner=preconditioner), A.tolil()
    P[5:9] = 0
    with pytest.raises((ValueError, rbicg.ConvergenceError), match="matrix for the preconditioner"):
        solver.solve(A, b, P=P)
    assert_solves(A, solver.solve(A, b), b)


def test_a_complex_P_for_a_real_matrix():
    H = flow(30, shift=-0.5, skew=0)
    assert_solves(H, rbicg.Solver().solve(H, b, P=flow(30, -0.5 + 0.05j, 0)), b)


@pytest.mark.parametrize("name", ["", "heat"])
def test_after_reset_a_solver_is_like_a_new_one(name):
    used, new = (rbicg.Solver({"Solver": {"Sequence Name": each}}, preconditioner="ILUT", tol=1e-6)
                 for each in (name, ""))
    for step in range(3):
        used.solve(flow(30, step / 10), b)
    used.reset()
    assert used.statistics is None and used.tol == 1e-6
    with pytest.raises(ValueError, match="needs A"):
        used.solve_adjoint(b)
    assert np.array_equal(used.solve(A, b), new.solve(A, b))


def test_a_callback_gets_as_much_as_it_takes():
    counts, defaults, larger, both = [], [], [], []
    for callback in (counts.append, lambda k, log=defaults: log.append(k),
                     lambda k, r: larger.append(r), lambda k, r, s: both.append((r, s))):
        solver = rbicg.Solver(preconditioner="Jacobi", callback=callback)
        solver.solve_pair(A, b, noise(900, 1))
    assert counts == defaults == sorted(counts) and len(counts) == len(both) > 20
    assert larger == [max(pair) for pair in both]
    assert both[0] == pytest.approx((1, 1)) and larger[-1] < 1e-6
    assert [r for r, _ in both[:20]] == pytest.approx(solver.statistics.residual_history[:20])


def test_assigned_settings_take_effect_and_keep_the_sequence():
    solver = rbicg.Solver(preconditioner="ILUT", tol=1e-2)
    solver.solve(A, b)
    solver.tol = 1e-12
    assert_solves(A, solver.solve(A, b), b, 1e-12)
    solver.parameters["Solver"]["Convergence Tolerance"] = 1e-3
    assert residual(solver.solve(A, noise(900, 1)), noise(900, 1)) > 1e-6
    assert solver.tol == 1e-3 and not solver.statistics.preconditioner_renewed
    solver.maxiter, solver.tol = 1, 1e-12
    with pytest.raises(rbicg.ConvergenceError, match="iteration limit"):
        solver.solve(A, noise(900, 2))
    solver.maxiter = solver.tol = None
    assert (solver.maxiter, solver.tol) == (1000, 1e-8)


@pytest.mark.parametrize("change", [
    lambda solver: setattr(solver, "preconditioner", "Direct"),
    lambda solver: setattr(solver, "parameters", {"Preconditioner Type": "Direct"}),
    lambda solver: solver.parameters.update({"Preconditioner Type": "Direct"}),
    lambda solver: solver.parameters.__ior__({"Preconditioner Type": "Direct"}),
    lambda solver: solver.parameters.__setitem__("Preconditioner Type", "Direct")])
def test_another_preconditioner_can_be_assigned(change):
    solver = rbicg.Solver(preconditioner="Jacobi")
    solver.solve(A, b)
    change(solver)
    assert_solves(A, solver.solve(A, b), b)
    assert solver.statistics.preconditioner == solver.preconditioner == "Direct"


def test_a_removed_parameter_has_its_default():
    solver = rbicg.Solver(tol=1e-3, maxiter=5, method="BiCG")
    del solver.parameters["Solver"]["Maximum Iterations"]
    assert (solver.tol, solver.maxiter) == (1e-3, 1000)
    solver.parameters.clear()
    assert solver.parameters == rbicg.Solver().parameters


def test_copies_of_the_parameters_are_plain():
    solver = rbicg.Solver()
    for duplicate in (copy.copy, copy.deepcopy, lambda p: p.copy(),
                      lambda p: pickle.loads(pickle.dumps(p)), lambda p: json.loads(json.dumps(p))):
        template = duplicate(solver.parameters)
        template["Solver"]["Convergence Tolerance"] = 0.5
        assert (solver.tol, rbicg.Solver(template).tol) == (1e-8, 0.5)


@pytest.mark.parametrize("name, call", [
    ("tol", lambda s: s.solve(A, b, tol=-1)), ("tol", lambda s: s.solve(A, b, tol="1e-3")),
    ("atol", lambda s: s.solve(A, b, atol=np.nan)), ("atol", lambda s: rbicg.Solver(atol=[1])),
    ("P", lambda s: s.solve(A, b, P=flow(5))), ("P", lambda s: s.solve(A, b, P="ILUT")),
    ("P", lambda s: s.solve(A, b, P=aslinearoperator(A))),
    ("P", lambda s: s.solve(A, b, P=A * np.inf)), ("P", lambda s: s.solve(A, b, P=A, M=A)),
    ("P", lambda s: s.solve_adjoint(b, P=A)),
    ("tol", lambda s: s.solve(A, b, tol=np.inf)), ("M", lambda s: s.solve(A, b, M=lambda u, v: u)),
    ("method", lambda s: rbicg.Solver(method="LU")), ("method", lambda s: setattr(s, "method", "")),
    ("callback", lambda s: s.solve(A, b, callback=lambda: None)),
    ("callback", lambda s: setattr(s, "callback", 3)),
    ("tol", lambda s: setattr(s, "tol", "small")), ("maxiter", lambda s: setattr(s, "maxiter", .5)),
    ("coordinates", lambda s: setattr(s, "coordinates", "xyz")),
    ("expected_systems", lambda s: setattr(s, "expected_systems", -1)),
    ("Tolerence", lambda s: s.parameters["Solver"].update(Tolerence=1)),
    ("Num Blocks", lambda s: s.parameters["Solver"].__setitem__("Num Blocks", -3)),
    ("Solver", lambda s: s.parameters.__setitem__("Solver", 3)),
    ("ILUT.*Multigrid.*Direct", lambda s: setattr(s, "preconditioner", "AMG"))])
def test_a_wrong_argument_is_named_and_changes_nothing(name, call):
    solver = rbicg.Solver()
    before = solver.parameters.copy()
    solver.solve(A, b)
    with pytest.raises(ValueError, match=name):
        call(solver)
    assert solver.parameters == before
    assert_solves(A.T, solver.solve_adjoint(b), b)


@pytest.mark.parametrize("method", ["RBiCG", "GMRES"])
def test_output_goes_through_sys_stdout(method, capfd):
    solver = rbicg.Solver({"Solver": {"Verbosity": 127, "Output Frequency": 1}}, method=method)
    with contextlib.redirect_stdout(io.StringIO()) as text:
        solver.solve(A, b)
    assert "Iter" in text.getvalue() and capfd.readouterr().out == ""
