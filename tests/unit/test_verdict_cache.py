"""The cache keeps what a check found, and never a check that did not finish."""

import pytest

from ecoepi import loads
from ecoepi.verdicts import judging
from ecoepi.verdicts.cache import verdicts

TEXT = """
[equations]
x = "r*x*(1 - x)"

[sets.first]
r = 2

[[claims]]
id = "full"
kind = "equilibrium"
point = { x = 1 }
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("ECOEPI_LEDGER", str(tmp_path))
    return tmp_path


def verdict(text=TEXT):
    return verdicts(loads(text))["full"].verdict


@pytest.mark.parametrize("fault", [MemoryError, RecursionError, OverflowError, KeyError])
def test_a_check_that_did_not_finish_is_tried_again(fault, folder, monkeypatch):
    def fail(*_):
        raise fault

    with monkeypatch.context() as broken:
        broken.setattr(judging, "judge", fail)
        assert verdict() == "undecided"
    assert list(folder.iterdir()) == []
    assert verdict() == "holds"
    monkeypatch.setattr(judging, "judge", fail)
    assert verdict() == "holds"


@pytest.mark.parametrize(("old", "new"), [("(1 - x)", "(2 - x)"), ("x = 1", "x = 2")])
def test_another_model_or_claim_gets_its_own_verdict(old, new):
    assert [verdict(), verdict(TEXT.replace(old, new))] == ["holds", "fails"]


def test_another_value_gets_its_own_verdict():
    text = TEXT.replace("x = 1", 'x = "r/2"') + 'set = "first"\n'
    assert [verdict(text), verdict(text.replace("r = 2", "r = 3"))] == ["holds", "fails"]
