"""The states that count: those in `within` at which the field, as it was typed, is defined."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from ecoepi.errors import InputError
from ecoepi.kernel.statements import ANY, NONNEGATIVE, NONZERO, OPERATORS, POSITIVE, Signs, powers
from ecoepi.model import Model, Power


class Condition(NamedTuple):
    """The formula must have one of these signs."""

    formula: sp.Expr
    signs: Signs

    @classmethod
    def of(cls, relation: sp.Rel) -> Condition:
        """The same as the relation, with the greater side first."""
        relation = relation.reversed if relation.rel_op in ("<", "<=") else relation
        return cls(relation.lhs - relation.rhs, OPERATORS[relation.rel_op])

    def is_met(self, state: Mapping[sp.Symbol, sp.Rational]) -> bool:
        """At a state that is good to 30 digits. What a nudge would cancel counts as zero."""
        if self.formula.is_Rational:
            return (self.formula.p > 0) - (self.formula.p < 0) in self.signs
        nudged = {x: v * (1 + sp.sin(k + 1) / 10**20) for k, (x, v) in enumerate(state.items())}
        value, other = (self.formula.evalf(50, subs=place) for place in (dict(state), nudged))
        if not value.is_real:
            return False
        is_sure = other.is_real and abs(value) > 10 * abs(value - other)
        return (sp.sign(value) if is_sure else 0) in self.signs


def require_autonomous(model: Model) -> None:
    """Refuse a model that depends on time."""
    if model.time:
        raise InputError(
            f"this model depends on time ({model.time}), and equilibria, thresholds and"
            " bifurcations need one that does not. Simulate it, or put the forcing's mean in its"
            " place."
        )


def region(model: Model) -> list[Condition]:
    """All the conditions, at the model's values."""
    return [*_domain(model), *within_conditions(model)]


def within_conditions(model: Model) -> list[Condition]:
    """Those of `within`."""
    found = [
        Condition(f.xreplace(model.values), signs) for f, signs in map(Condition.of, model.within)
    ]
    for formula, _ in found:
        if missing := sorted(map(str, formula.free_symbols - {*model.variables})):
            raise InputError(f"no value for {missing[0]}, which `within` uses. Give it one.")
    return found


@lru_cache(maxsize=32)
def _limits(field: tuple, typed: tuple, assumed: tuple, variables: tuple) -> list[Power]:
    """The powers that limit the field, and not just the assumptions."""
    visible = sorted(powers(sp.Tuple(*field)), key=sp.default_sort_key)
    found = dict.fromkeys([*typed, *visible])
    return [p for p in found if p.base.has(*variables) or not sp.Tuple(*assumed).has(sp.Pow(*p))]


def _domain(model: Model) -> Iterator[Condition]:
    """What the divisions, roots and logarithms need, also where they have cancelled."""
    for base, exponent in _limits(model.field, model.powers, model.assume, model.variables):
        base, exponent = base.xreplace(model.values), exponent.xreplace(model.values)
        signs = POSITIVE if exponent.is_negative else NONNEGATIVE
        if exponent.is_Integer:
            signs = NONZERO if exponent < 0 else ANY
        if base.is_number and not Condition(base, signs).is_met({}):
            fault = "divides by zero" if base.is_zero else "is not defined"
            raise InputError(f"an equation {fault} at these values.")
        if signs != ANY and base.free_symbols and base.free_symbols <= {*model.variables}:
            yield Condition(base, signs)


def undefined_faces(model: Model) -> list[Sequence[sp.Symbol]]:
    """Least sets of variables such that the field is not defined where they are all zero."""
    found = []
    for base, signs in _domain(model):
        absent = {x: sp.S.Zero for x in model.variables if base.has(x)}
        if 0 not in signs and base.xreplace(absent) == 0:
            for x in list(absent):
                fewer = {y: zero for y, zero in absent.items() if y != x}
                absent = fewer if base.xreplace(fewer) == 0 else absent
            found.append(tuple(absent))
    return [a for a in dict.fromkeys(found) if not any({*b} < {*a} for b in found)]
