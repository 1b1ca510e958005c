"""Ask z3 whether an obligation that the kernel has accepted can be violated.

The translation is our own: it takes from the kernel only the data of each obligation. Effort is
limited by z3's count of resources, so a slow machine gives the same answers.
"""

from collections import Counter
from functools import cache, reduce
from itertools import combinations
from math import prod
from operator import add, mul

import sympy as sp
import z3
from flint import fmpq

from ecoepi.errors import SolverError
from ecoepi.kernel.certificates import obligations
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.signs.numbers import Algebraic
from ecoepi.kernel.statements import Every, Sign
from ecoepi.time_limit import within

RESOURCES, SECONDS = 50_000, 10


class NotAlgebraic(Exception):
    """It has a logarithm, a ball or the like, which z3 cannot decide."""


class Quotient:
    """A term over a product of powers. z3's own division would cost it a variable each time."""

    def __init__(self, top, bottom=()):
        self.top, self.bottom = top, Counter(bottom)

    def over(self, bottom):
        """The numerator, with a multiple of its own denominator below."""
        return prod((bottom - self.bottom).elements(), start=self.top)

    def __add__(self, other):
        bottom = self.bottom | other.bottom
        return Quotient(self.over(bottom) + other.over(bottom), bottom)

    def __mul__(self, other):
        return Quotient(self.top * other.top, self.bottom + other.bottom)

    def __sub__(self, other):
        return self + Quotient(-other.top, other.bottom)

    def inverse(self, one):
        return Quotient(prod(self.bottom.elements(), start=one), [self.top])

    def of_the_same_sign(self):
        return prod((factor for factor, power in self.bottom.items() if power % 2), start=self.top)


class Translation:
    """A formula becomes a quotient, and the condition under which it has a real value."""

    def __init__(self, bound, context, own=()):
        self.bound, self.context, self.axioms = bound, context, []
        self.own = {symbol: self.fresh() for symbol in own}
        self.term = cache(self._term)

    def fresh(self):
        return z3.FreshReal(ctx=self.context)

    def number(self, rational):
        return z3.RealVal(str(rational), self.context)

    def all(self, conditions):
        return z3.And(*conditions, self.context)

    def _term(self, formula):
        if formula in self.bound:
            return self.value(self.bound[formula])
        if formula.is_Rational:
            return Quotient(self.number(formula)), self.all([])
        if formula.is_Symbol:
            shared = z3.Real(sp.srepr(formula), self.context)
            return Quotient(self.own.get(formula, shared)), self.all([])
        if formula in (sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I):
            return Quotient(self.number(0)), z3.Not(self.all([]))
        parts = [*map(self.term, formula.args)]
        terms, defined = [term for term, _ in parts], self.all([known for _, known in parts])
        if formula.is_Add or formula.is_Mul:
            return reduce(add if formula.is_Add else mul, terms), defined
        if formula.func.__name__ == "Abs":
            top, is_kept = terms[0].top, terms[0].of_the_same_sign() >= 0
            return Quotient(z3.If(is_kept, top, -top), terms[0].bottom), defined
        if formula.is_Pow and formula.exp.is_Rational:
            return self.power(terms[0], formula.exp, defined)
        raise NotAlgebraic

    def power(self, base, exponent, defined):
        if exponent.q > 1:
            radicand, base = base, Quotient(self.fresh())
            is_real = z3.And(defined, radicand.of_the_same_sign() >= 0)
            miss = reduce(mul, [base] * exponent.q) - radicand
            self.axioms.append(z3.Implies(is_real, z3.And(base.top >= 0, miss.top == 0)))
            defined = is_real
        if exponent < 0:
            base, defined = base.inverse(self.number(1)), z3.And(defined, base.top != 0)
        return reduce(mul, [base] * abs(exponent.p), Quotient(self.number(1))), defined

    def value(self, value):
        if isinstance(value, sp.Expr):
            return self.term(value)
        if isinstance(value, fmpq):
            return Quotient(self.number(value)), self.all([])
        if not isinstance(value, Algebraic):
            raise NotAlgebraic
        root = self.fresh()
        modulus = sp.Poly([sp.S(str(c)) for c in value.modulus.coeffs()[::-1]], sp.Dummy())
        low, high = modulus.sqf_part().intervals(eps=sp.Rational(1, 10**9))[value.index][0]
        self.axioms += [root >= self.number(low), root <= self.number(high)]
        self.axioms.append(self.polynomial(value.modulus, root) == 0)
        return Quotient(self.polynomial(value.poly, root)), self.all([])

    def polynomial(self, poly, x):
        return z3.Sum([prod([x] * n, start=self.number(c)) for n, c in enumerate(poly.coeffs())])

    def statement(self, statement):
        if isinstance(statement, Sign):
            quotient, defined = self.term(sp.S(statement.formula))
            term = quotient.of_the_same_sign()
            signs = {1: term > 0, 0: term == 0, -1: term < 0}
            return z3.And(
                defined, z3.Or(*(signs[s] for s in sorted(statement.signs)), self.context)
            )
        join = z3.And if isinstance(statement, Every) else z3.Or
        return join(*map(self.statement, statement.parts), self.context)


def opinion(obligation, context=None):
    """One of "confirmed", "refuted", "too hard" and "not algebraic"."""
    context, scope, counted = context or z3.Context(), obligation.scope, obligation.counted
    copies = [Translation(scope.bound, context, counted) for _ in range(obligation.exceptions + 1)]
    solver = z3.Tactic("skip", ctx=context).solver()  # This one only collects the problem.
    try:
        for copy in copies:
            solver.add(copy.statement(scope.conditions))
            solver.add(z3.Not(copy.statement(obligation.statement)))
        for one, other in combinations(copies, 2):
            gaps = (one.term(x)[0] - other.term(x)[0] for x in counted)
            solver.add(z3.Or(*(gap.top != 0 for gap in gaps), context))
    except NotAlgebraic:
        return "not algebraic"
    solver.add(*(axiom for copy in copies for axiom in copy.axioms))
    try:  # In a worker, since z3 now and then crashes on a hard one, or overruns its count.
        return within(SECONDS, solved, solver.sexpr())
    except SolverError:
        return "too hard"


def solved(problem):
    solver = z3.Then("simplify", "propagate-values", "qfnra-nlsat", ctx=z3.Context()).solver()
    solver.set(rlimit=RESOURCES)
    solver.from_string(problem)
    return {"unsat": "confirmed", "sat": "refuted", "unknown": "too hard"}[str(solver.check())]


def accepted(paper, results):
    """Each distinct obligation behind these exact verdicts, with the id of its claim."""
    seen = set()
    for name, result in results.items():
        if result.evidence == "exact" and paper.claim(name).kind != "all":  # Its parts are asked.
            setting = Setting(paper, paper.claim(name))
            for obligation in obligations(setting, result.verdict, result.certificate):
                key = obligation.scope.conditions, obligation.statement, str(obligation.scope.bound)
                if key not in seen:
                    seen.add(key)
                    yield name, obligation


def opinions(paper, results):
    """Counts by z3's answer, and the obligations that it refutes."""
    context = z3.Context()  # Making one takes longer than most translations do.
    answers = [
        (opinion(each, context), f"{name}: {each.says}") for name, each in accepted(paper, results)
    ]
    return Counter(a for a, _ in answers), [what for a, what in answers if a == "refuted"]
