"""Sends the Python stack along with a Py4J request that the agent is known to ask about.

Being asked costs a round trip, a third of a shallow withColumn. io.plandepth.site.StackFirstCommand
is the other half.
"""

from __future__ import annotations

import sys
import weakref
from typing import Any

from plandepth import _frames

_METHOD_CALL = "c\n"
_METHODS_REMEMBERED = 1000


def expect_to_be_asked_again(connection: Any) -> None:
    """Call it while the agent asks over this connection: only then is the JVM's half in place."""
    sender = connection.send_command
    if not isinstance(sender, _Sender):
        sender = connection.send_command = _Sender(connection)
    if sender.method_in_progress and len(sender.methods) < _METHODS_REMEMBERED:
        sender.methods.add(sender.method_in_progress)


class _Sender:
    """Takes the place of one connection's send_command."""

    def __init__(self, connection: Any) -> None:
        self.methods: set[str] = set()
        self.method_in_progress = ""
        self._send = type(connection).send_command
        # Py4J closes a connection when the last reference goes, so there must be no cycle.
        self._connection = weakref.ref(connection)

    def __call__(self, command: str) -> Any:
        if command.startswith(_METHOD_CALL):
            _, target, method, _ = command.split("\n", 3)
            self.method_in_progress = method
            if method in self.methods:
                stack = _frames.describe(sys._getframe(1))
                command = f"plandepth\n{stack}\n{target}\n{method}\n{command}"
        return self._send(self._connection(), command)
