"""The subcommands that read a paper file: one call to the library, and its result in print."""

from __future__ import annotations

import io
import json
import math
import sys
import warnings
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import sympy as sp

import ecoepi
from ecoepi.cli import terminal
from ecoepi.display.pages.letter import headlines
from ecoepi.display.pages.outcomes import Judged, in_words, with_grounds
from ecoepi.errors import InputError, SolverError
from ecoepi.formats.entries import parse_number
from ecoepi.formats.spelling import plain_name
from ecoepi.formats.toml_text import Place
from ecoepi.model import Model
from ecoepi.outputs import writable
from ecoepi.paper import Claim, Paper
from ecoepi.storage import write_whole
from ecoepi.time_limit import within
from ecoepi.verdicts.result import Result

if TYPE_CHECKING:
    from ecoepi.analysis.bifurcations import Scan
    from ecoepi.numerics.simulation import Trajectory

_PICTURES = (".png", ".pdf", ".svg")
_NOTES = {
    "weaker": "Holds on a weaker reading",
    "correction": "Correction",
    "inherits": "Inherits the slip of",
}


def check(options: Namespace) -> int:
    """Decide the claims. The status is 1 if any fails."""
    paper = _paper(options)
    asked = {paper.claim(each).id for each in options.claim or ()}
    claims = [claim for claim in paper.claims if claim.id in asked or not asked]
    _warn_of_negative_values(paper)
    ids = with_grounds(paper, (claim.id for claim in claims))
    if options.report:
        writable(options.report, (".html", ".md"), overwrite=options.force)
    total, done = len(ids), set()

    def progress(result: Result) -> None:
        done.add(result.id)
        terminal.status(f"Checked {min(len(done), total)} of {total}: {result.id} {result.verdict}")

    with terminal.working(f"Checking {total} claims"):
        results = ecoepi.check(
            paper, ids, seconds=options.time_limit, progress=progress, workers=options.workers
        )
    judged = Judged(paper, results)
    if options.json:
        _print_json({"claims": [results[c.id].as_dict() | judged.distinctions(c) for c in claims]})
    else:
        _print_verdicts(judged, claims)
    if options.report:
        sys.stdout.flush()
        with terminal.working("Writing the report"):
            ecoepi.report(paper, options.report, options.force, results, seconds=options.time_limit)
        _wrote(options.report)
    return int(any(judged.verdict(claim) == "fails" for claim in claims))


def verify(options: Namespace) -> int:
    """Replay the certificates. The status is 1 if any exact verdict is not confirmed."""
    from ecoepi.verdicts.verifying import objections, read_results

    paper = _paper(options)
    results = read_results(options.results)
    with terminal.working("Replaying the certificates"):
        found = objections(paper, results, options.time_limit)
    refused = [(entry, why) for entry, why in found if why]
    if options.json:
        _print_json(
            {"claims": [{"id": e["id"], "confirmed": not why, "reason": why} for e, why in found]}
        )
        return int(bool(refused))
    for entry, why in refused:
        terminal.say(f"{entry['id'][:80]} ({entry['verdict'][:20]}) is not confirmed: {why}.")
    terminal.say(f"Confirmed {len(found) - len(refused)} of {len(found)} exact verdicts.")
    if others := len(results) - len(found):
        terminal.say(f"Not exact, and so not checked: {others}.")
    return int(bool(refused))


def _paper(options: Namespace) -> Paper:
    """The paper with --set as its first set, and --param applied to that set or to all."""
    paper, values = ecoepi.load(options.file), _pairs("--param", options.param)
    model = paper.at(options.set, **values)
    changed = paper.sets if options.set is None else [options.set]
    sets = {name: paper.at(name, **values).values for name in changed}
    sets |= {name: kept for name, kept in paper.sets.items() if name not in sets}
    # A report must not pass off values from the command line as the paper's own.
    altered = [name for name in sets if sets[name] != paper.sets[name]]
    if values or options.set is not None:
        terminal.say(
            f"Sets changed: {', '.join(altered) or 'none'}."
            " A claim that names no set is still about all parameters.",
            sys.stderr,
        )
    our_sets = tuple(dict.fromkeys((*paper.our_sets, *altered)))
    return replace(paper, model=model, sets=sets, our_sets=our_sets)


def _warn_of_negative_values(paper: Paper) -> None:
    for name, values in paper.sets.items():
        if negative := [p.name for p, v in values.items() if v < 0 and p not in paper.model.real]:
            warnings.warn(
                f"the set {name!r} lies outside the claims about all parameters, which take"
                f" {', '.join(negative)} to be positive. For any sign, add real ="
                f" {json.dumps(negative)} to [model].",
                stacklevel=1,
            )
            return


