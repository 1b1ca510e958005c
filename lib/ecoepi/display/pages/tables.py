"""A model, its numbers and its equilibria, typeset."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from numbers import Complex, Rational
from typing import TYPE_CHECKING, Any

import sympy as sp

import ecoepi
from ecoepi.display.markup import Content, Element, Shown, el, grid, joined
from ecoepi.display.notation import Formula, exactly, label, listed, rounded, typeset
from ecoepi.display.pages.statements import signs
from ecoepi.errors import InputError
from ecoepi.model import Model
from ecoepi.paper import Paper, ddt

if TYPE_CHECKING:
    from ecoepi.analysis.bifurcations import Scan
    from ecoepi.analysis.equilibria import Analysis, Continuum

BIFURCATIONS = {"hopf": "Hopf", "fold": "Fold", "branch": "Branch point"}


def _model_of(subject: Paper | Model) -> Model:
    return subject.model if isinstance(subject, Paper) else subject


def _aligned(pairs: Iterable[tuple[Formula, Formula]]) -> Element:
    rows = (el("p", el("span", typeset(a, "==")), " ", el("span.line", b)) for a, b in pairs)
    return el("div.aligned", rows)


def model(subject: Paper | Model) -> Shown:
    """The equations, with what is assumed of their parameters and states."""
    system = _model_of(subject)
    equations = _aligned(
        (typeset(ddt(variable)), typeset(rate, variables=system.variables))
        for variable, rate in zip(system.variables, system.field, strict=True)
    )
    notes: list[Content] = []
    if system.time:
        notes.append(["The equations depend on the time ", typeset(system.time), "."])
    if signs(system):
        notes.append(["Parameters are positive, but with ", joined(signs(system)), "."])
    if system.assume:
        notes.append(["It is assumed that ", joined(map(typeset, system.assume)), "."])
    if system.within:
        notes.append(["Only states with ", joined(map(typeset, system.within)), " count."])
    return Shown(el("div", equations, el("p", joined(notes, " ", " ")) if notes else None))


def formulas(named: Mapping[str, Any]) -> Shown:
    """Formulas, each beside its label. The labels are LaTeX, and are not escaped."""
    return Shown(_aligned((Formula((tex,), tex), _formula(value)) for tex, value in named.items()))


def symbols(subject: Paper | Model) -> Shown:
    """What each variable and parameter stands for."""
    system = _model_of(subject)

    def meanings(title: str, names: Sequence[sp.Symbol]) -> Element:
        rows = ((typeset(name), system.meanings.get(name.name, "")) for name in names)
        return grid([title, "Meaning"], rows)

    parameters = meanings("Parameter", system.parameters) if system.parameters else None
    return Shown(el("div.beside", meanings("Variable", system.variables), parameters))


def _assignments(values: Iterable[tuple[sp.Symbol, sp.Rational]]) -> Formula:
    """a = 1, b = 0.5."""
    return listed([typeset(name, "==", exactly(value)) for name, value in values])


def sets(paper: Paper) -> Shown:
    """The first parameter set in full, and how each other set differs from it."""
    if not paper.sets:
        return Shown(el("p", "The file gives no parameter values."))
    first_name, first = next(iter(paper.sets.items()))
    rows = []
    for name, values in paper.sets.items():
        given = [(key, values[key]) for key in paper.model.parameters if key in values]
        changed = [(key, value) for key, value in given if value != first.get(key)]
        shown: Content = _assignments(given)
        if name != first_name and len(changed) < len(given):
            shown = [f"as “{first_name}”", [", but ", _assignments(changed)] if changed else None]
        rows.append(
            [[name, el("span.quiet", " (ours)") if name in paper.our_sets else None], shown]
        )
    return Shown(grid(["Set", "Values"], rows))


def equilibria(subject: Paper | Model) -> Shown:
    """Every non-negative equilibrium at the model's values, with its stability."""
    system = _model_of(subject)
    return Shown(equilibrium_table(system, ecoepi.analyze(system)))


def _spectrum(eigenvalues: Iterable[complex]) -> Content:
    """From right to left, with each conjugate pair written once."""
    shown = []
    for value in sorted(eigenvalues, key=lambda z: (-float(f"{z.real:.8e}"), -abs(z.imag))):
        number = rounded(value, 3)
        if not number.plain.endswith("i"):
            shown.append(numeral(number))
        elif value.imag > 0:
            tex = number.tex.replace("+", r"\pm") if "+" in number.tex else rf"\pm {number.tex}"
            real, _, wave = number.plain.rpartition("+")
            shown.append(numeral(Formula((tex,), f"{real}± {wave.strip()}")))
    return joined(shown, last=", ")


def numeral(number: Formula) -> Content:
    """A number in a table, as text, which is lighter than typeset mathematics and can be copied."""
    if "e" in number.plain:
        return number
    return el("span.number", number.plain.replace("-", "−"))


