"""Parameters of a claim that lie beside a Hopf point, on the side where a small cycle is born.

Past a subcritical point that is the stable side, where no test of the equilibrium sees anything.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import cycle, islice

import numpy as np
import scipy

from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.statements import every
from ecoepi.numerics.simulation import Floats
from ecoepi.search.cases import Case, Cases, rounded
from ecoepi.search.shooting import EFFORT, Face, Loop, attempt

TRIALS, NEWTON_STEPS, MOST_CASES = 60, 16, 6
SWING = 0.3  # The size that we want for the cycle, in logarithms.


def beside_hopf_points(s: Setting, cases: list[Case]) -> Iterator[tuple[Face, Loop]]:
    for case, centre in islice(_cases(s, cases), MOST_CASES):
        face, found = Face(case, s.variables), []
        with attempt():
            found = [*face.around(centre, SWING)]
        yield from ((face, loop) for loop in found)


def _cases(s: Setting, cases: list[Case]) -> Iterator[tuple[Case, Floats]]:
    """Go to the nearest Hopf point from ever wilder changes of these cases."""
    random = np.random.default_rng(0)
    families = [family for family in map(_Family, cases) if family.free]
    found: list[tuple[float, _Family, Floats]] = []
    for trial, family in zip(range(TRIALS), cycle(families), strict=False):
        changes = random.normal(0, 0.3 + 2 * trial / TRIALS, len(family.origin))
        with attempt():
            family.face.renew(EFFORT // 4)  # If three turns cost more, no cycle could be closed.
            place = family.solved(family.origin + changes, 0)
            growth = family.growth(place)
            # Beyond a supercritical point the equilibrium is unstable, which is easier to see.
            if growth > 1e-6 or (growth < -1e-6 and s.claim.kind != "global"):
                found.append((growth, family, place))
    for growth, family, place in sorted(found, key=lambda hopf: -abs(hopf[0])):
        for digits in (1, 2, 4):
            beside = None
            with attempt():
                beside = family.beside(place, growth, digits)
            if beside:
                yield beside
                break


class _Family:
    """A place is the logarithms of a state, and of the factors by which parameters are changed."""

    def __init__(self, case: Case) -> None:
        self.case, self.s, self.face = case, case.s, Face(case, case.s.variables)
        self.free = [p for p in self.s.model.parameters if p not in self.s.fixed]
        self.size = len(self.face.present)
        self._values = np.array(self.face.values)
        self._rows = [*map(self.s.model.parameters.index, self.free)]
        centre = next(iter(self.face.centres), np.zeros(self.size))
        self.origin = np.append(centre, np.zeros(len(self.free)))

    def beside(self, place: Floats, growth: float, digits: int) -> tuple[Case, Floats] | None:
        """A case of the claim whose linear growth cancels the nonlinear growth at our swing.

        All parameters are rounded, but for the one that moves the threshold most.
        """
        self.face.renew()
        target = -np.clip(growth, -0.02, 0.02)
        lever = int(np.abs(self.solved(place, target) - place)[self.size :].argmax())
        sizes = self._parameters(place)[self._rows]
        values = {p: rounded(size, digits) for p, size in zip(self.free, sizes, strict=True)}
        place = place + np.append([0] * self.size, np.log([*map(float, values.values())] / sizes))
        place = self.solved(place, target, [*range(self.size), self.size + lever])
        if not 1 - self.growth(place) / target > 1 / 3:
            return None  # Rounding has lost most of the nonlinear growth.
        digits = max(digits, math.ceil(1 - math.log10(abs(target))))
        values[self.free[lever]] = rounded(self._parameters(place)[self._rows[lever]], digits)
        s, centre = self.s, place[: self.size]
        state = self.face.state(centre).values
        point = {star: state[x] for x, star in s.stars.items() if star in s.unknown}
        if not self.case.also(values | point).meets(every(s.parameters.conditions, s.of_point)):
            return None
        exact = next(Cases(s.pinned(values)).witnesses(), None)
        return (Case(s, {**values, **exact.values}), centre) if exact else None

    def _parameters(self, place: Floats) -> Floats:
        values = self._values.copy()
        values[self._rows] *= np.exp(place[self.size :])
        return values

    def _linearised(self, place: Floats) -> tuple[Floats, Floats]:
        self.face.values = self._parameters(place).tolist()
        return self.face.linearised(place[: self.size])

    def solved(self, place: Floats, growth: float, moving: Sequence[int] = ()) -> Floats:
        """The nearest equilibrium whose leading pair of eigenvalues grows so much in a radian."""

        def residuals(places: Floats) -> Floats:
            rates, jacobians = map(np.array, zip(*map(self._linearised, places), strict=True))
            pairs = np.sort_complex(np.linalg.eigvals(jacobians))[:, -2:]
            ratios = pairs.sum(axis=1).real / np.abs(pairs.prod(axis=1)) ** 0.5 / 2
            scales = np.abs(jacobians).max(axis=2)
            return np.column_stack([rates / scales, np.arcsinh(ratios) - growth])

        axes = np.eye(len(place))[[*moving] or slice(None)]
        for _ in range(NEWTON_STEPS):
            (gap,) = residuals(place[None])
            if np.abs(gap).max() < 1e-8:
                return place
            slopes = (residuals(place + 1e-7 * axes) - gap) / 1e-7
            if not np.isfinite(slopes).all():
                break
            change = np.linalg.lstsq(slopes.T, gap)[0] @ axes
            place = place - change / max(1, np.abs(change).max())
        raise ArithmeticError

    def growth(self, place: Floats) -> float:
        """Growth in a radian, from our swing. At a Hopf point it has the sign of the first
        Lyapunov coefficient."""
        roots, vectors = np.linalg.eig(self._linearised(place)[1])
        k, centre = np.lexsort((roots.imag, roots.real))[-1], place[: self.size]
        if not roots[k].imag > 0:
            return 0
        start = centre + SWING * (vectors[:, k] / max(vectors[:, k], key=abs)).real
        # The first turn lets the other modes die away.
        times = np.linspace(0, 6 * math.pi / roots[k].imag, 97)
        path = scipy.integrate.odeint(self.face.rates, start, times, rtol=1e-7, atol=1e-8)
        sizes = np.abs(np.linalg.solve(vectors, (path - centre).T)[k])
        return math.log(sizes[65:].mean() / sizes[33:65].mean()) / (2 * math.pi)
