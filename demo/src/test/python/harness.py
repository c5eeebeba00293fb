"""Runs jobs on the real PySparks that scripts/test installs."""

import os
import re
import signal
import subprocess
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[4]
JOBS = Path(__file__).resolve().parent / "jobs"
AGENT = CHECKOUT / "agent/target/plandepth-agent.jar"
LOG_FLAG = f"-Dlog4j2.configurationFile={CHECKOUT / 'demo/log4j2.properties'}"
LOCAL = ["--master", "local[1]", "--conf", "spark.ui.enabled=false"]
LATEST = "4.3.0"
VERSIONS = [LATEST, "3.5.10"]
PATIENCE_SECONDS = 600

_WARNING = re.compile(r"WARN PlanDepth: ((?:Deep plan|Large plan|Exploding expr).*(?:\n  .*)*)")


def start(version, command, cwd, **environment):
    """Starts a program of that PySpark's virtual environment, in a process group of its own."""
    programs = CHECKOUT / f".venvs/spark-{version}/bin"
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("SPARK_", "PYSPARK_", "PYTEST_", "PYTHONPATH"))
    }
    env = {
        **inherited,
        "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}",
        "SPARK_LOCAL_IP": "127.0.0.1",
        "LC_ALL": "C.UTF-8",
        **{name: str(value) for name, value in environment.items()},
    }
    return subprocess.Popen(
        [str(part) for part in command],
        cwd=cwd,
        env=env,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
    )


def run(version, command, cwd, stdin="", exit_code=0, **environment):
    process = start(version, command, cwd, **environment)
    try:
        output = Output(*process.communicate(stdin, timeout=PATIENCE_SECONDS))
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGKILL)
        raise
    assert process.returncode == exit_code, output.stdout[-3000:] + output.stderr[-3000:]
    return output


def submit(job, *options, agent=AGENT, arguments="maxDepth=10"):
    flags = f'"-javaagent:{agent}={arguments}" "{LOG_FLAG}"'
    return ["spark-submit", *LOCAL, "--driver-java-options", flags, *options, job]


def site(file, marker, name=None):
    """File:line of the line that ends with the comment "# marker"."""
    lines = file.read_text(encoding="utf-8").splitlines()
    (number,) = [i for i, line in enumerate(lines, 1) if line.endswith(f"# {marker}")]
    return f"{name or file.name}:{number}"


class Output:
    def __init__(self, stdout, stderr):
        self.stdout = stdout
        self.stderr = stderr
        self.warnings = _WARNING.findall(stderr)
        assert not re.search(
            "The agent (failed|cannot|could)|plandepth c(ould|annot)", stdout + stderr
        )

    def warning_with(self, text):
        found = [warning for warning in self.warnings if text in warning]
        assert len(found) == 1, "\n".join(self.warnings)
        return found[0]
