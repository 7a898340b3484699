"""A small system for the frameworks' gradient checks."""

import numpy as np
import scipy.sparse as sparse

from problems import flow, noise

# Whether the matrix and the right-hand side are complex.
KINDS = [(False, False), (True, True), (False, True), (True, False)]


def small_system(is_matrix_complex=False, is_rhs_complex=False, columns=()):
    """Returns values, rows, columns and b. The matrix is not symmetric, nor is its pattern."""
    A = (flow(3) + sparse.eye(9, k=5)).tocoo()
    return (A.data + 0.2 * noise(A.nnz, 1, is_matrix_complex), A.row.astype(np.int64),
            A.col.astype(np.int64), noise((9, *columns), 2, is_rhs_complex))
