"""The object that the agent calls while it serves one of this process's Py4J requests."""

from __future__ import annotations

import contextlib
import sys
from typing import Any

from plandepth import _frames, _notebook, _stack_first

_OBJECT_ID = "plandepth"


def register(gateway: Any) -> None:
    from py4j.clientserver import ClientServer

    # Without pinned threads, a call from the JVM would not run on the thread that asked.
    if isinstance(gateway, ClientServer) and _OBJECT_ID not in gateway.gateway_property.pool:
        gateway.gateway_property.pool.put(Driver(gateway), force_id=_OBJECT_ID)
        link = getattr(gateway.jvm, "io.plandepth.site.PythonLink")
        link.register(gateway.java_gateway_server, _OBJECT_ID)


class Driver:
    """Its methods raise nothing but KeyboardInterrupt: Py4J would log a traceback on every call."""

    def __init__(self, gateway: Any) -> None:
        self._started_the_jvm = getattr(gateway, "proc", None) is not None

    def stack(self) -> str:
        caller = sys._getframe(1)  # a method of the connection that the agent asks over
        with contextlib.suppress(Exception):
            _stack_first.expect_to_be_asked_again(caller.f_locals["self"])
        return _frames.describe(caller)

    def show(self, warning: str) -> str:
        """Prints the warning under the running cell. "shown" asks the agent not to log it too."""
        try:
            if not _notebook.is_kernel():
                return ""
            print(f"WARN PlanDepth: {warning}", file=sys.stderr, flush=True)
            return "shown" if self._started_the_jvm and _notebook.shows_child_output() else ""
        except Exception:
            return ""
