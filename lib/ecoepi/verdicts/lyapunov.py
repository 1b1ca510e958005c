"""Claims about Lyapunov functions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from random import Random

import numpy as np
import sympy as sp
from flint import fmpq

from ecoepi.maths.linear import raw_characteristic
from ecoepi.maths.signs.constraints import (
    NEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Constraint,
    sign_of,
)
from ecoepi.verdicts.cases import Case, Cases, rounded
from ecoepi.verdicts.deciding import Flaw, decide, fails, unsettled, witnesses
from ecoepi.verdicts.lasalle import attracts, balanced
from ecoepi.verdicts.points import not_at_rest
from ecoepi.verdicts.recheck import Script
from ecoepi.verdicts.result import Result
from ecoepi.verdicts.scope import Scope

WEIGHT_CASES, WEIGHT_STATES = 6, 400
NEVER_RISES = "The function has a strict minimum at the point and never rises"


def lyapunov(scope: Scope) -> Result:
    function = scope.resolve(scope.claim.function)
    if scope.claim.weights:
        return _with_some_weights(scope, function)
    result = judged(scope, function)
    if result.verdict != "holds":
        return result
    if any(constraint.formula.has(*scope.stars) for constraint in scope.conditions):
        return replace(result, detail=f"{NEVER_RISES} in the stated region.")
    gives = (
        "By LaSalle's principle the point attracts every positive start."
        if attracts(scope, function)
        else "That gives stability; we did not show that it gives attraction."
    )
    return replace(result, detail=f"{NEVER_RISES}. {gives}")


def judged(scope: Scope, function: sp.Expr) -> Result:
    """Whether the function has a strict minimum at the point, and never rises."""

    def show(script: Script) -> None:
        script.add("# The function rises at this state.", "assert value(ddt(function)) > 0")

    rate = scope.model.ddt(function)
    rises = Flaw([Constraint(rate, POSITIVE)], "The function rises, at the rate {}.", show, [rate])
    no_minimum, borderline = _no_minimum(scope, function)
    flaws = [
        replace(flaw, show=partial(_with_function, flaw, function)) for flaw in (rises, *no_minimum)
    ]
    return decide(scope, [*not_at_rest(scope), *flaws], f"{NEVER_RISES}.", borderline)


def _with_function(flaw: Flaw, function: sp.Expr, script: Script) -> None:
    script.add(f"function = sp.sympify({script(function)})")
    flaw.show(script)


def _no_minimum(scope: Scope, function: sp.Expr) -> tuple[list[Flaw], list[list[Constraint]]]:
    """The second-derivative test, in which a variable that is zero can only increase."""

    def show(
        comment: str, code: str, test: str, variables: Sequence[sp.Symbol], script: Script
    ) -> None:
        script.add(
            f"# {comment}", f"assert {code.format(', '.join(map(script, variables)))} {test}"
        )

    flaws, borderline, level = [], [], []
    for x in scope.stars:
        slope = scope.at(function.diff(x))
        if scope.vanishes(function.diff(x)):
            says = f"The function does not depend on {x}, so its minimum is not strict."
            flaws.append(
                Flaw(
                    (),
                    says,
                    partial(
                        show,
                        says,
                        "sp.simplify(function.subs({{k: v for k, v in values.items() if k not in state}}).diff({}))",
                        "== 0",
                        [x],
                    ),
                )
            )
        signs, test = (NONZERO, "!= 0") if x in scope.support else (NEGATIVE, "< 0")
        says = f"The function has no minimum at the point: its slope in {x} is {{}} there."
        code = partial(show, "The point is no minimum.", "value(at(function.diff({})))", test, [x])
        flaws.append(Flaw([Constraint(slope, signs)], says, code, [slope]))
        if x in scope.support or scope.vanishes(slope):
            level.append(x)
        else:
            borderline.append([Constraint(slope, ZERO)])
    for size in range(1, len(level) + 1):
        some = level[:size]
        minor = (-1) ** size * raw_characteristic(scope.at(sp.hessian(function, some)))[-1]
        if size == 1 or set(some) <= set(scope.support):
            says = "The function has no minimum at the point: it curves downwards there."
            code = partial(show, says, "value(at(sp.hessian(function, [{}])).det())", "< 0", some)
            flaws.append(Flaw([Constraint(minor, NEGATIVE)], says, code))
        borderline.append([Constraint(minor, POSITIVE).negated()])
    return flaws, borderline


def _with_some_weights(scope: Scope, function: sp.Expr) -> Result:
    """The claim is that some positive weights make the function a Lyapunov function."""
    weights = scope.claim.weights
    pieces = [function.diff(weight) for weight in weights]
    pieces.append(function.xreplace(dict.fromkeys(weights, sp.S.Zero)))
    if any(piece.has(*weights) or piece.has(sp.nan, sp.zoo) for piece in pieces):
        return unsettled(scope, "The function is not linear in its weights.")
    pieces = [piece for piece in pieces if piece != 0]
    rates = [scope.model.ddt(piece) for piece in pieces]
    cases, tried = Cases(scope), []
    for case in islice(witnesses(cases), 50 * WEIGHT_CASES):
        own = {k: v for k, v in case.values.items() if k not in scope.stars}
        if (key := str(own)) not in tried and len(tried) < WEIGHT_CASES:
            tried.append(key)
            case = Case(own, case.equilibrium)
            if shown := [flaw for flaw in not_at_rest(scope) if case.meets_all(flaw.constraints)]:
                return fails(scope, case, shown[:1])
            if mixture := _rising_mixture(scope, case, rates):
                return fails(scope, case, [_no_weights(pieces, mixture)])
    for chosen in balanced(scope, function, weights):
        if (result := judged(scope, function.xreplace(chosen))).verdict == "holds":
            named = (scope.readable(weight.name, chosen[weight]) for weight in weights)
            derived = {name: formula for entry in named for name, formula in entry.items()}
            return replace(result, detail=f"Weights exist. {result.detail}", derived=derived)
    return unsettled(scope, "We found no weights that work, and no proof that none do.")


Mixture = list[tuple[fmpq, list[fmpq]]]


def _rising_mixture(scope: Scope, case: Case, rates: Sequence[sp.Expr]) -> Mixture | None:
    """States, and positive shares of them, over which every piece rises on average.

    Then any positive combination of the pieces rises at one of the states (Farkas's lemma).
    """
    from scipy.optimize import linprog  # slow to import, and seldom needed

    random, states, table = Random(0), [], []
    for trial in range(WEIGHT_STATES):
        steps = (0.5, 0.2, 0.1) if trial < WEIGHT_STATES // 2 else (0.5, 0.1, 0.01, 0.001)
        digits = 2 if trial < WEIGHT_STATES // 2 else 5
        state = [
            rounded(
                (float(case.values[s]) or 0.1)
                * (1 + random.choice((-1, 1)) * random.choice(steps)),
                digits,
            )
            for s in scope.stars.values()
        ]
        here = Case({**case.values, **dict(zip(scope.stars, state, strict=True))}, case.equilibrium)
        row = [here.evaluator.value(rate) for rate in rates]
        if all(value is not None for value in row) and here.meets_all(scope.conditions):
            if all(sign_of(value) == 1 for value in row):
                return [(fmpq(1), state)]
            states.append(state)
            table.append(row)
    if not table:
        return None
    floats = np.array([[float(value) for value in row] for row in table])
    columns = np.abs(floats).mean(axis=0) + 1e-300
    rows = np.abs(floats / columns).max(axis=1) + 1e-300
    scaled = floats / columns / rows[:, None]
    found = linprog(
        np.ones(len(table)), A_ub=-scaled.T, b_ub=-np.ones(len(rates)), method="highs-ds"
    )
    if not found.success:
        return None
    used = np.flatnonzero(found.x > 1e-9)
    sizes = found.x[used] / rows[used]
    for digits in range(1, 10):
        shares = [rounded(size / sizes.min(), digits) for size in sizes]
        totals = [
            sum(s * table[i][j] for s, i in zip(shares, used, strict=True))
            for j in range(len(rates))
        ]
        if all(sign_of(total) == 1 for total in totals):
            return [(share, states[index]) for share, index in zip(shares, used, strict=True)]
    return None


def _no_weights(pieces: Sequence[sp.Expr], mixture: Mixture) -> Flaw:
    def show(script: Script) -> None:
        script.add(
            "# The function is a sum of these terms, with positive weights.",
            "terms = [\n" + "".join(f"    {script(piece)},\n" for piece in pieces) + "]",
            "# Averaged over these states, every term rises. So the function rises at one of them.",
            "states = [\n"
            + "".join(f"    {script.numbers(state)},\n" for _, state in mixture)
            + "]",
            *(
                f"assert all(value(at({script(r.lhs - r.rhs)}, its)) {r.rel_op} 0 for its in states)"
                for r in script.scope.claim.when
            ),
            f"shares = {script.numbers([share for share, _ in mixture])}",
            "for item in terms:\n"
            "    total = sum(mine * value(at(ddt(item), its)) for mine, its in zip(shares, states))\n"
            "    assert total > 0",
        )

    place = ", ".join(f"{float(value):g}" for value in mixture[0][1])
    where = f"the state ({place})" if len(mixture) == 1 else f"one of {len(mixture)} states"
    return Flaw((), f"Whatever the positive weights, the function rises at {where}.", show)
