"""Makes one parameter list of a dict or an XML file, and of keyword arguments."""

import json
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _arrays, _core
from ._arguments import wrong_type
from ._arrays import Array

Path = str | bytes | os.PathLike[str] | os.PathLike[bytes]
Parameters = Mapping[str, Any] | Path | None

_LARGEST_INT = 2**31 - 1
_KINDS: dict[type, str] = {str: "a string", numbers.Integral: "a whole number",
                           numbers.Real: "a number", bool: "True or False"}


@dataclass(frozen=True)
class Settings:
    json: str
    coordinates: Array | None
    near_null_space: Array | None


def path_of(name: str, path: Path) -> bytes:
    if not isinstance(path, (str, bytes, os.PathLike)):
        raise wrong_type(name, "a path", path)
    encoded = os.fsencode(path)
    if not encoded or b"\0" in encoded:
        raise ValueError(f"{name} is no valid path: {path!r}")
    return encoded


def list_of(parameters: Parameters) -> dict[str, Any]:
    """A copy, in plain types. It lacks the "Driver" list that the driver's XML files have."""
    if parameters is None:
        return {}
    if isinstance(parameters, (str, bytes, os.PathLike)):
        parameters = json.loads(_core.read_xml(path_of("parameters", parameters)))
    if not isinstance(parameters, Mapping):
        raise wrong_type("parameters", "a dict or the path of an XML file", parameters)
    return {name: value for name, value in _plain("parameters", parameters).items()
            if name != "Driver"}


def assign(entries: dict[str, Any], path: str, keyword: str, value: object, kind: type) -> None:
    """Sets "Sublist/Name" to a keyword argument, unless that is None."""
    if value is None:
        return
    value = bool(value) if isinstance(value, np.bool_) else value
    if not isinstance(value, kind) or isinstance(value, bool) != (kind is bool):
        raise wrong_type(keyword, _KINDS[kind], value)
    if isinstance(value, numbers.Real) and (value < 0 or value != value or value == math.inf):
        raise ValueError(f"{keyword} must not be {value}")
    if kind is numbers.Integral and isinstance(value, numbers.Integral):
        # People write sys.maxsize for "no limit".
        value = min(int(value), _LARGEST_INT)
    *sublists, name = path.split("/")
    sublist(entries, sublists)[name] = _plain(keyword, value)


def settings_of(entries: dict[str, Any], coordinates: Array | None = None,
                near_null_space: Array | None = None) -> Settings:
    """The arrays are those of node_vectors."""
    if coordinates is not None or near_null_space is not None:
        sublist(entries, ["Preconditioner", "Multigrid"])
    return Settings(json.dumps(entries), coordinates, near_null_space)


def sublist(entries: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    for name in names:
        entries = entries.setdefault(name, {})
        if not isinstance(entries, dict):
            raise wrong_type(f'"{name}"', "a dict", entries)
    return entries


def node_vectors(name: str, given: object) -> Array | None:
    """A copy."""
    if given is None:
        return None
    array = _arrays.real(name, given)
    if array.ndim not in (1, 2) or array.size == 0:
        raise ValueError(f"{name} must have rows and columns, but its shape is {array.shape}")
    return array.copy(order="F")


def _plain(name: str, value: Any) -> Any:
    if isinstance(value, Mapping):
        for key in value:
            if not isinstance(key, str):
                raise wrong_type(f"each key of {name}", "a string", key)
        return {_plain(name, key): _plain(f'"{key}"', entry) for key, entry in value.items()}
    if isinstance(value, (bool, np.bool_)):
        return bool(value)
    if isinstance(value, numbers.Integral):
        # As text, what JSON cannot hold gets the message of any other wrong value.
        return int(value) if abs(int(value)) <= _LARGEST_INT else str(value)
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, str):
        return value.encode(errors="backslashreplace").decode()
    raise wrong_type(name, "a number, a bool, a string or a dict", value)
