"""Which of the kernel's rules apply to a system, and what each is likely to cost."""

from __future__ import annotations

from collections.abc import Collection
from itertools import combinations
from math import log2
from typing import Any, NamedTuple

from ecoepi.kernel.signs.polynomials import (
    Poly,
    coefficients_in,
    plain_signs,
    product_signs,
    unknowns_in,
)
from ecoepi.kernel.signs.systems import System, unknowns_of
from ecoepi.kernel.statements import ANY, NONNEGATIVE, NONZERO, POSITIVE, ZERO, Signs

# On top of the size of a move's condition. Equations go first, and moves that lose solutions last.
INEQUALITY, OPEN_SIGN, FACTOR_SPLIT, NOT_EQUAL, LOSSY, BOUNDARY = 6, 5, 9, 40, 14, 11


class Move(NamedTuple):
    """An `exact` move loses nothing: the solutions of its cases are solutions of the system."""

    cost: float
    rule: str
    arguments: list[Any]
    exact: bool = True


def moves(system: System) -> list[Move]:
    found = []
    degrees = [poly.degrees() for condition in system.conditions for poly, _ in condition.factors]
    edges = set()
    for place, condition in enumerate(system.conditions):
        factor, (poly, _) = min(enumerate(condition.factors), key=lambda pair: len(pair[1][0]))
        equation = condition.signs == ZERO
        cost = log2(len(poly)) + (0 if equation else INEQUALITY)
        for index in unknowns_of(condition):
            if system.ranges[index] == NONNEGATIVE and index not in edges:
                edges.add(index)
                alone = 0 if len(poly) == 1 else BOUNDARY
                found.append(Move(cost + alone, "boundary", [place, index]))
        if len(condition.factors) > 1 or condition.signs == NONZERO:
            extra = NOT_EQUAL if condition.signs == NONZERO else FACTOR_SPLIT
            found.append(Move(cost + extra, "split", [place, factor]))
            continue
        for index in unknowns_in(poly):
            own, real = int(poly.degrees()[index]), system.ranges[index] == ANY
            spread = cost + sum(int(row[index]) for row in degrees) / 4
            if own == 1:
                parts = [poly.subs({index: 0}), poly.derivative(index)][real:]
                spread += OPEN_SIGN * sum(len(_signs(system, part)) > 1 for part in parts)
                found.append(Move(spread, "solve", [place, index]))
            elif not equation and (own == 2 or not real):
                found.append(
                    Move(spread + LOSSY + own, "coefficients", [place, index], exact=False)
                )
    return found


def _signs(system: System, poly: Poly) -> Signs:
    """What the coefficients and the conditions say at a glance of a polynomial's sign."""
    signs = plain_signs(poly, system.ranges)
    if len(signs) == 1 or len(poly) > 200:
        return signs
    own = POSITIVE
    for factors, known in system.conditions:  # Dividing is far cheaper than factorising.
        if len(factors) == 1 and len(factors[0][0]) <= len(poly):
            quotient, rest = divmod(poly, factors[0][0])
            if rest.is_zero():
                poly, own = quotient, product_signs(own, known)
    return signs & product_signs(own, plain_signs(poly, system.ranges))


def elimination(system: System, done: Collection[str]) -> tuple[str, list[int], str] | None:
    """The next step towards one equation for each unknown, and a mark by which to know it again.

    Equations of this field factorise often, and are linear in most unknowns. Resultants come last.
    """
    equations = [(n, c) for n, c in enumerate(system.conditions) if c.signs == ZERO]
    alone = {own[0] for _, c in equations if len(own := unknowns_of(c)) == 1}
    for place, condition in equations:
        if len(condition.factors) > 1 and len(unknowns_of(condition)) > 1:
            return "split", [place, 0], ""
    polys = [(n, c.factors[0][0]) for n, c in equations if len(c.factors) == 1]
    pivots = []
    for place, poly in polys:
        for index in (i for i in unknowns_in(poly) if poly.degrees()[i] == 1 and len(poly) <= 40):
            rest, slope = coefficients_in(poly, index)
            growth = max(poly.total_degree() - 1, rest.total_degree()) + slope.total_degree() - 1
            reach = sum(other.degrees()[index] for _, other in polys) - 1
            pivots.append((growth * reach, len(slope), len(poly), place, index))
    if pivots:
        return "solve", [*min(pivots)[3:]], ""
    pairs = []
    for (place, first), (other, second) in combinations(polys, 2):
        both = {*unknowns_in(first), *unknowns_in(second)}
        for index in sorted({*unknowns_in(first)} & {*unknowns_in(second)}):
            mark = f"{first} {second} {index}"
            if mark not in done and not both - {index} <= alone:
                size = first.total_degree() * second.total_degree()
                pairs.append((len(both), size, place, other, index, mark))
    return ("resultant", [*min(pairs)[2:5]], min(pairs)[5]) if pairs else None
