"""Every exact failure in the book is confirmed by its script, where only SymPy can be imported."""

import subprocess
import sys
from pathlib import Path

import mpmath
import pytest
import sympy
from loaded_papers import book_paper

from ecoepi.formats.files import book_papers
from ecoepi.verdicts.cache import verdicts

# One interpreter runs all the scripts, since most of a script's time is importing SymPy.
RUNNER = """
import gc, importlib.util, runpy, sys
gc.set_threshold(200_000)
sys.path.append(sys.argv[1])
assert not any(map(importlib.util.find_spec, ["ecoepi", "numpy", "flint"]))
for script in sys.argv[2:]:
    runpy.run_path(script, run_name="__main__")
gc.freeze()
"""


def run_alone(scripts, folder):
    """-I and -S hide the environment and every installed package."""
    for package in (sympy, mpmath):
        home = Path(package.__file__).parent
        try:
            (folder / home.name).symlink_to(home, target_is_directory=True)
        except OSError:
            pytest.skip("this account may not make symbolic links")
    files = [folder / f"claim-{name}.py" for name in scripts]
    for file, script in zip(files, scripts.values(), strict=True):
        file.write_text(script, encoding="utf-8")
    command = [sys.executable, "-I", "-S", "-X", "utf8", "-c", RUNNER, folder, *files]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")


def test_recheck_scripts_pass_without_our_library(ledger, tmp_path):
    scripts = {
        f"{paper}-{name}": result.recheck or ""
        for paper in book_papers()
        for name, result in verdicts(book_paper(paper)).items()
        if (result.verdict, result.evidence) == ("fails", "exact")
    }
    assert [name for name, script in scripts.items() if "assert " not in script] == []
    done = run_alone(scripts, tmp_path)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("script", "error"),
    [("import ecoepi", "ModuleNotFoundError"), ("assert 1 > 2", "AssertionError")],
)
def test_a_bad_script_is_caught(script, error, tmp_path):
    done = run_alone({"good": "import sympy", "bad": script}, tmp_path)
    assert done.returncode == 1 and error in done.stderr and "claim-bad.py" in done.stderr
