"""What IPython and its kernel can tell. Neither is imported unless the user's process has it."""

from __future__ import annotations

import sys
from typing import Any


def is_kernel() -> bool:
    return hasattr(_shell(), "kernel")


def shows_child_output() -> bool:
    """True if the kernel copies its child processes' stderr, and so Spark's log, into cells."""
    return bool(getattr(sys.stderr, "_should_watch", False))


def cell_name(filename: str) -> str | None:
    """The cell that IPython compiled under this file name, such as Cell In[3]."""
    compiler = getattr(_shell(), "compile", None)
    number = getattr(compiler, "_filename_map", {}).get(filename)
    return None if number is None else f"Cell In[{number}]"


def _shell() -> Any:
    get_ipython = getattr(sys.modules.get("IPython"), "get_ipython", None)
    return get_ipython() if get_ipython else None
