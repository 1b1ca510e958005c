"""Follow every non-negative equilibrium along one parameter, and locate its bifurcations."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice, pairwise
from typing import Any

import numpy as np
import sympy as sp
from flint import fmpq

from ecoepi.analysis.bifurcation_events import Approach, Bifurcation, events_at
from ecoepi.analysis.branches import Branch, distance, join_branches, signature
from ecoepi.analysis.critical_values import critical_values
from ecoepi.analysis.equilibria import analyze_faces
from ecoepi.analysis.faces import Face
from ecoepi.analysis.invariance import leaks, ties
from ecoepi.analysis.newton import search_for
from ecoepi.analysis.region import require_autonomous, within_conditions
from ecoepi.analysis.solving.algebraic import as_rational
from ecoepi.analysis.solving.families import simplest_between
from ecoepi.analysis.steady_states import Analysis, Equilibrium
from ecoepi.errors import InputError
from ecoepi.kernel.signs.numbers import rational
from ecoepi.model import Model, Number, exact

STEPS = 48
# The relative width of the bracket around an event, for exact and for numerical equilibria.
EXACT_WIDTH, NARROWEST, NUMERICAL_WIDTH = fmpq(1, 10**30), fmpq(1, 10**70), fmpq(1, 10**11)
MOST_HALVINGS = 2000


@dataclass(frozen=True)
class Scan:
    """`complete` says that elimination gave every value at which a bifurcation could lie."""

    model: Model
    name: str
    low: float
    high: float
    bifurcations: tuple[Bifurcation, ...]
    complete: bool
    note: str
    _scanner: _Scanner | None = field(repr=False, compare=False)

    @cached_property
    def branches(self) -> tuple[Branch, ...]:
        """They need many more analyses than the events do, so they are made on first use."""
        return self._scanner.branches(self.bifurcations) if self._scanner else ()

    def as_dict(self) -> dict[str, Any]:
        """Plain data, for JSON."""
        events = [event.as_dict() for event in self.bifurcations]
        return {"bifurcations": events, "complete": self.complete, "note": self.note}


def scan(model: Model, name: str, low: Number, high: Number, *, brief: bool = False) -> Scan:
    """The folds, branch points and Hopf points of non-negative equilibria, in rising order.

    For a rational field, resultants give every value at which an eigenvalue can reach the axis,
    and exact analyses on both sides of each say what happens there. No step size is involved, so
    events may be close together or near an end, and branches need not be connected.

    Where that is too costly, or the field is not rational, the result is not `complete`. Changes
    between about a hundred sampled values are then narrowed down by halving. That can miss two
    events that undo each other between samples, such as a small closed branch, and two branches
    that cross where all their variables are positive.

    The equilibria are those in the model's set `within`, if it has one, as in `analyze`.
    A `brief` scan only locates the events: it has no branches to draw, and no Hopf `criticality`.

    No scan reports bifurcations of cycles or of lines of equilibria, an eigenvalue that touches the
    axis without crossing, a branch that runs to infinity or into a pole, or an event at an end of
    the range that is zero.
    """
    require_autonomous(model)
    model.at(**{str(name): low}).numeric_field()  # Refuses an unknown name or a missing value.
    within_conditions(model.at(**{str(name): low}))
    start, end = rational(exact(low)), rational(exact(high))
    if not start < end:
        raise InputError(f"the range of {name} runs from {low} to {high}. Put the lower end first.")
    if max(-start, end) > 10**100 or end - start < max(fmpq(1, 10**100), abs(end) / 10**9):
        raise InputError(f"the range of {name} is too wide or too narrow to scan. Rescale {name}.")
    scanner = _Scanner(replace(model, infected=()), sp.Symbol(str(name)), start, end)
    candidates, complete = critical_values(model, scanner.parameter, start)
    grid = _grid(start, end)
    scanner.sample([*grid[:: STEPS // 4], *scanner.gaps(candidates)] if complete else grid)
    scanner.require_floats()
    crowded = sum(bool(analysis.continua) for analysis in scanner.samples.values()) > 2
    complete &= scanner.fit_width(candidates)
    for value in candidates:
        scanner.bracket(value, scanner.exact_width / 10**20)
    if not (complete and scanner.is_exact):
        scanner.sample(grid)
    if not complete:
        scanner.probe_dips()
    elif start == 0 and _changed(*islice(scanner.drawn().values(), 2)):
        scanner.bracket(start, NARROWEST)  # Elimination leaves out 0, and halving is slow.
    settled = scanner.narrow_changes()
    events: list[Bifurcation] = []
    for below, (centre, above) in sorted(scanner.brackets.items()):
        if centre or start < 0 < end:
            sides = (scanner.near(centre, x) for x in (below, centre, above))
            events += (here := list(events_at(float(centre), *sides, full=not brief)))
            # Two equilibria that vanish together may have met in a fold too flat to recognise.
            before, after = (Counter(e.support for e in scanner.side(x)) for x in (below, above))
            settled &= bool(here) or all(abs(before[x] - after[x]) < 2 for x in before | after)
    # Values that are not round, since a set may be kept at just one of them.
    places = (start + (end - start) * fmpq(k, 97) for k in (1, 48, 96))
    flaws = ((value, flaw) for value in places for flaw in leaks(scanner.at(value)))
    notes = [f"At {name} = {float(value):.4g}: {flaw}" for value, flaw in islice(flaws, 1)]
    if not (complete := complete and scanner.is_exact and settled):
        notes.append("The search was by sampling, at least in part, so it is not proved complete.")
    if crowded:
        notes.append(
            "Lines and surfaces of equilibria are not followed. If a total is conserved,"
            ' state it under [model], like within = "S + I + R == N".'
        )
    ends, note = (float(start), float(end)), " ".join(notes)
    return Scan(model, str(name), *ends, tuple(events), complete, note, None if brief else scanner)


def _short(value: float, slack: float) -> fmpq:
    """A simple fraction near the value, since exact work grows with the digits."""
    centre, radius = (fmpq(*float(x).as_integer_ratio()) for x in (value, slack))
    return simplest_between(centre - radius, centre + radius)


def _between(low: fmpq, high: fmpq) -> fmpq:
    return simplest_between((5 * low + 4 * high) / 9, (4 * low + 5 * high) / 9)


def _grid(start: fmpq, end: fmpq) -> list[fmpq]:
    """Values that suit a linear axis and, if the range is wide, a logarithmic one."""
    low, high = float(start), float(end)
    values = [start + (end - start) * k / STEPS for k in range(STEPS + 1)]
    if low >= 0 and high > 8 * low:
        values += [_short(x, x / 100) for x in np.geomspace(low or high / 1e4, high, STEPS)[1:-1]]
    return values


def _around(events: Sequence[Bifurcation], start: fmpq, end: fmpq) -> Iterator[fmpq]:
    """Values that round off the folds, and fill the gaps between events, in a picture."""
    step = float(end - start) / STEPS
    for event in events:
        reach = min(step, abs(event.value) / 4) if start >= 0 else step
        for share in (-0.5, -0.2, -0.04, 0.04, 0.2, 0.5) if event.kind == "fold" else ():
            yield _short(event.value + share * reach, reach / 200)
    for low, high in pairwise(sorted({event.value for event in events})):
        if high - low < 3 * step:
            yield from (_short(x, (high - low) / 100) for x in np.linspace(low, high, 6)[1:-1])


class _Scanner:
    """The analyses made so far along the range, and the narrow brackets around possible events."""

    def __init__(self, model: Model, parameter: sp.Symbol, start: fmpq, end: fmpq) -> None:
        self.model, self.parameter, self.start, self.end = model, parameter, start, end
        self.samples: dict[fmpq, Analysis] = {}
        self.brackets: dict[fmpq, tuple[fmpq, fmpq]] = {}  # Lower end: centre and upper end.
        self.is_exact, self.exact_width, self.halvings = True, EXACT_WIDTH, 0

    def at(self, value: fmpq) -> Model:
        return replace(self.model, values={**self.model.values, self.parameter: as_rational(value)})

    def solve(self, value: fmpq, where: Sequence[Face] | None = None) -> Analysis:
        try:
            analysis = analyze_faces(self.at(value), where)
        except InputError:  # The equations divide by zero at this one value.
            return Analysis(True, ())
        self.is_exact &= analysis.complete
        return analysis

    def sample(self, values: Iterable[fmpq]) -> None:
        todo = [x for x in values if self.start <= x <= self.end and x not in self.samples]
        for value in todo:
            if self.is_exact:
                self.side(value)
        if todo and not self.is_exact:
            search = search_for(self.model.variables, self.model.field, ties(self.model))
            search.expected = [self.at(value).values for value in todo]
            for value in todo:
                self.side(value)
            search.expected = []

    def side(self, value: fmpq) -> Sequence[Equilibrium]:
        if value not in self.samples:
            self.samples[value] = self.solve(value)
        return self.samples[value].equilibria

    def require_floats(self) -> None:
        for value in self.drawn():
            self.samples[value].require_floats()

    def branches(self, events: Sequence[Bifurcation]) -> tuple[Branch, ...]:
        self.sample(_grid(self.start, self.end))
        self.require_floats()
        self.narrow_changes()  # To end a piece where it runs to infinity or into a pole.
        self.sample(_around(events, self.start, self.end))
        return join_branches(self.drawn(), self.brackets)

    def near(self, centre: fmpq, end: fmpq) -> list[Approach]:
        """The equilibria at an end of a bracket, or at its centre if that seems to be rational."""
        if end == centre and centre.q**2 * self.size(centre) >= 10**40:
            return []
        outer = near = self.side(end)
        if end != centre:
            place = simplest_between(*sorted(centre + k * (end - centre) for k in (1000, 1100)))
            outer = self.solve(place).equilibria
        found = []
        for item in near:
            far = min(
                (x for x in outer if x.support == item.support),
                key=partial(distance, item, sizes={}),
                default=item,
            )
            if all(x <= 1.01 * far.point[name] for name, x in item.point.items()):  # Or it escapes.
                found.append(Approach(self.at(end), item, far))
        return found

    def gaps(self, candidates: Sequence[fmpq]) -> Iterator[fmpq]:
        """A value between each two candidates, unless they are very close."""
        inside = (x for x in candidates if self.start < x < self.end)
        for low, high in pairwise(sorted([self.start, *inside, self.end])):
            if high - low > min(self.size(high), self.end - self.start) / 1000:
                yield _between(low, high)

    def fit_width(self, candidates: Sequence[fmpq]) -> bool:
        """Make brackets far narrower than the gaps between events and the ratios of eigenvalues."""
        shares = [(b - a) / self.size(b) for a, b in pairwise(sorted([fmpq(0), *candidates]))]
        shares = [share for share in shares if share > NARROWEST * 10**10]
        for item in (item for found in self.drawn().values() for item in found):
            if parts := [abs(x) for z in item.eigenvalues for x in (z.real, z.imag) if x]:
                shares.append(fmpq(*(min(parts) / max(parts)).as_integer_ratio()))
        wanted = min([EXACT_WIDTH, *(share / 10**10 for share in shares)])
        self.exact_width = max(wanted, NARROWEST)
        return wanted >= NARROWEST

    def size(self, value: fmpq) -> fmpq:
        """What a width is relative to."""
        return max(abs(value), (self.end - self.start) / 10**6) if self.start <= 0 else abs(value)

    @property
    def width(self) -> fmpq:
        return self.exact_width if self.is_exact else NUMERICAL_WIDTH

    def is_bracketed(self, value: fmpq) -> bool:
        return any(below < value < above for below, (_, above) in self.brackets.items())

    def bracket(self, value: fmpq, error: fmpq) -> None:
        """Sample both sides of a value that is known to this relative error."""
        slack, radius = self.size(value) * error, self.size(value) * self.width * 4
        centre = simplest_between(value - slack, value + slack)
        below = simplest_between(centre - radius * 1001 / 1000, centre - radius)
        above = simplest_between(centre + radius, centre + radius * 1001 / 1000)
        taken = any(map(self.is_bracketed, (below, centre, above)))
        if self.start <= centre <= self.end and not taken:
            self.brackets[below] = centre, above
            self.side(below)
            self.side(above)

    def drawn(self) -> dict[fmpq, Sequence[Equilibrium]]:
        """The samples in the range, in order, less those inside a bracket."""
        values = (x for x in sorted(self.samples) if self.start <= x <= self.end)
        return {x: self.samples[x].equilibria for x in values if not self.is_bracketed(x)}

    def narrow_changes(self) -> bool:
        """Bracket each change between samples that no bracket explains, within a budget."""
        # The ends of a new bracket can show changes that cancelled between the older samples.
        done: set[tuple[fmpq, fmpq]] = set()
        for _ in range(3):
            for (low, before), (high, after) in list(pairwise(self.drawn().items())):
                if low not in self.brackets and (low, high) not in done:
                    done.add((low, high))
                    self._halve(low, before, high, after)
        return self.halvings <= MOST_HALVINGS

    def _halve(
        self, low: fmpq, before: Sequence[Equilibrium], high: fmpq, after: Sequence[Equilibrium]
    ) -> None:
        if not (changed := _changed(before, after)) or self.halvings > MOST_HALVINGS:
            return
        if high - low < self.size(high) * self.width:
            self.bracket((low + high) / 2, self.width)
            return
        self.halvings += 1
        middle = _between(low, high)
        where = sorted(tuple(map(self.model.names.index, support)) for support in changed)
        between = self.solve(middle, where).equilibria
        self._halve(low, [item for item in before if item.support in changed], middle, between)
        self._halve(middle, between, high, [item for item in after if item.support in changed])

    def probe_dips(self) -> None:
        """Sample where a real part turns back close to zero: it may cross twice between samples."""
        for _ in range(6):
            drawn = self.drawn()
            order = list(drawn)
            for values in zip(order, order[1:], order[2:], strict=False):
                if len({tuple(map(signature, drawn[x])) for x in values}) > 1:
                    continue
                parts = [[z.real for item in drawn[x] for z in item.eigenvalues] for x in values]
                for series in zip(*parts, strict=True):
                    self.sample(_dip([float(x) for x in values], series))


def _changed(before: Sequence[Equilibrium], after: Sequence[Equilibrium]) -> set[tuple[str, ...]]:
    """The supports on which the equilibria differ in number or in kind."""
    old, new = (Counter(map(signature, items)) for items in (before, after))
    return {support for support, *_ in (old - new) + (new - old)}


def _dip(values: Sequence[float], parts: Sequence[float]) -> Iterator[fmpq]:
    """The vertex of the parabola through three points, if it is much nearer to zero than they."""
    (a, b, c), (left, middle, right) = values, map(abs, parts)
    if a < b < c and middle < max(left, right) and 0 < middle <= min(left, right):
        falling, rising = (middle - left) / (b - a), (right - middle) / (c - b)
        bend = (rising - falling) / (c - a)
        vertex = (a + b) / 2 - falling / (2 * bend)
        if bend * (vertex - b) ** 2 > middle / 10:
            yield _short(vertex, abs(vertex - b) / 1000)
