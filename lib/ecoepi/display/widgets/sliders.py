"""A figure with one or two sliders. It is drawn here; the browser only moves what is in it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, cycle, product
from typing import Any, TypeAlias

import numpy as np
import sympy as sp

from ecoepi.display.colours import PALETTE, colour
from ecoepi.display.markup import Element, Shown, el
from ecoepi.display.notation import rounded, written
from ecoepi.display.widgets.scripts import fields, javascript, widget
from ecoepi.errors import InputError, unknown
from ecoepi.formats.formulas import parse_formula, parse_relations
from ecoepi.model import Model, Number, exact
from ecoepi.numerics.functions import compiled
from ecoepi.numerics.simulation import checked_end, checked_start, simulate
from ecoepi.paper import Paper

Start: TypeAlias = Mapping[str, Number]
# Each axis runs from 0 to SIZE in the drawing, and has a sample for each unit.
SIZE = 1000
# The height of a line of text, in those units.
LINE = 80


@dataclass(frozen=True)
class Axis:
    title: str
    low: float
    high: float
    log: bool = False

    def place(self, values: Any) -> Any:
        scale = np.log if self.log else np.asarray
        return SIZE * (scale(values) - scale(self.low)) / (scale(self.high) - scale(self.low))

    def spread(self, count: int = SIZE + 1) -> Any:
        return (np.geomspace if self.log else np.linspace)(self.low, self.high, count)

    def ticks(self) -> list[tuple[float, str]]:
        from matplotlib.ticker import LogLocator, MaxNLocator  # Slow to import.

        locator = LogLocator(numticks=6) if self.log else MaxNLocator(5, steps=[1, 2, 5, 10])
        ticks = ((self.place(x), _number(x)) for x in locator.tick_values(self.low, self.high))
        return [(place, text) for place, text in ticks if -0.5 < place < SIZE + 0.5]


def sliders(
    paper: Paper | Model,
    vary: Mapping[str, tuple[Number, Number]],
    curves: Mapping[str, Any] | Sequence[str] = (),
    *,
    conditions: Mapping[str, Any] | None = None,
    at: Mapping[str, Any] | None = None,
    start: Start | Sequence[Start] | None = None,
    until: Number | None = None,
    across: str | None = None,
    view: tuple[Number, Number] | None = None,
    log: bool = False,
    alt: str = "",
) -> Shown:
    """A figure with a slider for each of the one or two names in `vary`, over its (low, high).

    `curves` maps labels to formulas, which are drawn against the first slider. With `until` they
    are drawn along the solution from each `start`, against time or the variable `across`, and are
    by default the variables. `conditions` maps labels to relations between the parameters: each
    gets a strip that shows where it is met. `at` gives a "set" and values to begin from. `view`
    and `log` are for the vertical axis, and `alt` describes the figure for a screen reader.
    """
    paper = Paper("model", paper) if isinstance(paper, Model) else paper
    changes = {str(name): value for name, value in (at or {}).items()}
    model = paper.at(changes.pop("set", None), **changes)
    solving = until is not None
    if not solving and (start or across or not curves):
        raise InputError("give `until` to draw solutions, or only `curves` to draw formulas.")
    if len(vary) not in (1, 2):
        raise InputError("vary one or two names. For more, use show.explorer.")
    if across and across not in model.names:
        raise unknown("variable", across, model.names)
    if not isinstance(curves, Mapping):
        names = curves or [name for name in model.names if name != across]
        curves = {_titled(model, name): name for name in names}
    state = (*model.variables, *filter(None, [model.time])) if solving else ()
    heights = [_read(paper, formula, state) for formula in curves.values()]
    tests = [_read(paper, rule, (), relation=True) for rule in (conditions or {}).values()]
    start = start or {}
    starts = [start] if isinstance(start, Mapping) else start
    scene = _Scene(model, vary, heights, tests, starts if solving else [], until, across)

    with np.errstate(all="ignore"):
        # The axes stay still, so they must hold the curves wherever the sliders are.
        extremes = product(*(axis.spread(3) for axis in scene.ranges))
        drawn = list(scene.curves(scene.initial))
        seen = [] if view and not across else [*chain(drawn, *map(scene.curves, extremes))]
        x = Axis("time t", 0, scene.end) if solving else scene.ranges[0]
        if across:
            x = _holding(_titled(model, across), (xs for xs, _ in seen), log)
        y = _range("", view, log) if view else _holding("", (ys for _, ys in seen), log)
        lines = [(x.place(xs), SIZE - y.place(ys)) for xs, ys in drawn]
        picture = _picture(scene, x, y, lines, list(curves), alt)
        strips = list(_strips(scene, list(conditions or {})))
    rows = (
        el("p.slider", el("span", axis.title, " = ", el("strong.value", _number(value))))
        for axis, value in zip(scene.ranges, scene.initial, strict=True)
    )
    data = {
        "axes": [vars(x), vars(y)],
        "ranges": [vars(axis) for axis in scene.ranges],
        "slots": scene.slots,
        "initial": scene.initial,
        "states": scene.states,
        "symbols": [written(name) for name in model.names],
        "until": scene.end,
        "across": model.names.index(across) if across else None,
    }
    functions = [javascript(model, heights), javascript(model, tests)]
    return widget(
        el("div.sliders", picture, strips, rows),
        ("sliders",),
        ("integrator", "sliders") if solving else ("sliders",),
        data,
        functions + (fields(model) if solving else []),
    )


def _number(value: float) -> str:
    return rounded(value, 6).plain.replace("-", "−")


def _titled(model: Model, name: str) -> str:
    return f"{model.meanings.get(str(name), '')} {written(str(name))}".strip()


def _read(paper: Paper, formula: Any, state: Sequence[sp.Symbol], relation: bool = False) -> Any:
    """Text as in a paper file, or SymPy. A list of relations means all of them."""
    if relation and isinstance(formula, list | tuple):
        return sp.And(*(_read(paper, part, state, relation) for part in formula))
    allowed = {symbol.name: symbol for symbol in (*state, *paper.model.parameters)}
    if isinstance(formula, str):
        names = {x.name: x for x in paper.model.variables} | allowed | dict(paper.definitions)
        text = formula
        formula = sp.And(*parse_relations(text, names)) if relation else parse_formula(text, names)
    formula = sp.sympify(formula, strict=True)
    if isinstance(formula, sp.Expr) == relation:
        raise InputError(f"{formula} is no {'relation' if relation else 'formula'}.")
    for name in sorted(map(str, formula.free_symbols)):
        if name not in allowed:
            raise unknown("name" if state else "parameter", name, allowed)
    return formula.xreplace({symbol: allowed[symbol.name] for symbol in formula.free_symbols})


def _range(title: str, ends: tuple[Number, Number], log: bool | None = None) -> Axis:
    low, high = (float(exact(end)) for end in ends)
    if not (0 if log else -np.inf) < low < high < np.inf:
        raise InputError(f"{ends} is no range. Give low, then high; both positive on a log scale.")
    return Axis(title, low, high, 0 < 1000 * low <= high if log is None else log)


def _holding(title: str, columns: Iterable[Any], log: bool) -> Axis:
    """An axis with round ends, which every machine finds alike."""
    values = np.concatenate(list(columns))
    values = values[np.isfinite(np.log(values) if log else values)]
    if not values.size:
        raise InputError("no curve has a value to draw in this range.")
    if log:
        powers = np.log10([values.min() / 1.1, values.max() * 1.1])
        return Axis(title, 10 ** max(np.floor(powers[0]), -300), 10 ** np.ceil(powers[1]), log)
    low, high = (float(f"{1.07 * end:.1e}") for end in (values.min(), values.max()))
    return Axis(title, min(low, 0), max(high, 0) if low or high else 1)


class _Scene:
    """The numbers behind the figure. A state is a start, followed by the parameters."""

    def __init__(
        self,
        model: Model,
        vary: Mapping[str, tuple[Number, Number]],
        heights: list[sp.Expr],
        tests: list[sp.Basic],
        starts: Sequence[Start],
        until: Number | None,
        across: str | None,
    ) -> None:
        self.model, self.heights, self.across = model, heights, across
        self.end = 0.0 if until is None else checked_end(until)
        symbols = (*model.variables, *model.parameters)
        self.names = [symbol.name for symbol in symbols]
        movable = self.names if starts else self.names[len(model.names) :]
        self.slots, self.ranges = [], []
        for name, ends in vary.items():
            if str(name) not in movable:
                raise unknown("name to vary", str(name), movable)
            title = _titled(model, name) + "(0)" * (str(name) in model.names)
            self.slots.append(self.names.index(str(name)))
            self.ranges.append(_range(title, ends))
        used = sp.Tuple(*heights, *tests, *(model.field if starts else ())).free_symbols
        if missing := [p.name for p in model.parameters if p in used - set(model.values)]:
            raise InputError(f"no value for {', '.join(missing)}. Give one in `at`.")
        values = [model.values.get(p, 1) for p in model.parameters]
        points = [checked_start(model, start) for start in starts] or [[0] * len(model.names)]
        self.states = [[float(value) for value in (*point, *values)] for point in points]
        self.initial = [self.states[0][slot] for slot in self.slots]
        for axis, value in zip(self.ranges, self.initial, strict=True):
            if not axis.low <= value <= axis.high:
                raise InputError(f"{axis.title} is {value:g}, outside its range. Change `at`.")
        arguments = [(*symbols, model.time or sp.Dummy())]
        self._heights, self._tests = (compiled(arguments, f, arrays=True) for f in (heights, tests))

    def _moved(self, state: Sequence[float], values: Iterable[Any]) -> list[Any]:
        moved = dict(zip(self.slots, values, strict=True))
        return [moved.get(slot, value) for slot, value in enumerate(state)]

    def met(self, first: Any) -> list[Any]:
        """Whether each condition is met, at these values of the first slider."""
        state = self._moved(self.states[0], [first, *self.initial[1:]])
        return list(np.broadcast_arrays(first, *self._tests(np.broadcast_arrays(*state, 0)))[1:])

    def curves(self, values: Sequence[float]) -> Iterator[tuple[Any, Any]]:
        """Across and up, for each start and each formula."""
        for state in self.states:
            if self.end:
                named = dict(zip(self.names, self._moved(state, values), strict=True))
                start = {name: named.pop(name) for name in self.model.names}
                t = np.linspace(0, self.end, 4 * SIZE + 1)
                run = simulate(self.model.at(**named), start, self.end, t, rtol=1e-8)
                columns = [*(run[name] for name in start), *named.values(), t]
                xs = run[self.across] if self.across else t
            else:
                xs = self.ranges[0].spread()
                columns = [*self._moved(state, [xs, *values[1:]]), 0]
            for ys in self._heights(np.broadcast_arrays(*columns)):
                yield xs, np.broadcast_to(ys, xs.shape).astype(float)


def _path(xs: Any, ys: Any, kind: str = "curve", **attributes: str) -> Element:
    """A line with few corners. It has a gap where it is undefined or far outside, as at a pole."""
    from matplotlib.path import Path

    path = Path(np.column_stack([xs, np.where(abs(ys) < 4 * SIZE, ys, np.nan)]))
    path.simplify_threshold = 0.7
    corners = path.iter_segments(simplify=True)
    moves = (f"{'M' if code == Path.MOVETO else 'L'}{x:.0f} {y:.0f}" for (x, y), code in corners)
    return el(f"path.{kind}", d="".join(moves), fill="none", **attributes)


def _canvas(*parts: Any) -> Element:
    """It stretches to any width, and keeps the thickness of its lines."""
    return el("svg.canvas", parts, viewBox=f"0 0 {SIZE} {SIZE}", preserveAspectRatio="none")


def _cursor(scene: _Scene) -> Element:
    return el("path.cursor", d=f"M{scene.ranges[0].place(scene.initial[0]):.0f} 0V{SIZE}")


def _ticks(axis: Axis, side: str) -> Element:
    marks = (el("span", text, style=f"{side}:{100 * at / SIZE:.1f}%") for at, text in axis.ticks())
    return el(f"div.ticks.from-{side}", marks, aria_hidden="true")


def _picture(
    scene: _Scene, x: Axis, y: Axis, lines: list[tuple[Any, Any]], labels: list[str], alt: str
) -> Element:
    model = scene.model
    own = {f: colour(model, f.name) for f in scene.heights if f in model.variables}
    spare = cycle([shade for shade in PALETTE if shade not in own.values()] or PALETTE)
    shades = [
        "--shade:" + (own.get(f) or ("currentColor" if f.is_number else next(spare)))
        for f in scene.heights
    ]
    kinds = ["curve.level" if f.is_number else "curve" for f in scene.heights]
    paths = [
        _path(xs, ys, kind, style=shade)
        for (xs, ys), kind, shade in zip(lines, cycle(kinds), cycle(shades))
    ]
    if scene.across:
        paths += [el("path.dot", d=f"M{xs[0]:.0f} {ys[0]:.0f}h0") for xs, ys in lines]
    rules = el("path.rules", d="".join(f"M0 {SIZE - at:.0f}H{SIZE}" for at, _ in y.ticks()))
    # Each label ends a box as tall as the gap from the curve above, so that none can overlap.
    ends = [np.clip([SIZE, *ys[np.isfinite(ys)]][-1], 0, SIZE) for _, ys in lines[: len(labels)]]
    tags, above = {}, 0.0
    for order, n in enumerate(np.argsort(np.round(ends), kind="stable")):
        gap = max(ends[n] - above, LINE)
        style = f"{shades[n]};order:{order};flex-basis:{100 * gap / SIZE:.0f}%"
        tags[n], above = el("span", labels[n], " ", style=style), above + gap
    return el(
        "div.plot",
        _ticks(y, "bottom"),
        _canvas(rules, None if scene.end else _cursor(scene), paths),
        el("div.labels" + ".plane" * bool(scene.across), (tags[n] for n in sorted(tags))),
        _ticks(x, "left"),
        el("div.title", x.title),
        role="img",
        aria_label=alt or f"{', '.join(labels)} against {x.title}",
    )


def _strips(scene: _Scene, labels: list[str]) -> Iterator[Element]:
    axis = scene.ranges[0]
    along, here = scene.met(axis.spread()), scene.met(scene.initial[0])
    for text, met, now in zip(labels, along, here, strict=True):
        band = _path(np.arange(SIZE + 1), np.where(met, SIZE / 2, np.nan), "band")
        answer = el("span", text, ": ", el("strong.answer", "yes" if now else "no"), role="status")
        yield el("div.strip", answer, _canvas(band, _cursor(scene)))
    if labels and scene.end:
        yield el("div.strip", _ticks(axis, "left"))
