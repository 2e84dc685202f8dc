"""The engine's errors and warnings, as Python's."""

import importlib
import sys
import warnings
from collections.abc import Sequence
from types import FrameType
from typing import Any


class InputError(ValueError):
    """A model, a file or an option is invalid. Each of `problems` has a field and a message."""

    problems: Sequence[dict[str, str]] = ()


class ComputationError(ArithmeticError):
    """The input is valid, but its answer cannot be computed to be trusted."""


class SojournWarning(UserWarning):
    """A doubt about a result or about its input."""


def error_from(described: dict[str, Any]) -> Exception:
    if described["kind"] == "InputError":
        error = InputError(described["message"])
        error.problems = described["problems"]
        return error
    kind = ComputationError if described["kind"] == "ComputationError" else RuntimeError
    return kind(described["message"])


def warn(message: str) -> None:
    """Warns at the first line outside this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, SojournWarning, stacklevel=level)


def optional(module: str) -> Any:
    """Imports a package that only some functions need."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = module.partition(".")[0]
        raise ImportError(f"This needs {package}. Run: pip install {package}") from error
