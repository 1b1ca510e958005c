"""From a claim and a certificate to obligations, and from their proofs to yes or no.

A certificate is JSON data:

    theorem     a name in `theorems/`; "contradiction" if vacuous; "conjunction" for kind `all`
    using       the formulas that the theorem asks for, as text
    case        the counterexample; for a claim that holds, values at which it applies
    equilibria  optional: all the points that match the claim's, which are then taken one by one
    proofs      one for each obligation, in order; in a conjunction, a certificate for each part
    digest      ties the rest to one model, claim and verdict. No proof leans on it.
"""

from __future__ import annotations

import dataclasses
import hashlib
import json
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import zip_longest
from typing import Any, TypeAlias

import sympy as sp
from flint import fmpq_poly

from ecoepi.errors import InputError
from ecoepi.formats.entries import parse_number
from ecoepi.formats.formulas import parse_formula
from ecoepi.kernel.calculus import with_real_kinks
from ecoepi.kernel.enclosures import Near
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.scope import Scope
from ecoepi.kernel.signs import proofs
from ecoepi.kernel.signs.numbers import Algebraic, Undefined, Unknown, Value, rational
from ecoepi.kernel.statements import (
    FALSE,
    NONPOSITIVE,
    POSITIVE,
    TRUE,
    Refusal,
    Sign,
    defined,
    need,
)
from ecoepi.kernel.theorems import (  # noqa: F401
    THEOREMS,
    Hypotheses,
    bifurcations,
    cycles,
    equilibria,
    limit_sets,
    linearisation,
    lyapunov,
)
from ecoepi.kernel.theorems.algebra import derivatives_are_known, surely_legible
from ecoepi.kernel.theorems.orthant import keeps_its_set
from ecoepi.paper import Claim, Paper, at, ddt, diff

Certificate: TypeAlias = Mapping[str, Any]
MAX_CHARACTERS, MAX_DEGREE = 2_000_000, 200
KEYS = {"theorem", "using", "case", "equilibria", "proofs", "digest"}
PROSE = {"where", "says", "reading", "main", "why", "ours", "corrects", "correction", "weaker"}
PROSE |= {"inherits", "supports", "steps"}
SUBJECT = "variables field assume infected powers real nonnegative within"
# What a theorem may ask for: how deep its lists nest, and whether it may depend on the state.
DATA = {
    **dict.fromkeys(("function", "gauge", "rate", "pivot"), (0, True)),
    **dict.fromkeys(("functions", "traps", "plane", "cooperative", "curve"), (1, True)),
    **dict.fromkeys(("ceilings", "rates"), (2, True)),
    **dict.fromkeys(("level", "reach", "split"), (0, False)),
    **dict.fromkeys(("weights", "barriers", "coefficients", "shares", "direction"), (1, False)),
    **dict.fromkeys(("state", "rival", "marks"), (1, False)),
    **dict.fromkeys(("matrix", "states", "points"), (2, False)),
    "period": (0, False),
    "section": (0, True),
}
RECORDS = ("steps", "totals", "floors", "branches")
# Their theorems are about solutions near a point, so these must stay in the model's set.
KINDS_ON_THE_FLOW = ("stable", "unstable", "global", "reproduction", "limsup", "persistent")
MALFORMED = (AttributeError, LookupError, TypeError, ValueError, ArithmeticError, RecursionError)


def verify(paper: Paper, claim: Claim, verdict: str, certificate: Certificate) -> list[str]:
    """What was checked. Raises Refusal unless the certificate proves this verdict on this claim."""
    checked: list[str] = []
    try:
        need(isinstance(certificate, dict) and certificate.keys() <= KEYS, "this is no certificate")
        need(
            certificate.get("digest") == digest(paper, claim, verdict, certificate),
            "it was made for another model, claim or verdict, or has been changed since",
        )
        if claim.kind == "all":
            _verify_parts(paper, claim, verdict, certificate)
            return checked
        wanted = obligations(Setting(paper, claim), verdict, certificate)
        for obligation, proof in zip_longest(wanted, certificate["proofs"]):
            need(obligation and proof is not None, "it needs one proof for each hypothesis")
            try:
                proofs.check(obligation, proof)
            except Refusal as refusal:
                raise Refusal(f"{obligation.says!r} is not proved: {refusal}") from None
            checked.append(obligation.says)
    except (InputError, Undefined, Unknown, *MALFORMED) as error:
        raise Refusal(f"it is malformed ({type(error).__name__}: {str(error)[:100]})") from None
    return checked


