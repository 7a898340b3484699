"""Sequences that FEniCSx assembles."""

from typing import Any

import numpy as np
import scipy.sparse as sp
import ufl
from dolfinx import fem
from scipy.spatial import cKDTree
from ufl import div, dot, grad, inner

from assembly import (beam, everywhere, facets_of, matrix_of, solve, unit_box,
                      vector_of, zero_on)
from steps import Array, Sparse, Step, Steps


def heat(cells: int = 20, dim: int = 3, degree: int = 2, count: int = 10,
         speed: float = 20.0, diffusion: float = 1.0) -> Steps:
    """Advection and diffusion with SUPG, a moving source and a sensor."""
    grid = unit_box(dim, cells)
    space = fem.FunctionSpace(grid, ("CG", degree))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    x, time = ufl.SpatialCoordinate(grid), fem.Constant(grid, 0.0)
    k = fem.Constant(grid, float(diffusion)) * ufl.exp(
        ufl.sin(6 * x[0] + time) * ufl.cos(5 * x[1]))
    wind = fem.Constant(grid, float(speed)) * ufl.as_vector(
        [4 * (2 * x[1] - 1) * x[0] * (1 - x[0]),
         -4 * (2 * x[0] - 1) * x[1] * (1 - x[1])] + [0.1] * (dim - 2))
    h = ufl.CellDiameter(grid) / degree
    tau = (4 * dot(wind, wind) / h ** 2 + 144 * k ** 2 / h ** 4) ** -0.5
    dx = ufl.dx(degree=2 * degree)
    form = (k * dot(grad(u), grad(v))
            + dot(wind, grad(u)) * (v + tau * dot(wind, grad(v)))) * dx
    outlet = [zero_on(space, lambda at: np.isclose(at[0], 1))]

    def spot(a: Any, b: float) -> Array:
        shape = ufl.exp(-50 * ((x[0] - a) ** 2 + (x[1] - b) ** 2))
        return vector_of(shape * v * dx, outlet)

    for index in range(count):
        time.value = 0.03 * index
        yield Step(matrix_of(form, outlet), spot(0.3 + time, 0.4),
                   spot(0.7, 0.7))


def advection(cells: int = 300, count: int = 10,
              diffusion: float = 1e-4) -> Steps:
    """As heat, in 2D, on linear elements, where advection dominates."""
    return heat(cells, 2, 1, count, 1, diffusion)


