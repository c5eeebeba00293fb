"""Picks the frames that name a call: the user's line and its callers, and a library's line."""

from __future__ import annotations

import functools
import os
import re
from typing import TYPE_CHECKING

from plandepth import _notebook

if TYPE_CHECKING:
    from types import FrameType

_USER_FRAMES_KEPT = 4
_FRAMES_SEARCHED = 256
_FRAMES_SEARCHED_FOR_CALLERS = 32
_FILES_REMEMBERED = 2048

# The agent's word for a call that PySpark makes for its own ends, and the functions that do so.
_PYSPARKS_OWN = "-"
_ACTIONS = frozenset({"toPandas", "_to_pandas", "toArrow"})

_PYSPARK_LIBRARIES = {"ml": "Spark ML", "mllib": "Spark ML", "pandas": "pandas-on-Spark"}
_PLUMBING = frozenset(
    {"py4j", "pyspark", "plandepth", "_pytest", "pytest", "pluggy", "decorator"}
    | {"IPython", "ipykernel", "ipykernel_launcher", "traitlets", "tornado"}
)
_STANDARD_LIBRARY = os.path.dirname(os.path.abspath(functools.__file__)) + os.sep
_INSTALLED = re.compile(r"[/\\](site|dist)-packages[/\\]")
_SEPARATORS = re.compile(r"[\t\r\n\ud800-\udfff]")


def describe(top: FrameType) -> str:
    """The stack in the format that io.plandepth.site.PythonLink reads, or nothing."""
    try:
        return _describe(top)
    except Exception:
        return ""


def _describe(top: FrameType | None) -> str:
    lines: list[str] = []
    user_frames = 0
    budget = _FRAMES_SEARCHED
    frame = top
    while frame is not None and budget > 0 and user_frames < _USER_FRAMES_KEPT:
        code = frame.f_code
        origin = _origin(code.co_filename, frame.f_globals.get("__name__"))
        if origin is None:
            if not lines and code.co_name in _ACTIONS:
                return _PYSPARKS_OWN
        else:
            library, file, module = origin
            if not library:
                user_frames += 1
                budget = min(budget, _FRAMES_SEARCHED_FOR_CALLERS)
                # Not cached: a cell that runs again keeps its file and gets a new number.
                file = _notebook.cell_name(code.co_filename) or file
            if not library or (user_frames == 0 and _is_wanted(library, lines)):
                line = frame.f_lineno or 0
                lines.append(f"{library}\t{file}\t{line}\t{_clean(code.co_name)}\t{module}")
        frame = frame.f_back
        budget -= 1
    return "\n".join(lines)


def _is_wanted(library: str, lines: list[str]) -> bool:
    """A library's own line, and those of its callers that may be an installed application."""
    return not lines or (
        len(lines) < _USER_FRAMES_KEPT and library not in _PYSPARK_LIBRARIES.values()
    )


@functools.lru_cache(maxsize=_FILES_REMEMBERED)
def _origin(path: str, module_name: object) -> tuple[str, str, str] | None:
    """The library (empty for the user's code), file and module; None if never worth naming."""
    module = _clean(str(module_name))
    package, _, rest = module.partition(".")
    file = _clean(os.path.basename(path)) or "<unknown>"
    if package == "pyspark" and rest.partition(".")[0] in _PYSPARK_LIBRARIES:
        return _PYSPARK_LIBRARIES[rest.partition(".")[0]], file, module
    if package in _PLUMBING or _is_launcher(path):
        return None
    if _INSTALLED.search(path):
        return package, file, module
    if path.startswith((_STANDARD_LIBRARY, "<frozen ")):
        return None
    return "", file, module


def _is_launcher(path: str) -> bool:
    """The __main__ of a tool that runs the user's code, such as pytest or the pyspark shell."""
    parts = path.replace("\\", "/").split("/")
    tool = parts[-2] if parts[-1] in ("__main__.py", "shell.py") and len(parts) > 1 else parts[-1]
    return tool in _PLUMBING or tool == "ipykernel_launcher.py"


@functools.lru_cache(maxsize=_FILES_REMEMBERED)
def _clean(name: str) -> str:
    """Keeps a name from breaking the format, or Py4J's UTF-8 encoder."""
    return _SEPARATORS.sub("?", name)
