"""Calls into the engine, and its objects as Python's."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

from ._errors import error_from, optional, warn
from ._requests import Path, Reference, Request

if TYPE_CHECKING:
    import pandas

T = TypeVar("T")

SLOW_POLICY = (
    "A policy in Python answers a few thousand calls a second, and a simulation first makes a long "
    "run to see that it keeps up. Expect minutes, or write the policy in TypeScript."
)


def _value_of(request: Request) -> Any:
    reply = request.run(_wrap)
    for message in dict.fromkeys(reply["warnings"]):
        warn(message)
    if "error" in reply:
        raise error_from(reply["error"])
    return _wrap(reply["value"], request, [])


def _wrap(described: Any, request: Request, path: Path) -> Any:
    if isinstance(described, list):
        if not any(isinstance(item, dict | list) for item in described):
            return described
        return Rows(
            [_wrap(item, request, [*path, k]) for k, item in enumerate(described)], request, path
        )
    if not isinstance(described, dict):
        return described
    if "figure" in described:
        return optional("plotly.graph_objects").Figure(described["figure"], skip_invalid=True)
    return Result(request, path, described) if "fields" in described else described.get("data")


def camel_case(name: str) -> str:
    return re.sub(r"_([a-z])", lambda found: found[1].upper(), name.rstrip("_"))


def snake_case(name: str) -> str:
    return re.sub("(?<=[a-z])[A-Z]", lambda found: "_" + found[0].lower(), name)


def call(
    name: str, args: list[Any], options: Mapping[str, Any] = {}, target: Remote | None = None
) -> Any:
    """Calls a function of the engine, or a method of `target`. What is None is left out."""
    given = {key.rstrip("_"): value for key, value in options.items() if value is not None}
    while args and args[-1] is None and not given:
        args = args[:-1]
    if "policy" in given and name not in ("trace", "replay"):
        warn(SLOW_POLICY)
    # The engine has the rows that it gave, with what only it knows of them.
    args = [arg._whole() if isinstance(arg, Rows) else arg for arg in args]
    return _value_of(Request(target, name, [*args, given] if given else args))


class Remote(Reference):
    """What results and lists of them have in common."""

    def _help(self, name: str) -> Any:
        return call(name, [self])

    def to_dict(self) -> Any:
        """Its data, with the keys that the command's JSON has."""
        return self._help("$json")

    def tables(self) -> list[pandas.DataFrame]:
        """Its tables, at full precision and with columns for intervals. Each has `attrs["title"]`."""
        frames = []
        for table in self._help("$tables"):
            frames.append(optional("pandas").DataFrame(table["rows"], columns=table["columns"]))
            frames[-1].attrs["title"] = table.get("title")
        return frames

    def to_frame(self) -> pandas.DataFrame:
        """Its first table."""
        return self.tables()[0]


class Rows(list[T], Remote):
    """A list of results, such as a replay's hours."""

    def __init__(self, items: list[T], request: Request, path: Path) -> None:
        list.__init__(self, items)
        Remote.__init__(self, request, path)
        self._items = items

    def _whole(self) -> Reference | list[T]:
        is_intact = [*map(id, self)] == [*map(id, self._items)]
        return Reference(self._request, self._path) if is_intact else list(self)


class Result(Remote):
    """An object of the engine, with its properties and methods in snake case."""

    def __init__(self, request: Request, path: Path, described: Any) -> None:
        super().__init__(request, path)
        self.__dict__["_described"] = described

    _described: Any

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(
            f"A result's {name} cannot be set. Change the model, or use to_dict()."
        )

    def __iter__(self) -> NoReturn:
        raise TypeError("A result is not a collection. Use to_dict(), to_frame() or dir().")

    def __deepcopy__(self, _: object) -> Result:
        return self

    def __getitem__(self, name: str) -> Any:
        """A property, by the engine's own name or by a queue's."""
        described = self._described
        if name in described["fields"]:
            return _wrap(described["fields"][name], self._request, [*self._path, name])
        if name in described["lazy"]:
            return _value_of(Request(self, name, None))
        if name in described["methods"]:
            return partial(self._method, name)
        raise KeyError(name)

    def _attribute(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            value = self[camel_case(name)]
        except KeyError:
            known = ", ".join(one for one in dir(self) if not one.startswith("_"))
            raise AttributeError(f"This result has no {name!r}. It has: {known}.") from None
        if not callable(value):
            self.__dict__[name] = value
        return value

    # A type checker knows each result's own attributes, and so can find a misspelt one.
    if not TYPE_CHECKING:
        __getattr__ = _attribute

    def _method(self, name: str, *args: Any, **options: Any) -> Any:
        shape = getattr(args[-1], "shape", ()) if args else ()
        if len(shape) > 1:
            args = (*args[:-1], optional("numpy").ravel(args[-1]))
        value = call(name, list(args), options, self)
        if name == "toSympy":
            return optional("sympy").sympify(value)
        if shape and type(value) is list:
            if hasattr(args[-1], "iloc"):
                return optional("pandas").Series(value, index=args[-1].index, dtype=float)
            return optional("numpy").array(value, dtype=float).reshape(shape)
        return value

    def __dir__(self) -> list[str]:
        names = map(snake_case, itertools.chain(*self._described.values()))
        return sorted({*names, "tables", "to_dict", "to_frame"})

    def __repr__(self) -> str:
        return str(self._repr_mimebundle_()["text/plain"])

    def _repr_mimebundle_(self, **_: Any) -> Any:
        bundle = self._help("$bundle")
        if bundle["text/plain"]:
            return bundle
        fields = self._described["fields"]
        values = {name: fields.get(name, {}) for name in [*fields, *self._described["lazy"]]}
        parts = (
            f"{snake_case(name)}={'…' if isinstance(value, dict | list) else repr(value)}"
            for name, value in values.items()
        )
        return {"text/plain": f"Result({', '.join(parts)})"}