def _continuum(system: Model, continuum: Continuum) -> Element:
    sides = (typeset(e, "==", sp.S.Zero, variables=system.variables) for e in continuum.equations)
    where = [" with ", joined(sides)] if continuum.equations else None
    r0 = continuum.r0
    return el(
        "p",
        el("strong", "A continuum of equilibria"),
        [f", of dimension {continuum.dimension}: every non-negative state", where, "."],
        None if r0 is None else [" On it, ", typeset(sp.Symbol("R0"), "==", r0), "."],
    )


def equilibrium_table(system: Model, analysis: Analysis) -> Element:
    with_r0 = any(found.r0 is not None for found in analysis.equilibria)
    header: list[Content] = [*map(typeset, system.variables), "Stability"]
    header += [label("R0")] * with_r0 + ["Eigenvalues"]
    rows = []
    for found in analysis.equilibria:
        row = [numeral(rounded(found.point[name])) for name in system.names]
        row.append(el("strong" if found.stability == "stable" else "span.number", found.stability))
        row += ["–" if found.r0 is None else numeral(rounded(found.r0))] * with_r0
        rows.append([*row, _spectrum(found.eigenvalues)])
    continua = [_continuum(system, continuum) for continuum in analysis.continua]
    if analysis.complete:
        note = "There is provably no other" if rows or continua else "There is provably no"
        note += " non-negative equilibrium. "
    else:
        note = "" if "not proved" in analysis.note else "This list is not proved complete. "
    table = grid(header, rows) if rows else None
    return el("div", table, continua, el("p.quiet", note, analysis.note))


def bifurcations(scan: Scan) -> Shown:
    """The folds, branch points and Hopf points that a scan found."""
    span = typeset(
        rounded(float(scan.low)), "<=", sp.Symbol(scan.name), "<=", rounded(float(scan.high))
    )
    if not scan.bifurcations:
        nothing: Content = ["The scan found no bifurcation of an equilibrium for ", span, ". "]
        return Shown(el("p", nothing, scan.note))
    hopf = any(event.frequency for event in scan.bifurcations)
    names = list(scan.bifurcations[0].point)
    rows = []
    for event in scan.bifurcations:
        kind = ", ".join(filter(None, (BIFURCATIONS[event.kind], event.criticality)))
        point = [numeral(rounded(event.point[name])) for name in names]
        frequency = numeral(rounded(event.frequency)) if event.frequency else "–"
        rows.append([kind, numeral(rounded(event.value, 6)), *point, *[frequency] * hopf])
    header = [typeset(sp.Symbol(str(name))) for name in (scan.name, *names)]
    found = grid(["Bifurcation", *header, *["Angular frequency"] * hopf], rows)
    return Shown(el("div", found, el("p.quiet", "Scanned for ", span, ". ", scan.note)))


def _formula(value: Any) -> Formula:
    if isinstance(value, sp.Basic | sp.MatrixBase):
        return typeset(value)
    if isinstance(value, Rational):
        return exactly(sp.Rational(value.numerator, value.denominator))
    if isinstance(value, Complex):
        return rounded(complex(value))
    if isinstance(value, Mapping):
        names = (sp.Symbol(name) if isinstance(name, str) else name for name in value)
        pairs = zip(names, value.values(), strict=True)
        return listed([typeset(name, "==", _formula(entry)) for name, entry in pairs])
    if isinstance(value, Iterable) and not isinstance(value, str):
        return listed([_formula(entry) for entry in value], "()")
    raise InputError(f"cannot typeset {value!r}. Give a SymPy expression or a number.")


def _cell(value: Any) -> Content:
    if value is None or isinstance(value, str):
        return "–" if value is None else label(value)
    if type(value).__name__ in ("bool", "BooleanTrue", "BooleanFalse"):
        return "yes" if value else "no"
    if isinstance(value, list | tuple) and any(isinstance(part, str) for part in value):
        return [part if isinstance(part, str) else _formula(part) for part in value]
    if isinstance(value, sp.Float):
        return numeral(typeset(value))
    plain_number = isinstance(value, Complex) and not isinstance(value, sp.Basic)
    return numeral(_formula(value)) if plain_number else _formula(value)


def table(rows: Iterable[Iterable[Any]], header: Iterable[Any]) -> Shown:
    """A table of text, formulas and numbers, with floats rounded to four digits.

    Text stays text, except that a lone name such as "R0" is typeset. A list mixes the two.
    """
    head, body = list(header), [list(row) for row in rows]
    for number, row in enumerate(body, 1):
        if len(row) != len(head):
            raise InputError(f"row {number} has {len(row)} cells, but the header has {len(head)}.")
    return Shown(grid(map(_cell, head), (map(_cell, row) for row in body)))
