"""Starts that go astray: to another equilibrium, to extinction, or along another level."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import chain, islice

import sympy as sp
from flint import fmpq

from ecoepi.kernel.calculus import slope
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.statements import NONNEGATIVE, NONZERO, POSITIVE, TRUE, ZERO, Sign, each, every
from ecoepi.kernel.theorems.linearisation import spoils
from ecoepi.search import bounds
from ecoepi.search.cases import Case, Cases, coordinates
from ecoepi.search.certifying import Data
from ecoepi.search.flaws import Flaw, fails, first, readable
from ecoepi.search.limit_sets import basins, concluded, openings_of
from ecoepi.search.linearisation import inner_state
from ecoepi.search.periodic_orbits import by_a_cycle
from ecoepi.search.recheck import Script
from ecoepi.search.terms import populations, proved
from ecoepi.search.trials import is_borne_out
from ecoepi.search.volterra import lyapunov_functions, with_barriers
from ecoepi.verdicts.result import Result

RIVAL_TRIALS, STRAY_TRIALS = 30, 3
STRAYS = "From this start the claim is false all over the limit set"


def at_the_papers_values(s: Setting) -> Iterator[Case]:
    return islice(_distinct(Cases(s).at_the_papers_values()), RIVAL_TRIALS)


def spread_out(s: Setting) -> Iterator[Case]:
    cases = Cases(s)
    solved = islice(cases.solving(trials=16 * RIVAL_TRIALS), 0, 8 * RIVAL_TRIALS, 4)
    return _distinct(chain(solved, islice(cases.at_random(400), 0, 4 * RIVAL_TRIALS, 8)))


def _distinct(cases: Iterator[Case]) -> Iterator[Case]:
    seen = set()
    for case in cases:
        if (key := str(case.without(case.s.variables).values)) not in seen:
            seen.add(key)
            yield case


def refuted(s: Setting) -> Result | None:
    cases = Cases(s)
    thresholds = (
        case
        for r in s.claim.when + s.model.assume
        if "=" in r.rel_op
        for case in islice(cases.solving(Sign(s.sign(r, s.at_point).formula, ZERO), 10), 2)
    )
    strays = _distinct(chain(islice(at_the_papers_values(s), 1), thresholds, spread_out(s)))
    at_rest = every(each(s.field, ZERO), s.domain, spoils(s))
    built = islice(Cases(s, at_rest).solving(at_rest), 3)
    built_cases = (case.without(s.variables) if s.region == TRUE else case for case in built)
    return (
        first(map(_roundest_rival, chain(built_cases, spread_out(s))))
        or by_a_cycle(s, _distinct(chain(at_the_papers_values(s), spread_out(s))))
        or first(
            map(_drifts, islice(Cases(s, each(s.variables, POSITIVE)).at_random(200), 0, 200, 8))
        )
        or first(map(_strays, islice(strays, STRAY_TRIALS)))
    )


def rivals(cases: Iterator[Case]) -> Result | None:
    """An equilibrium that is a start, or is stable, keeps some starts for itself."""
    for case in cases:
        s, analysis = case.s, case.equilibria()
        for other in (
            [*analysis.equilibria, *(c.example for c in analysis.continua)] if analysis else []
        ):
            there = case.also(dict(zip(s.variables, rival := coordinates(other), strict=True)))
            stays = there.meets(s.instances.conditions)
            if (stays or other.stability == "stable") and there.meets(spoils(s)):
                place = ", ".join(f"{value:.4g}" for value in other.point.values())
                says = f"The equilibrium ({', '.join(other.point)}) = ({place}) is "
                says += (
                    "stable" + " too" * (s.claim.kind == "global")
                    if other.stability == "stable"
                    else "a start that stays"
                )
                using = {"rival": rival, **inner_state(s)}
                flaw = Flaw(
                    "rival_equilibrium",
                    TRUE,
                    f"{says}.",
                    partial(_show_rival, rival, stays),
                    using=using,
                )
                if result := fails(case, flaw):
                    return result
    return None


def _roundest_rival(case: Case) -> Result | None:
    found = rivals(iter([case]))
    return found and (rivals(Cases(case.s).rounder(case)) or found)


def _show_rival(rival: list, stays: bool, script: Script) -> None:
    claim = script.s.claim
    if claim.kind == "limsup":
        spoilt = f"value(at({script(sp.S(claim.left) - claim.right)}, other)) > 0"
    elif claim.kind == "persistent":
        names = script.row(claim.variables or script.s.variables)
        spoilt = f"any(at(item, other) == 0 for item in {names})"
    else:
        spoilt = "any(value(mine - its) != 0 for mine, its in zip(point, other))"
    script.add(
        f"# The claim is false of an equilibrium that is {'a start' if stays else 'stable'}.",
        f"other = {script.state(rival)}",
        "assert all(value(at(item, other)) == 0 for item in field)",
        f"assert {spoilt}",
        f"assert min(other) {'>=' if claim.initially else '>'} 0"
        if stays
        else f"assert min(other) >= 0 and growth({script.jacobian('other')}) < 0",
    )


def dwindles(case: Case) -> Result | None:
    """If no population grows when it is alone and rare, follow a small start."""
    s = case.s
    small = case.also(dict.fromkeys(s.variables, fmpq(1, 10**4)))
    zeros = dict.fromkeys(s.variables, fmpq(0))
    alone = (small.also(zeros | {x: fmpq(1, 10**4)}).number(s.ddt(x)) for x in s.variables)
    if not all(rate < 0 for rate in alone):
        return None
    here = s.pinned(small.values)
    return concluded(here, "stray_start", spoils(s), STRAYS, basins)


def _drifts(case: Case) -> Result | None:
    """On a line, a solution never returns past its start."""
    s, x = case.s, case.s.variables[0]
    if len(s.variables) > 1 or s.time:
        return None
    here, start = s.pinned(case.values), case.rationals[x]
    traps = [(x - start) * (1 if case.number(s.field[0]) > 0 else -1)]
    totals = bounds.totals(here, here.states(NONNEGATIVE).given(each(traps, NONNEGATIVE)), traps)
    if totals:
        opening = {"traps": traps, "totals": totals}
        return concluded(here, "stray_start", spoils(here), STRAYS, lambda _: [opening])
    using = {
        "traps": traps,
        "function": x,
        "level": sp.Rational(f"{case.number(s.field[0]) / 100:.1g}"),
    }
    return fails(
        case, Flaw("endless_growth", TRUE, f"From this start {x} grows without bound.", using=using)
    )


def _strays(case: Case) -> Result | None:
    """At these parameters, follow one start."""
    s, values = case.s, {**dict.fromkeys(case.s.variables, fmpq(1)), **case.values}
    start = [Case(s, values).number(x) for x in s.variables]
    if min(start) > 0 and is_borne_out(case, start):  # One run spares a long search.
        return dwindles(case)
    here = s.pinned(values)
    plain = (opening for opening in openings_of(here) if "function" not in opening)
    others = chain(_towards_a_continuum(here, case), plain)
    return dwindles(case) or concluded(here, "stray_start", spoils(here), STRAYS, lambda _: others)


def _towards_a_continuum(s: Setting, case: Case) -> Iterator[Data]:
    """A Lyapunov function round one point of a line of equilibria keeps solutions from its end."""
    analysis = case.equilibria()
    for point in filter(None, (line.sample for line in analysis.continua) if analysis else ()):
        for centre in (point, {x: value / 100 for x, value in point.items()}):
            yield from filter(None, (with_barriers(s, f) for f in lyapunov_functions(s, centre)))


def conserved(s: Setting) -> Result | None:
    """A conserved total, or a conserved Volterra function."""

    def show(function: sp.Expr, script: Script) -> None:
        script.add(
            "# This function is not constant, yet it is constant along every solution.",
            f"function = {script(function)}",
            "assert any(function.subs(values).diff(item) != 0 for item in state)",
            "total = sp.numer(sp.together(ddt(function).subs(values)))",
            "assert all(value(item) == 0 for item in sp.Poly(total, *state).coeffs())",
        )

    totals = [sp.Add(*group) for group in (*populations(s), *((x,) for x in s.variables))]
    case = next(Cases(s).witnesses(), None)
    if s.within or not case:
        return None
    divergence = s.at(sp.Add(*map(slope, s.field, s.variables)))
    flat = len(s.support) == len(s.variables) <= 4 and not case.meets(Sign(divergence, NONZERO))
    for function in chain(totals, lyapunov_functions(s) if flat else ()):
        if proved(s, s.states(), Sign(s.ddt(function), ZERO)):
            says = "A quantity is conserved, so starts on its other levels never reach the point."
            says += f' If it is meant to be fixed, add within = "{function} == N" to [model].' * (
                function in totals and function.is_Add
            )
            using = {"function": function, "state": [sp.Rational(1013, 1009)] * len(s.variables)}
            derived = partial(readable, s, "conserved", function)
            if result := fails(
                case,
                Flaw(
                    "conserved_quantity",
                    TRUE,
                    says,
                    partial(show, function),
                    derived=derived,
                    using=using,
                ),
            ):
                return result
    return None
