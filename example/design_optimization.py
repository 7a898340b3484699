"""Places conducting material so that a heated plate in a breeze stays cool.

Each step of the optimizer solves A(p) u = f, and then A(p)^T y = dJ/du for the gradient with
respect to all parameters at once. One solver serves all of these solves.
"""

import sys
from typing import Any

import numpy as np
import scipy.sparse as sparse
from scipy.optimize import minimize

import rbicg

SIDE = 40
PRICE = 0.1  # Of material, against the mean square temperature.

difference = sparse.diags([1.0, -1.0], [0, -1], (SIDE + 1, SIDE)) * (SIDE + 1)
identity = sparse.identity(SIDE)
# From the temperatures of the cells to their slopes on the faces. The rim is held at zero.
slopes = sparse.vstack([sparse.kron(identity, difference), sparse.kron(difference, identity)])
breeze = 20 * sparse.kron(identity, difference.tocsr()[:-1])
heating = np.full(SIDE**2, 50.0)
solver = rbicg.Solver(tol=1e-11)


def cost_and_gradient(p: Any) -> tuple[float, Any]:
    """The conductivity of face i is exp(p[i])."""
    conductivity = np.exp(p)
    A = slopes.T @ sparse.diags(conductivity) @ slopes + breeze
    u = solver.solve(A, heating)
    y = solver.solve_adjoint(2 * u / u.size)
    cost = np.mean(u**2) + PRICE * np.mean(conductivity)
    return cost, conductivity * (PRICE / p.size - (slopes @ y) * (slopes @ u))


def main() -> int:
    start = np.zeros(slopes.shape[0])
    first_cost, gradient = cost_and_gradient(start)
    direction, step = np.random.default_rng(1).uniform(0, 1, start.size), 1e-4
    quotient = (cost_and_gradient(start + step * direction)[0]
                - cost_and_gradient(start - step * direction)[0]) / (2 * step)
    mismatch = abs(quotient / (gradient @ direction) - 1)
    print(f"The adjoint gradient and a difference quotient agree to {mismatch:.0e}.")

    result = minimize(cost_and_gradient, start, jac=True, method="L-BFGS-B",
                      bounds=[(-2, 3)] * start.size, options={"maxiter": 30})
    print(f"The cost falls from {first_cost:.3f} to {result.fun:.3f} in {result.nfev} evaluations.")
    return 0 if mismatch < 1e-6 and result.fun < 0.8 * first_cost else 1


if __name__ == "__main__":
    sys.exit(main())
