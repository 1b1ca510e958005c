"""What a paper may have left out: equilibria, the true R0, and where solutions go."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any, TypeVar

import numpy as np
import sympy as sp

from ecoepi.analysis.equilibria import Analysis, analyze
from ecoepi.analysis.next_generation import EQUILIBRIUM, SUBSYSTEM, NextGeneration, next_generation
from ecoepi.display.markup import Content, Element, el, grid, joined
from ecoepi.display.notation import label, rounded, typeset
from ecoepi.display.pages.statements import line
from ecoepi.display.pages.tables import equilibrium_table, numeral
from ecoepi.errors import InputError, SolverError
from ecoepi.model import Model
from ecoepi.numerics.simulation import simulate
from ecoepi.paper import Paper, Point, star
from ecoepi.time_limit import within

T = TypeVar("T")

UNTIL = 1000
WATCHED_FROM = 750
NEGLIGIBLE = 1e-9
# Each start gives the variables these shares, in turn, of their largest equilibrium values.
SHARES = ((0.5, 0.5), (0.9, 0.05), (0.05, 1.5))
# A claim may give its point to about three digits.
NEAR = 5e-3


def omissions(paper: Paper, seconds: float | None) -> Iterator[Element]:
    """The sections of a report that do not depend on any verdict."""
    if paper.model.infected and not paper.model.time:
        yield el("h4", "The reproduction number")
        yield from _reproduction_numbers(paper.model, seconds)
    models = {f"At the parameter set “{name}”": paper.at(name) for name in paper.sets}
    if not paper.model.parameters:
        models = {"Equilibria and behaviour": paper.model}
    if not models:
        yield el("p", "To see all equilibria and where solutions go, add a parameter set.")
    for heading, model in models.items():
        yield el("h4", heading)
        analysis: Analysis | Element = el(
            "p", "The model depends on time, so we list no equilibria."
        )
        if not model.time:
            analysis = _attempt("The equilibria", seconds, analyze, model)
        if isinstance(analysis, Element):
            yield analysis
            yield from _runs(model, None, seconds)
        else:
            yield equilibrium_table(model, analysis)
            yield from _unmentioned(paper, model, analysis)
            yield from _runs(model, analysis, seconds)


def _attempt(
    what: str, seconds: float | None, function: Callable[..., T], *args: Any
) -> T | Element:
    """The result, or a paragraph that says why there is none."""
    try:
        return within(seconds, function, *args)
    except (SolverError, InputError) as error:
        return el("p", el("strong", f"{what} could not be computed"), f": {error}")


def disease_free_points(model: Model) -> list[dict[sp.Symbol, sp.Expr]]:
    """Formulas for equilibria without infection, each verified. SymPy may miss some.

    On a line of equilibria, a coordinate stands for itself.
    """
    healthy = [variable for variable in model.variables if variable not in model.infected]
    unsigned = {*model.parameters, *model.variables} - {*model.real, *model.nonnegative}
    positive = {symbol: sp.Dummy(positive=True) for symbol in unsigned}
    totals = [rule.lhs - rule.rhs for rule in model.within if isinstance(rule, sp.Eq)]
    points = []
    for present in (c for size in range(len(healthy)) for c in combinations(healthy, size + 1)):
        zeros = {v: sp.S.Zero for v in model.variables if v not in present}
        rates = [sp.factor(rate.xreplace(zeros)) for rate in (*model.field, *totals)]
        if any(rate.has(sp.nan, sp.zoo) for rate in rates):
            continue
        factors = (sp.Mul.make_args(sp.numer(rate)) for rate in rates if rate != 0)
        equations = [
            sp.Mul(*(f for f in row if not f.xreplace(positive).is_positive)) for row in factors
        ]
        if any(not equation.has(*present) for equation in equations):
            continue
        try:
            solutions = (
                sp.solve(equations, present, dict=True, simplify=False) if equations else [{}]
            )
        except NotImplementedError:
            continue
        for solution in solutions:
            point = {v: sp.factor(zeros.get(v, solution.get(v, v))) for v in model.variables}
            if any(point[v].xreplace(positive).is_positive is False for v in present):
                continue
            if all(sp.simplify(rate.xreplace(point)) == 0 for rate in rates):
                points.append(point)
    # The edges of a plane of equilibria are not worth a formula each.
    return [p for p in points if not any(q != p and _lies_in(p, q) for q in points)]


def _lies_in(point: Mapping[sp.Symbol, sp.Expr], family: Mapping[sp.Symbol, sp.Expr]) -> bool:
    return all(sp.cancel(family[x].xreplace(point) - value) == 0 for x, value in point.items())


def _reproduction_numbers(model: Model, seconds: float | None) -> Iterator[Element]:
    general = replace(model, values={})
    points = _attempt("The disease-free states", seconds, disease_free_points, general)
    if isinstance(points, Element):
        yield points
        return
    if not points:
        yield el("p", "We found no formula for a populated disease-free equilibrium.")
        return
    yield el(
        "p",
        "By the next-generation method. Infection can invade where the number exceeds 1. Below 1"
        " the point is stable only if it is also stable without the disease.",
    )
    for point in points:
        # A long coordinate keeps its name, which makes the formula much easier to read.
        named = {x: star(x) if sp.count_ops(value) > 2 else value for x, value in point.items()}
        state = typeset(sp.Tuple(*named), "==", sp.Tuple(*named.values()))
        long = [typeset(named[x], "==", point[x]) for x in point if named[x] != point[x]]
        where: Content = [", where ", joined(long), " must be positive"] if long else None
        yield el("p", "At the disease-free equilibrium ", state, where, ":")
        found = _attempt("Its reproduction number", seconds, next_generation, general, named)
        yield from [found] if isinstance(found, Element) else _next_generation(found)


def _next_generation(found: NextGeneration) -> Iterator[Element]:
    # The point is already known to be an equilibrium, and invasion does not need it to be stable.
    needed = {t: met for t, met in found.hypotheses.items() if t not in (EQUILIBRIUM, SUBSYSTEM)}
    if unmet := [text for text, met in needed.items() if met is False]:
        yield el("p", "The method assumes that ", joined(unmet), ", which is not so here.")
    elif found.r0 is None:
        yield el("p", "The method gives no closed formula here.")
    else:
        yield line(typeset(sp.Symbol("R0"), "==", found.r0))
        if unshown := [text for text, met in needed.items() if met is None]:
            yield el("p", "This holds for those parameters at which ", joined(unshown), ".")
    matrices = [typeset(sp.Symbol(n), "==", m) for n, m in (("F", found.F), ("V", found.V))]
    yield el("details.fold", el("summary", "Next-generation matrices"), map(line, matrices))


def _mentions(point: Point, values: Mapping[str, float], model: Model) -> bool:
    """Whether a claim's point is this equilibrium. A free coordinate matches anything."""
    for variable, formula in point.items():
        value = values[variable.name]
        if formula is None:
            if value <= 0:
                return False
            continue
        claimed = formula.xreplace(model.values)
        if claimed.free_symbols:
            continue
        if not claimed.is_finite or abs(complex(claimed) - value) > NEAR * abs(value):
            return False
    return True


