"""The values that a claim is about, and what a theorem needs to be true of them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from ecoepi.kernel.signs.numbers import Bindings, Evaluator
from ecoepi.kernel.signs.translation import Translation, ranges_in
from ecoepi.kernel.statements import (
    POSITIVE,
    TRUE,
    ZERO,
    Sign,
    Signs,
    Statement,
    every,
    negated,
    parts,
)
from ecoepi.paper import star


@dataclass(frozen=True)
class Scope:
    """All real values that meet the conditions. A `bound` symbol stands for a formula or number.

    Nothing is put in for a bound symbol, because SymPy would then cancel what is undefined.
    Whoever binds a formula must know that it is defined: else there is no value, and all is true.
    """

    bound: Bindings
    conditions: Statement = TRUE

    def given(self, *conditions: Statement) -> Scope:
        return Scope(self.bound, every(self.conditions, *conditions))

    def at(self, values: Mapping[sp.Symbol, object]) -> Scope:
        return Scope({**self.bound, **values}, self.conditions)

    def freed(self, name: sp.Symbol | None) -> Scope:
        return Scope({k: v for k, v in self.bound.items() if k != name}, self.conditions)

    def must(self, statement: Statement, says: str) -> Obligation:
        """The obligation that the statement is true throughout this scope."""
        return Obligation(self, statement, says)

    def is_inside(self, says: str) -> Obligation:
        """The obligation that the bound values meet the conditions, whatever the others are."""
        ranges = ranges_in(self.conditions).items()
        others = (Sign(symbol, signs) for symbol, signs in ranges if symbol not in self.bound)
        return Scope(self.bound, every(*others)).must(self.conditions, says)

    def forgetful(self) -> Scope:
        """A larger scope, in which each positive number or coordinate takes any positive value.

        If a coordinate is a + b sqrt(D), then that root is written by the coordinate.
        """
        ranges, unknown = ranges_in(self.conditions), sp.Dummy()
        kept = {name: value for name, value in self.bound.items() if ranges.get(name) != POSITIVE}
        for name, value in self.bound.items():
            found = parts(value) if name not in kept and isinstance(value, sp.Expr) else ()
            roots = [part for part in found if part.is_Pow and not part.exp.is_Integer]
            if len(roots) == 1 and roots[0] not in kept:
                line = value.xreplace({roots[0]: unknown})
                slope = line.diff(unknown)
                if (
                    line.is_polynomial(unknown)
                    and not slope.has(unknown)
                    and 0 not in self.evident_signs(slope)
                ):
                    kept[roots[0]] = (name - line.xreplace({unknown: sp.S.Zero})) / slope
        return Scope(kept, self.conditions)

    def scaled(self) -> Scope:
        """Each variable in units of its positive coordinate, so that means are tight at 1."""
        ranges, scope = ranges_in(self.conditions), self
        for x, allowed in ranges.items():
            if x not in self.bound and ranges.get(star(x)) == POSITIVE:
                ratio = sp.Symbol(f"{x}/{x}*")  # No paper can use this name.
                scope = scope.at({x: star(x) * ratio}).given(Sign(ratio, allowed))
        return scope

    def evident_signs(self, formula: sp.Expr) -> Signs:
        """The signs that a formula's coefficients leave possible, wherever it is defined."""
        return Translation(self.bound, self.conditions, Sign(formula, ZERO)).signs(formula)

    def evident_truth(self, statement: Statement) -> bool:
        """Whether arithmetic alone shows the statement at the bound values."""
        return Evaluator(self.bound).reduced(statement) == TRUE

    def vanishes(self, formula: sp.Expr) -> bool:
        return formula == 0 or self.evident_signs(formula) == ZERO


@dataclass(frozen=True)
class Obligation:
    """The statement is true throughout the scope, but for at most `exceptions` values.

    Values count as different if they differ in the symbols `counted`.
    """

    scope: Scope
    statement: Statement
    says: str
    exceptions: int = 0
    counted: tuple[sp.Symbol, ...] = ()

    @cached_property
    def violation(self) -> Statement:
        return every(self.scope.conditions, negated(self.statement))
