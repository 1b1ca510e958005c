"""Cycles at one case, in floating point: good enough for the kernel to close them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain

import numpy as np
import scipy
import sympy as sp
from flint import fmpq

from ecoepi.kernel.calculus import Abs, slopes
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.theorems.cycles import in_logarithms
from ecoepi.kernel.theorems.linearisation import independent
from ecoepi.numerics.cycles import attempt, multipliers, variations
from ecoepi.numerics.functions import compiled
from ecoepi.numerics.logarithms import uneven
from ecoepi.numerics.simulation import Floats
from ecoepi.search.cases import Case, rounded
from ecoepi.search.certifying import Data

EFFORT = 60_000  # Evaluations of the field, for each start.
SAMPLES, NEWTON_STEPS, LEAST_SWING, CLOSE = 1000, 14, 1e-3, 0.05
PATIENCE = 4  # Newton steps that may come no nearer to closing the loop.


@dataclass(frozen=True)
class Loop:
    """A cycle, with the logarithms along it at even times."""

    path: Floats
    period: float
    stable: bool


@lru_cache(maxsize=16)
def _compiled(s: Setting, present: tuple[sp.Symbol, ...]) -> list[Callable]:
    absent = [x for x in independent(s) if x not in present]
    rates, zeros = in_logarithms(s, present, absent), dict.fromkeys(absent, 0)
    field, logs = sp.Matrix([*rates.values()]), [*rates][len(absent) :]
    both = sp.Matrix([*field[len(absent) :], *slopes([*field], [*rates]).xreplace(zeros)])
    formulas = [*both.replace(Abs, lambda u: sp.sqrt(u**2))]
    own, whole = formulas[: len(logs)], len(rates)
    entries, changes = variations(sp.Matrix(whole, whole, formulas[len(logs) :]), whole)
    parts = (logs, own), (logs, formulas), (logs + entries, own + changes)
    return [compiled([state, s.model.parameters], part, arrays=False) for state, part in parts]


@lru_cache(maxsize=32)
def _searches(field: Callable, *values: float) -> dict[tuple, list[Loop]]:
    """What each search of this flow has found. Many claims of a paper share their first case."""
    return {}


class Face:
    """The flow at one case, in the logarithms of the populations that are present."""

    def __init__(self, case: Case, present: Sequence[sp.Symbol]) -> None:
        self.case, s = case, case.s
        self.present = tuple(x for x in independent(s) if x in present)
        self._rates, self._both, self._moves = _compiled(s.unpinned, self.present)
        self.values = [case.number(name) for name in s.model.parameters]
        self._size, self._whole = len(self.present), len(independent(s))
        self.renew()

    def renew(self, effort: int = EFFORT) -> None:
        """Work is counted, not timed, so that each machine finds the same."""
        self._left = effort

    def rates(self, u: Floats, _: float = 0) -> list[float]:
        self._spend(1)
        return self._rates(u.tolist(), self.values)

    def linearised(self, u: Floats) -> tuple[Floats, Floats]:
        """The rates, and their Jacobian. The absent populations come first in that."""
        self._spend(2)
        flat = np.array(self._both(u.tolist(), self.values), dtype=float)
        return flat[: self._size], flat[self._size :].reshape(self._whole, -1)

    def _spend(self, evaluations: int) -> None:
        self._left -= evaluations
        if self._left < 0:
            raise OverflowError

    @cached_property
    def centres(self) -> list[Floats]:
        s = self.case.s
        support = [x for x in s.variables if x in (*self.present, *s.dependent)]
        analysis = self.case.equilibria(support)
        points = [e.point for e in analysis.equilibria] if analysis else []
        return [np.log([point[x.name] for x in self.present]) for point in points]

    def loops(self, afar: bool = True) -> Iterator[Loop]:
        """Those that solutions settle on, and those around a focus. Each comes once."""
        if self._size < 2:
            return
        centres, nudge = self.centres, uneven(self._size)
        known: list[Floats] = []
        starts = [c + size * nudge for size in (0.1, -1.5)[: 1 + afar] for c in centres]
        if afar:
            starts += [size * nudge - 1 for size in (0.1, 2, -2)]
        ways = (1, -1) if self._size == 2 else (1,)  # In a plane, reversed time makes it stable.
        searches: Iterator[tuple[Callable, Floats, float]] = chain(
            ((self._settled, start, way) for start in starts[: len(centres)] for way in ways),
            ((self.around, c, swing) for swing in (0.3, 1, 2.5)[: 1 + 2 * afar] for c in centres),
            ((self._settled, start, way) for start in starts[len(centres) :] for way in ways),
        )
        done = _searches(self._both, *self.values)
        for search, start, option in searches:
            if (key := (search.__name__, option, *start)) not in done:
                found: list[Loop] = []
                self.renew()
                with attempt():
                    found.extend(search(start, option))
                done[key] = found
            for loop in done[key]:
                mark = np.append(loop.path[1:].mean(axis=0), math.log(loop.period))
                if not any(np.allclose(mark, other, rtol=0, atol=1e-4) for other in known):
                    known.append(mark)
                    yield loop

    def _settled(self, u: Floats, way: int) -> Iterator[Loop]:
        """Follow a solution for ever longer times, and try to close it when it nearly returns."""
        span = 10 / np.abs(np.linalg.eigvals(self._own(self.linearised(u)[1]))).max()
        for _ in range(16):
            times = np.linspace(0, span, 4 * SAMPLES)
            path = scipy.integrate.odeint(
                self.rates, u, way * times, rtol=1e-7, atol=1e-7, mxstep=5000
            )
            u, span = path[-1], 2 * span
            if not np.ptp(path[SAMPLES:], axis=0).max() > LEAST_SWING:
                return
            if self._is_drawn_in(path, way):
                return
            offsets = path[::-1] - u
            distances, ahead = np.linalg.norm(offsets, axis=1), way * offsets @ self.rates(u)
            near = distances[1:] < 0.03 * np.maximum.accumulate(distances)[1:]
            for place in np.flatnonzero(near & (ahead[:-1] > 0) & (ahead[1:] <= 0))[:1]:
                if loop := self._closed(u, times[place + 1], way):
                    yield loop
                    if loop.stable == (way > 0):
                        return

    def _is_drawn_in(self, path: Floats, way: int) -> bool:
        """Whether it is close to an equilibrium that attracts, and closes in fast."""
        for centre in self.centres:
            _, middle, _, late = np.abs(path - centre).reshape(4, -1).max(axis=1)
            if late < min(CLOSE, middle / 2):
                roots = np.linalg.eigvals(self._own(self.linearised(centre)[1]))
                return bool((way * roots.real < 0).all())
        return False

    def around(self, centre: Floats, swing: float) -> Iterator[Loop]:
        """Newton's method from an ellipse around a focus also finds cycles that repel."""
        roots, vectors = np.linalg.eig(self._own(self.linearised(centre)[1]))
        for k in np.flatnonzero(roots.imag > np.abs(roots.real)):
            wave = (vectors[:, k] / max(vectors[:, k], key=abs)).real
            if loop := self._closed(centre + swing * wave, 2 * math.pi / roots[k].imag):
                yield loop

    def _closed(self, u: Floats, period: float, way: int = 1) -> Loop | None:
        """Newton's method on (end - start)/speed, which an equilibrium does not solve."""
        size, misses = 1.0, []
        for step in range(NEWTON_STEPS):
            path, moved = self._shot(u, way * period, 1e-6 if size > 0.01 else 1e-9)
            (rates, jacobian), gap = self.linearised(u), path[-1] - u
            slowing = np.outer(gap, rates @ self._own(jacobian)) / (rates @ rates)
            by_period = way * period * np.array(self.rates(path[-1]))
            matrix = np.column_stack([self._own(moved) - np.eye(self._size) - slowing, by_period])
            change = np.linalg.solve(np.vstack([matrix, [*rates, 0]]), [*gap, 0])
            size, swing = np.abs(change).max(), np.ptp(path, axis=0).max()
            misses.append(np.abs(gap).max() / swing)
            if not swing > LEAST_SWING or step - np.argmin(misses) >= PATIENCE:
                return None
            change *= min(1, 0.5 / size, 0.3 / abs(change[-1]))
            u, period = u - change[:-1], period * math.exp(-change[-1])
            if size < 1e-5 * min(swing, 1):
                growth = multipliers(self._own(moved), moved[: -self._size, : -self._size]) ** way
                return Loop(path[::way], period, bool(growth.max() < 1))
        return None

    def _shot(self, u: Floats, time: float, accuracy: float = 1e-9) -> tuple[Floats, Floats]:
        """The path, and the derivative of its end."""
        size, whole = self._size, self._whole

        def variational(state: Floats, _: float) -> list[float]:
            self._spend(2)
            return self._moves(state.tolist(), self.values)

        first, times = np.append(u, np.eye(whole)), np.linspace(0, time, SAMPLES)
        # A small derivative may grow again, so its error is relative.
        least = np.where(np.arange(len(first)) < size, accuracy / 10, accuracy)
        path = scipy.integrate.odeint(
            variational, first, times, rtol=accuracy, atol=least, mxstep=5000
        )
        return path[:, :size], path[-1, size:].reshape(whole, -1)

    def _own(self, matrix: Floats) -> Floats:
        return matrix[-self._size :, -self._size :]

    def steps(self, loop: Loop) -> int:
        """Enough even steps of a simple method to follow the cycle."""
        self.renew()
        fastest = max(np.abs(part).max() for u in loop.path for part in self.linearised(u))
        return int(round(2000 + 20 * fastest * loop.period, -3))

    def state(self, u: Floats) -> Case:
        """The case with this state."""
        s = self.case.s
        sizes = dict.fromkeys(s.variables, 0.0) | dict(zip(self.present, np.exp(u), strict=True))
        case = self.case.also({x: rounded(size, 17) for x, size in sizes.items()})
        exact = {x: case.evaluator.value(f) for x, f in s.dependent.items()}
        return case.also(
            {x: v if isinstance(v, fmpq) else rounded(v, 17) for x, v in exact.items()}
        )

    def polished(self, loop: Loop, fits: Callable[[Case], bool] = bool) -> Data | None:
        """What the kernel needs, at the fastest of the cycle's states that fit."""
        self.renew(20 * EFFORT)
        with attempt():
            # A population that is too small cannot be written down.
            fastest = sorted(
                loop.path[::5], key=lambda u: (u.min() < -30, -np.abs(self.rates(u)).max())
            )
            if (u := next((u for u in fastest if fits(self.state(u))), None)) is None:
                return None
            section, period = int(np.abs(self.rates(u)).argmax()), loop.period
            matrix = self._own(self._shot(u, period)[1]) - np.eye(self._size)
            matrix[:, section] = period * np.array(self.rates(u))
            inverse = np.linalg.inv(matrix)
            for _ in range(5):
                end = scipy.integrate.solve_ivp(
                    lambda _, u: self.rates(u), (0, period), u, "DOP853", rtol=3e-14, atol=1e-14
                ).y[:, -1]
                change = inverse @ (end - u)
                period *= math.exp(-change[section])
                u = u - change * (np.arange(self._size) != section)
                reach = max(1e-11 * np.abs(inverse).sum(axis=1).max(), 1e-10)
                if np.abs(change).max() < reach:
                    break
            state = self.state(u).values
            return {
                "state": [state[x] for x in self.case.s.variables],
                "period": rounded(period, 17),
                "section": self.present[section],
                "reach": rounded(reach, 1),
            }
        return None
