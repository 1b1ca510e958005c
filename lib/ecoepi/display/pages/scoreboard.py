"""What survives of each paper, built from its verdicts."""

from __future__ import annotations

from collections.abc import Iterator

from ecoepi.display.markup import Content, Element, Shown, el, joined, separators
from ecoepi.display.pages.outcomes import CAVEATS, CORRECTIONS, MARKS, Judged, in_words, source
from ecoepi.formats.files import book_papers, load
from ecoepi.paper import Claim, Paper


def judged_papers(papers: tuple[Paper, ...]) -> list[Judged]:
    """These papers, or else all of the book's in order of year, with every verdict."""
    if not papers:
        found = map(load, book_papers())
        papers = tuple(sorted(found, key=lambda p: (p.citation.get("year", "~"), p.name)))
    return [*map(Judged.of, papers)]


def chapter_link(paper: Paper) -> Element:
    return el("a", source(paper), href=f"{paper.name}/index.html", data_chapter=paper.name)


def scoreboard(*papers: Paper) -> Shown:
    """For each paper (by default the book's): what survives, and bars of its verdicts."""
    entries = []
    for judged in judged_papers(papers):
        citation = judged.paper.citation
        title = citation.get("title") if citation.get("authors") else None
        name = el("p.paper", el("strong", chapter_link(judged.paper)))
        entries.append(el("div.score", name, title and el("p.quiet", title), _score(judged)))
    return Shown(el("div", entries), ("verdicts", "scores"))


def _score(judged: Judged) -> Element:
    """The sentences on the main results, beside a bar for each sort of claim."""
    if not judged.claims:
        return el("p", "No claim has been checked.")
    rows = []
    for role in ("main", "step", "detail"):
        if members := [claim for claim in judged.claims if claim.role == role]:
            outcomes = [judged.outcome(claim) for claim in members]
            segments = (
                el(f"span.{outcome}", mark, style=f"flex-grow:{outcomes.count(outcome)}")
                for outcome, mark in MARKS.items()
                if outcome in outcomes
            )
            bar = el("span.bar", segments, aria_hidden="true")
            heading = el("span", judged.heading(role), ": ")
            rows.append(el(f"li.{role}", heading, judged.tally(members), " ", bar))
    ours = judged.tally([claim for claim in judged.claims if claim.role == "ours"])
    notes = (judged.slips(judged.claims), ours and f"Our own statements, counted apart: {ours}.")
    sentences = list(_survivors(judged))
    bars = el("div", el("ul.bars", rows), (el("p.quiet", note) for note in notes if note))
    return el("div.standings", el("div", sentences) if sentences else None, bars)


def _survivors(judged: Judged) -> Iterator[Element]:
    """A sentence on the main results of each outcome. An unreadable one is in no total."""
    main = [claim for claim in judged.claims if claim.role == "main"]

    def having(*outcomes: str) -> list[Claim]:
        return [claim for claim in main if judged.outcome(claim) in outcomes]

    def listed(title: Content, claims: list[Claim]) -> Content:
        marks = separators(claim.main for claim in claims)
        names = joined(([judged.link(c, c.main), _caveat(judged, c)] for c in claims), *marks)
        return [title, ": " if claims else None, names, "."]

    holding, unreadable = having("holds"), having("unreadable")
    if total := len(main) - len(unreadable):
        share = f"{len(holding) or 'None'} of {total} main result{'s' * (total > 1)}"
        verb = "survive" if len(holding) > 1 else "survives"
        yield el("p", listed(el("strong", f"{share} {verb}"), holding))
    if weaker := having("weaker"):
        title = f"{len(weaker)} {in_words('weaker', len(weaker))}"
        yield el("p", listed(el("strong", title), weaker))
    if failing := having("fails"):
        lead = el("strong", f"{len(failing)} {in_words('fails', len(failing))} as stated")
        sorts = {s: [c for c in failing if judged.correction(c) == s] for s in (*CORRECTIONS, None)}
        parts = [listed(el("em", (s or "the rest").capitalize()), c) for s, c in sorts.items() if c]
        sentences = (
            [listed(lead, []), *parts] if sorts[None] != failing else [listed(lead, failing)]
        )
        yield el("p", joined(sentences, " ", " "))
    if rest := having("undecided", "vacuous"):
        yield el("p", listed(el("strong", "Neither confirmed nor refuted"), rest))
    if unreadable:
        yield el("p", listed(el("strong", "Unreadable, and not counted"), unreadable))


def _caveat(judged: Judged, claim: Claim) -> str | None:
    outcome = judged.outcome(claim)
    notes = {
        outcome: outcome in ("undecided", "vacuous"),
        CAVEATS.get(judged.evidence(claim), ""): judged.evidence(claim) in CAVEATS,
        "its printed proof fails": outcome == "holds" and judged.proof_fails(claim),
        "inherited": judged.inherited(claim),
    }
    text = "; ".join(note for note, applies in notes.items() if applies)
    return f" ({text})" if text else None
