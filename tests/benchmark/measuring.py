"""What the benchmarks share: a row of the table, and a way to measure one process."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One measurement. `met` is None for a row that is there only for comparison."""

    what: str
    seconds: float | None = None
    megabytes: float | None = None
    result: str = ""
    target: str = ""
    met: bool | None = None


@dataclass(frozen=True)
class Finished:
    seconds: float
    megabytes: float
    status: int
    output: str
    errors: str


def run(*command, **options):
    """Run a command. The memory is the peak of its largest process."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        began = time.perf_counter()
        process = subprocess.Popen(
            [*map(str, command)], stdin=subprocess.DEVNULL, stdout=output, stderr=errors, **options
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
        return Finished(seconds, megabytes, process.returncode, output.read(), errors.read())
