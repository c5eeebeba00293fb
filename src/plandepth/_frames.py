"""Picks the frames that name a call: the user's line and its callers, and a library's line."""

from __future__ import annotations

import copy
from typing import TYPE_CHECKING

from plandepth import _notebook, _origins

if TYPE_CHECKING:
    from types import CodeType, FrameType

    # A frame's code, instruction and module. One code object can run as several modules.
    _Place = tuple[int, int, object]

_USER_FRAMES_KEPT = 4
_FRAMES_SEARCHED = 256
_FRAMES_SEARCHED_FOR_CALLERS = 32
_PREFIXES_REMEMBERED = 2000

# The agent's word for a call that PySpark makes for its own ends, and the functions that do so.
_PYSPARKS_OWN = "-"
_ACTIONS = frozenset({"toPandas", "_to_pandas", "toArrow"})


class _Prefix:
    """The top frames of a stack, and what was made of them: a node in a tree of known stacks."""

    def __init__(self) -> None:
        self.text = ""
        self.is_complete = False
        self.longer: dict[_Place, _Prefix] = {}
        self._code: CodeType | None = None  # kept, so that no other code gets its id
        self._kept = 0
        self._user_frames = 0
        self._budget = _FRAMES_SEARCHED

    def followed_by(self, frame: FrameType) -> _Prefix:
        longer = copy.copy(self)
        longer.longer = {}
        longer._take(frame)
        return longer

    def _take(self, frame: FrameType) -> None:
        code = self._code = frame.f_code
        origin = _origins.origin(code.co_filename, frame.f_globals.get("__name__"))
        if origin is None and not self.text and code.co_name in _ACTIONS:
            self.text, self.is_complete = _PYSPARKS_OWN, True
            return
        if origin is not None:
            library, file, module = origin
            if not library:
                self._user_frames += 1
                self._budget = min(self._budget, _FRAMES_SEARCHED_FOR_CALLERS)
                file = _notebook.cell_name(code.co_filename) or file
            if not library or self._wants(library):
                function = _origins.clean(code.co_name)
                self._keep(library, file, str(frame.f_lineno or 0), function, module)
        self._budget -= 1
        self.is_complete = self._budget == 0 or self._user_frames == _USER_FRAMES_KEPT

    def _wants(self, library: str) -> bool:
        """A library's own line, and those of its callers that may be an installed application."""
        may_be_application = library not in _origins.PYSPARK_LIBRARIES.values()
        return self._user_frames == 0 and (
            self._kept == 0 or (self._kept < _USER_FRAMES_KEPT and may_be_application)
        )

    def _keep(self, *fields: str) -> None:
        self.text = "\t".join([self.text, *fields] if self._kept else fields)
        self._kept += 1


_root = _Prefix()
_prefixes = 0


def describe(top: FrameType) -> str:
    """The stack in the format that io.plandepth.site.PythonLink reads, or nothing."""
    seen = _root
    frame: FrameType | None = top
    try:
        while frame is not None and not seen.is_complete:
            place = id(frame.f_code), frame.f_lasti, frame.f_globals.get("__name__")
            seen = seen.longer.get(place) or _learn(seen, place, frame)
            frame = frame.f_back
    except Exception:
        return ""
    return seen.text


def _learn(seen: _Prefix, place: _Place, frame: FrameType) -> _Prefix:
    global _prefixes
    longer = seen.longer[place] = seen.followed_by(frame)
    _prefixes += 1
    if _prefixes > _PREFIXES_REMEMBERED:
        _root.longer, _prefixes = {}, 0
    return longer
