"""Kernels that are copies of one process share nothing, and none outlasts its build."""

import os
import sys
import time
from pathlib import Path

import pytest
from commands import start

from ecoepi.publishing import notebooks
from ecoepi.publishing.execution import execute, executed
from ecoepi.publishing.project import Project

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks its kernels")
SPOILS = """\
    import os, sys
    print("sympy" in sys.modules, hasattr(os, "spoilt"), os.listdir(), os.getpid())
    os.spoilt = open("litter", "w")"""


def test_each_page_starts_clean_and_a_lost_kernel_costs_only_its_page(toy, page):
    cells = {f"clean{n}": f"{SPOILS}  # {n}" for n in range(9)} | {
        "dies": "import os; os._exit(1)",
        "draws": "from matplotlib import pyplot\npyplot.plot([1, 2]);",
    }
    paths = {name: toy / "book" / f"{name}.md" for name in cells}
    for name, path in paths.items():
        page(path, "", cells[name])
    read, project = {path: notebooks.read(path) for path in paths.values()}, Project(toy)
    failures = execute(project, read)
    assert list(failures) == [paths["dies"]] and "the kernel stopped" in failures[paths["dies"]]

    def outputs(name):
        return executed(read[paths[name]], project.cache).cells[-1].outputs

    printed = ["".join(part.text for part in outputs(f"clean{n}")) for n in range(9)]
    assert all(line.startswith("True False [] ") for line in printed) and len(set(printed)) == 9
    assert "image/png" in outputs("draws")[0].data


def test_a_kernel_stuck_in_compiled_code_ends_when_its_build_is_killed(toy, page):
    note = toy / "kernel"
    stuck = f"import os; os.symlink(f'/proc/{{os.getpid()}}', {str(note)!r}); sum(range(10**13))"
    for name, cell in (("stuck", stuck), ("other", "1")):
        page(toy / "book" / f"{name}.md", "", cell)
    build = start("sync")
    while not os.path.lexists(note):
        assert build.is_alive()
        time.sleep(0.05)
    assert Path(note, "status").exists()
    build.kill()
    build.join()
    deadline = time.monotonic() + 60
    while note.exists():
        assert time.monotonic() < deadline
        time.sleep(0.05)