def _verify_parts(paper: Paper, claim: Claim, verdict: str, certificate: Certificate) -> None:
    """A claim that only gathers others holds if all of them do, and fails if one does."""
    parts = certificate["proofs"]
    rest = {key: certificate[key] for key in certificate.keys() - {"proofs", "digest"}}
    need(rest == {"theorem": "conjunction", "using": {}, "case": {}}, "the theorem does not fit")
    names = [name for name in dict.fromkeys(claim.steps) if verdict == "holds" or name in parts]
    need(verdict in ("holds", "fails") and names, "it gathers nothing")
    need(not (claim.when or claim.set), "only its parts may have conditions")
    need(parts.keys() == {*names}, "its parts are not the claim's")
    for name in names:
        verify(paper, paper.claim(name), verdict, parts[name])


def obligations(s: Setting, verdict: str, certificate: Certificate) -> Hypotheses:
    """All that must be true for the certificate's theorem to give the verdict."""
    name, using = certificate["theorem"], decoded(s, certificate["using"])
    case = case_of(certificate)
    need(all(x in s.unknown for x in case if isinstance(case[x], Near)), "a number is not exact")
    here = s.pinned(case)
    if verdict == "vacuous":
        need(name == "contradiction" and not using and not here.case, "the theorem does not fit")
        need(s.claim.kind not in ("all", "argument", "unreadable"), "the claim has no conditions")
    else:
        fits = name in THEOREMS and (s.claim.kind, verdict) in THEOREMS[name].settles
        need(fits, "the theorem does not give this verdict on such a claim")
        met = here.surest(verdict).given(surely_legible(s))
        yield met.is_inside("The conditions of the claim are met in this case.")
        if s.claim.kind in KINDS_ON_THE_FLOW:
            yield from keeps_its_set(here if verdict == "fails" else s)
    if verdict != "fails" or s.seeks_a_point:
        yield from derivatives_are_known(s, verdict)
    settings = [here if verdict == "fails" else s]
    if "equilibria" in certificate:
        need(verdict != "fails" and s.implicit, "there is nothing to enumerate")
        more = s.seeks_a_point or s.claim.vary in s.fixed or (verdict == "vacuous" and s.borders)
        need(not more, "the claim may be about other points than these")
        points = decoded(s, {"points": certificate["equilibria"]})["points"]
        yield from _have_values(s.parameters, {"points": points})
        yield from equilibria.at_least(s, s.candidates, points)
        yield equilibria.at_most(s, s.candidates, len(points))
        settings = [s.pinned(dict(zip(s.unknown, point, strict=True))) for point in points]
    for setting in settings:
        if verdict == "vacuous":
            yield setting.widest.must(FALSE, "No values meet the conditions.")
        else:
            yield from _by_cases(setting, THEOREMS[name].hypotheses, **using)


def _by_cases(
    s: Setting, theorem: Callable[..., Hypotheses], split: sp.Expr | None = None, **using: Any
) -> Hypotheses:
    """The theorem may take other data where `split` is positive than where it is not."""
    if split is None:
        yield from _have_values(s.context, using)
        yield from theorem(s, **using)
        return
    need(using.keys() == {"branches"} and not s.case, "only a proof can go by cases")
    yield s.context.must(defined([split]), "The cases cover all parameters.")
    for signs, branch in zip((POSITIVE, NONPOSITIVE), using["branches"], strict=True):
        yield from _by_cases(s.narrowed(Sign(split, signs)), theorem, **branch)


def _have_values(scope: Scope, using: Mapping[str, Any]) -> Hypotheses:
    """A theorem may take the certificate's constants for real numbers, and bind symbols to them.
    It must itself ask for a formula in the state to be defined."""
    if (real := defined([*_constants(using)])) != TRUE:
        yield scope.must(real, "The certificate's constants are defined.")


