from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

from ._errors import optional
from ._results import call

if TYPE_CHECKING:
    from ._widget import Explorer


def explore(
    model: Mapping[str, Any] | None = None,
    *,
    tab: str = "compare",
    measure: Literal["mean", "variance", "p95", "p99"] = "mean",
    of: Literal["sojourn", "delivery"] = "sojourn",
) -> Explorer:
    """The explorer, as a widget for a notebook. Its `model` follows your edits, and can be set.

    Args:
        model: The model to start from. The paper's Model a by default.
        tab: The tab to open on.
        measure: What the disciplines are judged by.
        of: The time that is judged.
    """
    optional("anywidget")
    from ._widget import Explorer

    options = call("$view", [{"tab": tab, "measure": measure, "of": of}])
    return Explorer(call("paperModel", ["a"]) if model is None else model, options)
