"""The book's formula claims: with errors planted, with formulas rewritten, and put right."""

import sys
from collections import Counter
from dataclasses import replace
from functools import cache
from pathlib import Path
from random import Random

import sympy as sp
from sampling import opinion

import ecoepi
from ecoepi.formats.files import book_papers
from ecoepi.paper import diff
from ecoepi.verdicts.cache import verdicts

sys.path.append(str(Path(__file__).parents[1]))
from loaded_papers import book_paper

# Where each kind of formula claim keeps its formulas.
FORMULAS = {
    "equilibrium": ["point"],
    "jacobian": ["matrix"],
    "eigenvalues": ["eigenvalues"],
    "characteristic": ["coefficients"],
    "reproduction": ["value"],
    "lyapunov": ["function"],
    "identity": ["left", "right"],
    "inequality": ["statement"],
}
ERRORS_PER_CLAIM = 2


@cache
def formula_claims():
    """Each (paper, claim, result). A claim that an equilibrium exists has no formula to change."""
    found = []
    for paper in map(book_paper, book_papers()):
        claims = [c for c in paper.claims if c.kind in FORMULAS]
        claims = [c for c in claims if c.kind != "equilibrium" or None not in c.point.values()]
        results = verdicts(paper, [claim.id for claim in claims])
        found += [(paper, claim, results[claim.id]) for claim in claims]
    return found


def parameters(paper):
    return [p for p in paper.model.parameters if sp.Tuple(*paper.model.field).has(p)]


def verdict_on(paper, changed):
    claims = tuple(changed if claim.id == changed.id else claim for claim in paper.claims)
    return ecoepi.check(replace(paper, claims=claims), changed.id)[changed.id].verdict


def mapped(claim, change):
    """The claim with `change` applied to each of its formulas, in a fixed order."""

    def visit(item):
        if isinstance(item, dict):
            return {key: visit(value) for key, value in item.items()}
        if isinstance(item, tuple):
            return tuple(map(visit, item))
        if isinstance(item, sp.Rel):
            return item.func(*map(visit, item.args), evaluate=False)
        return None if item is None else change(item)

    return replace(claim, **{key: visit(getattr(claim, key)) for key in FORMULAS[claim.kind]})


def spoilt(formula, random, names):
    """One part, at a random depth, with another sign, factor or symbol."""
    if formula.args and random.random() < 0.8:
        parts = list(formula.args)
        place = 0 if isinstance(formula, sp.Pow | diff) else random.randrange(len(parts))
        parts[place] = spoilt(parts[place], random, names)
        return formula.func(*parts)
    if formula == 0 or (formula.is_Symbol and random.random() < 0.5):
        return random.choice(names)
    return formula * random.choice((-1, -1, 2, sp.Rational(1, 2), sp.Rational(101, 100)))


def with_an_error(paper, claim, random):
    formulas = []
    mapped(claim, lambda formula: formulas.append(formula) or formula)
    chosen = random.choice([n for n, f in enumerate(formulas) if f != 0] or range(len(formulas)))
    formulas[chosen] = spoilt(formulas[chosen], random, parameters(paper))
    return mapped(claim, lambda _: formulas.pop(0))


def planted_errors(every=1):
    """Counts by verdict, and the changed claims that hold but that sampling does not confirm."""
    counts, wrong = Counter(), []
    for paper, claim, result in formula_claims()[::every]:
        if result.verdict != "holds":
            continue
        random, seen = Random(f"{paper.name}/{claim.id}"), [claim]
        counts["claims"] += 1
        while len(seen) <= ERRORS_PER_CLAIM:
            if (changed := with_an_error(paper, claim, random)) not in seen:
                seen.append(changed)
                counts.update(["changes", verdict := verdict_on(paper, changed)])
                sampled = opinion(paper, changed)
                counts["fails by sampling too"] += verdict == "fails" and sampled is False
                if verdict == "holds" and not sampled:
                    wrong.append((paper.name, changed))
    return dict(counts), wrong


def rewritings(every=1):
    """Counts by verdict, and the claims whose verdict changes when each formula is rewritten."""
    counts, wrong = Counter(), []
    for number, (paper, claim, result) in enumerate(formula_claims()[::every]):
        p = parameters(paper)[0]
        forms = [
            lambda f, p=p: (f * p + f) / (p + 1),
            lambda f, p=p: f + (p + 1) ** 2 - p**2 - 2 * p - 1,
            lambda f: sp.together(f) if sp.count_ops(f) < 60 else f,
            lambda f: sp.expand(f) if sp.count_ops(f) < 20 else f,
        ]
        rewritten = (mapped(claim, forms[(number + step) % 4]) for step in range(4))
        changed = next(other for other in rewritten if other != claim)
        counts.update(["claims", result.verdict])
        if (verdict := verdict_on(paper, changed)) != result.verdict:
            wrong.append((paper.name, claim.id, verdict))
    return dict(counts), wrong


def mended(claim, derived):
    """The claim with the formulas that its result offers, or None if they are not all there."""
    if claim.kind == "jacobian":
        rows = [
            tuple(derived.get(f"entry ({i}, {j})", entry) for j, entry in enumerate(row, 1))
            for i, row in enumerate(claim.matrix, 1)
        ]
        return replace(claim, matrix=tuple(rows))
    if claim.kind == "characteristic":
        numbered = reversed(list(enumerate(reversed(claim.coefficients))))
        found = (derived.get(f"coefficient of λ^{power}", old) for power, old in numbered)
        return replace(claim, coefficients=tuple(found))
    if claim.kind == "eigenvalues" and len(derived) == len(claim.eigenvalues):
        return replace(claim, eigenvalues=tuple(derived.values()))
    if claim.kind == "equilibrium" and any(key.endswith("equilibrium") for key in derived):
        point = {x: derived.get(f"{x} at equilibrium", old) for x, old in claim.point.items()}
        return replace(claim, point=point)
    return replace(claim, value=derived["R0"]) if "R0" in derived else None


def corrections():
    """Counts by kind, and the failed claims that do not hold once the offered formulas are in."""
    counts, wrong = Counter(), []
    for paper, claim, result in formula_claims():
        named = result.detail.count("is wrong")
        offered = result.verdict == "fails" and named <= len(result.derived)
        if offered and (changed := mended(claim, result.derived)):
            counts.update(["claims", claim.kind])
            if (verdict := verdict_on(paper, changed)) != "holds":
                wrong.append((paper.name, claim.id, verdict))
    return dict(counts), wrong
