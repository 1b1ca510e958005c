"""Claims about bifurcations, and stability where an eigenvalue is on the imaginary axis."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

import sympy as sp
from flint import arb

from ecoepi.analysis.bifurcations import scan
from ecoepi.analysis.rational_systems import RationalSystem
from ecoepi.analysis.solving.algebraic import AlgebraicPoint
from ecoepi.analysis.solving.families import positive_solutions
from ecoepi.analysis.solving.polynomials import TooLargeError
from ecoepi.kernel.centres import Centre
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.signs.numbers import Algebraic, Undefined, Value, rational
from ecoepi.kernel.signs.polynomials import Quotient
from ecoepi.kernel.signs.translation import Translation
from ecoepi.kernel.statements import (
    NEGATIVE,
    POSITIVE,
    TRUE,
    ZERO,
    Refusal,
    Sign,
    Statement,
    each,
    every,
    members,
)
from ecoepi.kernel.theorems.bifurcations import (
    CROSSINGS,
    HOPF,
    RIVALS,
    analytic,
    centre,
    conditions,
    leading_term,
    normal_form,
    regular,
)
from ecoepi.kernel.theorems.linearisation import independent
from ecoepi.search import normal_form_scripts as scripts
from ecoepi.search.cases import Case, Cases, is_rational
from ecoepi.search.certifying import Data, certified
from ecoepi.search.equilibria import not_at_rest, place
from ecoepi.search.flaws import Flaw, decide, fails, first, holds, undecided
from ecoepi.search.linearisation import cooperative, inner_state
from ecoepi.search.signs.prover import proof_of
from ecoepi.verdicts.numerical import at_the_point
from ecoepi.verdicts.result import Result

SAMPLES, PIVOTS, MOST_UNKNOWNS_IN_A_SCRIPT = 6, 2, 3
HOPF_POINT = "One pair of eigenvalues crosses the imaginary axis, and no other is on it."
CROSSING = "One eigenvalue is zero, the others are negative in real part, and two branches cross."
WHY = {
    "fold": "One eigenvalue is zero, and Sotomayor's conditions for a fold are met.",
    "transcritical": "One eigenvalue is zero, and two branches of equilibria cross.",
    "forward": f"{CROSSING} The other branch is non-negative where the point is unstable.",
    "backward": f"{CROSSING} The other branch is non-negative where the point is stable.",
    "hopf": HOPF_POINT,
    "supercritical": f"{HOPF_POINT} The first Lyapunov coefficient is negative.",
    "subcritical": f"{HOPF_POINT} The first Lyapunov coefficient is positive.",
}


def bifurcation(s: Setting) -> Result:
    if s.claim.type in ("forward", "backward") and len(s.support) == len(s.variables):
        why = "A direction is read at the point where the invader is absent, so name that point."
        return Result(s.claim.id, "undecided", None, why)
    return _near_a_value(s) if s.near_a_value else _at_a_threshold(s)


def _centres(s: Setting, pair: bool, cases: Iterable[Case]) -> list[Centre]:
    """Choices of pivot that suit some of the cases: first those that suit the most."""
    cases, blocks, found = list(cases), (*cooperative(s).get("cooperative", ()),), []
    for x in independent(s):
        with suppress(Refusal):
            c = centre(s.unpinned, pair, x, blocks)
            critical = every(Sign(c.threshold, ZERO), c.simple(False))
            found.append((sum(case.meets(critical) for case in cases), c))
    found.sort(key=lambda item: (-item[0], item[1].pivot in s.support))
    return [c for count, c in found if count]


def _using(c: Centre) -> dict[str, Any]:
    return {"pivot": c.pivot, **cooperative(c.s)}


def _conditions(c: Centre, kind: str) -> Statement | None:
    try:
        return every(analytic(c.s), Sign(c.threshold, ZERO), *conditions(c, kind).values())
    except Refusal:
        return None


def _says(kind: str) -> str:
    return f"The bifurcation is {'a fold' if kind == 'fold' else kind}. {WHY[kind]}"


def _lacks(s: Setting) -> str:
    return "no imaginary pair of eigenvalues" if s.claim.type in HOPF else "no zero eigenvalue"


class _OnTheThreshold(Cases):
    """Also the cases in which the parameters are rational, but the point is not."""

    def at_the_papers_values(self) -> Iterator[Case]:
        yield from super().at_the_papers_values()
        if self.solved and not next(self.solving(), None):
            for case in islice(Cases(self.s, scope=self.s.parameters).solving(), 2 * SAMPLES):
                yield from filter(self.contains, self._with_points(case))


def _at_a_threshold(s: Setting) -> Result:
    kind, stars = s.claim.type, [*s.stars.values()]
    cases = _OnTheThreshold(s)
    samples = list(islice(cases.witnesses(), SAMPLES))
    centres = _centres(s, kind in HOPF, samples)[:PIVOTS]
    flaws = [
        Flaw("no_critical_eigenvalue", f.statement, f.says, f.show, f.numbers, f.derived)
        for f in not_at_rest(s)
    ]
    says = f"At {place(s)} the Jacobian has {_lacks(s)}, so the bifurcation does not occur."
    flaws.append(Flaw("no_critical_eigenvalue", regular(s), says, scripts.regular_point, stars))
    flaws += [
        Flaw(
            "another_type",
            statement,
            f"At {place(s)} the type is not the one claimed. {_says(rival)}",
            partial(scripts.type_at_the_point, rival),
            stars,
            using={"by": rival, **_using(c)},
        )
        for c in centres[:1]
        for rival in RIVALS[kind]
        if (statement := _conditions(c, rival))
    ]

    def prove() -> Result | None:
        for c in centres:
            if found := certified(s, "holds", "normal_form", _using(c), samples[0].values):
                return Result(s.claim.id, "holds", "exact", WHY[kind], certificate=found)
        return None

    return decide(s, flaws, prove, cases) or undecided(s, _obstacle(s, centres))


def _obstacle(s: Setting, centres: list[Centre]) -> str:
    if not centres:
        return (
            "We found no case with a simple critical eigenvalue, and none that refutes the claim."
            " `when` needs the threshold as an equation."
        )
    try:
        hypotheses = normal_form(s, centres[0].pivot, **cooperative(s))
        says = next((h.says for h in hypotheses if proof_of(h, 1) is None), "A case exists.")
    except Refusal as refusal:
        return f"The theorem does not apply: {refusal}."
    return f'We could not show this in every case: "{says}" A degenerate case may need excluding.'


def _near_a_value(s: Setting) -> Result:
    claim, kind = s.claim, s.claim.type
    middle = Case(s, {claim.vary: rational(claim.value)})
    if {*s.constants} - {*s.fixed} != {claim.vary} or not middle.meets(s.parameters.conditions):
        return undecided(s, "A `value` must meet the conditions, and allows no `free` names.")
    critical = [
        (case, c) for case in _critical_points(s) for c in _centres(s, kind in HOPF, [case])[:1]
    ]

    def at(case: Case, c: Centre) -> tuple[str, Data]:
        point = [case.values[name] for name in (claim.vary, *s.unknown)]
        return f"At {claim.vary} = {case.number(claim.vary):.6g}:", {**_using(c), "points": [point]}

    for case, c in critical:
        where, using = at(case, c)
        if found := certified(s, "holds", "normal_form", using, middle.values):
            return Result(claim.id, "holds", "exact", f"{where} {WHY[kind]}", certificate=found)
    says = f"Within the tolerance of that value of {claim.vary}, no such equilibrium has"
    says += f" {_lacks(s).replace('no', 'an' if kind in HOPF else 'a', 1)}."
    flaws = [] if critical else [Flaw("no_critical_eigenvalue", TRUE, says, scripts.window)]
    for case, c in critical[:1]:
        where, using = at(case, c)
        for rival in RIVALS[kind]:
            if (statement := _conditions(c, rival)) and case.meets(statement):
                show, data = partial(scripts.window, kind=rival), {"by": rival, **using}
                flaws.append(
                    Flaw("another_type", TRUE, f"{where} {_says(rival)}", show, using=data)
                )
    checkable = is_rational([*s.field, *s.coordinates.values()])
    checkable &= len(s.unknown) <= MOST_UNKNOWNS_IN_A_SCRIPT
    return first(fails(middle, flaw) for flaw in flaws if checkable) or _by_scanning(s, middle)


def _critical_points(s: Setting) -> Iterator[Case]:
    """Solve for the parameter and the point together, with each block's threshold in turn."""
    name = sp.S(s.claim.vary)
    thresholds: dict[sp.Expr, None] = {}
    for x in independent(s):
        with suppress(Refusal):
            thresholds[centre(s, s.claim.type in HOPF, x, ()).threshold] = None
    floor = min(sp.floor(s.claim.value - sp.S(s.claim.tolerance)) - 1, 0)
    floor = floor if s.range_of(name) != POSITIVE else sp.S.Zero  # The solver seeks positive roots.
    rows = [f for x, f in zip(s.variables, s.residuals, strict=False) if x not in s.dependent]
    rows = [f for f in (*rows, *map(s.at, s.equations)) if not s.points.vanishes(f)]
    for threshold in thresholds:
        system = sp.Tuple(*rows[: len(s.unknown)], threshold).xreplace(s.coordinates)
        system = system.xreplace({**s.fixed, name: name + floor})
        if len(system) > len(s.unknown) and is_rational(system):
            for *point, value in _positive_roots(system.args, [*s.unknown, name]):
                values = dict(zip(s.unknown, point, strict=True))
                case = Case(s, {name: value + rational(floor), **values})
                if case.meets(s.points.conditions):
                    yield case


