"""The explorer through anywidget. It computes in the browser, and shares only its model."""

import hashlib
import json
import os
from collections.abc import Mapping
from typing import Any

import anywidget
import traitlets

from ._engine import asset
from ._results import call


class Explorer(anywidget.AnyWidget):
    _esm = asset("explorer.js")
    _css = asset("explorer.css")

    #: The last valid model. Setting it moves the controls, or raises InputError.
    model = traitlets.Dict().tag(sync=True)
    _view = traitlets.Dict().tag(sync=True)
    _home = traitlets.Unicode().tag(sync=True)

    def __init__(self, model: Mapping[str, Any], options: dict[str, Any]) -> None:
        checked = call("$explorable", [model])
        # The browser keeps edits under this key, and offers them when the cell is run again.
        home = hashlib.sha256(json.dumps([os.getcwd(), checked]).encode()).hexdigest()
        view = {"tab": options["tab"], "measure": options["measure"], "options": options}
        super().__init__(model=checked, _view=view, _home=home)

    @traitlets.validate("model")
    def _check(self, proposal: Any) -> Any:
        return call("$explorable", [proposal["value"]])
