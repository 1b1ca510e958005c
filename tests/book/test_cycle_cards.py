"""A card does not integrate a cycle again, unless its certificate was made for something else."""

import pytest

import ecoepi
from ecoepi.display.markup import plain
from ecoepi.display.pages.certificates import certificate
from ecoepi.kernel.certificates import digest, obligations
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.theorems import cycles
from ecoepi.verdicts.result import Result

# The unit circle about (2, 2) is run at this speed, so at speed 1 the period is 2 pi.
CIRCLE = """
claims = [{{id="it", set="one", kind="cycle"}}]
sets.one = {{speed={}}}
[equations]
x = "(x - 2)*(1 - (x - 2)^2 - (y - 2)^2) - speed*(y - 2)"
y = "(y - 2)*(1 - (x - 2)^2 - (y - 2)^2) + speed*(x - 2)"
"""
NEAR = {"state": ["3", "2"], "period": "6.28318530718", "section": "y", "reach": "1/10^9"}


def told(speed, given):
    paper = ecoepi.loads(CIRCLE.format(speed))
    result = Result("it", "holds", "exact", certificate=given)
    return plain(certificate(paper, paper.claim("it"), result))


@pytest.fixture(scope="module")
def given():
    paper = ecoepi.loads(CIRCLE.format(1))
    claim, data = paper.claim("it"), {"theorem": "periodic_orbit", "using": NEAR, "case": {}}
    data["proofs"] = [[] for _ in obligations(Setting(paper, claim), "holds", data)]
    return data | {"digest": digest(paper, claim, "holds", data)}


def test_its_own_certificate_is_told_in_full_without_integrating(given, monkeypatch):
    integrated = told(1, given | {"digest": ""})
    monkeypatch.delattr(cycles, "_shot")
    assert told(1, given) == integrated and "has a fixed point" in integrated


def test_that_of_another_model_or_a_changed_one_is_refused(given):
    assert "It does not fit" in told(2, given)
    assert "It does not fit" in told(1, given | {"using": NEAR | {"period": "5"}})