def _print_verdicts(judged: Judged, claims: list[Claim]) -> None:
    if not claims:
        terminal.say("The file was read, and has no claims. Add one under [[claims]].")
        return
    pairs = [(claim, judged.results[claim.id]) for claim in claims]
    terminal.table(
        ("Claim", "Verdict", "Evidence", "Where"),
        [(c.id, r.verdict, r.evidence or "-", _origin(c)) for c, r in pairs],
        [_reasons(r, judged.distinctions(c)) for c, r in pairs],
    )
    terminal.say()
    for label, ours in (("The paper's claims", False), ("Added statements", True)):
        counts = Counter(judged.outcome(c) for c in claims if (c.role == "ours") == ours)
        if tally := ", ".join(f"{in_words(each)} {n}" for each, n in counts.most_common()):
            terminal.say(f"{label}: {tally}.")
    if slips := judged.slips(claims):
        terminal.say(slips)
    if len(claims) == len(judged.paper.claims):
        for line in headlines(judged):
            terminal.paragraph(line)


def _origin(claim: Claim) -> str:
    if claim.corrects:
        return f"corrects {claim.corrects}"
    return claim.where or ("added" if claim.ours else "")


def _reasons(result: Result, distinctions: Mapping[str, str | None]) -> list[str]:
    if result.verdict == "holds":
        return []
    reasons = [result.detail] if result.detail else []
    if result.counterexample:
        values = ", ".join(f"{name}={value}" for name, value in result.counterexample.items())
        reasons.append(f"Counterexample: {values}")
    for name, formula in result.derived.items():
        text = str(formula).replace("**", "^")
        reasons.append(f"Derived {name}: {text if len(text) < 400 else 'long; see --json.'}")
    return reasons + [f"{_NOTES[key]}: {value}" for key, value in distinctions.items() if value]


def analyze(options: Namespace) -> None:
    """List the equilibria."""
    model = _model(options)
    with terminal.working("Finding the equilibria"):
        document = within(options.time_limit, _analysis, ecoepi.analyze, model)
    _refuse_overflow(document)
    if options.json:
        _print_json(document)
        return
    header = [*model.names, "Stability", *(["R0"] if model.infected else []), "Eigenvalues"]
    rows = [
        [
            *(_short(each["point"][name]) for name in model.names),
            each["stability"],
            *([_short(each["r0"])] if model.infected else []),
            ", ".join(_eigenvalue(*value) for value in each["eigenvalues"] if value[1] >= 0),
        ]
        for each in document["equilibria"]
    ]
    if rows:
        terminal.table(header, rows)
    else:
        terminal.say("No isolated non-negative equilibrium was found.")
    for continuum in document["continua"]:
        terminal.paragraph(f"Not isolated: {continuum['description']}")
    terminal.say()
    proved = "is proved" if document["complete"] else "is not proved"
    terminal.paragraph(f"The list {proved} complete. {document['note']}")


def _analysis(analyze: Callable[[Model], Any], model: Model) -> dict[str, Any]:
    """Only plain data leaves the worker, so all of the work is under the time limit."""
    return analyze(model).as_dict()


def _eigenvalue(real: float, imaginary: float) -> str:
    return f"{real:.4g} +/- {imaginary:.4g}i" if imaginary else f"{real:.4g}"


def _short(value: float | None) -> str:
    return "-" if value is None else f"{value:.6g}"


def scan(options: Namespace) -> None:
    """List the bifurcations along one parameter."""
    model = _model(options)
    with Place("--vary").blamed():
        name = plain_name(options.vary[0])
        low, high = map(parse_number, options.vary[1:])
    if options.plot:
        writable(options.plot, _PICTURES, overwrite=options.force)
    with terminal.working(f"Following the equilibria along {name}"):
        found = within(options.time_limit, ecoepi.scan, model, name, low, high)
    _refuse_overflow(document := found.as_dict())
    if options.json:
        _print_json(document)
    else:
        _print_bifurcations(found)
    if options.plot:
        _plot(options, "bifurcation", found, model.names)


def _print_bifurcations(found: Scan) -> None:
    rows = [
        [
            each.kind,
            f"{each.value:.10g}",
            *(_short(each.point[variable]) for variable in found.model.names),
            _short(each.frequency),
            each.criticality or "-",
        ]
        for each in found.bifurcations
    ]
    if rows:
        terminal.table(["Kind", found.name, *found.model.names, "Frequency", "Criticality"], rows)
    else:
        terminal.say("No bifurcation of a non-negative equilibrium was found in this range.")
    if found.note:
        terminal.say()
        terminal.paragraph(found.note)