def _unmentioned(paper: Paper, model: Model, analysis: Analysis) -> Iterator[Element]:
    theirs = [claim for claim in paper.claims if claim.role != "ours"]
    points = [point for claim in theirs for point in (claim.point, *claim.points) if point]
    missed = [
        typeset(sp.Tuple(*(sp.Float(x) if x else sp.S.Zero for x in found.point.values())))
        for found in analysis.equilibria
        if not any(_mentions(point, found.point, model) for point in points)
    ]
    if missed:
        order = typeset(sp.Tuple(*model.variables))
        opening = el("strong", "No transcribed claim mentions")
        yield el("p", opening, " ", order, " = ", joined(missed, last=" or "), ".")
    elif analysis.equilibria:
        yield el("p", "Each equilibrium in the table is mentioned by some claim.")
    if sum(found.stability == "stable" for found in analysis.equilibria) > 1:
        yield el("p", "More than one equilibrium is stable, so the outcome depends on the start.")


def late_ranges(model: Model, start: Mapping[str, float]) -> list[tuple[float, float]]:
    """The least and greatest value of each variable, late in a run."""
    run = simulate(model, start, UNTIL, times=np.linspace(WATCHED_FROM, UNTIL, 2001))
    return [(float(run[name].min()), float(run[name].max())) for name in model.names]


def _span(low: float, high: float) -> Content:
    ends = [numeral(rounded(x, 3)) if abs(x) > NEGLIGIBLE else "≈ 0" for x in (low, high)]
    return ends[0] if ends[0] == ends[1] else [ends[0], " to ", ends[1]]


def _runs(model: Model, analysis: Analysis | None, seconds: float | None) -> Iterator[Element]:
    found = analysis.equilibria if analysis else ()
    sizes = [max((e.point[name] for e in found), default=0) or 1 for name in model.names]
    starts = [[float(f"{x * share[n % 2]:.1e}") for n, x in enumerate(sizes)] for share in SHARES]
    if model.within:  # Our own starts would lie outside that set.
        starts = []
    if model.start:
        starts.insert(0, [model.start[x] for x in model.variables])
    rows = []
    for values in starts:
        start = joined((numeral(rounded(value)) for value in values), last=", ")
        named = dict(zip(model.names, values, strict=True))
        ranges = _attempt("A run", seconds, late_ranges, model, named)
        if isinstance(ranges, Element):
            yield el("p", ranges.children, " It started from (", start, ").")
            break
        rows.append([start, *(_span(*ends) for ends in ranges)])
    if rows:
        window = [label("t"), f" = {WATCHED_FROM} to {UNTIL}"]
        yield el("p", "Numerical runs, with their values from ", window, ":")
        yield grid(["Start", *map(typeset, model.variables)], rows)
    if any(isinstance(cell, list) for _, *cells in rows for cell in cells):
        yield el("p.quiet", "A range may be a lasting oscillation, or a slow approach to rest.")