def _constants(data: Any) -> Iterator[sp.Expr]:
    if isinstance(data, Mapping):
        data = [data[key] for key in sorted(data) if key not in DATA or not DATA[key][1]]
    if isinstance(data, sp.Expr):
        yield data
    elif isinstance(data, list):
        for item in data:
            yield from _constants(item)


def digest(paper: Paper, claim: Claim, verdict: str, certificate: Certificate) -> str:
    body = json.dumps({k: v for k, v in certificate.items() if k != "digest"}, sort_keys=True)
    need(len(body) <= MAX_CHARACTERS, f"it has more than {MAX_CHARACTERS:,} characters")
    stated = [getattr(claim, f.name) for f in dataclasses.fields(claim) if f.name not in PROSE]
    subject = [getattr(paper.model, name) for name in SUBJECT.split()]
    return fingerprint([subject, paper.sets.get(claim.set or ""), stated, verdict, body])


def fingerprint(data: Any) -> str:
    """A hash of formulas and plain values, in lists and mappings, that is the same in every run."""
    if isinstance(data, sp.Basic):
        return _fingerprint_of(data)
    data = [*data.items()] if isinstance(data, Mapping) else data
    text = ascii([*map(fingerprint, data)] if isinstance(data, list | tuple) else data)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


@lru_cache(maxsize=4096)
def _fingerprint_of(formula: sp.Basic) -> str:
    return fingerprint([type(formula).__name__, formula.args or str(formula)])


def case_of(certificate: Certificate) -> dict[sp.Symbol, Value]:
    return {
        sp.Symbol(name): _irrational(value) if isinstance(value, dict) else _rational(value)
        for name, value in certificate["case"].items()
    }


_number = lru_cache(maxsize=1024)(parse_number)


def _rational(text: str) -> Value:
    need(isinstance(text, str), "a number is not given as text")
    return rational(_number(text))


def _irrational(data: Mapping[str, Any]) -> Algebraic | Near:
    """The polynomial `value` at real root number `index` of `root_of`; constants come first."""
    if data.keys() == {"near"}:
        return Near(_rational(data["near"]))
    need(data.keys() == {"root_of", "index", "value"}, "a number has the wrong keys")
    modulus, poly = ([*map(_rational, data[key][: MAX_DEGREE + 2])] for key in ("root_of", "value"))
    need(
        2 <= len(poly) < len(modulus) <= MAX_DEGREE + 1 and modulus[-1], "a degree is out of range"
    )
    need(type(data["index"]) is int and data["index"] >= 0, "a root has no such number")
    number = Algebraic(fmpq_poly(modulus), data["index"], fmpq_poly(poly))
    need(number.ball.is_finite(), "the number does not exist")
    return number


def decoded(s: Setting, using: Mapping[str, Any]) -> dict[str, Any]:
    """The formulas in a certificate. Each may use only the names that its theorem allows."""
    stars = [*s.stars.values()] if s.claim.point and not s.counts else []

    def formula(key: str, data: Any, depth: int) -> Any:
        if depth:
            need(isinstance(data, list), f"{key} is not a list")
            need(len(data) <= MAX_DEGREE, f"the list of {key} is too long")
            return [formula(key, item, depth - 1) for item in data]
        if key in ("points", "rival") and isinstance(data, dict):
            return _irrational(data)
        need(isinstance(data, str), "a formula is not given as text")
        allowed = [*s.constants, *(stars if key != "points" else ())]
        return _parsed(data, (*allowed, *(s.variables if DATA[key][1] else ())))

    def entry(key: str, data: Any) -> Any:
        if key in RECORDS:
            return [decoded(s, record) for record in data]
        return data if key == "by" else formula(key, data, DATA[key][0])

    return {key: entry(key, data) for key, data in using.items()}


@lru_cache(maxsize=1024)
def _parsed(text: str, names: tuple[sp.Symbol, ...]) -> sp.Expr:
    read = parse_formula(text, {symbol.name: symbol for symbol in names})
    need(not read.has(at, ddt, diff), "a formula is not written out")
    return with_real_kinks(read)
