"""The referee's report: one file, in HTML or Markdown, that needs nothing else."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from html import escape

import ecoepi
from ecoepi.display.markup import Element, asset, el, html, markdown, plain
from ecoepi.display.pages import tables
from ecoepi.display.pages.cards import card, legend, overview
from ecoepi.display.pages.letter import letter
from ecoepi.display.pages.omissions import omissions
from ecoepi.display.pages.outcomes import Judged
from ecoepi.outputs import writable
from ecoepi.paper import Paper
from ecoepi.publishing.mathml import mathml
from ecoepi.storage import write_whole
from ecoepi.verdicts.result import Result

EVIDENCE = (
    "Exact evidence is a symbolic proof, an exact counterexample or a certified enclosure."
    " Numerical evidence is a computation in floating point, and is not a proof."
    " A written proof is not part of this report: only its listed steps were checked."
)
PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>{style}</style>
</head>
<body><main><div class="ee">
{body}</div></main></body>
</html>
"""


def report(
    paper: Paper | str | os.PathLike[str],
    path: str | os.PathLike[str],
    overwrite: bool = False,
    results: Mapping[str, Result] | None = None,
    *,
    seconds: float | None = 60,
) -> None:
    """Write a letter on a paper, and an appendix with the evidence, to an .html or .md file.

    `results` are those of `check`, if it has been run; the report then covers only those claims.
    `seconds` limits each claim and each further computation.
    """
    target = writable(path, (".html", ".htm", ".md"), overwrite=overwrite)
    read: Paper = paper if isinstance(paper, Paper) else ecoepi.load(paper)
    if results is None:
        results = ecoepi.check(read, seconds=seconds)
    for name in results:
        read.claim(name)  # Refuses a result that is not of this paper.
    judged = Judged(read, results)
    document = el("div", letter(judged), el("section.appendix", _appendix(judged, seconds)))
    if target.suffix.lower() == ".md":
        text = markdown(document)
    else:
        sheets = ("base", "verdicts", "cards", "report")
        style = "\n".join(asset(f"{name}.css") for name in sheets)
        text = PAGE.format(
            title=escape(plain(read.citation.get("title") or read.name)),
            style=style,
            body=html(document, _mathml),
        )
    write_whole(target, text.encode("utf-8", "replace"))


def _mathml(tex: str) -> str:
    """Browsers draw MathML themselves, with no script."""
    try:
        return f'<span class="math">{mathml(tex, display=True)}</span>'
    except ValueError:
        return f"<code>{escape(tex)}</code>"


def _appendix(judged: Judged, seconds: float | None) -> Iterator[Element]:
    paper = judged.paper
    yield el("h2", "Appendix")
    yield el("h3", "How to verify this report")
    yield el(
        "p",
        "Every verdict rests on a transcription, the paper file. So first compare the model and"
        " each checked statement below with the paper. ",
        paper.citation.get("note"),
    )
    yield el(
        "p",
        [
            "Then, with that file as FILE, run ",
            el("code", "ecoepi check FILE --json > results.json"),
        ],
        [" and ", el("code", "ecoepi verify FILE results.json"), ". The first finds a certificate"],
        " for each exact verdict. The second checks those certificates, without any search.",
    )
    yield el("p", EVIDENCE)
    yield legend().content

    yield el("h3", "All verdicts")
    yield overview(judged)

    yield el("h3", "The model as we read it")
    yield tables.model(paper).content
    if infected := ", ".join(variable.name for variable in paper.model.infected):
        yield el("p", "Infected classes: ", el("code", infected), ".")
    if paper.model.meanings:
        yield tables.symbols(paper).content
    yield tables.sets(paper).content

    if judged.claims:
        yield el("h3", "Verdicts and evidence")
        yield from (card(judged, claim, "h4") for claim in judged.claims)

    yield el("h3", "What the paper leaves out")
    yield from omissions(paper, seconds)
