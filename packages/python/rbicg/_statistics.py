"""The record of a solve."""

from __future__ import annotations

from typing import Any


class Statistics(dict[str, Any]):
    """What happened in one solve: a dict whose entries are also attributes.

    With several columns it holds the first failure, all iterations and the largest residuals.

    Attributes:
        status: "converged", "iteration limit", "breakdown", "not finite" or "stagnation".
        iterations: Over all restarts.
        residual, dual_residual: The true relative residuals; 0 for a system that was not solved.
        estimated_error: The relative error that multigrid or direct factors estimate, or None.
        recycle_dimension: Of the space that the solve started with.
        recycled_solutions: How many earlier solutions improved the guess.
        space_dropped: Whether the space did harm, or was built for another matrix.
        restarts: Of the recurrences.
        preconditioner: The one that ended the solve, such as "ILUT", "Multigrid" or "Direct".
        preconditioner_renewed: Whether it was computed for this solve.
        setup_seconds, solve_seconds: The work on the preconditioner, and all the rest.
        note: That Auto moved to another preconditioner, that only rounding keeps the residual above
            the tolerance, or that the error is likely to be large.
        cause, diagnosis: Why a solve failed, in a few words and in sentences.
        bilinear_form: After solve_pair, c^H A^-1 b with about the square of the tolerance as error.
            With several columns, it is only that of the last pair of them.
        bilinear_forms: That number for each pair of columns. Solver.bilinear_form also combines
            every column of b with every column of c, and leaves its result here, row by row.
        residual_history, dual_residual_history: The preconditioned residuals, by iteration.
        ritz_values: The approximate eigenvalues of the space that the solve left.
        columns: The statistics of each column, if there are several.
    """

    status: str
    iterations: int
    residual: float
    dual_residual: float
    estimated_error: float | None
    recycle_dimension: int
    recycled_solutions: int
    space_dropped: bool
    restarts: int
    preconditioner: str
    preconditioner_renewed: bool
    setup_seconds: float
    solve_seconds: float
    note: str
    cause: str
    diagnosis: str
    bilinear_form: complex
    bilinear_forms: list[complex]
    residual_history: list[float]
    dual_residual_history: list[float]
    ritz_values: list[complex]
    columns: list[Statistics]

    def __init__(self, entries: dict[str, Any]) -> None:
        columns = [Statistics(column) for column in entries["columns"]]
        forms = [column.bilinear_form for column in columns] or [entries["bilinear_form"]]
        super().__init__(entries, columns=columns, bilinear_forms=forms)

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __dir__(self) -> list[str]:
        return list(self)
