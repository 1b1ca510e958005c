"""Statements about the signs of formulas.

A formula has a sign only where it is defined and real. So "not f > 0" means that f <= 0, or that
some power or logarithm in f is out of its domain. `negated` is the one place that knows this.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import sympy as sp

from ecoepi.model import Power

Signs: TypeAlias = frozenset[int]
POSITIVE, ZERO, NEGATIVE = frozenset({1}), frozenset({0}), frozenset({-1})
NONNEGATIVE, NONPOSITIVE, NONZERO = POSITIVE | ZERO, NEGATIVE | ZERO, POSITIVE | NEGATIVE
ANY = NONZERO | ZERO
OPERATORS = {
    ">": POSITIVE,
    ">=": NONNEGATIVE,
    "==": ZERO,
    "!=": NONZERO,
    "<=": NONPOSITIVE,
    "<": NEGATIVE,
}
NOT_REAL = frozenset({sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I})
SURELY_UNDEFINED = NOT_REAL - {sp.zoo}  # SymPy writes 0^(-a) as zoo^a, which may have a value.


class Refusal(Exception):
    """The kernel does not accept this. The claim itself may be true or false."""


def need(condition: object, what: str) -> None:
    if not condition:
        raise Refusal(what)


class Sign(NamedTuple):
    """The formula is defined, and has one of these signs."""

    formula: sp.Expr
    signs: Signs

    @property
    def opposite(self) -> Sign:
        """The formula is defined, and has another sign."""
        return Sign(self.formula, ANY - self.signs)


@dataclass(frozen=True)
class Every:
    parts: tuple[Statement, ...]


@dataclass(frozen=True)
class Some:
    parts: tuple[Statement, ...]


Statement: TypeAlias = Sign | Every | Some
TRUE, FALSE = Every(()), Some(())


def every(*statements: Statement) -> Statement:
    return _joined(Every, statements, TRUE, FALSE)


def some(*statements: Statement) -> Statement:
    return _joined(Some, statements, FALSE, TRUE)


def _joined(
    join: type[Every | Some], statements: Iterable[Statement], empty: Statement, decisive: Statement
) -> Statement:
    flat = dict.fromkeys([part for s in statements for part in members(s, join)])
    if decisive in flat:
        return decisive
    return join((*flat,)) if len(flat) > 1 else next(iter(flat), empty)


def members(statement: Statement, join: type[Every | Some] = Every) -> tuple[Statement, ...]:
    """The statement as a list of conditions, or with `Some` as a list of alternatives."""
    return statement.parts if isinstance(statement, join) else (statement,)


def each(formulas: Iterable[sp.Expr], signs: Signs) -> Statement:
    """Every formula has one of these signs."""
    return every(*(Sign(formula, signs) for formula in formulas))


def one_of(formulas: Iterable[sp.Expr], signs: Signs) -> Statement:
    """Some formula has one of these signs."""
    return some(*(Sign(formula, signs) for formula in formulas))


@lru_cache(maxsize=4096)
def negated(statement: Statement) -> Statement:
    if isinstance(statement, Sign):
        return some(statement.opposite, negated(defined([statement.formula])))
    return (some if isinstance(statement, Every) else every)(*map(negated, statement.parts))


def defined(formulas: Collection[sp.Expr]) -> Statement:
    """Each formula has a real value."""
    limits = [power for formula in formulas for power in powers(formula)]
    need(all(power.base is not sp.zoo for power in limits), "we cannot follow a power of zero")
    if any(not NOT_REAL.isdisjoint(parts(formula)) for formula in formulas):
        return FALSE
    return every(*map(in_domain, limits))


def in_domain(power: Power) -> Statement:
    """A negative base needs a whole exponent, and a base of zero one that is not negative."""
    base, exponent = power
    if base.is_Rational and base > 0:
        return TRUE
    if exponent.is_Integer:
        return Sign(base, NONZERO) if exponent < 0 else TRUE
    if exponent.is_Rational:
        return Sign(base, POSITIVE if exponent < 0 else NONNEGATIVE)
    return some(
        Sign(base, POSITIVE),
        every(Sign(base, ZERO), Sign(exponent, NONNEGATIVE)),
        every(Sign(base, NEGATIVE), Sign(sp.frac(exponent, evaluate=False), ZERO)),
    )


@lru_cache(maxsize=4096)
def parts(formula: sp.Basic) -> tuple[sp.Basic, ...]:
    """Each distinct subformula once. SymPy's own walks repeat shared ones, which is exponential."""
    seen: dict[sp.Basic, None] = {}
    waiting = [formula]
    while waiting:
        if (part := waiting.pop()) not in seen:
            seen[part] = None
            waiting.extend(part.args)
    return tuple(seen)


def powers(formula: sp.Expr) -> Iterator[Power]:
    """The parts that limit a formula's domain."""
    for part in parts(formula):
        if isinstance(part, sp.log):
            yield Power.of_logarithm(part.args[0])
        elif part.is_Pow and not (part.exp.is_Integer and part.exp >= 0):
            yield Power(*part.args)


def pruned(statement: Statement, decide: Callable[[Sign], Statement]) -> Statement:
    """With each sign replaced by TRUE, FALSE or itself. The last often decides, so goes first."""
    if isinstance(statement, Sign):
        return decide(statement)
    join, decisive = (every, FALSE) if isinstance(statement, Every) else (some, TRUE)
    rest = []
    for part in reversed(statement.parts):
        rest.append(pruned(part, decide))
        if rest[-1] is decisive:
            return decisive
    return join(*reversed(rest))


def atoms(statement: Statement) -> Iterator[Sign]:
    if isinstance(statement, Sign):
        yield statement
    else:
        for part in statement.parts:
            yield from atoms(part)


def symbols(statement: Statement) -> set[sp.Symbol]:
    return {part for atom in atoms(statement) for part in parts(atom.formula) if part.is_Symbol}


def renamed(statement: Statement, names: Mapping[sp.Symbol, sp.Expr]) -> Statement:
    """The same statement about other symbols."""
    if isinstance(statement, Sign):
        return Sign(statement.formula.xreplace(names), statement.signs)
    return type(statement)(tuple(renamed(part, names) for part in statement.parts))
