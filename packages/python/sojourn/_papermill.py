"""Teaches papermill to write parameters in TypeScript, as `sojourn run --parameter` does."""

import json
import re
from collections.abc import Mapping
from typing import Any

from papermill.engines import NBClientEngine as NBClientEngine
from papermill.translators import Translator, papermill_translators


class TypeScriptTranslator(Translator):  # type: ignore[misc]
    @classmethod
    def codify(cls, parameters: Mapping[str, Any], comment: str = "Parameters") -> str:
        lines = [f"// {comment}"]
        for name, value in parameters.items():
            if not re.fullmatch(r"(?!\d)[\w$]+", name):
                raise ValueError(f"The parameter {name!r} is not a name in TypeScript. Rename it.")
            kind = "" if isinstance(value, int | float) else ": any"
            lines.append(f"let {name}{kind} = {json.dumps(value, default=str)};")
        return "\n".join(lines)


papermill_translators.register("sojourn", TypeScriptTranslator)
