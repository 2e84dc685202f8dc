"""A file, however it is given, as the bytes that the engine reads."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeAlias, Union

if TYPE_CHECKING:
    import pandas

#: A path, a file's text or bytes, an open file, or a DataFrame.
Source: TypeAlias = Union[str, os.PathLike[str], bytes, IO[Any], "pandas.DataFrame"]


def contents(source: Source | Iterable[Source] | Mapping[str, str] | None) -> Any:
    """A list or a folder gives several named files. A dict, such as of locations, stays as it is."""
    if isinstance(source, str) and ("\n" in source or source.lstrip().startswith("{")):
        return source
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        if not path.is_dir():
            return path.read_bytes()
        source = [
            one for one in sorted(path.iterdir()) if one.is_file() and one.name[0] not in ".~"
        ]
    given: Any = source
    if hasattr(given, "to_csv"):
        return str(given.to_csv(index=any(given.index.names))).encode()
    if hasattr(given, "read"):
        return given.read()
    if isinstance(given, bytes | Mapping) or not isinstance(given, Iterable):
        return given
    return [{"name": _name(one, k), "source": contents(one)} for k, one in enumerate(given)]


def _name(source: Source, index: int) -> str:
    is_path = isinstance(source, os.PathLike) or (isinstance(source, str) and "\n" not in source)
    return Path(str(source)).name if is_path else f"file {index + 1}"
