"""The letter that opens a report: what stands, the major and minor points, what was not checked.

A statement is given whole or left to the appendix. It is never cut, which could lose a condition.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from unicodedata import east_asian_width

import sympy as sp

from ecoepi.display.markup import Content, Element, el, joined, markdown, plain, separators
from ecoepi.display.notation import exactly, fraction, typeset, written
from ecoepi.display.pages.findings import Finding, findings, repairs
from ecoepi.display.pages.outcomes import CAVEATS, Judged
from ecoepi.display.pages.statements import in_a_line
from ecoepi.paper import Claim, Paper

# Two printed pages hold this many words, or this many characters, of which a wide one counts twice.
WORDS, CHARACTERS = 860, 5300
LONGEST_STATEMENT, LONGEST_NAME = 330, 90
NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
# Only these lose their capital within a sentence, since any other word may be a name.
OPENERS = re.compile(
    r"(An|The|Th[ei]se?|There|All|Any|Each|Every|Some|No|Both|If|When|Where|Once"
    r"|At|For|In|On|With|Without|Below|Above|After|Before|End|Proof|First|Second|Text|Summary"
    r"|Abstract|Conclusions?|Conditions?|Equations?|Solutions?|Solving|Substituting|Susceptible"
    r"|Infected|Infection|Predators|Prey|Treatment|It|Its)\b"
)
NEEDS_AN_ARTICLE = re.compile(r"(proof|end|text|summary|abstract|first|second)\b(?! \d)")
REPAIRS = {
    "repaired": "This can be repaired",
    "weakened": "A weaker result does hold",
    "reversed": "In fact the opposite holds",
    None: "What does hold is this",
}
ALGEBRA = {"jacobian": "matrices", "characteristic": "polynomials", "eigenvalues": "eigenvalues"}


def letter(judged: Judged) -> Element:
    """The fullest letter that fits. Major points get room first, then names, then minor points."""
    major, minor = findings(judged)
    in_full = [el("li", _major(judged, point)) for point in major[:7]]
    full, brief, bare = (_Letter(judged, major, minor, names) for names in (9, 2, 0))
    sizes = product(range(len(in_full), -1, -1), (full, brief), range(6, -1, -1))
    drafts = (writer.draft(in_full[:majors], minors) for majors, writer, minors in sizes)
    return next((draft for draft in drafts if _fits(markdown(draft))), None) or bare.draft([], 0)


def headlines(judged: Judged) -> Iterator[str]:
    """The letter in a few lines of plain text."""
    major, _ = findings(judged)
    if major:
        yield "What matters most:"
    for number, point in enumerate(major[:5], 1):
        claim = point.claim
        sort = judged.correction(claim)
        states = {"fails": "fails", "vacuous": "is vacuous"}
        words = states.get(judged.outcome(claim), "is unproved")
        mend = f"; {sort} by {repairs(judged, claim)[0].id}" if sort else ""
        yield f"{number}. {_heading(claim)}. It {words}{mend}."
    if major[5:]:
        yield f"And {_count(len(major) - 5, 'more major point')}."
    if main := [claim for claim in judged.claims if claim.role == "main"]:
        yield f"Main results: {judged.tally(main)}.".replace("\N{NO-BREAK SPACE}", " ")


def _fits(text: str) -> bool:
    words = max(len(text.split()), len(re.findall(r"[^\W\d_]+", text)))
    wide = sum(east_asian_width(each) in "WF" or each.isupper() for each in text)
    return words <= WORDS and len(text) + wide <= CHARACTERS


def _count(number: int, noun: str = "") -> str:
    word = NUMBERS[number] if number < len(NUMBERS) else str(number)
    return f"{word} {noun}{'s' * (number != 1)}" if noun else word


def _capital(text: str) -> str:
    """A symbol such as x or beta would change its meaning, so only a word gets a capital."""
    word = re.match(r"a(?= [a-z]{3})|[a-z]{2,}(?= )|[a-z]{8,}\b", text)
    return text.capitalize()[0] + text[1:] if word and written(word[0]) == word[0] else text


def _lower(text: str) -> str:
    return text[0].lower() + text[1:] if OPENERS.match(text) else text


def _short(text: str, most: int = LONGEST_NAME) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[:most].rsplit(" ", 1)[0] + "…"


def _place(claim: Claim) -> str:
    where = _lower(_short(claim.where))
    return "the " * bool(NEEDS_AN_ARTICLE.match(where)) + where or f"claim “{_short(claim.id)}”"


def _name(claim: Claim, *notes: str | None) -> str:
    """Boundedness (Theorem 1; by a written proof)."""
    aside = "; ".join(filter(None, (claim.main and claim.where and _place(claim), *notes)))
    return (_short(claim.main) or _place(claim)) + f" ({aside})" * bool(aside)


def _heading(claim: Claim) -> str:
    """Theorem 1: boundedness."""
    parts = filter(None, map(_short, (claim.where, claim.main)))
    return _capital(": ".join(parts) or _place(claim))


def _lead(judged: Judged, claim: Claim) -> Content:
    return [el("strong", judged.link(claim, _heading(claim)), "."), " "]


def _statement(paper: Paper, claim: Claim) -> Content:
    """What a claim says, to follow a colon. Nothing if that is too long for a letter."""
    says = " ".join(claim.says.split())
    first, *rest = [says + "." * (says[-1] not in ".!?")] if says else in_a_line(paper, claim)
    words = el("span", _lower(first) if isinstance(first, str) else first, rest)
    return words if 0 < len(plain(words)) <= LONGEST_STATEMENT else None


def _is_clause(claim: Claim) -> bool:
    """Whether its words can follow "that": one whole sentence, with no capital left to lose."""
    says = _lower(claim.says.strip())
    return bool(re.fullmatch(r"(?![A-Z][a-z]{2}|A [a-z])((?!\. ).)+\.", says))


def _values(values: Mapping[str, str]) -> str:
    """a = b = 1 and c = 0.5."""
    names: dict[str, list[str]] = {}
    for name, value in values.items():
        number = fraction(value)
        text = value if number is None else exactly(number).plain
        names.setdefault(text.replace("-", "−"), []).append(written(name))
    return plain(joined(" = ".join([*each, value]) for value, each in names.items()))


def _setting(paper: Paper, counterexample: Mapping[str, str]) -> str:
    """The shortest way to give a counterexample: in full, or as changes to a set of the paper's."""
    given = {name: value for name, value in counterexample.items() if not name.endswith("_star")}
    ways = [_values(given)]
    theirs = {name: each for name, each in paper.sets.items() if name not in paper.our_sets}
    for name, values in theirs.items():
        same = {p.name for p, value in values.items() if fraction(given.get(p.name, "")) == value}
        which = "parameter values" if len(theirs) == 1 else f"parameter set “{_short(name)}”"
        others = _values({key: value for key, value in given.items() if key not in same})
        if 2 * len(same) > len(values):
            joint = ", with " if len(same) == len(values) else ", but with "
            ways.append(f"the paper's own {which}" + (joint + others) * bool(others))
            if len(same) == len(values):
                return ways[-1]
    best = min(ways, key=len)
    return best if len(best) <= LONGEST_STATEMENT // 2 else "the values in the appendix"


