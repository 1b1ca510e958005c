"""Maps of what a model does: over two parameters, and over two starting values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from functools import partial, reduce
from string import ascii_uppercase
from typing import Any, TypeAlias

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from scipy import ndimage

from ecoepi.analysis.equilibria import analyze
from ecoepi.display.colours import INK
from ecoepi.display.figures.map_areas import Map, measured
from ecoepi.display.figures.styles import axes, label, legend, symbol
from ecoepi.errors import InputError, unknown
from ecoepi.formats.formulas import parse_relations
from ecoepi.model import Model, Number
from ecoepi.numerics.ensembles import ensemble
from ecoepi.numerics.grids import Grid, Span, cell_centres
from ecoepi.numerics.regimes import Support, stable_states, where_met, where_true
from ecoepi.numerics.simulation import Floats, Trajectory, checked_end
from ecoepi.numerics.sweeps import Progress, sweep

Condition: TypeAlias = "str | sp.Rel | Sequence[str | sp.Rel] | Callable[[Model], bool]"

# After Paul Tol's light scheme, which colour-blind readers can tell apart. Letters back it up.
_FILLS = ("#9cc3e8", "#f4ab91", "#7fd0b8", "#f2e6a6", "#d9b8e0", "#c3ebff", "#cfdb70", "#ffc9d4")
_NO_FILL = "#e2e4e7"
_PIXELS = 512  # Along each side of a smoothed map.


def regimes(
    model: Model,
    x: Sequence[Any],
    y: Sequence[Any],
    claimed: Condition | None = None,
    *,
    claimed_label: str = "the paper's condition",
    names: Mapping[str, str] | None = None,
    mark: str | None = None,
    cells: int | None = None,
    executor: Executor | None = None,
    progress: Progress = None,
    ax: Axes | None = None,
) -> Map:
    """Which equilibria are stable, over two ranges (parameter, low, high[, "log"]).

    `claimed` is hatched over the map: relations between parameters, or a function of the model.
    `names` names equilibria by what is present in them, like {"S I": "$E_2$"}. `mark` labels the
    model's own values. `cells` sets the resolution.
    A small island, or a sliver thinner than a cell, can be missed.
    """
    parameters = {parameter.name: parameter for parameter in model.parameters}
    real = [parameter.name for parameter in model.real]
    across, up = (Span.of(span, "parameter", [*parameters], real) for span in (x, y))
    name_of = _namer(model, names)
    # A function may be slow. It must share the map's grid, or their borders would seem to differ.
    cells = cells or (64 if callable(claimed) else 256)
    swept, inside = partial(sweep, executor=executor, progress=progress), None
    if callable(claimed):
        inside = where_true(claimed, model, across, up, cells, swept)
    elif claimed is not None:
        inside = where_met(_relations(claimed, parameters), model, across, up, cells)

    found = stable_states(model, across, up, cells, swept)
    kinds = sorted(set(found.flat), key=lambda k: (not k, k is None, len(k or ()), _rank(model, k)))
    titles: dict[Any, str] = {None: "not decided by linearisation", (): "no stable equilibrium"}
    for kind in filter(None, kinds):
        counted = Counter(map(name_of, kind)).items()
        listed = [name if count == 1 else f"{name} ({count} states)" for name, count in counted]
        titles[kind] = f"{'both ' * (len(listed) == 2)}stable: {'; '.join(listed)}"
    outcomes = np.vectorize(titles.get)(found)

    ax = axes(ax, (7, 5))
    own = [float(model.values.get(parameters[span.name], np.nan)) for span in (across, up)]
    is_on_the_map = across.low <= own[0] <= across.high and up.low <= own[1] <= up.high
    star = own if mark and is_on_the_map else []
    order = [titles[kind] for kind in kinds]
    shares = _paint(ax, outcomes, order, across, up, grey=titles[()], avoid=star)
    ax.set(xlabel=label(model, across.name), ylabel=label(model, up.name))
    within = None
    if inside is not None:
        _hatch(ax, inside, across, up, claimed_label)
        within = _shares(outcomes[inside], order)
    if star:
        ax.plot(*star, "*", ms=14, color=INK, mec="white", clip_on=False, zorder=5, label=mark)
    legend(ax)
    return measured(ax, shares, within)


def basins(
    model: Model,
    start: Mapping[str, Number] | None,
    x: Sequence[Any],
    y: Sequence[Any],
    until: Number,
    *,
    names: Mapping[str, str] | None = None,
    outcome: Callable[[Trajectory], Sequence[str]] | None = None,
    cells: int = 64,
    executor: Executor | None = None,
    progress: Progress = None,
    ax: Axes | None = None,
) -> Map:
    """Where solutions end, over two ranges of starts (variable, low, high[, "log"]).

    `start` gives the other variables, unless the model stores them. A solution ends at a stable
    equilibrium if it stays near it for the last tenth of the time. `names` is as in `regimes`.
    To tell other ends apart give `outcome`, which takes the ensemble of those last tenths and names
    the end of each member.
    """
    across, up = (Span.of(span, "variable", model.names) for span in (x, y))
    name_of = _namer(model, names)
    stable = [] if outcome else [x for x in analyze(model).equilibria if x.stability == "stable"]
    xs, ys = np.meshgrid(*cell_centres(across, up, cells))
    starts: dict[str, Any] = {**(start or {}), across.name: xs.ravel(), up.name: ys.ravel()}
    last_tenth = np.linspace(0, checked_end(until), 201)[180:]
    runs = ensemble(model, starts, until, None, last_tenth, executor, progress, rtol=1e-6)
    unsettled = f"not settled by $t$ = {runs.t[-1]:g}"
    if outcome:
        ends = np.array([str(end) for end in outcome(runs)], dtype=object)
        order = sorted(set(ends))
    else:
        ends, order = np.full(cells**2, unsettled, dtype=object), [unsettled]
        for item in stable:
            title = f"ends at: {name_of(item.support)}"
            if sum(other.support == item.support for other in stable) > 1:
                title += f" ({symbol(across.name)} = {item.point[across.name]:.3g})"
            ends[_stays_near(runs, item.point)] = title
            order.insert(-1, title)

    ax = axes(ax, (7, 5))
    shares = _paint(ax, ends.reshape(cells, cells), order, across, up, grey=unsettled)
    ax.set_xlabel(f"{label(model, across.name)} at the start")
    ax.set_ylabel(f"{label(model, up.name)} at the start")
    legend(ax)
    return measured(ax, shares)


def _stays_near(runs: Trajectory, point: Mapping[str, float]) -> Grid:
    """Which members stay within 5% of each positive coordinate, with the rest all but gone."""
    rare = 0.01 * min((value for value in point.values() if value), default=0.1)
    gaps = [np.abs(runs[name] - value) / (0.05 * value or rare) for name, value in point.items()]
    return np.max(gaps, axis=(0, 2)) < 1


def _relations(claimed: Any, parameters: Mapping[str, sp.Symbol]) -> list[sp.Rel]:
    if isinstance(claimed, str):
        return list(parse_relations(claimed, parameters))
    if isinstance(claimed, sp.Rel):
        return [claimed]
    if not isinstance(claimed, Sequence | sp.And):
        raise InputError(f'{claimed!r} is no condition. Write one like "beta*k < mu".')
    parts = claimed.args if isinstance(claimed, sp.And) else claimed
    return [relation for part in parts for relation in _relations(part, parameters)]


def _namer(model: Model, names: Mapping[str, str] | None) -> Callable[[Support], str]:
    given = {frozenset(key.replace(",", " ").split()): name for key, name in (names or {}).items()}
    for stranger in sorted(set().union(*given) - set(model.names)):
        raise unknown("variable", stranger, model.names)

    def name_of(support: Support) -> str:
        present = f"{', '.join(map(symbol, support))} only" if support else "extinction"
        plain = "all present" if len(support) == len(model.names) else present
        return given.get(frozenset(support), plain)

    return name_of


def _rank(model: Model, supports: Sequence[Support] | None) -> list[tuple[int, ...]]:
    return [(len(support), *map(model.names.index, support)) for support in supports or ()]


def _shares(outcomes: Grid, order: Sequence[str]) -> dict[str, float]:
    """The fraction that each outcome takes."""
    counts = Counter(outcomes.flat)
    return {name: counts[name] / outcomes.size for name in order if counts[name]}


def _smooth(inside: Grid) -> Floats:
    """A field that passes 1/2 along the border, with the steps of the grid rounded off."""
    zoom = _PIXELS / len(inside)
    # Enlarging and blurring are linear, and the same along each axis.
    enlarge = ndimage.zoom(np.eye(len(inside)), (zoom, 1), order=1, mode="nearest", grid_mode=True)
    blur = ndimage.gaussian_filter1d(enlarge, 0.9 * zoom, axis=0, mode="nearest")
    return blur @ inside @ blur.T


def _mesh(x: Span, y: Span, field: Floats) -> tuple[Floats, Floats, Floats]:
    fractions = np.linspace(0, 1, len(field))
    return x.at(fractions), y.at(fractions), field.astype(float)


def _paint(
    ax: Axes,
    outcomes: Grid,
    order: Sequence[str],
    x: Span,
    y: Span,
    grey: str,
    avoid: Sequence[float] = (),
) -> dict[str, float]:
    """Fill and letter the region of each outcome. The letters keep off the point `avoid`."""
    free = np.ones(outcomes.shape, dtype=bool)
    if avoid:
        rows, columns = (np.indices(outcomes.shape) + 0.5) / len(outcomes)
        free = np.hypot(columns - x.fraction(avoid[0]), rows - y.fraction(avoid[1])) > 0.045
    present = [name for name in dict.fromkeys(order) if np.any(outcomes == name)]
    fields = [_smooth(outcomes == name) for name in present]
    halo = [withStroke(linewidth=3, foreground="white")]
    for index, name in enumerate(present):
        fill = _NO_FILL if name == grey else _FILLS[index % len(_FILLS)]
        letter = ascii_uppercase[index % 26]
        rivals = reduce(np.maximum, fields[:index] + fields[index + 1 :], np.zeros(1))
        lead = fields[index] - rivals
        ax.fill([], [], color=fill, label=f"{letter}  {name}")
        if lead.max() > 0:
            ax.contourf(*_mesh(x, y, lead), [0, np.inf], colors=fill)
            if lead.min() < 0:
                ax.contour(*_mesh(x, y, lead), [0], colors="white", linewidths=0.9)
        own = outcomes == name
        depth = own + ndimage.distance_transform_edt(np.pad(own & free, 1))[1:-1, 1:-1]
        deepest = np.argwhere(depth == depth.max())
        row, column = (deepest[len(deepest) // 2] + 0.5) / len(outcomes)
        centre: dict[str, Any] = {"ha": "center", "va": "center", "weight": "bold", "zorder": 4}
        ax.text(x.at(column), y.at(row), letter, path_effects=halo, **centre)
    ax.set(xscale="log" if x.log else "linear", yscale="log" if y.log else "linear")
    ax.set(xlim=(x.low, x.high), ylim=(y.low, y.high))
    ax.grid(False)
    return _shares(outcomes, present)


def _hatch(ax: Axes, inside: Grid, x: Span, y: Span, name: str) -> None:
    mesh = _mesh(x, y, _smooth(inside))
    if mesh[2].max() > 0.5:
        hatched = ax.contourf(*mesh, [0.5, np.inf], colors="none", hatches=["//"])
        hatched.set(hatchcolor=(INK, 0.55), hatch_linewidth=0.6)
        if mesh[2].min() < 0.5:
            ax.contour(*mesh, [0.5], colors=INK, linewidths=1.2)
    ax.fill([], [], fc="none", ec=INK, hatch="////", hatch_linewidth=0.6, label=name)
