"""The compiled solver of one sequence, with what Python must remember about it."""

import json
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from . import _core, _parameters
from ._arrays import Array
from ._callbacks import Progress
from ._errors import ConvergenceError
from ._request import Request, System
from ._statistics import Statistics


@dataclass(frozen=True)
class Setup:
    """All that the user has chosen. Nothing writes into it."""

    entries: dict[str, Any]
    coordinates: Array | None
    near_null_space: Array | None
    expected_systems: int


class Sequence:
    """Attributes:
        last: The system of the last solve, unless that was cut short.
        statistics: Those of that solve.
    """

    def __init__(self, setup: Setup) -> None:
        settings = _parameters.settings_of(_parameters.list_of(setup.entries), setup.coordinates,
                                           setup.near_null_space)
        self.setup = setup
        self.core = _core.Solver(settings, setup.expected_systems)
        self.last: System | None = None
        self.statistics: Statistics | None = None

    def parameters(self) -> dict[str, Any]:
        return dict(json.loads(self.core.parameters()))

    def has_own_solver(self) -> bool:
        """Whether the method is one of this library's, under any name. Belos's have one test."""
        return "Convergence Test" in self.parameters()["Solver"]

    def restarted(self) -> "Sequence":
        _core.forget_sequence(self.parameters()["Solver"].get("Sequence Name", ""))
        return Sequence(self.setup)

    def with_entries(self, entries: dict[str, Any]) -> "Sequence":
        """This sequence if only values of the "Solver" list are new, and else a new one."""
        old = self.setup
        setup = replace(old, entries=entries)
        old_list, new_list = old.entries.get("Solver", {}), entries.get("Solver", {})
        if (entries | {"Solver": None} != old.entries | {"Solver": None}
                or not isinstance(new_list, dict) or old_list.keys() - new_list.keys()):
            return Sequence(setup)
        self.core.change_solver_list(json.dumps(new_list))
        self.setup = setup
        return self

    def solve(self, system: System, vectors: dict[str, Array], own_settings: dict[str, Any],
              callback: Progress | None = None) -> tuple[dict[str, Array], Statistics]:
        """Returns "x" if the vectors have "b", and "y" if they have "c".

        Args:
            own_settings: Entries of the "Solver" list that hold for this solve alone.
        """
        request = Request(system, vectors, own_settings, callback)
        self.statistics = None
        if not system.is_imported:
            self.last = None
        *found, record = self.core.solve(request)
        if not system.is_imported:
            self.last = system.imported()
        self.statistics = statistics = Statistics(record)
        solutions = {unknown: np.asarray(solution).reshape(vectors[name].shape, order="F")
                     for unknown, name, solution in zip("xy", "bc", found) if name in vectors}
        if statistics.status != "converged":
            raise ConvergenceError(
                f"{statistics.status} after {statistics.iterations} iterations. "
                f"{statistics.diagnosis}", x=solutions.get("x"), y=solutions.get("y"),
                statistics=statistics)
        return solutions, statistics