def cavity(cells: int = 64, dim: int = 2, count: int = 10,
           reynolds: float = 100, step: float = 100) -> Steps:
    """Navier-Stokes by Taylor-Hood: Newton steps as Reynolds's number rises.

    c is the gradient of the kinetic energy.
    """
    grid = unit_box(dim, cells)
    space = fem.FunctionSpace(
        grid, ufl.VectorElement("CG", grid.ufl_cell(), 2)
        * ufl.FiniteElement("CG", grid.ufl_cell(), 1))
    velocities, pressures = (space.sub(k).collapse()[0] for k in (0, 1))
    lid = fem.Function(velocities)
    lid.interpolate(lambda at: np.stack(
        [np.isclose(at[1], 1) * 16 * at[0] ** 2 * (1 - at[0]) ** 2]
        + [0 * at[0]] * (dim - 1)))
    walls = fem.locate_dofs_topological(
        (space.sub(0), velocities), dim - 1, facets_of(grid, everywhere))
    corner = fem.locate_dofs_geometrical(
        (space.sub(1), pressures), lambda at: np.isclose(at, 0).all(0))
    fixed = [fem.dirichletbc(lid, walls, space.sub(0)),
             fem.dirichletbc(fem.Function(pressures), corner, space.sub(1))]
    state, viscosity = fem.Function(space), fem.Constant(grid, 1.0)
    fem.set_bc(state.x.array, fixed)
    (u, p), (v, q) = ufl.split(state), ufl.TestFunctions(space)
    residual = (viscosity * inner(grad(u), grad(v)) + inner(grad(u) * u, v)
                - p * div(v) - q * div(u)) * ufl.dx
    for index in range(-1, count):
        viscosity.value = 1 / (reynolds + step * (max(index, 0) // 2))
        jacobian = matrix_of(ufl.derivative(residual, state), fixed)
        rhs = -vector_of(residual, fixed)
        if index >= 0:
            yield Step(jacobian, rhs, vector_of(inner(u, v) * ufl.dx, fixed))
        state.x.array[:] += solve(jacobian, rhs)


def cavity3d(cells: int = 12, count: int = 6) -> Steps:
    """The cavity in 3D."""
    return cavity(cells, 3, count, step=50)


def density_filter(centres: Array, radius: float) -> Sparse:
    tree = cKDTree(centres)
    weights = tree.sparse_distance_matrix(tree, radius,
                                          output_type="coo_matrix")
    weights.data = radius - weights.data
    return sp.diags(1 / np.ravel(weights.sum(1))) @ weights.tocsr()


def next_design(design: Array, gain: Array, smooth: Sparse,
                volume: float) -> Array:
    """The optimality criteria, with bisection for the volume's multiplier."""
    low, high, move = 1e-12, 1e12, 0.2
    while high > 1.0001 * low:
        middle = np.sqrt(low * high)
        result = np.clip(np.clip(design * np.sqrt(gain / middle),
                                 design - move, design + move), 0, 1)
        is_heavy = (smooth @ result).mean() > volume
        low, high = (middle, high) if is_heavy else (low, middle)
    return result


def topology(cells: int = 20, dim: int = 3, count: int = 9, skip: int = 12,
             void: float = 1e-6) -> Steps:
    """Design steps of an elastic cantilever; c reads a sideways motion."""
    grid, volume = beam(dim, cells), 0.3
    space = fem.VectorFunctionSpace(grid, ("CG", 1))
    densities = fem.FunctionSpace(grid, ("DG", 0))
    stiffness, state = fem.Function(densities), fem.Function(space)
    clamp = [zero_on(space, lambda at: np.isclose(at[0], 0))]
    nodes = space.tabulate_dof_coordinates()[:, :dim]
    tip = np.flatnonzero(np.isclose(nodes[:, :2], [2, 0]).all(1))
    load, gauge = np.zeros((2, len(nodes), dim))
    load[tip, 1], gauge[tip[0], 0] = -1, 1
    smooth = density_filter(densities.tabulate_dof_coordinates(), 1.6 / cells)
    design = np.full(smooth.shape[0], volume)

    def energy(u: Any, v: Any, weight: Any) -> Any:
        return weight * (0.577 * div(u) * div(v) + 0.769 * inner(
            ufl.sym(grad(u)), ufl.sym(grad(v)))) * ufl.dx(degree=2)

    for index in range(-skip, count):
        density = smooth @ design
        stiffness.x.array[:] = void + density ** 3
        matrix = matrix_of(energy(ufl.TrialFunction(space),
                                  ufl.TestFunction(space), stiffness), clamp)
        if index >= 0:
            yield Step(matrix, load, gauge, nodes)
        state.x.array[:] = solve(matrix, load.ravel())
        stored = vector_of(energy(state, state, ufl.TestFunction(densities)))
        gain = np.maximum(smooth.T @ (3 * density ** 2 * stored), 0)
        design = next_design(design, gain, smooth, volume)


def waves(cells: int = 200, dim: int = 2, count: int = 10,
          wavenumber: float = 40.0) -> Steps:
    """A frequency sweep of Helmholtz's equation, with absorbing walls."""
    grid = unit_box(dim, cells)
    space = fem.FunctionSpace(grid, ("CG", 1))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    x = ufl.SpatialCoordinate(grid)
    lens = 1 + 0.5 * ufl.exp(-30 * ((x[0] - 0.5) ** 2 + (x[1] - 0.5) ** 2))
    stiffness = matrix_of(dot(grad(u), grad(v)) * ufl.dx)
    mass = matrix_of(lens * u * v * ufl.dx(degree=2))
    walls = matrix_of(u * v * ufl.ds)
    nodes = space.tabulate_dof_coordinates()
    source, receiver = (
        np.eye(1, len(nodes), int(np.argmin(((nodes - at) ** 2).sum(1))))
        for at in ([0.2, 0.3, 0.3], [0.8, 0.6, 0.6]))
    for index in range(count):
        k = wavenumber * (1 + 0.003 * index)
        yield Step(stiffness - k * k * mass - 1j * k * walls, source, receiver)


def eddy(cells: int = 20, count: int = 10, air: float = 1e-3) -> Steps:
    """Edge elements for a conductor in air, whose permeability drifts."""
    grid = unit_box(3, cells)
    space = fem.FunctionSpace(grid, ("N1curl", 1))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    x, time = ufl.SpatialCoordinate(grid), fem.Constant(grid, 0.0)
    inside = ufl.lt(sum((x[d] - 0.5) ** 2 for d in range(3)), 0.08)
    reluctivity = ufl.conditional(inside, 0.01 * (1 + time), 1)
    conductivity = ufl.conditional(inside, 10, fem.Constant(grid, float(air)))
    walls, dx = [zero_on(space, everywhere)], ufl.dx(degree=2)
    form = (reluctivity * dot(ufl.curl(u), ufl.curl(v))
            + conductivity * dot(u, v)) * dx
    current = ufl.as_vector([0.5 - x[1], x[0] - 0.5, time * x[0]])
    flux = ufl.conditional(inside, 1, 0) * ufl.curl(v)[2]
    for index in range(count):
        time.value = 0.05 * index
        yield Step(matrix_of(form, walls),
                   vector_of(dot(current, v) * dx, walls),
                   vector_of(flux * dx, walls))
