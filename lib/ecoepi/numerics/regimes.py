"""Outcomes over a plane of two parameters: what is stable, and where a condition holds."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import sympy as sp

from ecoepi.analysis.derivatives import derivatives
from ecoepi.analysis.equilibria import analyze
from ecoepi.analysis.region import require_autonomous
from ecoepi.errors import InputError
from ecoepi.model import Model
from ecoepi.numerics.functions import compiled
from ecoepi.numerics.grids import Finding, Grid, Span, cell_centres, chart
from ecoepi.numerics.simulation import Floats
from ecoepi.numerics.sweeps import sweep

Support: TypeAlias = tuple[str, ...]
Sweep: TypeAlias = Callable[[Any, Floats], list[Any]]  # `sweep`, with its executor and progress.


def _on_plane(model: Model, x: Span, y: Span, formulas: Any) -> tuple[list[sp.Symbol], sp.Tuple]:
    """The two axes, and the formulas at the model's values of the other parameters."""
    axes = [sp.Symbol(x.name), sp.Symbol(y.name)]
    others = {name: value for name, value in model.values.items() if name not in axes}
    return axes, sp.Tuple(*formulas).xreplace(others)


def stable_states(model: Model, x: Span, y: Span, cells: int, sweep: Sweep = sweep) -> Grid:
    """For each cell, what is present at each stable equilibrium; None if linearisation cannot say.

    `analyze` decides a coarse grid. Borders are then traced by following the stable equilibria on
    either side with Newton's method. Where that is unclear, or gives an outcome that no neighbour
    has, `analyze` decides again.
    """
    require_autonomous(model)
    decided: dict[bytes, Finding] = {}
    exactly = partial(_at, _stable_equilibria, model, (x.name, y.name))
    axes, field = _on_plane(model, x, y, model.field)
    formulas = [*field, *derivatives(field, model.variables)]
    linearised = compiled([model.variables, axes], formulas, arrays=True)

    def decide(points: Floats, nearby: list[dict[Any, Any]]) -> list[Finding]:
        seeds = [(i, seed) for i, near in enumerate(nearby) for s in near.values() for seed in s]
        stable: list[list[Floats]] = [[] for _ in nearby]
        unclear = set()
        if seeds and not model.within:  # Newton's method would not keep to that set.
            owners, guesses = map(np.array, zip(*seeds, strict=True))
            roots, growth = _follow(linearised, guesses, points[owners])
            for i, root, rate in zip(owners, roots, growth, strict=True):
                if not abs(rate) > 1e-9:
                    unclear.add(i)
                elif rate < 0 and not any(np.allclose(root, r, atol=0) for r in stable[i]):
                    stable[i].append(root)
        findings = [(_supports(model, roots), roots) for roots in stable]
        again = [
            i
            for i, ((outcome, _), near) in enumerate(zip(findings, nearby, strict=True))
            if model.within or i in unclear or outcome not in near or (None in near and not outcome)
        ]
        asked = points[[i for i in again if points[i].tobytes() not in decided]]
        answers = sweep(exactly, asked)
        decided.update(zip((point.tobytes() for point in asked), answers, strict=True))
        return [decided.get(p.tobytes(), found) for p, found in zip(points, findings, strict=True)]

    return chart(decide, x, y, cells)


def _at(function: Callable[[Model], Any], model: Model, names: Sequence[str], point: Floats) -> Any:
    # Exact algebra is quicker on short numbers.
    return function(model.at(**{name: f"{v:.6g}" for name, v in zip(names, point, strict=True)}))


def _supports(model: Model, states: Sequence[Floats]) -> tuple[Support, ...]:
    faces = sorted((np.count_nonzero(state), *np.flatnonzero(state)) for state in states)
    return tuple(tuple(model.names[i] for i in face[1:]) for face in faces)


def _stable_equilibria(model: Model) -> Finding:
    found = analyze(dataclasses.replace(model, infected=()))  # R0 is not needed, and costs time.
    states = [np.array([*e.point.values()]) for e in found.equilibria if e.stability == "stable"]
    doubtful = found.continua or any(e.stability == "non-hyperbolic" for e in found.equilibria)
    return None if doubtful and not states else _supports(model, states), states


def _follow(
    linearised: Callable[..., list[Any]], guesses: Floats, points: Floats
) -> tuple[Floats, Floats]:
    """Equilibria on the faces of the guesses, and the largest real part of an eigenvalue of each.

    That is infinite for an equilibrium that has left the orthant, and NaN where Newton failed.
    """
    count, size = guesses.shape
    present, x, identity = guesses > 0, guesses.copy(), np.eye(size)
    with np.errstate(all="ignore"):
        for _ in range(9):
            values = np.array(np.broadcast_arrays(x[:, 0], *linearised(x.T, points.T))[1:]).T
            rates, jacobians = values[:, :size], values[:, size:].reshape(count, size, size)
            # Solving f/x = 0 keeps the iteration from sliding to an equilibrium on a smaller face.
            slopes = jacobians - identity * (rates / np.where(present, x, 1))[:, None]
            slopes = np.where(present[:, :, None] & present[:, None, :], slopes, identity)
            sound = np.isfinite(values).all(axis=1) & (np.abs(np.linalg.det(slopes)) > 0)
            slopes[~sound], jacobians[~sound] = identity, 0
            change = np.linalg.solve(slopes, rates[..., None])[..., 0]
            x -= change * present
            settled = sound & np.all(np.abs(change) <= 1e-9 * np.abs(x), axis=1)
            if settled.all():
                break
    growth = np.where(x.min(axis=1) < 0, np.inf, np.linalg.eigvals(jacobians).real.max(axis=1))
    return x, np.where(settled, growth, np.nan)


def where_true(
    test: Callable[[Model], bool], model: Model, x: Span, y: Span, cells: int, sweep: Sweep
) -> Grid:
    """Where a test of the model passes."""
    work = partial(_at, test, model, (x.name, y.name))

    def decide(points: Floats, _: object) -> list[Finding]:
        return [(bool(passed), None) for passed in sweep(work, points)]

    return chart(decide, x, y, cells).astype(bool)


def where_met(relations: Sequence[sp.Rel], model: Model, x: Span, y: Span, cells: int) -> Grid:
    """Where all the relations between parameters hold."""
    axes, gaps = _on_plane(model, x, y, [relation.lhs - relation.rhs for relation in relations])
    grid = np.meshgrid(*cell_centres(x, y, cells))
    inside = np.ones((cells, cells), dtype=bool)
    for relation, gap in zip(relations, gaps, strict=True):
        if others := sorted(map(str, gap.free_symbols - set(axes))):
            raise InputError(
                f"the condition uses {', '.join(others)}, which has no value here."
                " Write it in the parameters, or give a function of the model."
            )
        with np.errstate(all="ignore"):
            test = relation.func(gap, 0, evaluate=False)
            values, holds = compiled([axes], [gap, test], arrays=True)(grid)
            inside &= holds & np.isfinite(values)
    return inside
