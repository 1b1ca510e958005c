"""What sampling suggests of a claim that we could not decide. It is never a verdict by itself."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from math import exp, nan
from typing import NamedTuple

import numpy as np
import scipy
import sympy as sp

from ecoepi.kernel.calculus import Abs
from ecoepi.kernel.meanings import KINDS_WITH_STARTS, Setting
from ecoepi.kernel.statements import NEGATIVE, POSITIVE, each, every, one_of, renamed
from ecoepi.kernel.theorems.algebra import asserted, legible
from ecoepi.kernel.theorems.linearisation import jacobian, quantities
from ecoepi.numerics.functions import compiled
from ecoepi.search.cases import Case, Cases
from ecoepi.search.samples import Samples, around, generic_cases

CASES, STARTS, POINTS = 6, 3, 30
EXTINCT = 1e-100  # Runs are cut off far below this, and then seem to fall no further.
TIMES = np.geomspace(1e-2, 1e5, 701)


class Suggestion(NamedTuple):
    agrees: bool
    says: str = ""


def suggestion(s: Setting) -> Suggestion:
    kind = s.claim.kind
    if kind == "cycle" and (s.claim.variables or s.claim.period or s.claim.stable is not None):
        return Suggestion(False)  # A run that swings says nothing of these.
    if kind in KINDS_WITH_STARTS or "cycle" in kind:
        return _by_runs(s)
    if kind in ("stable", "unstable"):
        signs = (
            each(quantities(s), POSITIVE) if kind == "stable" else one_of(quantities(s), NEGATIVE)
        )
        test = every(renamed(s.differentiable, s.stars), signs)
    elif kind == "inequality":
        test = every(*(part.assertion for part in asserted(s)))
    else:
        return Suggestion(False)
    cases = list(islice(Cases(s, test, s.instances.given(legible(s))).witnesses(), POINTS))
    count = sum(case.meets(test) for case in cases)
    return Suggestion(
        0 < count == len(cases), f"It is seen to be true in {count} of {len(cases)} sampled cases."
    )


def _by_runs(s: Setting) -> Suggestion:
    own = islice(Cases(s, scope=s.context).at_the_papers_values(), 2)
    count = 0
    for case in [*own, *generic_cases(s)][:CASES]:
        runs = [(start, _agrees(case, run)) for start, run in _runs(case)]
        runs = [(start, agrees) for start, agrees in runs if agrees is not None]
        count += len(runs)
        spoilt = [start for start, agrees in runs if not agrees]
        if spoilt and (s.claim.kind != "cycle" or len(spoilt) == len(runs)):
            values = {
                **{x: case.number(x) for x in s.constants},
                **dict(zip(s.variables, spoilt[0], strict=True)),
            }
            where = ", ".join(f"{name} = {value:.4g}" for name, value in values.items())
            return Suggestion(
                False, f"Sampling does not bear it out: see the solution with {where}."
            )
    return Suggestion(
        count >= STARTS,
        f"{count} sampled solutions bear it out, and none is against it." * bool(count),
    )


def is_borne_out(case: Case, start: Sequence[float]) -> bool:
    """Whether the solution from this positive start plainly does what the claim says."""
    return bool(_agrees(case, _solution(case, start)))


def _runs(case: Case) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Starts that the claim allows, with their solutions."""
    s = case.s
    centre = [*s.stars.values()] if s.claim.point else [1] * len(s.variables)
    states = around([case], centre, 400)
    states = states.at({x: np.maximum(states.of(x), 1e-3) for x in s.variables}).at(s.dependent)
    starts = np.column_stack([np.resize(states.of(x), 400) for x in s.variables])
    allowed = (starts > 0).all(axis=1) & states.meet(s.region)
    sizes = np.nan_to_num([case.number(sp.S(value)) or 1 for value in centre], nan=1)
    far = np.abs(np.log(starts[allowed] / sizes)).sum(axis=1).argsort()
    far = far[len(far) // 4 : len(far) * 3 // 4 + 1]  # From huge starts, all dies out for ages.
    chosen = starts[allowed][far[:: max(1, len(far) // STARTS)][-STARTS:]]
    return ((start, _solution(case, start)) for start in chosen)


@lru_cache(maxsize=8)
def _per_head(s: Setting) -> Callable[..., list[float]]:
    rates = [(rate / x).replace(Abs, sp.Abs) for x, rate in zip(s.variables, s.field, strict=True)]
    return compiled([s.variables, s.constants, s.time or [sp.Dummy()]], rates, arrays=False)


def _solution(case: Case, start: Sequence[float]) -> np.ndarray:
    """Its logarithms at TIMES, as far as it gets."""
    return _solved(_per_head(case.s.unpinned), (*map(case.number, case.s.constants),), (*start,))


@lru_cache(maxsize=32)  # Claims on one set have the same runs.
def _solved(field: Callable[..., list[float]], values: tuple, start: tuple) -> np.ndarray:
    def slopes(logs: np.ndarray, time: float) -> list[float]:
        sizes = [exp(600 if u > 600 else -600 if u < -600 else u) for u in logs.tolist()]
        try:
            return [*map(float, field(sizes, values, [time]))]
        except (ArithmeticError, ValueError, TypeError):
            return [nan] * len(sizes)

    accuracy = {"mxstep": 400, "rtol": 1e-7, "atol": 1e-7}
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        logs, info = scipy.integrate.odeint(
            slopes, np.log(start), [0, *TIMES], full_output=True, **accuracy
        )
    reached = (info["tcur"] >= TIMES * (1 - 1e-9)) & np.isfinite(logs[1:]).all(axis=1)
    return logs[1:][np.logical_and.accumulate(reached)]


def _agrees(case: Case, logs: np.ndarray) -> bool | None:
    """Compare the last stretch of a run with one ten times as early. None if it cannot tell."""
    s, kind = case.s, case.s.claim.kind
    if len(logs) < 300:
        return False
    run = Samples(
        {
            **{x: case.number(x) for x in (*s.constants, *s.stars.values())},
            **dict(zip(s.variables, np.exp(logs.clip(-600, 600)).T, strict=True)),
        }
    )
    late, early = slice(-40, None), slice(-140, -100)

    def vanishes(excess: np.ndarray, scale: float) -> bool:
        return bool(excess[late].max() <= max(1e-4 * scale, excess[early].max() / 2, EXTINCT))

    if kind == "global":
        gaps = np.abs([run.of(x - star) for x, star in s.stars.items()]).sum(axis=0)
        slopes = np.array([*map(case.number, s.at(jacobian(s)))]).reshape(
            len(s.variables) - len(s.dependent), -1
        )
        decay = -np.linalg.eigvals(np.nan_to_num(slopes)).real.max() * TIMES[len(logs) - 1]
        return vanishes(gaps, max(map(case.number, s.stars.values()))) or (
            None if 1e-9 < decay < 30 else False
        )
    if kind == "limsup":
        return vanishes(
            np.resize(run.of(s.read(s.claim.left) - s.read(s.claim.right)), len(logs)),
            abs(case.number(s.read(s.claim.right))),
        )
    if kind == "persistent":
        own = logs[:, [s.variables.index(x) for x in s.claim.variables or s.variables]]
        return bool(own[late].min() > max(own[early].min() - 1, -100))
    if "cycle" in kind:
        swings = [np.ptp(logs[part], axis=0).max() for part in (late, early)]
        turns = (np.diff(np.sign(np.diff(logs[late], axis=0)), axis=0) != 0).sum(axis=0).min()
        return bool(swings[0] > max(1e-3, swings[1] / 2) and turns > 3) == (kind == "cycle")
    return kind == "positive" or bool(logs[late].max() < logs[early].max() + 0.5)
