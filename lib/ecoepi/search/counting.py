"""Claims on whether there is an equilibrium with given populations present, and how many."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

import sympy as sp

from ecoepi.kernel.calculus import dot, slope
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.statements import (
    NONPOSITIVE,
    POSITIVE,
    TRUE,
    ZERO,
    Every,
    Refusal,
    Sign,
    Statement,
    every,
    members,
    renamed,
)
from ecoepi.kernel.theorems.equilibria import descartes
from ecoepi.search.attraction import by_persistence
from ecoepi.search.cases import Case, Cases, is_large, is_rational, points_of
from ecoepi.search.certifying import Data, established, reread
from ecoepi.search.elimination import Reduction, reductions, simplified, solved
from ecoepi.search.equilibria import equilibrium, face_name, formulas
from ecoepi.search.flaws import Flaw, fails, first, holds, undecided
from ecoepi.search.limit_sets import by_cases
from ecoepi.search.recheck import Script, as_code
from ecoepi.search.signs.prover import is_true
from ecoepi.search.terms import has_sign
from ecoepi.verdicts.result import Result

FIRST_TRIALS, LATER_TRIALS = 6, 60


def exists(s: Setting) -> Result:
    return count(s) if s.implicit else equilibrium(s)


def count(s: Setting) -> Result:
    """That many equilibria match the point, or without a value at least one does."""
    if not s.implicit:
        return undecided(s, 'To count equilibria, write a coordinate as "positive".')
    cases = Cases(s).witnesses()
    return (
        first(_miscounted(case) for case in islice(cases, 2 if is_large(s) else FIRST_TRIALS))
        or _proved(s)
        or first(
            _miscounted(case)
            for case in islice(cases, FIRST_TRIALS if is_large(s) else LATER_TRIALS)
        )
        or undecided(
            s,
            "We tried formulas, Descartes' rule of signs and persistence, and solved at sampled"
            " parameters. It would help to claim it for one set.",
        )
    )


def _points(case: Case) -> list[list] | None:
    """The matching equilibria, or some of them if they are infinitely many."""
    s = case.s
    if (analysis := case.equilibria(s.support)) is None:
        return None
    found = [dict(zip(s.stars.values(), point, strict=True)) for point in points_of(analysis)]
    if analysis.continua:
        here = s.pinned(case.values)
        found = [{**c.values} for c in islice(Cases(here, scope=here.points).solving(), 5)] or found
    points = ({star: point[star] for star in s.unknown} for point in found)
    return [[*point.values()] for point in points if case.also(point).meets(s.points.conditions)]


def _miscounted(case: Case) -> Result | None:
    s, wanted = case.s, case.s.claim.value
    if (points := _points(case)) is None or (points if wanted is None else len(points) == wanted):
        return None
    number = (
        f"{len(points)} equilibri{'a' if len(points) > 1 else 'um'}" if points else "no equilibrium"
    )
    says = f"We find {number} with {face_name(s, s.support)}."
    if wanted is not None and len(points) > wanted:
        return fails(
            case,
            Flaw(
                "too_many", TRUE, says, lambda x: _show_points(x, points), using={"points": points}
            ),
        )
    if is_large(s):
        return None
    plain = is_rational(s.field) and all(power.exponent.is_Integer for power in s.powers)
    if not plain:  # Our own solver may have missed some, so we say only what the kernel shows.
        says = f"The equations leave room for fewer equilibria with {face_name(s, s.support)}."
    if s.of_point != TRUE or any(s.coordinates.values()) or not plain:
        return fails(case, Flaw("too_few", TRUE, says, _show_a_search))
    return fails(case, Flaw("too_few", TRUE, says, lambda script: _show_count(script, len(points))))


def _proved(s: Setting) -> Result | None:
    wanted = s.claim.value
    theorem = "existence" if wanted is None else "exact_count"
    if {*s.constants} <= {*s.fixed} and (points := _points(Case(s, {}))) is not None:
        why = "We solved for every equilibrium at these values."
        return holds(s, theorem, why, {"points": points[: 1 if wanted is None else None]})
    ones = [sp.S.One] * len(s.unknown)
    if wanted is None and is_true(
        s.parameters.at(s.coordinates).at(dict(zip(s.unknown, ones, strict=True))),
        s.points.conditions,
    ):
        return holds(s, theorem, "It is at rest with each of these at 1.", {"points": [ones]})
    if wanted == 0:
        return holds(s, theorem, "Its equations contradict the conditions.", {"points": []})
    if is_large(s):
        return by_persistence(s) if wanted is None else None
    others = {x: s.coordinates[star] for x, star in s.stars.items() if star in s.coordinates}
    present = [x for x in s.variables if x not in others]
    if wanted in (None, 1) and (point := solved(s, present, others)):
        why = "We solved for it, and its coordinates are always positive."
        return holds(s, theorem, why, {"points": [[*point.values()]]}, formulas(s, s.support))
    why = "The equations reduce to one polynomial, whose changes of sign count its positive roots."
    lasts = sorted(present, key=lambda x: x not in s.model.infected)[:3]
    found = (r for last in lasts for r in reductions(s, present, others, last) if r.u is not None)
    trials = (by_cases(s, partial(_counted, reduction)) for reduction in found)
    return first(holds(s, "descartes", why, using, attempts=2) for using in trials if using) or (
        by_persistence(s) if wanted is None else None
    )


def _counted(found: Reduction, s: Setting, thresholds: list[sp.Expr]) -> Data | None:
    trials = _polynomials(s, found, thresholds)
    return next((using for using in trials if _applies(s, using)), None)


def _applies(s: Setting, using: Data) -> bool:
    with suppress(Refusal):
        return bool(established(descartes(s, **reread(s, using)), 2))
    return False


def _polynomials(s: Setting, found: Reduction, thresholds: list[sp.Expr]) -> Iterator[Data]:
    """With u over all positive numbers, or stretched from where each coordinate is positive.
    Where such an edge is there for only some parameters, we note the threshold."""
    u, name, count = sp.Dummy(), s.variables[0], int(s.claim.value or 1)
    own = sp.S(found.u).doit()
    curve = [_in_terms_of(formula, own, u) for formula in found.formulas.values()]
    sums = {f.as_base_exp()[0] for formula in curve for f in sp.Mul.make_args(formula)}
    lines = [f for f in sorted(sums, key=str) if f.is_Add and f.has(u) and not slope(f, u).has(u)]
    edges, zero = [], sp.S.Zero
    for level, rise in ((f.xreplace({u: zero}), slope(f, u)) for f in lines):
        if not has_sign(s, side := simplified(s, -level * rise), NONPOSITIVE):
            edges.append(simplified(s, -level / rise))
            thresholds += [] if has_sign(s, side, POSITIVE) else [side]
    spans = [(zero, None), *((zero, e) for e in edges), *((e, None) for e in edges)]
    for low, high in [*spans, *((a, b) for a in edges for b in edges if a != b)]:
        top, bottom = (low + name, sp.S.One) if high is None else (low + high * name, 1 + name)
        degree, coefficients = len(found.residual) - 1, []
        term = dot(found.residual, (top**n * bottom ** (degree - n) for n in range(degree + 1)))
        for order in range(1, degree + 2):
            coefficients.append(simplified(s, term.xreplace({name: zero})))
            term = slope(term, name) / order
        using = {
            "curve": [f.xreplace({u: top / bottom}) for f in curve],
            "coefficients": coefficients,
            "function": (own - low) / (1 if high is None else high - own),
        }
        if count == 1:
            yield using
        if degree == 2 and count <= 2:
            c, b, a = coefficients
            yield using | {"marks": [-b / (2 * a)]}


def _in_terms_of(formula: sp.Expr, own: sp.Expr, u: sp.Symbol) -> sp.Expr:
    """With u for `own`, which is a variable or a root of one."""
    base, power = own.as_base_exp()
    powers = {p: u ** (p.exp / power) for p in formula.atoms(sp.Pow) if p.base == base}
    return formula.xreplace(powers | {base: u ** (1 / power)})


def _show_points(script: Script, points: list[list]) -> None:
    s = script.s
    known = (
        script.case.also(dict(zip(s.unknown, point, strict=True))).evaluator for point in points
    )
    states = (
        script.state([at.value(star, exactly=True) for star in s.stars.values()]) for at in known
    )
    script.add(
        f"# These are different equilibria with {face_name(s, s.support)}.",
        "states = [\n" + "".join(f"    {state},\n" for state in states) + "]",
        "assert all(value(at(item, its)) == 0 for item in field for its in states)",
        f"assert all(at(item, its) > 0 for item in {script.row(s.support)} for its in states)",
        f"assert len(set(map(tuple, states))) > {s.claim.value}",
    )


def _show_a_search(script: Script) -> None:
    s = script.s
    known = {x: s.coordinates[star] for x, star in s.stars.items() if star in s.coordinates}
    ranges = members(s.parameters.conditions)
    others = ", ".join(f"{script(x)}: {script(f)}" for x, f in known.items())
    wanted = Every(tuple(c for c in members(s.points.conditions) if c not in ranges))
    script.add(
        "# The certificate counts exactly. Here we only search, from many guesses.",
        "from random import Random",
        f"present = {script.row(x for x in s.variables if x not in known)}",
        f"rates = sp.Matrix([*field, *{script.row(s.equations)}])",
        f"rates = rates.subs({{{others}}})",
        "found = set()",
        "for count in range(20):\n"
        "    root = Random(count).choices([0.1, 0.7, 1.3, 2.9, 11], k=len(present))\n"
        "    try:\n"
        "        root = sp.nsolve([*filter(None, rates.subs(values))], present, root)\n"
        "    except (ValueError, TypeError, ZeroDivisionError):\n"
        "        continue\n"
        "    its = [sp.sympify(item).subs(dict(zip(present, root))) for item in "
        f"{script.row(known.get(x, x) for x in s.variables)}]\n"
        "    if all(item.is_real and item > 1e-3 for item in root):\n"
        f"        if {as_code(script, _inexact(s, wanted))}:\n"
        "            found.add(tuple(round(float(item), 1) for item in root))",
        f"assert len(found) < {s.claim.value or 1}",
    )


def _inexact(s: Setting, conditions: Statement) -> Statement:
    """The conditions on the point that a rounded root can meet, as conditions on a state."""
    kept = (c for c in members(conditions) if not (isinstance(c, Sign) and c.signs == ZERO))
    return renamed(every(*kept), {star: x for x, star in s.stars.items()})


def _show_count(script: Script, found: int) -> None:
    s = script.s
    poles = [power.base for power in s.powers if power.exponent.is_negative]
    script.add(
        f"# Solve exactly for the equilibria with {face_name(s, s.support)}.",
        f"present = {script.row(s.support)}",
        "other = {item: 0 for item in state if item not in present}",
        f"rates = sp.Matrix([*field, *{script.row(s.equations)}]).subs(values).subs(other)",
        "tops, bottoms = zip(*(sp.fraction(sp.cancel(item)) for item in rates))",
        f"poles = [value(item).subs(other) for item in {script.row(poles)}]",
        "bottoms += tuple(sp.numer(sp.cancel(item)) for item in poles)",
        "# `inverse` rules out zeros and poles.",
        "inverse = sp.Dummy()",
        "system = [sp.Poly(item, *present).terms_gcd()[1].as_expr() for item in tops]",
        "system += [inverse * sp.sqf_part(sp.prod([*present, *bottoms]), *present) - 1]",
        "# Eliminate all variables but one, in turn, and try every choice of positive roots.",
        "states = [{}]",
        "for item in present:\n"
        "    other = [its for its in present if its != item]\n"
        '    basis = sp.groebner(system, inverse, *other, item, order="grevlex")\n'
        "    system = basis.exprs\n"
        '    roots = [] if system == [1] else sp.real_roots(basis.fglm("lex").exprs[-1])\n'
        "    roots = [root.n(200) for root in set(roots) if root > 0]\n"
        "    states = [{**its, item: root} for its in states for root in roots]",
        "found = sum(all(abs(item.subs(its)) < 1e-100 for item in tops) for its in states)",
        f"assert found == {found} < {s.claim.value or 1}",
    )
