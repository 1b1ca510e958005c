"""Reasons why a polynomial is never negative: squares and arithmetic-geometric means."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from math import log
from random import Random
from typing import Any, TypeAlias

import numpy as np
import scipy
from flint import fmpq

from ecoepi.kernel.signs.polynomials import (
    Poly,
    Ranges,
    coefficients_in,
    plain_signs,
    times,
    unknowns_in,
)
from ecoepi.kernel.signs.rules import without_squares
from ecoepi.kernel.statements import ANY, NONNEGATIVE, POSITIVE, Refusal

MAX_TERMS, MAX_MEAN_PAIRS, MAX_STEPS, MAX_MEAN_SEARCHES = 1500, 1500, 150, 12
POINTS = 200
Reason: TypeAlias = list[Any]
Terms: TypeAlias = tuple[tuple[int, tuple[int, ...], Fraction], ...]


def why_never_negative(poly: Poly, ranges: Ranges) -> Reason | None:
    try:
        return _Search(ranges).reason(poly)
    except Refusal:
        return None


class _Search:
    def __init__(self, ranges: Ranges) -> None:
        self.ranges = ranges
        self.steps, self.mean_searches = MAX_STEPS, MAX_MEAN_SEARCHES

    def reason(self, poly: Poly, probed: bool = False) -> Reason | None:
        if plain_signs(poly, self.ranges) <= NONNEGATIVE:
            return ["terms"]
        self.steps -= 1
        if self.steps < 0 or len(poly) > MAX_TERMS:
            return None
        if (not probed and self._seen_negative(poly)) or _dips(poly, self.ranges):
            return None
        return (
            self._by_factors(poly)
            or self._by_powers(poly)
            or self._by_means(poly)
            or self._by_a_square(poly)
        )

    def _by_factors(self, poly: Poly) -> Reason | None:
        aside, rest = without_squares(poly, self.ranges)
        inner = None if aside.is_one() else self.reason(rest)
        return inner and ["factors", inner]

    def _by_powers(self, poly: Poly) -> Reason | None:
        for index in self._lowest_first(poly):
            coefficients = coefficients_in(poly, index)
            mixed = (c for c in coefficients if not plain_signs(c, self.ranges) <= NONNEGATIVE)
            if self.ranges[index] != ANY and not any(map(self._seen_negative, mixed)):
                inner = [self.reason(coefficient, probed=True) for coefficient in coefficients]
                return ["powers", index, inner] if all(inner) else None
        return None

    def _by_a_square(self, poly: Poly) -> Reason | None:
        for index in self._lowest_first(poly):
            found = coefficients_in(poly, index)
            if len(found) == 3 and plain_signs(found[2], self.ranges) == POSITIVE:
                c, b, a = found
                if inner := self.reason(4 * times(a, c) - times(b, b)):
                    return ["square", index, inner]
        return None

    def _by_means(self, poly: Poly) -> Reason | None:
        """Cover each negative term by positive ones whose weighted geometric mean it is."""
        if not self.mean_searches or any(self.ranges[i] != POSITIVE for i in unknowns_in(poly)):
            return None
        self.mean_searches -= 1
        terms = [
            (place, tuple(map(int, monomial)), Fraction(int(size.p), int(size.q)))
            for place, (monomial, size) in enumerate(poly.terms())
        ]
        gains = tuple(term for term in terms if term[2] > 0)
        losses = tuple((place, monomial, -size) for place, monomial, size in terms if size < 0)
        shares = _shares(gains, losses) if 0 < len(gains) * len(losses) <= MAX_MEAN_PAIRS else None
        if shares is None:
            return None
        used = zip(*np.nonzero(shares), strict=True)
        return [
            "means",
            [[gains[i][0], losses[j][0], *shares[i, j].as_integer_ratio()] for i, j in used],
        ]

    def _lowest_first(self, poly: Poly) -> list[int]:
        return sorted(unknowns_in(poly), key=lambda index: poly.degrees()[index])

    def _seen_negative(self, poly: Poly) -> bool:
        """A few values, to spare the search a polynomial that cannot be proved."""
        return any(poly(*point) < 0 for point in _probes(len(self.ranges)))


def _dips(poly: Poly, ranges: Ranges) -> bool:
    """Whether it is plainly negative at one of many points, of all sizes and allowed signs."""
    used = unknowns_in(poly)
    powers = np.array([[int(monomial[i]) for i in used] for monomial in poly.monoms()], float)
    logs, flips = _scatter(len(used))
    coefficients = poly.coeffs()
    sizes = powers @ logs + [[log(abs(int(c.p))) - log(int(c.q))] for c in coefficients]
    turns = (powers * [ranges[i] == ANY for i in used]) @ flips + [[c < 0] for c in coefficients]
    terms = np.exp((sizes - sizes.max(axis=0)).clip(-50)) * (1 - 2 * (turns.astype(int) & 1))
    return bool(terms.sum(axis=0).min() < -1e-7)


@lru_cache(maxsize=64)
def _scatter(size: int) -> tuple[np.ndarray, np.ndarray]:
    """The logarithms of points, and which of their coordinates are negative if they may be."""
    random, shape = np.random.default_rng(0), (size, POINTS)
    return random.normal(size=shape) * np.geomspace(0.3, 100, POINTS), random.random(shape).round()


@lru_cache(maxsize=256)  # The cases of a proof have many coefficients in common.
def _shares(gains: Terms, losses: Terms) -> np.ndarray | None:
    """How much of each gain goes to each loss: found in floats, then tried in fractions."""
    unit = min(size for *_, size in gains + losses)
    supply, demand = (np.array([size / unit for *_, size in side]) for side in (gains, losses))
    if max(*supply, *demand) > 1e12:
        return None
    powers = np.array([(1, *monomial) for _, monomial, _ in gains]).T
    wanted = np.array([(1, *monomial) for _, monomial, _ in losses]).T * demand
    found = scipy.optimize.linprog(
        np.zeros(len(gains) * len(losses)),
        A_ub=np.kron(np.eye(len(gains)), np.ones(len(losses))),
        b_ub=supply.astype(float),
        A_eq=np.kron(powers, np.eye(len(losses))),
        b_eq=wanted.astype(float).ravel(),
        method="highs-ds",
    )
    if not found.success:
        return None
    shares = np.array([Fraction(max(x, 0)).limit_denominator(10**5) for x in found.x])
    shares = shares.reshape(len(gains), len(losses))
    balanced = (powers.astype(object) @ shares == wanted).all()
    return shares * unit if balanced and (shares.sum(axis=1) <= supply).all() else None


@lru_cache(maxsize=256)
def _probes(size: int) -> list[list[fmpq]]:
    random = Random(0)
    bases = [*map(fmpq, (1, 2, 100, 2, 2, 5, 5, *[100] * 13)), fmpq(5, 4), fmpq(9, 8)]
    return [[base ** random.randint(-3, 3) for _ in range(size)] for base in bases]
