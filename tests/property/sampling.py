"""A second opinion on formula claims, which shares no code with ecoepi.verdicts or its prover.

It draws values that meet a claim's conditions and evaluates the claim there to 60 digits.
"""

from dataclasses import replace
from decimal import Decimal
from functools import cache
from random import Random

import mpmath
import sympy as sp

from ecoepi import analyze
from ecoepi.paper import at, ddt, diff, star

DRAWS, ENOUGH, TINY = 1500, 40, 1e-25
TRUE_AT = {">": {1}, ">=": {0, 1}, "==": {0}, "!=": {-1, 1}, "<=": {-1, 0}, "<": {-1}}


def opinion(paper, claim):
    """False at a counterexample, True if every sample agrees, and None if there was no sample."""
    with mpmath.workdps(60):
        reading, agreed = Reading(paper, claim), 0
        for values in reading.samples():
            try:
                if not getattr(reading, claim.kind)(values):
                    return False
            except ArithmeticError:
                continue
            if (agreed := agreed + 1) == ENOUGH:
                break
    return True if agreed else None


def sign(value):
    if abs(mpmath.im(value)) > TINY:
        raise ArithmeticError("not real")
    return 0 if abs(value) < TINY else 1 if mpmath.re(value) > 0 else -1


def number(ball):
    """The middle of a coordinate's enclosure, which prints as "2/3" or "[1.41... +/- 1e-77]"."""
    return mpmath.mpmathify(str(ball).strip("[").split()[0])


def same(first, second):
    return abs(first - second) <= TINY * (1 + abs(first))


def coefficients(roots):
    """Of the monic polynomial with these roots, the leading one first."""
    found = [1]
    for root in roots:
        found = [a - root * b for a, b in zip([*found, 0], [0, *found], strict=True)]
    return found


@cache
def jacobian_of(field, variables):
    return sp.ImmutableMatrix(field).jacobian(variables)


@cache
def lambdified(names, formula):
    """A changed claim keeps most of its formulas, and all of its model's."""
    return sp.lambdify(names, formula, "mpmath", docstring_limit=0)


class Reading:
    """One claim. Each method that is named for a kind says whether it is true at given values."""

    def __init__(self, paper, claim):
        self.paper, self.claim, self.model = paper, claim, paper.model
        self.variables = self.model.variables
        self.stars = {x: star(x) for x in self.variables}
        self.drawn = list(dict.fromkeys([*self.model.parameters, *claim.free, *claim.real]))
        self.names = [*self.drawn, *self.variables, *self.stars.values()]
        self.at_point = claim.point and claim.kind not in ("identity", "inequality", "lyapunov")
        self.compiled, self.derivatives = {}, jacobian_of(self.model.field, self.variables)

    def written_out(self, formula):
        formula = formula.replace(
            lambda part: isinstance(part, ddt | diff | at),
            lambda part: {
                ddt: self.model.ddt,
                diff: sp.diff,
                at: lambda inner: inner.xreplace(self.stars),
            }[part.func](*part.args),
        )
        return formula.xreplace(self.stars) if self.at_point else formula

    def value(self, formula, values):
        if formula not in self.compiled:
            plain = self.written_out(formula)
            symbols = plain.free_symbols
            used = tuple(name for name in self.names if name in symbols)
            self.compiled[formula] = used, lambdified(used, plain)
        used, function = self.compiled[formula]
        return function(*(mpmath.mpmathify(values.get(name, 1)) for name in used))

    def meets(self, relations, values):
        return all(sign(self.value(r.lhs - r.rhs, values)) in TRUE_AT[r.rel_op] for r in relations)

    def samples(self):
        claim, random = self.claim, Random(0)
        sets = [self.paper.sets[claim.set]] if claim.set else [*self.paper.sets.values()]
        conditions = [*self.model.assume, *claim.when]
        pinned = [r for r in claim.when if r.rel_op == "==" and r.lhs in self.names]
        for _ in range(DRAWS):
            base, width, values = random.choice(sets), random.choice((0.1, 1, 2)), {}
            for name in (*self.drawn, *self.variables):
                usual = base.get(name) or sp.S.One
                size = usual.p / usual.q * 10 ** random.gauss(0, width)
                size *= random.choice((-1, 1)) if name in claim.real else 1
                values[name] = sp.Rational(*Decimal(f"{size:.3g}").as_integer_ratio())
                if claim.set and name in base and name not in claim.free:
                    values[name] = base[name]
            try:
                for relation in pinned:
                    values[relation.lhs] = sp.Rational(str(self.value(relation.rhs, values)))
                for point in self.points(values):
                    if self.meets(conditions, values | point):
                        yield values | point
            except ArithmeticError:
                continue

    def points(self, values):
        point = self.claim.point or {}
        stated = {star(x): self.value(f, values) for x, f in point.items() if f is not None}
        if len(stated) == len(point):
            signs = set(map(sign, stated.values()))
            feasible = -1 not in signs or self.claim.kind not in ("reproduction", "lyapunov")
            return [stated] if feasible else []
        given = {name.name: values[name] for name in self.model.parameters}
        if (key := tuple(given.values())) not in self.compiled:
            self.compiled[key] = analyze(replace(self.model, infected=()).at(**given)).equilibria
        found = [
            {star(x): number(ball) for x, ball in each.enclosure().items()}
            for each in self.compiled[key]
        ]
        return [
            each
            for each in found
            if all(same(v, stated[s]) if s in stated else v > 0 for s, v in each.items())
        ]

    def spectrum(self, values, rows=None):
        matrix = sp.Matrix(self.claim.matrix) if self.claim.matrix else self.derivatives
        rows = rows or range(matrix.rows)
        numbers = mpmath.matrix([[self.value(matrix[i, j], values) for j in rows] for i in rows])
        return mpmath.eig(numbers, right=False) if len(rows) > 1 else [numbers[0]]

    def agree(self, printed, true, values):
        pairs = zip(printed, true, strict=True)
        return all(f is None or same(self.value(f, values), entry) for f, entry in pairs)

    def equilibrium(self, values):
        here = values | {x: values[s] for x, s in self.stars.items()}
        return all(same(0, self.value(rate, here)) for rate in self.model.field)

    def identity(self, values):
        return self.agree([self.claim.left], [self.value(self.claim.right, values)], values)

    def inequality(self, values):
        return self.meets(self.claim.statement, values)

    def jacobian(self, values):
        true = [diff(f, x) for f in self.claim.of or self.model.field for x in self.variables]
        printed = [entry for row in self.claim.matrix for entry in row]
        return self.agree(printed, [self.value(entry, values) for entry in true], values)

    def characteristic(self, values):
        return self.agree(self.claim.coefficients, coefficients(self.spectrum(values)), values)

    def eigenvalues(self, values):
        printed = coefficients(self.value(f, values) for f in self.claim.eigenvalues)
        return all(map(same, printed, coefficients(self.spectrum(values))))

    def reproduction(self, values):
        rows = [self.variables.index(x) for x in self.claim.infected or self.model.infected]
        growth = max(mpmath.re(root) for root in self.spectrum(values, rows))
        return self.equilibrium(values) and sign(growth) == sign(
            self.value(self.claim.value, values) - 1
        )

    def lyapunov(self, values):
        function = self.claim.function
        rise, height = (self.value(f, values) for f in (ddt(function), function - at(function)))
        return self.equilibrium(values) and sign(rise) <= 0 <= sign(height)
