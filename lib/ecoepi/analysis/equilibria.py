"""Every non-negative equilibrium of a model at its parameter values, with its stability."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import sympy as sp

from ecoepi.analysis.faces import Face, faces, possible_faces
from ecoepi.analysis.infections import reproduction_at
from ecoepi.analysis.invariance import keeps_ties, leaks, ties
from ecoepi.analysis.newton import search_for, settled
from ecoepi.analysis.next_generation import reproduction_formula
from ecoepi.analysis.rational_systems import LARGE, RationalSystem
from ecoepi.analysis.region import Condition, region, require_autonomous, undefined_faces
from ecoepi.analysis.solving.algebraic import AlgebraicPoint, as_rational
from ecoepi.analysis.solving.elimination import Case
from ecoepi.analysis.solving.families import Family, positive_solutions
from ecoepi.analysis.solving.polynomials import NotRationalError, TooLargeError
from ecoepi.analysis.spectra import Stability, classify, spectrum
from ecoepi.analysis.steady_states import Analysis, Continuum, Equilibrium, state_in_text
from ecoepi.errors import InputError
from ecoepi.kernel.statements import ZERO
from ecoepi.model import Model

__all__ = ["Analysis", "Continuum", "Equilibrium", "analyze", "analyze_faces", "faces"]


def analyze(model: Model) -> Analysis:
    """Find the non-negative equilibria, those with fewer populations first.

    A rational field is solved exactly on each face of the orthant, that is, for each choice of the
    variables that are positive. Stability is then exact too. A state where the field is not
    defined, such as the origin under standard incidence, is no equilibrium; the note names it.
    Other fields, and faces too large for exact algebra, are searched numerically, and the result
    is then not `complete`.

    If the model has a set `within`, only the equilibria in it are listed, and their eigenvalues
    are those along it. The note says so if solutions leave the set.
    """
    analysis = analyze_faces(model, None)
    analysis.require_floats()
    notes = [analysis.note, *leaks(model)]
    if not keeps_ties(model):
        notes.append("Stability is therefore judged among all states.")
    if analysis.continua and not model.within and sp.expand(sum(model.field)) == 0:
        total = " + ".join(model.names)
        notes.append(
            f'The total is conserved. To fix it, write within = "{total} == 1" or the like.'
        )
    for absent in undefined_faces(model):
        zeros = " = ".join(map(str, absent))
        notes.append(f"The field is not defined where {zeros} = 0, so no state there is listed.")
    return replace(analysis, note=" ".join(notes).strip())


def analyze_faces(model: Model, where: Sequence[Face] | None, exact: bool = True) -> Analysis:
    """The equilibria on some of the faces, or with None on all, without notes on the region."""
    require_autonomous(model)
    system, field, conditions = _equations(model)
    if where is None:
        at_rest = [*(Condition(rate, ZERO) for rate in field), *conditions]
        rules_out = system.rules_out if system else None
        possible = possible_faces(at_rest, model.variables, rules_out, model.values)
        where = sorted(possible, key=lambda face: (len(face), face))
    if system is None or not exact:
        found, notes = _numerically(model, where, conditions)
        why = "The field is not rational, so the search was numerical and is not proved complete."
        return Analysis(False, _in_order(model, found), (), " ".join([why, *notes]))

    solutions: list[AlgebraicPoint | Family] = []
    too_large = []
    for face in where:
        try:
            solutions += _solved(system.on_face(face))
        except TooLargeError:
            too_large.append(face)
    points, families = _distinct(solutions)
    found, notes = _numerically(model, too_large, conditions)
    found += [_certified(model, system, point) for point in points]
    for face in too_large:
        notes.append(
            f"With just {', '.join(model.names[i] for i in face)} positive the equations are too"
            " large to solve exactly, so the search there was numerical and is not proved complete."
        )
    notes += [
        f"R0 is not defined at {state_in_text(item.point)}: new infections and other movements"
        " could not be told apart so that F is non-negative and V is a non-singular M-matrix."
        for item in found
        if item.r0 is None and _is_disease_free(model, item.support)
    ]
    continua = tuple(_continuum(model, system, family, solutions) for family in families)
    return Analysis(not too_large, _in_order(model, found), continua, " ".join(notes))


def _equations(model: Model) -> tuple[RationalSystem | None, Sequence[sp.Expr], list[Condition]]:
    """FLINT puts in the values where it can: SymPy would take longer than the solving does."""
    if len(model.field) < LARGE:
        with suppress(NotRationalError, InputError):
            conditions = region(model)
            system = RationalSystem(model.variables, model.field, conditions, values=model.values)
            return system, model.field, conditions
    field, conditions = model.numeric_field(), region(model)
    with suppress(NotRationalError):
        return RationalSystem(model.variables, field, conditions), field, conditions
    return None, field, conditions


@lru_cache(maxsize=128)  # A scan leaves many faces as they are.
def _solved(face: Case) -> list[AlgebraicPoint | Family]:
    return [*positive_solutions(face)]


def _distinct(
    solutions: Sequence[AlgebraicPoint | Family],
) -> tuple[list[AlgebraicPoint], list[Family]]:
    """Drop what lies in a family, and what two walls of a family both gave."""
    families: list[Family] = []
    found = [x for x in solutions if isinstance(x, Family)]
    for family in sorted(found, key=lambda x: -x.dimension):
        if not any(larger.holds(family) for larger in families):
            families.append(family)
    points: list[AlgebraicPoint] = []
    for point in solutions:
        if isinstance(point, Family) or any(family.holds(point) for family in families):
            continue
        if not any(point.coincides(other) for other in points):
            points.append(point)
    return points, families


def _in_order(model: Model, found: Iterable[Equilibrium]) -> tuple[Equilibrium, ...]:
    def place(item: Equilibrium) -> tuple[int, list[int], list[float]]:
        return len(item.support), [*map(model.names.index, item.support)], [*item.point.values()]

    return tuple(sorted(found, key=place))


def _is_disease_free(model: Model, support: Sequence[str]) -> bool:
    return bool(model.infected) and not any(x.name in support for x in model.infected)


def _equilibrium(
    model: Model,
    coordinates: Sequence[sp.Rational],
    stability: Stability,
    eigenvalues: Iterable[complex],
    root: AlgebraicPoint | None = None,
) -> Equilibrium:
    """The record of an equilibrium, from coordinates that are exact or good to 30 digits."""
    state = dict(zip(model.variables, coordinates, strict=True))
    support = tuple(x.name for x, value in state.items() if value)
    reproduction = reproduction_at(model, state) if _is_disease_free(model, support) else None
    return Equilibrium(
        point={x.name: float(value) for x, value in state.items()},
        stability=stability,
        eigenvalues=tuple(sorted(eigenvalues, key=lambda z: (-z.real, -z.imag))),
        r0=reproduction[0] if reproduction else None,
        exact=state if root and root.is_rational else None,
        support=support,
        root=root,
    )


def _certified(model: Model, system: RationalSystem, point: AlgebraicPoint) -> Equilibrium:
    root = AlgebraicPoint(point.field, point.coordinates[: system.size])
    coordinates = [*map(as_rational, root.enclosure())]
    zeros = system.definitions[::-1] + (system.ties if keeps_ties(model) else [])
    return _equilibrium(model, coordinates, *spectrum(point, system.rates, zeros), root)


def _numerically(
    model: Model, where: Iterable[Face], conditions: Sequence[Condition]
) -> tuple[list[Equilibrium], list[str]]:
    found, notes = [], []
    field = tuple(settled(rate, model.values) for rate in model.field)
    for face in where:
        search = search_for(model.variables, field, ties(model))
        here = []
        for state in search.points(face, model.values):
            if not all(condition.is_met(state) for condition in conditions):
                continue
            eigenvalues = search.eigenvalues({**model.values, **state}, keeps_ties(model))
            if eigenvalues is None:
                place = state_in_text({x.name: float(value) for x, value in state.items()})
                notes.append(f"The equilibrium {place} is not listed: it has no Jacobian.")
            else:
                stability = classify([value.real for value in eigenvalues])
                here.append(_equilibrium(model, [*state.values()], stability, eigenvalues))
        singular = [item for item in here if 0 in item.eigenvalues]
        if len(singular) > 3:
            here = [item for item in here if item not in singular[1:]]
            notes.append(
                f"The equilibrium {state_in_text(singular[0].point)} seems to lie in a line or"
                " surface of equilibria, whose other points are not listed."
            )
        found += here
    return found, notes


def _continuum(
    model: Model,
    system: RationalSystem,
    family: Family,
    solutions: Sequence[AlgebraicPoint | Family],
) -> Continuum:
    equations = tuple(dict.fromkeys(filter(None, map(system.in_variables, family.equations))))
    example = _certified(model, system, family.sample)
    flat = all(sp.total_degree(poly) == 1 for poly in equations)
    shapes = {1: "line", 2: "plane"} if flat else {1: "curve", 2: "surface"}
    shape = shapes.get(family.dimension, f"{family.dimension}-dimensional set")
    description = f"A {shape} of equilibria: {', '.join(map(_as_equation, equations))}."
    if not equations:
        description = "Every state is an equilibrium."
    if any(relation.rel_op != "==" for relation in model.within):
        description += " Only the part in the set `within` counts."
    r0 = None
    if example.r0 is not None:
        r0 = reproduction_formula(model, example.point)
        formula = "" if r0 is None else f" = {r0} there, which"
        description += f" R0{formula} is {example.r0:.6g} at {state_in_text(example.point)}."
    held = (x.sample if isinstance(x, Family) else x for x in solutions if family.holds(x))
    edges = (_certified(model, system, x) for x in held)
    lower = _in_order(model, (edge for edge in edges if edge.support != example.support))
    return Continuum(equations, family.dimension, example, r0, description, lower)


def _as_equation(poly: sp.Expr) -> str:
    """The equation poly = 0, solved for a variable where that needs no division by another."""
    for variable in sorted(poly.free_symbols, key=str):
        slope = poly.diff(variable)
        if slope.is_number:
            return f"{variable} = {sp.expand(variable - poly / slope)}"
    return f"{poly} = 0"
