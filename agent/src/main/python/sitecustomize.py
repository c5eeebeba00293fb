"""Runs first in a Python driver that spark-submit starts under the agent.

The agent puts this folder of its jar at the front of the driver's PYTHONPATH. This module starts
plandepth, takes the folder off the path again, and hands over to the user's own sitecustomize.
"""

import importlib
import os
import sys


def _start_plandepth() -> None:
    try:
        from plandepth import _startup

        _startup.link_when_gateway_opens()
    except Exception as error:
        print(f"WARN PlanDepth: Python lines are unknown: {error!r}", file=sys.stderr)


def _leave_the_path() -> None:
    folder = os.path.dirname(__file__)
    sys.path[:] = [entry for entry in sys.path if entry != folder]
    inherited = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    os.environ["PYTHONPATH"] = os.pathsep.join(entry for entry in inherited if entry != folder)


def _hand_over() -> None:
    this = sys.modules.pop(__name__)
    try:
        importlib.import_module(__name__)
    except ImportError as error:
        if error.name != __name__:
            raise
    finally:
        # The import that is running this module expects to find one under its name.
        sys.modules.setdefault(__name__, this)


_start_plandepth()
_leave_the_path()
_hand_over()