def _positive_roots(system: Sequence[sp.Expr], unknowns: list[sp.Symbol]) -> Iterator[list[Value]]:
    """The isolated ones. A Hurwitz minor is far smaller in lowest terms."""
    with suppress(Refusal, Undefined, TooLargeError):
        plain = Translation({}, TRUE, each(system, ZERO))
        quotients = (plain.facts(Sign(formula, ZERO))[0][0] for formula in system)
        tops = [plain.formula(Quotient.whole(quotient.top)) for quotient in quotients]
        face = RationalSystem(unknowns, tops, ()).on_face(tuple(range(len(unknowns))))
        for root in positive_solutions(face):
            if isinstance(root, AlgebraicPoint):
                modulus, index = root.field.modulus, root.field.index
                numbers = root.coordinates[: len(unknowns)]
                yield [Algebraic(modulus, index, x) if x.degree() > 0 else x[0] for x in numbers]


def _by_scanning(s: Setting, middle: Case) -> Result:
    """The scan finds the event, and the theorem's strict conditions are tested near it."""
    claim, kind, name = s.claim, s.claim.type, s.claim.vary
    value, tolerance = float(sp.S(claim.value)), float(sp.S(claim.tolerance))
    reach = max(abs(value) / 10, 2 * tolerance)
    low = max(value - reach, 0) if s.range_of(name) == POSITIVE else value - reach
    swept = scan(s.paper.at(claim.set), str(name), low, value + reach, brief=True)
    digits = 1e-13 if swept.complete else 1e-8
    open_events, why = 0, "The scan finds no such bifurcation within the tolerance."
    for event in swept.bifurcations:
        slack = tolerance - abs(event.value - value)
        if (event.kind == "hopf") != (kind in HOPF) or slack < -digits * abs(event.value):
            continue
        there = at_the_point(s, swept, event, digits)
        state = {star: event.point[x.name] for x, star in s.stars.items() if x in s.support}
        balls = {x: arb(v, 1e-7 * abs(v)) for x, v in state.items()}
        near = _Near(s, {**balls, name: arb(event.value, digits * abs(event.value))})
        fits = event.kind == ("hopf" if kind in HOPF else "branch" if kind in CROSSINGS else "fold")
        if there and fits and slack > digits * abs(event.value) and near.bears_out(kind):
            why = f"At {name} = {event.value:.6g}: {WHY[kind]}"
            return Result(claim.id, "holds", "numerical", why)
        if there and (rival := next(filter(near.bears_out, RIVALS[kind]), None)):
            why = f"At {name} = {event.value:.6g}: {_says(rival)}"
        else:
            open_events += there is not False or kind not in HOPF
    if swept.complete and not open_events and (low or value > tolerance):
        values = {x.name: str(v) for x, v in middle.rationals.items()}
        return Result(claim.id, "fails", "numerical", why, values)
    unclear = "The scan finds an event there, but we could not show that it is the claimed one."
    why = unclear if open_events else f"{why} But the scan could have missed an event."
    return Result(claim.id, "undecided", None, why)


