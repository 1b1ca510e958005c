"""Claims that a function, perhaps with weights to be chosen, is a Lyapunov function."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
import scipy
import sympy as sp

from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.statements import POSITIVE, TRUE, Sign, every, renamed
from ecoepi.kernel.theorems.invariant_sets import at_the_point
from ecoepi.kernel.theorems.lyapunov import claimed_function, ways_down
from ecoepi.search.bounds import totals
from ecoepi.search.cases import Case, Cases, rounded
from ecoepi.search.equilibria import not_at_rest
from ecoepi.search.flaws import Flaw, decide, fails, first, holds, readable, undecided
from ecoepi.search.limit_sets import chains
from ecoepi.search.recheck import Script
from ecoepi.search.samples import around
from ecoepi.search.volterra import point_of, with_barriers
from ecoepi.search.weights import balanced
from ecoepi.verdicts.result import Result

NEVER_RISES = "The function has a strict minimum at the point and never rises"
WEIGHT_CASES, WEIGHT_STATES = 6, 400
WAYS_DOWN = {
    "flat": (
        "The function does not depend on {0}, so its minimum is not strict.",
        "sp.simplify(function.diff({0})) == 0",
    ),
    "slope": (
        "The function has no minimum at the point: it slopes in {0} there.",
        "value(at(function.diff({0}))) != 0",
    ),
    "curve": (
        "The function has no minimum at the point: it curves downwards there.",
        "value(at(sp.hessian(function, [{0}])).det()) < 0",
    ),
}


def lyapunov(s: Setting) -> Result:
    function, is_smooth = claimed_function(s)
    if s.claim.weights:
        return _with_some_weights(s, function) or undecided(
            s, "We found no weights that work, and no proof that none do."
        )

    def show(comment: str, code: str, names: Sequence[sp.Symbol], script: Script) -> None:
        test = code.format(", ".join(map(script, names)))
        script.add(
            f"function = sp.sympify({script(s.claim.function)})", f"# {comment}", f"assert {test}"
        )

    rate, comment = s.ddt(function), "The function rises at this state."
    rises = every(Sign(rate, POSITIVE), is_smooth)
    shown = partial(show, comment, "value(ddt(function)) > 0", ())
    flaws = [
        *not_at_rest(s),
        Flaw("rising_function", rises, "The function rises, at the rate {}.", shown, [rate]),
    ]
    for (way, names), statement in ways_down(s, function).items():
        says, code = WAYS_DOWN[way]
        says = says.format(names[0])
        flaws.append(
            Flaw("no_minimum", renamed(statement, s.stars), says, partial(show, says, code, names))
        )
    result = decide(s, flaws, partial(holds, s, "lyapunov_function", f"{NEVER_RISES}."))
    if not result or result.verdict != "holds":
        return result or undecided(
            s, "We could not prove the signs, and sampled states agree with them."
        )
    if s.stated_region != TRUE:
        return replace(result, detail=f"{NEVER_RISES} in the stated region.")
    if _attracts(s, function):
        return replace(
            result,
            detail=f"{NEVER_RISES}. The point attracts every positive start (LaSalle).",
        )
    return replace(
        result,
        detail=f"{NEVER_RISES}. That gives stability; we did not show attraction.",
    )


def _attracts(s: Setting, function: sp.Expr) -> bool:
    everywhere = Setting(s.paper, replace(s.claim, kind="global"))
    if not (opening := with_barriers(s, function)):
        return False
    linear = s.is_linear(opening["function"])
    opening["totals"] = None if linear else totals(everywhere, everywhere.states(frozenset({0, 1})))
    return any(
        found.reaches(at_the_point(s)) for found, _ in chains(everywhere, lambda _: [opening])
    )


def _with_some_weights(s: Setting, function: sp.Expr) -> Result | None:
    weights = s.claim.weights
    pieces = [
        *(function.diff(weight) for weight in weights),
        function.xreplace(dict.fromkeys(weights, sp.S.Zero)),
    ]
    if sp.Tuple(*pieces).has(*weights):
        return undecided(s, "The function is not linear in its weights.")
    rates = [s.ddt(piece) for piece in pieces]
    rates = rates[:-1] if s.context.vanishes(rates[-1]) else rates

    def prove() -> Result | None:
        cases = islice(Cases(s, scope=s.points).witnesses(), WEIGHT_CASES)
        if result := first(_no_weights(case, pieces[: len(rates)], rates) for case in cases):
            return result
        if not (
            found := balanced(s, rates, [*point_of(s).values()], [[n] for n in range(len(rates))])
        ):
            return None
        found = [w / found[-1] for w in found[:-1]] if len(rates) > len(weights) else found
        derived = {
            k: v
            for w, f in zip(weights, found, strict=True)
            for k, v in readable(s, w.name, f).items()
        }
        return holds(
            s, "lyapunov_function", f"Weights exist. {NEVER_RISES}.", {"weights": found}, derived
        )

    return decide(s, not_at_rest(s), prove)


def _no_weights(case: Case, pieces: Sequence[sp.Expr], rates: Sequence[sp.Expr]) -> Result | None:
    """States, and positive shares of them, over which every piece rises on average."""
    s, random = case.s, np.random.default_rng(0)
    middle = np.array([case.number(star) or 0.1 for star in s.stars.values()])
    for steps, digits in (((0.5, 0.2, 0.1), 2), ((0.5, 0.1, 0.01, 0.001), 5)):
        shape = (WEIGHT_STATES // 2, len(middle))
        floats = middle * (1 + random.choice((-1, 1), shape) * random.choice(steps, shape))
        states = [[rounded(value, digits) for value in row] for row in floats]
        states = [
            x for x in states if case.also(dict(zip(s.variables, x, strict=True))).meets(s.region)
        ]
        columns = np.array([[*map(float, x)] for x in states]).reshape(-1, len(middle)).T
        there = around([case], [*middle], 1).at(dict(zip(s.variables, columns, strict=True)))
        table = np.column_stack([np.resize(there.of(rate), len(states)) for rate in rates])
        if not len(table) or not np.isfinite(table).all():
            continue
        table /= np.abs(table).mean(axis=0) + 1e-300
        rows = np.abs(table).max(axis=1) + 1e-300
        found = scipy.optimize.linprog(
            np.ones(len(table)),
            A_ub=-(table / rows[:, None]).T,
            b_ub=-np.ones(len(rates)),
            method="highs-ds",
        )
        if not found.success:
            continue
        alone = np.flatnonzero((table > 1e-9).all(axis=1))[:1]
        used = alone if len(alone) else np.flatnonzero(found.x > 1e-9)
        sizes = np.ones(1) if len(alone) else found.x[used] / rows[used]
        for places in range(1, 10):
            shares = [rounded(size / sizes.min(), places) for size in sizes]
            if (np.array([*map(float, shares)]) @ table[used] > 0).all():
                start = dict(zip(s.variables, states[used[0]], strict=True))
                return fails(case.also(start), _farkas(pieces, [states[n] for n in used], shares))
    return None


def _farkas(pieces: Sequence[sp.Expr], states: list[list], shares: list) -> Flaw:
    def show(script: Script) -> None:
        script.add(
            "# The function is a sum of these terms, with positive weights.",
            "terms = [\n" + "".join(f"    {script(piece)},\n" for piece in pieces) + "]",
            "# Every term rises on average over these states, so the sum rises at one of them.",
            "states = [\n" + "".join(f"    {script.state(state)},\n" for state in states) + "]",
            *(
                f"assert all(value(at({script(r.lhs - r.rhs)}, its)) {r.rel_op} 0"
                " for its in states)"
                for r in script.s.claim.when
            ),
            f"shares = {script.state(shares)}",
            "for item in terms:\n"
            "    rates = [value(at(ddt(item), its)) for its in states]\n"
            "    assert sp.Matrix(rates).dot(shares) > 0",
        )

    place = ", ".join(f"{float(value):g}" for value in states[0])
    where = f"the state ({place})" if len(states) == 1 else f"one of {len(states)} states"
    says = f"Whatever the positive weights, the function rises at {where}."
    return Flaw("farkas", TRUE, says, show, using={"states": states, "shares": shares})
