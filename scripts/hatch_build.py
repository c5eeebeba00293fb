"""Builds the agent's jar and puts it into the wheel."""

from __future__ import annotations

import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class JarHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        maven = shutil.which("mvn")
        if maven is None:
            raise RuntimeError(
                "Building plandepth from source needs Maven (mvn) and JDK 17 or later."
                " A wheel built elsewhere needs neither."
            )
        command = [maven, "-B", "-q", "-Dmaven.test.skip", "-pl", "agent", "-am", "package"]
        subprocess.run(command, cwd=self.root, check=True)
        jar = Path(self.root, "agent", "target", "plandepth-agent.jar")
        if version == "editable":
            shutil.copy(jar, Path(self.root, "src", "plandepth"))
        else:
            build_data["force_include"][str(jar)] = "plandepth/plandepth-agent.jar"
