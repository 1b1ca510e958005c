"""The book's papers, read once for all the tests of a process. No test may change one."""

from functools import cache
from pathlib import Path

import ecoepi

DATA = Path(__file__).resolve().parents[1] / "data"


@cache
def book_paper(name):
    return ecoepi.load(DATA / f"{name}.toml")
