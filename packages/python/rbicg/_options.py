"""The keywords of a solver, which can also be read and assigned as attributes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

from . import _callbacks, _parameters
from ._callbacks import Callback
from ._parameters import Parameters
from ._sequence import Sequence, Setup
from ._watched import REMOVED, Watched

_ENTRIES: dict[str, tuple[str, type]] = {
    "tol": ("Solver/Convergence Tolerance", Real),
    "atol": ("Solver/Absolute Tolerance", Real),
    "maxiter": ("Solver/Maximum Iterations", Integral),
    "method": ("Solver Type", str),
    "preconditioner": ("Preconditioner Type", str)}


def entries_of(parameters: Parameters = None, **keywords: object) -> dict[str, Any]:
    entries = _parameters.list_of(parameters)
    entries.pop("IRKA", None)
    for keyword, value in keywords.items():
        path, kind = _ENTRIES[keyword]
        _parameters.assign(entries, path, keyword, value, kind)
    return entries


@contextmanager
def naming(**keywords: object) -> Iterator[None]:
    """Adds the keyword to an error in which the library quotes its value."""
    try:
        yield
    except ValueError as error:
        for keyword, value in keywords.items():
            if isinstance(value, str) and f'"{value}"' in str(error):
                raise ValueError(f"{keyword} cannot be {value!r}: {error}") from None
        raise


def checked(keyword: str, value: object) -> Any:
    """The value of a keyword that is no entry of the parameter list."""
    if keyword != "expected_systems":
        return _parameters.node_vectors(keyword, value)
    count = {keyword: 0}
    _parameters.assign(count, keyword, keyword, value, Integral)
    return count[keyword]


class _Entry:
    """Assigning None brings the default back."""

    def __set_name__(self, _: type, keyword: str) -> None:
        self._keyword = keyword

    def __get__(self, options: "Options | None", _: object = None) -> Any:
        if options is None:
            return self
        *path, name = _ENTRIES[self._keyword][0].split("/")
        return _parameters.sublist(options._sequence.parameters(), path).get(name)

    def __set__(self, options: "Options", value: Any) -> None:
        if value is None:
            *path, name = _ENTRIES[self._keyword][0].split("/")
            options._change(tuple(path), {name: REMOVED})
        else:
            keywords = {self._keyword: value}
            with naming(**keywords):
                options.parameters = entries_of(options._sequence.setup.entries, **keywords)


class _PartOfSetup:
    def __set_name__(self, _: type, keyword: str) -> None:
        self._keyword = keyword

    def __get__(self, options: "Options | None", _: object = None) -> Any:
        if options is None:
            return self
        return checked(self._keyword, getattr(options._sequence.setup, self._keyword))

    def __set__(self, options: "Options", value: Any) -> None:
        changes = {self._keyword: checked(self._keyword, value)}
        options._sequence = Sequence(replace(options._sequence.setup, **changes))


class Options:
    """The base of Solver that holds its settings."""

    _sequence: Sequence

    tol = _Entry()
    atol = _Entry()
    maxiter = _Entry()
    method = _Entry()
    preconditioner = _Entry()
    coordinates = _PartOfSetup()
    near_null_space = _PartOfSetup()
    expected_systems = _PartOfSetup()

    def __init__(self, setup: Setup, callback: Callback | None) -> None:
        self.callback = callback
        self._sequence = Sequence(setup)

    @property
    def callback(self) -> Callback | None:
        return self._callback

    @callback.setter
    def callback(self, callback: Callback | None) -> None:
        self._progress = _callbacks.progress_of(callback)
        self._callback = callback

    @property
    def parameters(self) -> Any:
        """Everything in effect, as nested dicts in the form that the constructor takes.

        Writing into them changes the solver. Use their copy() as a template for another solver.
        """
        return Watched(self._sequence.parameters(), self._change)

    @parameters.setter
    def parameters(self, parameters: Parameters) -> None:
        self._sequence = self._sequence.with_entries(entries_of(parameters))

    def _change(self, path: tuple[str, ...], changes: dict[str, Any]) -> None:
        entries = entries_of(self._sequence.setup.entries)
        sublist = _parameters.sublist(entries, path)
        for name, value in changes.items():
            if value is REMOVED:
                sublist.pop(name, None)
            else:
                sublist[name] = value
        self.parameters = entries
