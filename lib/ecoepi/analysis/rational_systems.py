"""The conditions of equilibrium as quotients of polynomials, for the exact solver.

In a large model each inner sum, such as a force of infection, becomes an unknown of its own. The
classes are then simple functions of a few such unknowns, and no long sum is multiplied out.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

import sympy as sp

from ecoepi.analysis.faces import Face, State, outline, signs
from ecoepi.analysis.region import Condition
from ecoepi.analysis.solving.elimination import Case, cases
from ecoepi.analysis.solving.polynomials import Poly, TooLargeError, evaluate, plain_sign, to_ratio
from ecoepi.errors import InputError
from ecoepi.kernel.signs.polynomials import unknowns_in
from ecoepi.kernel.statements import NONNEGATIVE, POSITIVE, ZERO

LARGE = 9


class RationalSystem:
    """`rates` and `definitions` vanish at an equilibrium, and so do `ties`, the given equations.

    The unknowns are the variables and then the named sums. Raises NotRationalError.
    """

    def __init__(
        self,
        variables: Sequence[sp.Symbol],
        field: Sequence[sp.Expr],
        region: Sequence[Condition],
        abbreviate: bool = True,
        values: Mapping[sp.Symbol, sp.Rational] | None = None,
    ) -> None:
        self.size, self.symbols = len(variables), [*variables]
        self._names: dict[sp.Expr, sp.Symbol] = {}
        if abbreviate and len(field) >= LARGE:
            field = [self._abbreviated(rate) for rate in field]
        self._outlines = [outline(formula, self.symbols) for formula in self._names]
        try:
            self.rates = [to_ratio(rate, self.symbols, values) for rate in field]
            self.definitions = [to_ratio(u - f, self.symbols) for f, u in self._names.items()]
            stated = [(to_ratio(formula, self.symbols), wanted) for formula, wanted in region]
        except ZeroDivisionError:
            raise InputError("an equation divides by zero at these values.") from None
        self.ties = [ratio for ratio, wanted in stated if wanted == ZERO]
        self._conditions = [*((ratio, ZERO) for ratio in self.rates + self.definitions), *stated]

    def _abbreviated(self, formula: sp.Expr, is_inner: bool = False) -> sp.Expr:
        if formula.is_Mul or formula.is_Pow:
            formula = formula.func(*(self._abbreviated(part, True) for part in formula.args))
            own, named = formula.as_independent(*self._names.values(), as_Add=False)
            return own * self._named(named) if named.is_Mul else formula
        if not formula.is_Add:
            return formula
        # Terms that were typed multiplied out are gathered first.
        counts = Counter(
            x for term in formula.args if term.is_Mul for x in term.args if x.is_Symbol
        )
        for shared, count in counts.most_common(1):
            formula = sp.collect(formula, shared) if count > 3 else formula
        terms = (self._abbreviated(term) for term in sp.Add.make_args(formula))
        constant, rest = sp.Add(*terms).as_coeff_Add()
        if rest.is_Add and is_inner:
            rest = -self._named(-rest) if rest.could_extract_minus_sign() else self._named(rest)
        return constant + rest

    def _named(self, formula: sp.Expr) -> sp.Expr:
        """A multiple of an unknown that stands for the formula, unless that may be negative."""
        factor, formula = formula.primitive()
        if -1 in signs(outline(formula, self.symbols), [NONNEGATIVE] * len(self.symbols)):
            return factor * formula
        if formula not in self._names:
            self.symbols.append(self._names.setdefault(formula, sp.Dummy()))
        return factor * self._names[formula]

    def in_variables(self, poly: Poly) -> sp.Expr:
        """In the variables alone, without a denominator."""
        formula = evaluate(poly, self.symbols)
        for meaning, name in reversed(self._names.items()):
            if formula.has(name):
                formula = sp.numer(sp.cancel(formula.xreplace({name: meaning})))
        return formula

    def on_face(self, face: Face) -> Case:
        """The problem with just these variables positive."""
        return self._case(tuple(POSITIVE if i in face else ZERO for i in range(self.size)))

    def rules_out(self, state: State) -> bool:
        """Whether the conditions on the settled variables already contradict each other."""
        try:
            return next(cases(self._case(state)), None) is None
        except TooLargeError:
            return False

    def _case(self, state: State) -> Case:
        for formula in self._outlines:
            state += (signs(formula, state),)
        zeros = {i: 0 for i, sign in enumerate(state) if sign <= ZERO}
        present = tuple(i for i, sign in enumerate(state) if sign == POSITIVE)
        equations, nonzero, nonnegative = [], [], []
        for ratio, wanted in self._conditions:
            top, bottom = (poly.subs(zeros).primitive()[1] for poly in ratio)
            if NONNEGATIVE in state and not {*unknowns_in(top), *unknowns_in(bottom)} <= {*present}:
                continue
            nonzero += [bottom] if 0 in wanted else [bottom, top]
            if wanted == ZERO:
                equations.append(top)
            elif -1 not in wanted and not top.is_zero() and plain_sign(top * bottom) < 1:
                nonnegative.append(top * bottom)
        named = tuple(i for i in present if i >= self.size)
        return Case(len(state), present, (*equations,), (*nonzero,), (), named, (*nonnegative,))
