"""FEniCSx's meshes and forms as SciPy matrices and NumPy vectors."""

import logging
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp
from dolfinx import fem, mesh
from mpi4py import MPI
from petsc4py import PETSc

from steps import Array, Sparse

logging.disable(logging.INFO)


def unit_box(dimensions: int, cells: int) -> Any:
    if dimensions == 2:
        return mesh.create_unit_square(MPI.COMM_SELF, cells, cells)
    return mesh.create_unit_cube(MPI.COMM_SELF, cells, cells, cells)


def beam(dimensions: int, cells: int) -> Any:
    """Twice as long as it is wide, of quadrilaterals or bricks."""
    corners: Array = [[0] * dimensions, [2, 1, 1][:dimensions]]
    counts = [2 * cells, cells, cells][:dimensions]
    if dimensions == 2:
        return mesh.create_rectangle(MPI.COMM_SELF, corners, counts,
                                     mesh.CellType.quadrilateral)
    return mesh.create_box(MPI.COMM_SELF, corners, counts,
                           mesh.CellType.hexahedron)


def everywhere(points: Array) -> Array:
    return np.full(points.shape[1], True)


def facets_of(grid: Any, where: Callable[[Array], Array]) -> Array:
    return mesh.locate_entities_boundary(grid, grid.topology.dim - 1, where)


def zero_on(space: Any, where: Callable[[Array], Array]) -> Any:
    grid = space.mesh
    return fem.dirichletbc(fem.Function(space), fem.locate_dofs_topological(
        space, grid.topology.dim - 1, facets_of(grid, where)))


def matrix_of(form: Any, conditions: Sequence[Any] = ()) -> Sparse:
    matrix = fem.petsc.assemble_matrix(fem.form(form), bcs=list(conditions))
    matrix.assemble()
    result = sp.csr_matrix(matrix.getValuesCSR()[::-1], shape=matrix.size)
    matrix.destroy()
    return result


def vector_of(form: Any, conditions: Sequence[Any] = ()) -> Array:
    vector = fem.petsc.assemble_vector(fem.form(form)).array.copy()
    for condition in conditions:
        vector[condition.dof_indices()[0]] = 0
    return vector


def solve(matrix: Sparse, rhs: Array) -> Array:
    """For the steps of a nonlinear problem. SciPy is too slow in 3D."""
    solver = PETSc.KSP().create()
    solver.setOperators(PETSc.Mat().createAIJ(
        matrix.shape, csr=(matrix.indptr, matrix.indices, matrix.data)))
    solver.setType("preonly")
    solver.getPC().setType("lu")
    solver.getPC().setFactorSolverType("mumps")
    solution = np.zeros(len(rhs))
    solver.solve(PETSc.Vec().createWithArray(rhs.copy()),
                 PETSc.Vec().createWithArray(solution))
    solver.destroy()
    PETSc.garbage_cleanup()
    return solution
