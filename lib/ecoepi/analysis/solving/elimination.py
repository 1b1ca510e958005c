"""Split a polynomial system into small cases, and find the positive points of each.

Equations of this field factorise often and are linear in most unknowns. Using both facts first
leaves a Gröbner basis in one or two unknowns where the whole system would have five or six.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import prod
from typing import NamedTuple

from flint import fmpq_poly

from ecoepi.analysis.solving.algebraic import AlgebraicPoint, NumberField, fields_of
from ecoepi.analysis.solving.ideals import (
    MOST_SOLUTIONS,
    basis_with_inverse,
    free_unknowns,
    groebner,
    real_points,
)
from ecoepi.analysis.solving.polynomials import (
    Poly,
    TooLargeError,
    evaluate,
    factors,
    plain_sign,
    relabel,
    ring,
    substitute,
)

# Substituting a longer solution costs more than it saves.
LONGEST_PIVOT = 40
# An equation in more unknowns than this would spread them all over the others, so it waits.
WIDE = 6
# Past these no Gröbner basis is tried: terms in an equation, and the product of the degrees.
LONGEST_EQUATION, BEZOUT_BOUND = 5000, 2000


class Pivot(NamedTuple):
    """This unknown equals top/bottom, in the unknowns that were left at that step."""

    unknown: int
    top: Poly
    bottom: Poly


@dataclass(frozen=True)
class Case:
    """The points where `equations` vanish, `nonzero` do not, and the pivots give the rest.

    The ring has `size` unknowns. Those neither in `unknowns` nor given by a pivot are zero.
    The polynomials in `nonnegative` are so too, and keep all their unknowns until the end.
    """

    size: int
    unknowns: tuple[int, ...]
    equations: tuple[Poly, ...]
    nonzero: tuple[Poly, ...] = ()
    pivots: tuple[Pivot, ...] = ()
    last: tuple[int, ...] = ()  # Unknowns to eliminate only when no other can be.
    nonnegative: tuple[Poly, ...] = ()

    def __hash__(self) -> int:
        return hash((self.unknowns, *map(str, self.equations)))  # FLINT's polynomials have none.


def cases(case: Case, irreducible: Sequence[Poly] = ()) -> Iterator[Case]:
    """Disjoint cases with irreducible equations, which together have the same positive points."""
    if any(poly.is_zero() for poly in case.nonzero):
        return
    if any(len(poly) > LONGEST_EQUATION for poly in case.equations):
        raise TooLargeError("an equation grew too long")
    nonzero = tuple(factors(case.nonzero, irreducible))
    choices: list[list[Poly]] = []
    for equation in case.equations:
        if not equation.is_zero():
            parts = factors([equation], irreducible)
            possible = [f for f in parts if not plain_sign(f) and f not in nonzero]
            if not possible:
                return
            if possible not in choices:
                choices.append(possible)
    single = tuple(choice[0] for choice in choices if len(choice) == 1)
    several = [choice for choice in choices if len(choice) > 1]
    if not several:
        yield from _eliminate(replace(case, equations=single, nonzero=nonzero))
        return
    first, *others = several
    products = tuple(prod(choice) for choice in others)
    for k, factor in enumerate(first):
        equations = (*single, factor, *products)
        branch = replace(case, equations=equations, nonzero=(*nonzero, *first[:k]))
        yield from cases(branch, (*single, *first, *nonzero))


def _eliminate(case: Case) -> Iterator[Case]:
    options, degrees = [], [equation.degrees() for equation in case.equations]
    for place, equation in enumerate(case.equations):
        is_wide = sum(map(bool, degrees[place])) > WIDE
        for unknown in case.unknowns:
            if degrees[place][unknown] == 1 and len(equation) <= LONGEST_PIVOT:
                slope = equation.derivative(unknown)
                rest = equation - slope * ring(case.size).gen(unknown)
                growth = max(equation.total_degree() - 1, rest.total_degree())
                reach = sum(other[unknown] for other in degrees) - 1
                cost = ((growth + slope.total_degree() - 1) * reach, len(slope), len(equation))
                order = (is_wide, unknown in case.last, cost)
                options.append((order, place, Pivot(unknown, -rest, slope)))
    if not options:
        yield case
        return
    _, place, pivot = min(options, key=lambda option: option[0])
    others = case.equations[:place] + case.equations[place + 1 :]
    yield from cases(
        Case(
            case.size,
            tuple(unknown for unknown in case.unknowns if unknown != pivot.unknown),
            tuple(substitute(poly, *pivot) for poly in others),
            (*(substitute(poly, *pivot) for poly in case.nonzero), pivot.top, pivot.bottom),
            (*case.pivots, pivot),
            case.last,
            case.nonnegative,
        ),
        (*others, *case.nonzero),
    )
    if not plain_sign(pivot.bottom) and not plain_sign(pivot.top):
        yield from cases(replace(case, equations=(*others, pivot.top, pivot.bottom)))


def positive_points(case: Case) -> list[AlgebraicPoint] | None:
    """The positive points of a case, or None if it has infinitely many complex points."""
    size = len(case.unknowns)
    if not size:
        roots = [AlgebraicPoint(NumberField(fmpq_poly([0, 1]), 0), ())]
    elif not case.equations:
        return None
    elif size == 1 == len(case.equations) and case.equations[0].total_degree() <= MOST_SOLUTIONS:
        fields = fields_of(evaluate(case.equations[0], [fmpq_poly([0, 1])] * case.size))
        roots = [AlgebraicPoint(field, (fmpq_poly([0, 1]) % field.modulus,)) for field in fields]
    elif size > 3 and prod(poly.total_degree() for poly in case.equations[:size]) > BEZOUT_BOUND:
        raise TooLargeError("the degrees are too high")
    else:
        basis = groebner([relabel(poly, case.unknowns, ring(size)) for poly in case.equations])
        if free_unknowns(basis, range(size)):
            basis = basis_with_inverse(case.equations, case.nonzero, case.unknowns, "degrevlex")
            if free_unknowns(basis, range(size + 1)):
                return None
        roots = list(real_points(basis))
    return [point for root in roots if (point := _lift(case, root))]


def _lift(case: Case, root: AlgebraicPoint) -> AlgebraicPoint | None:
    """The whole point, from its last unknowns, if it is positive and belongs to the case."""
    field = root.field
    numbers = [fmpq_poly()] * case.size
    for unknown, number in zip(reversed(case.unknowns), reversed(root.coordinates), strict=False):
        if field.sign(number) <= 0:
            return None
        numbers[unknown] = number
    if any(
        field.evaluate(poly, numbers).is_zero() for poly in case.nonzero if not plain_sign(poly)
    ):
        return None
    for unknown, top, bottom in reversed(case.pivots):
        above, below = field.evaluate(top, numbers), field.evaluate(bottom, numbers)
        if field.sign(above) * field.sign(below) <= 0:
            return None
        numbers[unknown] = field.divide(above, below)
    point = AlgebraicPoint(field, tuple(numbers))
    return point if all(point.sign(poly) >= 0 for poly in case.nonnegative) else None
