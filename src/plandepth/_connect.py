"""Spark Connect, where the plan is built on a server that this process cannot watch."""

from __future__ import annotations

import functools
import os
import sys
import warnings
from typing import Any

from plandepth import _imports

NO_LOCAL_DRIVER = (
    "plandepth: this is a Spark Connect client, so there is no local driver to watch."
    " Start the Connect server with -javaagent:plandepth-agent.jar instead."
)
_SESSION_MODULE = "pyspark.sql.connect.session"


def is_client() -> bool:
    """Tells without importing PySpark's Connect modules, which need packages of their own."""
    session = getattr(sys.modules.get(_SESSION_MODULE), "SparkSession", None)
    return (
        "SPARK_REMOTE" in os.environ
        or os.environ.get("SPARK_API_MODE", "").lower() == "connect"
        or getattr(session, "_default_session", None) is not None
    )


def warn_no_local_driver() -> None:
    warnings.warn(NO_LOCAL_DRIVER, RuntimeWarning, stacklevel=3)


def warn_if_a_session_is_remote() -> None:
    """For a watch() that comes before builder.remote(...)."""
    _imports.after_import(_SESSION_MODULE, _warn_on_construction)


def _warn_on_construction(module: Any) -> None:
    construct = module.SparkSession.__init__

    @functools.wraps(construct)
    def warn_and_construct(*args: Any, **kwargs: Any) -> None:
        module.SparkSession.__init__ = construct
        warn_no_local_driver()
        construct(*args, **kwargs)

    module.SparkSession.__init__ = warn_and_construct
