"""What happens at one value of a parameter, told from the equilibria just below and just above."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any, Literal, NamedTuple, TypeAlias

from ecoepi.analysis.hopf import first_lyapunov
from ecoepi.analysis.steady_states import Equilibrium
from ecoepi.model import Model

Criticality = Literal["supercritical", "subcritical", "degenerate"]
_CRITICALITY: dict[int, Criticality] = {-1: "supercritical", 1: "subcritical", 0: "degenerate"}
Side: TypeAlias = Sequence["Approach"]


@dataclass(frozen=True)
class Bifurcation:
    """At a `fold` two equilibria meet and vanish; at a `branch` point branches cross.

    A `hopf` point has the angular `frequency` of the eigenvalues that cross the axis, and the
    first Lyapunov coefficient, whose sign gives the `criticality`. The cycle born at a
    supercritical point is stable if the other eigenvalues lie to the left of the axis.
    """

    kind: Literal["hopf", "fold", "branch"]
    value: float
    point: dict[str, float]
    frequency: float | None = None
    criticality: Criticality | None = None
    lyapunov: float | None = None

    def as_dict(self) -> dict[str, Any]:
        """Plain data, for JSON."""
        return asdict(self)


class Approach(NamedTuple):
    """An equilibrium at one end of a narrow bracket, and the same one much further out.

    What tends to zero as the bracket closes is told from what is merely small by comparing the
    two, so no scale of the model is assumed.
    """

    model: Model
    near: Equilibrium
    far: Equilibrium

    def meets(self, other: Approach) -> bool:
        """Whether the two tend to one point."""
        points = (self.near.point, self.far.point, other.near.point, other.far.point)
        return all(
            abs(x - y) <= abs(x - far_x) + abs(y - far_y) + 1e-15 * x
            for x, far_x, y, far_y in zip(*(point.values() for point in points), strict=True)
        )

    def vanishing(self) -> list[complex]:
        """The eigenvalues that tend to zero."""
        near, far = (sorted(item.eigenvalues, key=abs) for item in (self.near, self.far))
        shrinking = (z for z, w in zip(near, far, strict=True) if abs(z) <= abs(w) / 2)
        return [z for z in shrinking if abs(z - _nearest(z, far)) >= abs(z) / 100]

    def crossing(self) -> list[complex]:
        """The other eigenvalues that tend to the imaginary axis."""
        pairs = ((z, _nearest(z, self.far.eigenvalues)) for z in self.near.eigenvalues)
        return [z for z, w in pairs if abs(z - w) < abs(z) / 100 and abs(z.real) <= abs(w.real) / 2]


def events_at(
    value: float, below: Side, at: Side, above: Side, *, full: bool
) -> Iterator[Bifurcation]:
    """The bifurcations inside a bracket. `at` has the equilibria at the value itself, if known."""
    seen: list[Approach] = []
    for item in (*below, *above):
        if any(item.meets(other) for other in seen):
            continue
        seen.append(item)
        left, middle, right = ([x for x in side if item.meets(x)] for side in (below, at, above))
        singular = [other for other in middle if 0 in other.near.eigenvalues]
        if kind := _static_kind(left, right, bool(singular)):
            yield Bifurcation(kind, _rounded(value, item), _meeting(singular or [*left, *right]))
        pairs = [(a, b) for a in left for b in right if a.near.support == b.near.support]
        hopfs = [event for pair in pairs for event in _hopf_points(value, *pair, full)]
        yield from {event.frequency: event for event in hopfs}.values()


def _nearest(z: complex, others: Sequence[complex]) -> complex:
    return min(others, key=lambda other: abs(other - z))


def _rounded(number: float, item: Approach) -> float:
    """The number without the digits that the width of the bracket leaves open."""
    return float(f"{number:.{15 if item.near.root else 10}g}")


def _static_kind(left: Side, right: Side, singular: bool) -> Literal["fold", "branch"] | None:
    def sides(item: Approach) -> tuple[int, ...]:
        """The signs of the real eigenvalues that tend to zero."""
        return tuple(sorted((z.real > 0) - (z.real < 0) for z in item.vanishing() if not z.imag))

    members = [*left, *right]
    if not all(item.vanishing() for item in members):
        return None
    if not left or not right:
        return "fold" if len(set(map(sides, members))) > 1 or singular else None
    before, after = ({(item.near.support, sides(item)) for item in side} for side in (left, right))
    if members[0].near.root is None:
        # A numerical search loses a point just before it meets another, which is no event.
        lost = abs(len(left) - len(right)) < 2 and (before <= after or after <= before)
        return None if lost else "branch"
    return "branch" if before != after or len(members) > 2 else None


def _meeting(members: Sequence[Approach]) -> dict[str, float]:
    """The point to which the members tend. A variable that is zero in one is zero there."""
    fewest = min(len(item.near.support) for item in members)
    points = [item.near.point for item in members if len(item.near.support) == fewest]
    return {
        name: _rounded(fmean(point[name] for point in points), members[0])
        * all(item.near.point[name] for item in members)
        for name in points[0]
    }


def _hopf_points(
    value: float, first: Approach, second: Approach, full: bool
) -> Iterator[Bifurcation]:
    """One for each complex pair that changes sides. Real pairs never count."""
    for before in first.crossing():
        after = _nearest(before, second.crossing() or [0])
        if abs(after - before) < before.imag / 100 and (before.real < 0) != (after.real < 0):
            frequency = _rounded((before.imag + after.imag) / 2, first)
            lyapunov = None  # A further eigenvalue on the axis leaves it without meaning.
            if full and len(first.crossing() + first.vanishing()) == 2:
                one, other = (first_lyapunov(x.model, x.near, frequency) for x in (first, second))
                lyapunov = (one + other) / 2 if abs(one + other) > 100 * abs(one - other) else 0.0
            sign = (lyapunov > 0) - (lyapunov < 0) if lyapunov else 0
            kind = _CRITICALITY[sign] if full else None
            point = _meeting([first, second])
            yield Bifurcation("hopf", _rounded(value, first), point, frequency, kind, lyapunov)