def _counterexample(judged: Judged, claim: Claim) -> Iterator[str]:
    result = judged.results[claim.id]
    reason = re.sub(r"\s*The counterexample has the parameters of .*", "", result.detail)
    # The two sides of an inequality mean nothing to a reader who has only its paraphrase.
    if len(reason) > LONGEST_STATEMENT or (claim.kind == "inequality" and claim.says):
        reason = ""
    model = judged.paper.model
    names = {str(symbol) for symbol in (*model.variables, *model.parameters)}
    reason = re.sub(r"\w+", lambda word: written(word[0]) if word[0] in names else word[0], reason)
    reason = re.sub(r"(?<![\w)])-(?=\d)", "−", reason)
    setting = _setting(judged.paper, result.counterexample or {})
    if setting:
        then = f"Then {_lower(reason)}" if OPENERS.match(reason) else reason
        yield f"For a counterexample, take {setting}. {then}".strip() + " "
    else:
        yield f"This does not hold. {reason} "
    if result.evidence == "numerical":
        yield "That is a numerical finding, not a proof. "


def _repair(judged: Judged, point: Finding, opening: str = "") -> Iterator[Content]:
    """A correction after this opening. With none it says its sort, and may give two."""
    found = repairs(judged, point.claim, point.slip)
    for number, repair in enumerate(found[: 1 if opening else 2]):
        if not (words := _statement(judged.paper, repair)):
            yield "The appendix has a corrected statement. "
            return
        caveat = CAVEATS.get(judged.evidence(repair))
        aside = f" ({caveat})" if caveat else ""
        if number or opening:
            yield ["Also" if number else opening, aside, ", ", words, " "]
        else:
            direct = repair.corrects == point.claim.id
            yield [REPAIRS[judged.sort(repair) if direct else None], aside, ": ", words, " "]
        yield _glossary(judged, repair)


