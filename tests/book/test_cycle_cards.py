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


def told(speed, given, hypotheses):
    paper = ecoepi.loads(CIRCLE.format(speed))
    result = Result("it", "holds", "exact", certificate=given, hypotheses=hypotheses)
    return plain(certificate(paper, paper.claim("it"), result))


@pytest.fixture(scope="module")
def accepted():
    paper = ecoepi.loads(CIRCLE.format(1))
    claim, data = paper.claim("it"), {"theorem": "periodic_orbit", "using": NEAR, "case": {}}
    says = tuple(each.says for each in obligations(Setting(paper, claim), "holds", data))
    data["proofs"] = [[] for _ in says]
    return data | {"digest": digest(paper, claim, "holds", data)}, says


def test_its_own_certificate_is_told_in_full_without_integrating(accepted, monkeypatch):
    given, says = accepted
    integrated = told(1, given, ())
    monkeypatch.delattr(cycles, "_shot")
    assert told(1, given, says) == integrated and "has a fixed point" in integrated


def test_that_of_another_model_or_a_changed_one_is_refused(accepted):
    given, says = accepted
    assert "It does not fit" in told(2, given, says)
    assert "It does not fit" in told(1, given | {"using": NEAR | {"period": "5"}}, says)
