"""Calls into the engine, and its objects as Python's."""

from __future__ import annotations

import itertools
import json
import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from ._engine import Engine, Reply, engine
from ._errors import InputError, error_from, optional, warn

if TYPE_CHECKING:
    import pandas

TAG = "$sojourn"
T = TypeVar("T")

#: The Python functions of the requests under way.
_callbacks: dict[int, Callable[..., Any]] = {}
_numbers = itertools.count()


class Origin:
    """A request, and its value in the engine. Another process makes the request again if it must."""

    def __init__(self, target: Remote | None, name: str, args: list[Any] | None) -> None:
        self.request = (target, name, args)
        self.held: tuple[Engine, int] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Origin, self.request

    def __del__(self) -> None:
        if self.held:
            self.held[0].released.append(self.held[1])

    def key(self) -> int:
        if not self.held or self.held[0] is not engine():
            self.run()
        assert self.held
        return self.held[1]

    def run(self) -> Reply:
        own = engine()
        mine: list[int] = []
        failures: list[Exception] = []

        def tagged(value: Any) -> Any:
            if isinstance(value, Remote):
                return {TAG: "object", "id": value._origin.key(), "path": value._path}
            if isinstance(value, bytes):
                return {TAG: "bytes", "id": own.upload(value)} if value else ""
            if hasattr(value, "columns"):
                return value.to_dict("records")
            if hasattr(value, "tolist"):
                return value.tolist()
            if callable(value):
                mine.append(next(_numbers))
                _callbacks[mine[-1]] = value
                return {TAG: "function", "id": mine[-1]}
            if isinstance(value, Iterable):
                return dict(value) if isinstance(value, Mapping) else list(value)
            if hasattr(value, "__float__"):
                return float(value)
            raise InputError(f"{value!r} cannot be given. Use numbers, text, lists and dicts.")

        def answer(question: Reply) -> str:
            args = Origin(None, "", None)
            args.held = (own, question["id"])
            try:
                value = _callbacks[question["callback"]](*_wrap(question["value"], args, []))
                return json.dumps({"value": value}, default=tagged, allow_nan=False)
            except Exception as error:
                failures.append(error)
                return '{"failed":true}'

        target, name, args = self.request
        with own.lock:
            try:
                given = [
                    Result(arg._origin, arg._path)
                    if isinstance(arg, Rows) and arg.is_intact()
                    else arg
                    for arg in args or []
                ]
                parts = json.dumps([target, name, None if args is None else given], default=tagged)
                release = [own.released.pop() for _ in range(len(own.released))]
                reply = own.request(f"[{release},{parts[1:]}", answer if _callbacks else None)
            finally:
                for number in mine:
                    del _callbacks[number]
        if "id" in reply:
            self.held = (own, reply["id"])
        if failures:
            raise failures[0]
        return reply

    def value(self) -> Any:
        reply = self.run()
        for message in dict.fromkeys(reply["warnings"]):
            warn(message)
        if "error" in reply:
            raise error_from(reply["error"])
        return _wrap(reply["value"], self, [])


def _wrap(described: Any, origin: Origin, path: list[str | int]) -> Any:
    if isinstance(described, list):
        if not any(isinstance(item, dict | list) for item in described):
            return described
        return Rows(
            [_wrap(item, origin, [*path, k]) for k, item in enumerate(described)], origin, path
        )
    if not isinstance(described, dict):
        return described
    if "figure" in described:
        return optional("plotly.graph_objects").Figure(described["figure"], skip_invalid=True)
    return Result(origin, path, described) if "fields" in described else described.get("data")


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
    return Origin(target, name, [*args, given] if given else args).value()


class Remote:
    """What is, or is part of, the value of a request."""

    _origin: Origin
    _path: list[str | int]

    def _help(self, name: str) -> Any:
        return call(name, [Result(self._origin, self._path)])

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

    def __init__(self, items: list[T], origin: Origin, path: list[str | int]) -> None:
        super().__init__(items)
        self._origin, self._path, self._items = origin, path, items

    def is_intact(self) -> bool:
        """Whether it still has the items that the engine gave, and no others."""
        return len(self) == len(self._items) and all(map(lambda a, b: a is b, self, self._items))

    def _help(self, name: str) -> Any:
        return call(name, [self])


class Result(Remote):
    """An object of the engine, with its properties and methods in snake case."""

    def __init__(self, origin: Origin, path: list[str | int], described: Any = None) -> None:
        self._origin, self._path, self._described = origin, path, described

    def __getitem__(self, name: str) -> Any:
        """A property, by the engine's own name or by a queue's."""
        described = self._described
        if name in described["fields"]:
            return _wrap(described["fields"][name], self._origin, [*self._path, name])
        if name in described["lazy"]:
            return Origin(self, name, None).value()
        if name in described["methods"]:
            return partial(self._method, name)
        raise KeyError(name)

    def __getattr__(self, name: str) -> Any:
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

    def _method(self, name: str, *args: Any, **options: Any) -> Any:
        shape = getattr(args[-1], "shape", ()) if args else ()
        if len(shape) > 1:
            args = (*args[:-1], optional("numpy").ravel(args[-1]))
        value = call(name, list(args), options, self)
        if name == "toSympy":
            return optional("sympy").sympify(value)
        if shape and type(value) is list:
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