class _Near(Case):
    """Balls around an event. An equation counts as met where they do not rule it out."""

    def bears_out(self, kind: str) -> bool:
        s = self.s
        for x in independent(s):
            with suppress(Refusal):
                statement = _conditions(centre(s, kind in HOPF, x, ()), kind)
                if statement and all(map(self._allows, members(every(statement, s.of_point)))):
                    return all(map(self._allows, members(s.parameters.conditions)))
        return False

    def _allows(self, part: Statement) -> bool:
        if isinstance(part, Sign) and part.signs == ZERO:
            return not self.meets(part.opposite)
        return self.meets(part)


def on_the_centre_manifold(s: Setting, borderline: Iterable[Case]) -> Result | None:
    """Judge `stable` or `unstable`, given cases in which the Jacobian does not decide."""
    cases, stable = list(islice(borderline, SAMPLES)), s.claim.kind == "stable"
    for by in ("zero", "pair"):
        for c in _centres(s, by == "pair", cases)[:PIVOTS]:
            using = {"by": by, **_using(c)}
            data = {True: using, False: {**using, **inner_state(s), "states": _states(c)}}
            names = {True: "attracting_centre", False: "repelling_centre"}
            says = f"At {place(s)} {_on_the_axis(by, not stable)}"
            show = partial(scripts.stability, by == "pair", not stable)
            flaw = Flaw(
                names[not stable], TRUE, says, show, [*s.stars.values()], using=data[not stable]
            )
            critical = every(Sign(c.threshold, ZERO), c.simple(True))
            wrong = Sign(leading_term(c), POSITIVE if stable else NEGATIVE)
            aimed = islice(Cases(s).solving(every(critical, wrong), 40), 2) if by == "zero" else ()
            why = f"Off the threshold the Jacobian decides. At it {_on_the_axis(by, stable)}"
            if result := (
                first(fails(case, flaw) for case in cases if case.meets(critical))
                or holds(s, names[stable], why, data[stable])
                or first(fails(case, flaw) for case in aimed)
            ):
                return result
    return None


def _on_the_axis(by: str, attracts: bool) -> str:
    what = "one eigenvalue is zero" if by == "zero" else "one pair of eigenvalues is imaginary"
    term = "the quadratic term" if by == "zero" else "the first Lyapunov coefficient"
    way = "approach" if attracts else "leave"
    return f"{what}, and by {term} non-negative solutions {way} the point on its centre manifold."


def _states(c: Centre) -> list[list[sp.Expr]]:
    """States on either side of the point."""
    s, star = c.s, c.s.stars[c.pivot]
    moved = [
        [value if x == c.pivot else s.stars[x] for x in s.variables]
        for value in (star + 1, star / 2)
    ]
    return [*moved, *inner_state(s).values()]
