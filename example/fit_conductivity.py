"""Finds the conductivity of a plate from the temperatures that a few heaters cause, with PyTorch.

The matrix is assembled from the unknown field by PyTorch's own operations, and rbicg.torch.solve
makes the solve differentiable. One solver serves all forward and backward passes.
"""

import sys
from typing import Any

import torch

import rbicg
import rbicg.torch

SIDE = 32
SMOOTHING = 1e-6  # The price of a rough field, against the relative misfit.

cells = torch.arange(SIDE**2)
grid = cells.reshape(SIDE, SIDE)
# The two cells of each inner face.
first = torch.cat([grid[:-1].flatten(), grid[:, :-1].flatten()])
second = torch.cat([grid[1:].flatten(), grid[:, 1:].flatten()])
rows = torch.cat([first, second, first, second, cells])
columns = torch.cat([first, second, second, first, cells])
cooling = torch.full((SIDE**2,), 0.02, dtype=torch.float64)
solver = rbicg.Solver(tol=1e-10)


def bump(x: float, y: float, width: float) -> Any:
    places = (torch.arange(SIDE).double() + 0.5) / SIDE
    return torch.exp(-((places[:, None] - x)**2 + (places - y)**2) / width**2).flatten()


heaters = torch.stack([bump(x, y, 0.08) for x in (0.15, 0.85) for y in (0.15, 0.85)], dim=1)


def temperatures(field: Any) -> Any:
    """The conductivity of cell i is exp(field[i]). The result has a column for each heater."""
    faces = torch.exp((field[first] + field[second]) / 2)
    values = torch.cat([faces, faces, -faces, -faces, cooling])
    return rbicg.torch.solve((values, (rows, columns)), heaters, solver=solver)


def main() -> int:
    truth = bump(0.35, 0.4, 0.2) - bump(0.7, 0.65, 0.15)
    measured = temperatures(truth)
    field = torch.zeros_like(truth, requires_grad=True)
    optimizer = torch.optim.LBFGS([field], max_iter=150, line_search_fn="strong_wolfe",
                                  tolerance_grad=0, tolerance_change=0)

    def loss() -> Any:
        optimizer.zero_grad()
        misfit = (temperatures(field) - measured).square().sum() / measured.square().sum()
        total = misfit + SMOOTHING * (field[first] - field[second]).square().sum()
        total.backward()
        return total

    optimizer.step(loss)
    error = float((field - truth).norm() / truth.norm())
    print(f"The fitted field is {error:.1%} off the true one.")
    return 0 if error < 0.1 else 1


if __name__ == "__main__":
    sys.exit(main())
