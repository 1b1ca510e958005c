"""z3 agrees with the kernel on the obligations behind its verdicts. The benchmark asks of all."""

from collections import Counter

import pytest
import sympy as sp
from loaded_papers import book_paper
from second_opinion import opinion, opinions
from soundness import paper
from textbook import BACKWARD, DAMPED, ROOT_TWO, SIS

import ecoepi
from ecoepi.formats.files import book_papers
from ecoepi.kernel.calculus import Abs
from ecoepi.kernel.scope import Obligation, Scope
from ecoepi.kernel.statements import FALSE, NONNEGATIVE, POSITIVE, ZERO, Sign
from ecoepi.verdicts.cache import verdicts

x, y = sp.symbols("x y")
NEGATIVE_X = Scope({}, Sign(-x, POSITIVE))
AT_THE_POINT = [{"kind": kind, "point": "interior"} for kind in ("stable", "global", "equilibrium")]


def assert_agreement(papers_and_results, least):
    total = Counter()
    for read, results in papers_and_results:
        counts, refuted = opinions(read, results)
        assert refuted == []
        total += counts
    assert total["confirmed"] >= max(least, 0.8 * total.total()), total


def test_on_textbook_claims():
    papers = [paper(model, *AT_THE_POINT, {"kind": "bounded"}) for model in (SIS, DAMPED, ROOT_TWO)]
    papers.append(
        paper(BACKWARD, {"kind": "count", "point": "interior", "value": 2, "set": "base"})
    )
    assert_agreement(((read, ecoepi.check(read, seconds=None)) for read in papers), 30)


def test_on_a_sample_of_the_book(ledger):
    papers = map(book_paper, book_papers())
    assert_agreement(((p, verdicts(p, [c.id for c in p.claims[::40]])) for p in papers), 20)


@pytest.mark.parametrize(
    ("scope", "statement", "exceptions", "answer"),
    [
        (Scope({}), Sign(x**2 + y**2 - 2 * x * y, NONNEGATIVE), 0, "confirmed"),
        (Scope({}), Sign(x**2 + y**2 - 2 * x * y, POSITIVE), 0, "refuted"),
        (Scope({}), Sign(1 / x**2, POSITIVE), 0, "refuted"),
        (Scope({}), Sign(sp.sqrt(x), NONNEGATIVE), 0, "refuted"),
        (Scope({y: sp.sqrt(x)}, Sign(x - 4, POSITIVE)), Sign(y - 2, POSITIVE), 0, "confirmed"),
        (Scope({}, Sign(x**2 - 2, ZERO)), FALSE, 2, "confirmed"),
        (Scope({}, Sign(x**2 - 2, ZERO)), FALSE, 1, "refuted"),
        (Scope({}), Sign(sp.exp(x), POSITIVE), 0, "not algebraic"),
        (NEGATIVE_X, Sign(1 / x, POSITIVE), 0, "refuted"),
        (NEGATIVE_X, Sign(1 / x**2 - 1 / x**3, POSITIVE), 0, "confirmed"),
        (NEGATIVE_X, Sign(1 / (1 - 1 / x) - x / (x - 1), ZERO), 0, "confirmed"),
        (NEGATIVE_X, Sign(Abs(1 / x) + 1 / x, ZERO), 0, "confirmed"),
        (NEGATIVE_X, Sign(sp.sqrt(1 / x), NONNEGATIVE), 0, "refuted"),
        (NEGATIVE_X, Sign(sp.sqrt(1 - 1 / x) - 1, POSITIVE), 0, "confirmed"),
    ],
)
def test_z3_tells_true_from_false(scope, statement, exceptions, answer):
    assert opinion(Obligation(scope, statement, "", exceptions, (x,))) == answer