def _glossary(judged: Judged, repair: Claim) -> Content:
    """The abbreviations in a repair that the authors have not met."""
    known = " ".join(claim.says for claim in judged.theirs())
    new = [
        typeset(sp.Symbol(name), "==", body)
        for name, body in judged.paper.definitions.items()
        if re.search(rf"\b{re.escape(written(name))}\b(?! =)", repair.says)
        and not re.search(rf"\b{re.escape(written(name))}\b", known)
    ]
    short = sum(len(formula.plain) for formula in new) <= LONGEST_NAME
    return new and (["Here ", joined(new), ". "] if short else "The appendix defines the symbols. ")


def _listed(names: Iterable[str], most: int) -> str:
    """Up to so many names, and a count of the rest."""
    shown = list(dict.fromkeys(names))
    if len(shown) > most + bool(most):
        shown[most:] = [f"{_count(len(shown) - most)} more" if most else "see the appendix"]
    return plain(joined(shown, *separators(shown)))


def _cause(judged: Judged, point: Finding) -> Content:
    slip = point.slip
    if slip is point.claim:
        return None
    earlier = f"The cause is an earlier slip ({_place(slip)})"
    words = _statement(judged.paper, slip)
    # The words on a matrix only point at it: "This is the Jacobian."
    if not (words and _is_clause(slip)) or slip.kind in ALGEBRA:
        return f"{earlier}. "
    opening = "The cause is" if slip.where == point.claim.where else f"{earlier},"
    return [opening, " the statement that ", words, " "]


def _major(judged: Judged, point: Finding) -> Iterator[Content]:
    claim, outcome = point.claim, judged.outcome(point.claim)
    yield _lead(judged, claim)
    if words := _statement(judged.paper, claim):
        yield ["The paper states", " that " if _is_clause(claim) else " this: ", words, " "]
    if outcome == "fails":
        yield _counterexample(judged, claim)
    elif outcome == "vacuous":
        yield "Its conditions can never be met, so it says nothing. "
    else:
        yield "I could neither prove nor refute this. "
    cause, repair = _cause(judged, point), _repair(judged, point)
    # A repair comes straight after what it mends, which may be the claim or only its cause.
    yield [repair, cause] if repairs(judged, claim) else [cause, repair]
    mains = [other for other in point.alike if other.main]
    if point.alike:
        rest = len(point.alike) - len(mains)
        affected = (_listed(map(_name, mains), 2), _count(rest, "other statement") * bool(rest))
        yield f"The error carries over to {', and '.join(filter(None, affected))}. "
    if len(mains) == 1 and repairs(judged, *mains):
        yield _repair(judged, Finding(mains[0], mains[0]), "In place of that result")
    if point.steps:
        steps = _count(len(point.steps), "step")
        places = _listed((_place(step.claim) for step in point.steps), 3)
        also = "also " * (outcome == "fails")
        yield f"The printed argument {also}breaks down at {steps} ({places})."


