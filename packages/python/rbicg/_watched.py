"""Nested dicts that pass on what is written into them."""

from collections.abc import Callable
from typing import Any

REMOVED = object()

# Gets the keys of a nested dict and its new entries, each maybe REMOVED. It refuses by raising.
Change = Callable[[tuple[str, ...], dict[str, Any]], None]


class Watched(dict[str, Any]):
    """Its copies are plain dicts."""

    def __init__(self, entries: dict[str, Any], change: Change, path: tuple[str, ...] = ()) -> None:
        super().__init__()
        self._change = change
        self._path = path
        self._store(entries)

    def copy(self) -> dict[str, Any]:
        return {name: value.copy() if isinstance(value, Watched) else value
                for name, value in self.items()}

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self.copy(),)

    def update(self, *arguments: Any, **keywords: Any) -> None:
        entries = dict(*arguments, **keywords)
        self._change(self._path, entries)
        self._store(entries)

    def __ior__(self, entries: Any) -> "Watched":  # type: ignore[misc, override]
        self.update(entries)
        return self

    def __setitem__(self, name: str, value: Any) -> None:
        self.update({name: value})

    def setdefault(self, name: str, value: Any = None) -> Any:
        if name not in self:
            self[name] = value
        return self[name]

    def __delitem__(self, name: str) -> None:
        self.pop(name)

    def pop(self, name: str, *default: Any) -> Any:
        if name in self:
            self._change(self._path, {name: REMOVED})
        return super().pop(name, *default)

    def popitem(self) -> tuple[str, Any]:
        if self:
            self._change(self._path, {next(reversed(self)): REMOVED})
        return super().popitem()

    def clear(self) -> None:
        self.update(dict.fromkeys(self, REMOVED))

    def _store(self, entries: dict[str, Any]) -> None:
        for name, value in entries.items():
            if value is REMOVED:
                super().pop(name, None)
            elif isinstance(value, dict):
                super().__setitem__(name, Watched(value, self._change, (*self._path, name)))
            else:
                super().__setitem__(name, value)
