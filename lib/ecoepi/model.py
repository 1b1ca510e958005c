"""A system x' = f(x, p), and optionally exact values for its parameters."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import sympy as sp

from ecoepi.errors import InputError, unknown
from ecoepi.logarithm_digits import mend_logarithms

mend_logarithms()

Number: TypeAlias = "int | float | str | Fraction | sp.Rational"


def exact(value: Number) -> sp.Rational:
    """The rational number that was typed: 0.1 is 1/10, and "1/3" is a third."""
    text = str(value)
    exponent = text.lower().partition("e")[2]
    try:
        if len(text) > 2000 or (exponent and abs(int(exponent)) > 2000):
            raise InputError(f"{text[:40]!r} has more than 2000 digits.")
        return sp.Rational(*Fraction(text).as_integer_ratio())
    except InputError:
        raise
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{text!r} is not a number. Write it like 3, 0.25, 1e-3 or 1/3.") from None


class Power(NamedTuple):
    """A division, root or other power as it was typed. It limits where a formula is defined.

    SymPy turns x/x into 1 and sqrt(a)^2 into a, so the parser keeps these beside each formula.
    """

    base: sp.Expr
    exponent: sp.Expr

    @classmethod
    def of_logarithm(cls, argument: sp.Expr) -> Power:
        """ln u is defined exactly where 1/sqrt(u) is."""
        return cls(argument, -sp.S.Half)


# Kept among a formula's powers if its text has two readings, so that no verdict rests on ours.
DOUBT = Power(sp.S.One, sp.S.Zero)


@dataclasses.dataclass(frozen=True)
class Model:
    """Symbols carry no assumptions, so `sympy.Symbol("S")` is the model's S.

    `powers` are those typed in the equations, the assumptions and `within`. Parameters are
    positive, but for the `real` and the `nonnegative`. `time` is set if an equation depends on it.
    """

    variables: tuple[sp.Symbol, ...]
    field: tuple[sp.Expr, ...]
    parameters: tuple[sp.Symbol, ...] = ()
    infected: tuple[sp.Symbol, ...] = ()
    assume: tuple[sp.Rel, ...] = ()
    values: Mapping[sp.Symbol, sp.Rational] = dataclasses.field(default_factory=dict)
    meanings: Mapping[str, str] = dataclasses.field(default_factory=dict)
    powers: tuple[Power, ...] = ()
    real: tuple[sp.Symbol, ...] = ()
    nonnegative: tuple[sp.Symbol, ...] = ()
    within: tuple[sp.Rel, ...] = ()
    start: Mapping[sp.Symbol, sp.Rational] = dataclasses.field(default_factory=dict)
    time: sp.Symbol | None = None

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the variables, in order."""
        return tuple(variable.name for variable in self.variables)

    def at(self, /, **values: Number) -> Model:
        """The same model with these parameter values in place of its own."""
        known = {parameter.name: parameter for parameter in self.parameters}
        changed = dict(self.values)
        for name, value in values.items():
            if name not in known:
                raise unknown("parameter", name, known)
            changed[known[name]] = exact(value)
        return dataclasses.replace(self, values=changed)

    def numeric_field(self) -> tuple[sp.Expr, ...]:
        """The right-hand sides with every parameter replaced by its value."""
        unset = (parameter for parameter in self.parameters if parameter not in self.values)
        if missing := [p.name for p in unset if sp.Tuple(*self.field).has(p)]:
            raise InputError(
                f"no value for {', '.join(missing)}. Give one in a [sets.NAME] table"
                f" or with --param {missing[0]}=VALUE."
            )
        rates = tuple(rate.xreplace(self.values) for rate in self.field)
        for variable, rate in zip(self.variables, rates, strict=True):
            if rate.has(sp.nan, sp.zoo):
                raise InputError(f"the equation of {variable} divides by zero at these values.")
        return rates

    def jacobian(self, point: Mapping[sp.Symbol, sp.Expr] | None = None) -> sp.Matrix:
        """The matrix of partial derivatives, with symbolic parameters, at `point` if given."""
        matrix = sp.Matrix(self.field).jacobian(self.variables)
        return matrix.subs(point, simultaneous=True) if point else matrix

    def ddt(self, function: sp.Expr) -> sp.Expr:
        """The time derivative of a function of the state, along solutions."""
        pairs = zip(self.variables, self.field, strict=True)
        drift = sp.diff(function, self.time) if self.time else sp.S.Zero
        return sp.Add(drift, *(sp.diff(function, variable) * rate for variable, rate in pairs))