def _minor(judged: Judged, point: Finding) -> Iterator[Content]:
    claim = point.claim
    yield _lead(judged, claim)
    if judged.outcome(claim) == "vacuous":
        yield "The conditions of this statement can never be met. "
        return
    if judged.outcome(claim) != "fails":
        stands = {"weaker": "stands on a weaker reading", "holds": "stands"}[judged.outcome(claim)]
        stands = "is borne out numerically" if judged.evidence(claim) == "numerical" else stands
        yield f"The result {stands}, but its proof needs mending. "
        point = max(point.steps, key=lambda step: bool(repairs(judged, step.claim)))
        claim = point.claim
        if judged.outcome(claim) == "vacuous":
            yield f"The conditions of one step ({_place(claim)}) can never be met."
            return
    words = _statement(judged.paper, claim)
    if words and _is_clause(claim):
        yield ["It is not true", " in general" * (not claim.set), " that ", words, " "]
    else:
        yield ["This does not hold: ", words, " "] if words else "A statement here does not hold. "
    if judged.results[claim.id].evidence == "numerical":
        yield "(Numerical evidence only.) "
    yield _repair(judged, point, "Instead")


class _Letter:
    """Writes drafts in which no list gives more than so many names."""

    def __init__(self, judged: Judged, major: list[Finding], minor: list[Finding], names: int):
        self.judged, self.major, self.minor, self.names = judged, major, minor, names
        self.summary = [el("p", self.opening()), el("p", self.standing())]

    def places(self, claims: Iterable[Claim]) -> str:
        return _listed(map(_place, claims), self.names)

    def named(self, claims: Iterable[Claim]) -> str:
        """With the evidence for each that rests on less than a machine's proof."""
        evidence = self.judged.evidence
        return _listed((_name(c, CAVEATS.get(evidence(c))) for c in claims), self.names)

    def draft(self, told: Sequence[Content], minors: int) -> Element:
        """With the first major points as they are `told`, and so many minor ones in full."""
        untold = self.major[len(told) :]
        citation = self.judged.paper.citation
        title = _short(citation.get("title") or self.judged.paper.name, 180)
        details = map(citation.get, ("authors", "year", "journal", "volume", "pages", "doi"))
        parts: list[Content] = [
            el("h1", f"Report on “{title}”"),
            el("p.quiet", _short(", ".join(filter(None, details)), 200)),
            el("p", "Dear editor,"),
            self.summary,
        ]
        if self.major:
            parts += [el("h2", "Major points"), el("ol", told) if told else None]
        if untold:
            names = self.named(point.claim for point in untold)
            more = _capital(_count(len(untold), "further point" if told else "point"))
            parts.append(el("p", f"{more} of this weight can be found in the appendix: {names}."))
        if items := [el("li", item) for item in self.minor_points(minors)]:
            parts += [el("h2", "Minor points"), el("ul", items)]
        parts += [el("h2", "What I did not check"), el("p", self.unchecked())]
        closing = "The appendix has the evidence for every verdict, and says how to verify it."
        if self.major or items:
            closing += " I hope that it helps the authors, and would be glad to be corrected"
            closing += " wherever I have misread them."
        return el("section.letter", parts, el("p", closing), el("p", "Yours sincerely,"))

    def opening(self) -> Iterator[str]:
        model, theirs = self.judged.paper.model, self.judged.theirs()
        names = [
            written(name) + f" ({model.meanings.get(name)})" * (name in model.meanings)
            for name in model.names
        ]
        subject = _listed(names, len(names))
        yield f"The paper studies a model of {_count(len(names), 'differential equation')}"
        yield f", for {subject}. " if len(subject) < 2 * LONGEST_NAME else ". "
        tested = len(theirs) - len(self.judged.theirs("unreadable"))
        if tested:
            yield f"I transcribed the model and checked {_count(tested)} of the paper's statements"
            yield " against it, with the program ecoepi."

    def standing(self) -> Iterator[str]:
        theirs = self.judged.theirs()
        results = [claim for claim in theirs if claim.role == "main"]
        noun = "main result" if results else "claim"
        if results := results or [claim for claim in theirs if claim.role != "step"]:
            # The paper may have more results than were transcribed.
            yield f"This report concerns {_count(len(results), noun)}. "
        clauses = {
            "holds": ("holds as stated", "hold as stated"),
            "weaker": ("holds on a weaker reading", "hold on a weaker reading"),
            "fails": ("does not hold as stated", "do not hold as stated"),
            "vacuous": ("has conditions that cannot be met", "have conditions that cannot be met"),
            "undecided": ("remains open", "remain open"),
            "unreadable": ("could not be tested", "could not be tested"),
        }
        for outcome, verbs in clauses.items():
            if not (claims := [c for c in results if self.judged.outcome(c) == outcome]):
                continue
            count = _capital(_count(len(claims)) + " ")
            if len(claims) == len(results):
                count = {1: "It ", 2: "Both "}.get(len(claims), f"All {count.lower()}")
            yield count + verbs[len(claims) > 1]
            if outcome != "fails":
                yield f": {self.named(claims)}. "
                continue
            mended = sum(self.judged.correction(claim) == "repaired" for claim in claims)
            share = _count(mended) + " of these" if mended < len(claims) else "each"
            yield f", though {'it' if len(claims) == 1 else share} can be repaired" * bool(mended)
            yield ". "
        if len(self.major) > 1:
            yield "I take the points in order of weight."

    def minor_points(self, room: int) -> Iterator[Content]:
        judged, minor = self.judged, self.minor
        weaker = [c for c in judged.theirs("weaker") if judged.verdict(c) == "fails"]
        for claim in [claim for claim in weaker if claim.main][:room]:
            if words := _statement(judged.paper, *judged.named(claim.weaker)):
                weaker.remove(claim)
                room -= 1
                advice = "This holds on a narrower reading, which the text should make plain: "
                yield [_lead(judged, claim), advice, words]
        algebra = [p for p in minor if p.claim.kind in ALGEBRA and not p.steps]
        algebra = [p for p in algebra if judged.outcome(p.claim) == "fails"]
        others = [point for point in minor if point not in algebra]
        yield from (_minor(judged, point) for point in others[:room])
        if rest := others[room:]:
            claims = [each.claim for point in rest for each in point.steps or [point]]
            yield f"Corrections are {'also ' * bool(room)}needed; see {self.places(claims)}."
        if algebra:
            slips = {c.id for point in algebra for c in (point.claim, *point.alike)}
            claims = [claim for claim in judged.claims if claim.id in slips]
            kinds = _listed((ALGEBRA[c.kind] for c in claims if c.kind in ALGEBRA), 3)
            yield f"There are slips in the printed {kinds}; see {self.places(claims)}."
        if weaker:
            opening = "Some wording holds only on a weaker reading, which may be what was meant"
            yield f"{opening}; see {self.places(weaker)}."

    def unchecked(self) -> Iterator[str]:
        judged = self.judged
        if unreadable := judged.theirs("unreadable"):
            yield f"I could not test {_count(len(unreadable), 'statement')}, for want of a legible"
            yield " copy or a definite wording, and count none against the paper. "
        if undecided := judged.theirs("undecided"):
            yield f"I could neither prove nor refute {_count(len(undecided), 'statement')}"
            yield f" ({self.places(undecided)}). "
        if skipped := len(judged.paper.claims) - len(judged.claims):
            yield f"Not checked for this report: {skipped} of {len(judged.paper.claims)} claims. "
        if any(result.evidence == "argument" for result in judged.results.values()):
            yield "Where I rely on a written proof, the program checked only its listed steps. "
        yield "I have judged only the mathematics that I transcribed, and not the novelty of the"
        yield " work or its biological assumptions."