def simulate(options: Namespace) -> None:
    """Print a solution as CSV."""
    model = _model(options)
    start = _pairs("--start", options.start)
    with Place("--until").blamed():
        until = parse_number(options.until)
    if options.plot:
        writable(options.plot, _PICTURES, overwrite=options.force)
    with terminal.working("Solving"):
        run = within(options.time_limit, ecoepi.simulate, model, start, until)
    if run.note:
        terminal.say(run.note, sys.stderr)
    if options.plot:  # First, so that `| head` does not cost the picture.
        _plot(options, "series", run, options.log)
    times = [f"{time:.12g}" for time in run.t]
    columns = {name: _column(run, name) for name in model.names}
    if options.json:
        # Written as text, because JSON can hold 1e-700 and a float cannot.
        values = ", ".join(f'"{name}": [{", ".join(cells)}]' for name, cells in columns.items())
        extinct = json.dumps(run.extinct)
        print(f'{{"t": [{", ".join(times)}], "values": {{{values}}}, "extinct": {extinct}}}')
        return
    for row in (("t", *columns), *zip(times, *columns.values(), strict=True)):
        print(",".join(row))


def _column(run: Trajectory, name: str) -> list[str]:
    """The values as text. Those too small for a float come from their logarithms."""
    cells = []
    for value, logarithm in zip(run[name], run.log10(name), strict=True):
        if -math.inf < logarithm < -300:
            exponent = math.floor(logarithm)
            mantissa, _, carry = f"{10 ** (logarithm - exponent):.9e}".partition("e")
            cells.append(f"{float(mantissa):.10g}e{exponent + int(carry)}")
        else:
            cells.append(f"{value:.12g}")
    return cells


def export(options: Namespace) -> None:
    """Write SBML."""
    paper = ecoepi.load(options.file)
    model = paper.at(options.set, **_pairs("--param", options.param))
    start, title = _pairs("--start", options.start), paper.citation.get("title", paper.name)
    ecoepi.export(model, options.output, start=start, title=title, overwrite=options.force)
    unset = [each.name for each in model.parameters if each not in model.values]
    if options.json:
        _print_json({"file": str(options.output), "unset": unset})
    _wrote(options.output)
    if unset:
        terminal.say(f"No value for {', '.join(unset)}: set one before simulating.", sys.stderr)


def _model(options: Namespace) -> Model:
    """The model for a command that answers in floats."""
    model = ecoepi.load(options.file).at(options.set, **_pairs("--param", options.param))
    for variable, rate in zip(model.variables, model.field, strict=True):
        for number in rate.xreplace(model.values).atoms(sp.Rational):
            if abs(number) > sys.float_info.max:
                raise InputError(
                    f"the equation of {variable} has the number {number.evalf(3)!s}, which is too"
                    " large for a float. Rescale the model."
                )
    return model


def _pairs(option: str, pairs: Sequence[str]) -> dict[str, sp.Rational]:
    values = {}
    for pair in pairs:
        key, equals, text = pair.partition("=")
        with Place(f"{option} {pair[:60]}").blamed():
            if not equals or "=" in text:
                raise InputError(f"give one name and value to each option, like {option} x=0.5.")
            if (name := plain_name(key)) in values:
                raise InputError(f"{name} is given twice. Keep one.")
            values[name] = parse_number(text)
    return values


def _refuse_overflow(document: Mapping[str, Any]) -> None:
    try:
        json.dumps(document, allow_nan=False)
    except ValueError:
        raise SolverError(
            "a result is too large for a float, beyond 1e308. Rescale the model."
        ) from None


def _print_json(document: Mapping[str, Any]) -> None:
    print(json.dumps(document, indent=2))


def _plot(options: Namespace, kind: str, *arguments: object) -> None:
    # Under the time limit too, because a bifurcation diagram follows cycles as it draws.
    ending = options.plot.suffix[1:].lower()
    with terminal.working("Drawing"):
        picture = within(options.time_limit, _picture, kind, arguments, ending)
    write_whole(options.plot, picture)
    _wrote(options.plot)


def _picture(kind: str, arguments: Sequence[object], ending: str) -> bytes:
    """The file for a figure from `ecoepi.plot`."""
    from matplotlib import pyplot

    from ecoepi import plot

    pyplot.switch_backend("agg")
    getattr(plot, kind)(*arguments)
    picture = io.BytesIO()
    pyplot.savefig(picture, format=ending, bbox_inches="tight")
    pyplot.close()
    return picture.getvalue()


def _wrote(path: Path) -> None:
    terminal.say(f"Wrote {path}", sys.stderr)
