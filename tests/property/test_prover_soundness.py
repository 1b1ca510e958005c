"""The prover may give up, but it must never call a system impossible that has a solution."""

from random import Random

import pytest
import sympy as sp

from ecoepi.kernel.calculus import with_real_kinks
from ecoepi.kernel.scope import Scope
from ecoepi.kernel.signs.numbers import Evaluator, rational
from ecoepi.kernel.signs.rules import RULES
from ecoepi.kernel.statements import FALSE, OPERATORS, POSITIVE, Refusal, Sign, each
from ecoepi.search.signs.prover import is_true, start_afresh

SYMBOLS = sp.symbols("p q r s")
p, q, r, s = SYMBOLS


def impossible(signs, real=()):
    start_afresh()
    scope = Scope({}).given(each((x for x in SYMBOLS if x not in real), POSITIVE))
    return is_true(scope.given(*(Sign(with_real_kinks(f), own) for f, own in signs)), FALSE, 5)


def random_formula(random):
    def polynomial():
        terms = (
            random.choice((-2, -1, 1, 3)) * sp.Mul(*random.choices(SYMBOLS, k=random.randint(0, 2)))
            for _ in range(random.randint(1, 3))
        )
        return sp.Add(*terms)

    first, second = polynomial(), polynomial()
    shapes = [
        lambda: first,
        lambda: first,
        lambda: first * second,
        lambda: first**2 * second,
        lambda: first / (second**2 + 1),
        lambda: abs(first) - second,
        lambda: sp.sqrt(first**2 + 1) - second,
    ]
    return random.choice(shapes)()


@pytest.mark.parametrize("seed", range(8))
def test_a_planted_solution_is_never_ruled_out(seed):
    random = Random(seed)
    for _ in range(40):
        real = set(random.sample(SYMBOLS, random.randint(0, 2)))
        planted = {
            x: sp.Rational(random.randint(-9 if x in real else 1, 9), random.choice((1, 7, 1000)))
            for x in SYMBOLS
        }
        constraints = []
        for _ in range(random.randint(1, 4)):
            formula = random_formula(random)
            value = formula.xreplace(planted)
            if value.is_Rational:
                # The planted point lies on the border of the condition, or just inside it.
                slack = random.choice((0, 0, 1, -1)) * sp.Rational(1, 10**6)
                signs = [signs for signs in OPERATORS.values() if sp.sign(slack) in signs]
                constraints.append((formula - value + slack, random.choice(signs)))
        assert not impossible(constraints, real), (constraints, planted)


@pytest.mark.parametrize(
    "relations",
    [
        [p > q, q > r, r > p],
        [p / q + q / r + r / p < 3],
        [p**2 + q**2 + r**2 < p * q + q * r + r * p],
        [sp.Eq(p**2, 2), p**3 > 3],
        [sp.sqrt(p * q) > (p + q) / 2],
        [sp.Max(p, q) < (p + q) / 2],
        [sp.exp(p) <= 1],
    ],
    ids=str,
)
def test_known_contradictions_are_found(relations):
    assert impossible([(one.lhs - one.rhs, OPERATORS[one.rel_op]) for one in relations])


def test_a_case_that_the_kernel_refuses_is_not_closed_on_a_later_attempt(monkeypatch):
    def refuse(*_):
        yield None
        raise Refusal("too large")

    for rule in RULES:
        monkeypatch.setitem(RULES, rule, refuse)
    assert not impossible([(p - q, POSITIVE), (q - r, POSITIVE), (r - p, POSITIVE)])


def test_evaluation_agrees_with_sympy():
    random = Random(0)
    for _ in range(100):
        formula = (
            random_formula(random) + sp.log(p) * sp.exp(-q) + sp.Min(r, s) ** sp.Rational(1, 3)
        )
        values = {x: sp.Rational(random.randint(1, 30), 7) for x in SYMBOLS}
        ours = Evaluator({x: rational(value) for x, value in values.items()}).value(
            with_real_kinks(formula)
        )
        assert float(ours) == pytest.approx(float(formula.xreplace(values)), rel=1e-12)
