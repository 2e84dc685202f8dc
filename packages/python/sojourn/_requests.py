"""Requests to the engine, and how Python's values go into them."""

from __future__ import annotations

import itertools
import json
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ._engine import Engine, Reply, engine
from ._errors import InputError

Path = list[str | int]
Wrap = Callable[[Any, "Request", Path], Any]

#: The Python functions of the requests under way.
_callbacks: dict[int, Callable[..., Any]] = {}
_numbers = itertools.count()


class Reference:
    """The value of a request, or a part of it."""

    def __init__(self, request: Request, path: Path) -> None:
        self.__dict__.update(_request=request, _path=path)

    _request: Request
    _path: Path


def _frozen(value: Any) -> tuple[str, list[Any]]:
    """JSON, which later edits of `value` cannot change, and the objects, files and functions that it refers to."""
    attached: list[Any] = []

    def plain(part: Any) -> Any:
        if isinstance(part, Reference | bytes) or callable(part):
            attached.append(part)
            return {"$sojourn": len(attached) - 1}
        if getattr(getattr(part, "dtype", None), "kind", "") in ("m", "M"):
            raise InputError(
                "Dates and durations cannot be given. Use numbers, in the model's unit."
            )
        if hasattr(part, "columns"):
            return part.to_dict("records")
        if hasattr(part, "tolist"):
            return part.tolist()
        if isinstance(part, Iterable):
            return dict(part) if isinstance(part, Mapping) else list(part)
        if hasattr(part, "__float__"):
            return float(part)
        raise InputError(f"{part!r} cannot be given. Use numbers, text, lists and dicts.")

    return json.dumps(value, default=plain), attached


class Request:
    """A call or a reading, and its value in the engine. Another process makes it again if it must."""

    def __init__(self, target: Reference | None, name: str, args: list[Any] | None) -> None:
        self.held: tuple[Engine, int] | None = None
        self.text, self.attached = _frozen([target, name, args])

    def __getstate__(self) -> dict[str, Any]:
        # A function may give other values by then, and few can be pickled.
        attached = [None if callable(one) else one for one in self.attached]
        return {"held": None, "text": self.text, "attached": attached}

    def __del__(self) -> None:
        if self.held:
            self.held[0].released.append(self.held[1])

    def run(self, wrap: Wrap) -> Reply:
        """`wrap` makes Python's values of the arguments of a callback."""
        own = engine()
        mine: list[int] = []
        failures: list[Exception] = []

        def describe(part: Any) -> dict[str, Any]:
            if isinstance(part, Reference):
                return {"kind": "object", "id": part._request._id(wrap), "path": part._path}
            if isinstance(part, bytes):
                return {"kind": "bytes", "id": own.upload(part)}
            if part is None:
                raise InputError(
                    "This pickled result was made with a function, so it has only its plain values. Compute it again."
                )
            mine.append(next(_numbers))
            _callbacks[mine[-1]] = part
            return {"kind": "function", "id": mine[-1]}

        def answer(question: Reply) -> str:
            args = Request(None, "", None)
            args.held = (own, question["id"])
            try:
                text, attached = _frozen(
                    _callbacks[question["callback"]](*wrap(question["value"], args, []))
                )
                return f'{{"value":{text},"attached":{json.dumps([*map(describe, attached)])}}}'
            except Exception as error:
                failures.append(error)
                return '{"failed":true}'

        with own.lock:
            try:
                attached = json.dumps([*map(describe, self.attached)])
                release = [own.released.pop() for _ in range(len(own.released))]
                reply = own.request(
                    f"[{release},{attached},{self.text}]", answer if _callbacks else None
                )
            finally:
                for number in mine:
                    del _callbacks[number]
        if "id" in reply:
            self.held = (own, reply["id"])
        if failures:
            raise failures[0]
        return reply

    def _id(self, wrap: Wrap) -> int:
        if not self.held or self.held[0] is not engine():
            self.run(wrap)
        assert self.held
        return self.held[1]
