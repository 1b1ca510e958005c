"""Waiting times beside those of the first release, which gets an environment of its own."""

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from bench_budgets import ROOT, fresh_copy, two_cores
from measuring import Row, run

RELEASE = "1e93645"


@contextmanager
def release(*extras):
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", "--format=tar", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        targets = (f".venv/has-{extra}" for extra in extras)
        subprocess.run(
            ["make", f"PYTHON={sys.executable}", *targets],
            cwd=folder,
            check=True,
            capture_output=True,
        )
        run(sys.executable, "-m", "compileall", "-qf", Path(folder, "lib"))
        yield Path(folder).resolve()


def timed(checkout, programs, *arguments):
    environment = {k: v for k, v in os.environ.items() if not k.startswith("ECOEPI_")}
    path = os.pathsep.join([str(programs), os.environ["PATH"]])
    environment["PYTEST_XDIST_AUTO_NUM_WORKERS"] = "2"  # xdist would count all the machine's cores.
    environment |= {"PYTHONPATH": str(checkout / "lib"), "PATH": path}
    python = shutil.which("python", path=programs)
    return run(python, "-m", *arguments, cwd=checkout, env=environment, preexec_fn=two_cores)


def side_by_side(what, share, extras, commands, statuses=(0,)):
    """`commands` gives the arguments of each run, from the release's folder."""
    with release(*extras) as old, fresh_copy() as (new, _):
        sides = ((old, old / ".venv" / "bin"), (new, Path(sys.executable).parent))
        pairs = [[timed(*side, *arguments) for side in sides] for arguments in commands(old)]
    before, after = zip(*pairs, strict=True)
    seconds = [sum(done.seconds for done in side) for side in (before, after)]
    memory = [max(done.megabytes for done in side) for side in (before, after)]
    worked = all(done.status in statuses for done in (*before, *after))
    ratio = seconds[1] / seconds[0]
    yield Row(f"{what}, at {RELEASE}", seconds[0], memory[0])
    result = f"{ratio:.2f} of that" if worked else "a command failed"
    yield Row(
        f"{what}, now",
        seconds[1],
        memory[1],
        result,
        f"at most {share:.2f}",
        worked and ratio <= share,
    )


def checks():
    def commands(old):
        return [("ecoepi", "check", paper, "--json") for paper in sorted(old.glob("data/*.toml"))]

    return side_by_side("check, its five paper files", 1 / 2, ["book"], commands, (0, 1))


def book():
    return side_by_side("the book from nothing", 2 / 3, ["book"], lambda _: [("ecoepi", "book")])


def tests():
    extras = ["book", "lab", "test"]
    # As each Makefile does. On two cores, the release then has two workers and we have three.
    return side_by_side("make test", 1 / 2, extras, lambda _: [("pytest", "-n", "auto")])
