"""The procedure behind most verdicts: look for a flaw, then for a proof, then harder for a flaw."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, islice

import sympy as sp

from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.statements import FALSE, Every, Statement
from ecoepi.kernel.theorems.algebra import legible, surely_legible
from ecoepi.search.cases import LATER_TRIALS, Case, Cases, height, points_of
from ecoepi.search.certifying import Data, certified
from ecoepi.search.recheck import Script, spot_checks
from ecoepi.search.signs.prover import ATTEMPTS, is_true
from ecoepi.verdicts.result import Result

GLANCE, FIRST_TRIALS, CERTIFIED_TRIALS = 12, 100, 4
NEVER_MET = "No values meet the conditions of this claim, so it says nothing."


@dataclass(frozen=True)
class Flaw:
    """One way to fail: where the statement is true, the theorem should refute the claim.

    `says` may have a {} for each of `numbers`. `show` writes the lines of the recheck script.
    """

    theorem: str
    statement: Statement
    says: str
    show: Callable[[Script], None] | None = None
    numbers: Sequence[sp.Expr] = ()
    derived: Callable[[], Mapping[str, sp.Basic]] = dict
    using: Data = field(default_factory=dict)


def decide(
    s: Setting,
    flaws: Sequence[Flaw],
    prove: Callable[[], Result | None],
    cases: Cases | None = None,
    name_all: bool = False,
    dear: bool = False,
) -> Result | None:
    """Trials are cheaper than a failed proof, and a proof is cheaper than a long search.

    A `dear` proof also waits until we have tried to solve for each flaw.
    """
    cases = cases or Cases(s, Every((legible(s), *(flaw.statement for flaw in flaws))))

    def refuted(
        trials: Iterable[Case], among: Sequence[Flaw] = flaws, best_of: int = 1
    ) -> Result | None:
        found = iter(_failures(among, trials))
        first = sorted(
            islice(found, best_of), key=lambda pair: sum(map(height, pair[0].values.values()))
        )
        for case, flaw in islice(chain(first, found), CERTIFIED_TRIALS):
            while simpler := next(iter(_failures([flaw], cases.simpler(case))), None):
                case = simpler[0]
            rounder = (near for near, _ in _failures([flaw], cases.rounder(case)))
            for each in (*islice(rounder, 1), case):
                # Other numbers may spoil what this flaw takes for granted, as that the point rests.
                before = flaws[: [other.theorem for other in flaws].index(flaw.theorem)]
                lead = next((other for _, other in _failures(before, [each])), flaw)
                others = (other for other in flaws if name_all and other is not lead)
                if result := fails(each, lead, [f for f in others if _occurs(cases, each, f)]):
                    return result
        return None

    if not flaws:
        return prove()
    prove = cache(prove)
    own = islice(cases.at_the_papers_values(), 2 if cases.solved else GLANCE)
    glance = chain(own, cases.at_random(GLANCE))
    if seen := next(glance, None):
        glance = chain([seen], glance)
    elif not next(cases.solving(trials=GLANCE), None) and (result := vacuous(s)):
        return result
    if not (dear or any(_failures(flaws, glance))) and (result := prove()):
        return result  # Most claims are true, and this spares them the trials.
    quick = chain(cases.near_the_papers_values(), cases.at_random(FIRST_TRIALS))
    return (
        refuted(cases.at_the_papers_values())
        or (
            refuted(cases.solving(trials=FIRST_TRIALS), best_of=12)
            if cases.solved
            else refuted(quick)
        )
        or (None if dear else prove())
        or first(refuted(cases.solving(flaw.statement), [flaw], 12) for flaw in flaws)
        or (prove() if dear else None)
        or refuted(cases.solving(trials=LATER_TRIALS), best_of=12)
        or refuted(cases.at_random(LATER_TRIALS))
    )


def first(results: Iterable[Result | None]) -> Result | None:
    return next(filter(None, results), None)


def _failures(flaws: Sequence[Flaw], cases: Iterable[Case]) -> Iterable[tuple[Case, Flaw]]:
    for case in cases:
        if flaw := next((flaw for flaw in flaws if case.meets(flaw.statement)), None):
            yield case, flaw


def _occurs(cases: Cases, case: Case, flaw: Flaw) -> bool:
    if case.meets(flaw.statement) or is_true(cases.scope.given(flaw.statement), FALSE):
        return case.meets(flaw.statement)
    return any(other.meets(flaw.statement) for other in islice(cases.witnesses(), FIRST_TRIALS))


def holds(
    s: Setting,
    theorem: str,
    why: str,
    using: Data | None = None,
    derived: Mapping[str, sp.Basic] | None = None,
    attempts: int = ATTEMPTS,
) -> Result | None:
    """A claim holds if the theorem proves it, and there is a case that it speaks of."""
    cases = Cases(s, legible(s), s.surest("holds").given(surely_legible(s)))
    if not (witness := next(cases.witnesses(), None)):
        return None
    for points in (*_enumerations(s), None):
        if found := certified(s, "holds", theorem, using or {}, witness.values, points, attempts):
            return Result(
                s.claim.id, "holds", "exact", why, derived=derived or {}, certificate=found
            )
    return None


def vacuous(s: Setting) -> Result | None:
    if next(Cases(s).at_the_papers_values(), None):
        return None
    for points in (*_enumerations(s), None):
        if found := certified(s, "vacuous", "contradiction", {}, {}, points):
            return Result(s.claim.id, "vacuous", "exact", NEVER_MET, certificate=found)
    return None


def _enumerations(s: Setting) -> list[list]:
    """At given parameters, the points that match the claim's can be taken one by one."""
    if not s.implicit or s.counts or not {*s.constants} <= {*s.fixed}:
        return []
    analysis = Case(s, {}).equilibria(s.support)
    if not analysis or analysis.continua or not analysis.complete:
        return []
    found = (dict(zip(s.stars.values(), point, strict=True)) for point in points_of(analysis))
    cases = (Case(s, {star: point[star] for star in s.unknown}) for point in found)
    return [[[*case.values.values()] for case in cases if case.meets(s.candidates.conditions)]]


def fails(case: Case, flaw: Flaw, others: Sequence[Flaw] = ()) -> Result | None:
    """The verdict, with the counterexample and a script that asserts its flaws."""
    s = case.s
    if not (certificate := certified(s, "fails", flaw.theorem, flaw.using, case.values)):
        return None
    flaws = [flaw, *others]
    script = Script(case)
    for shown in (f for f in flaws if f is flaw or case.meets(f.statement)):
        shown.show(script) if shown.show else spot_checks(script, certificate)
    derived = {name: formula for each in flaws for name, formula in each.derived().items()}
    return Result(
        s.claim.id, "fails", "exact", *reported(case, flaws), script.text(), derived, certificate
    )


def reported(case: Case, flaws: Sequence[Flaw]) -> tuple[str, dict[str, str]]:
    """The reason for a failure, and the counterexample."""
    s, claim, values = case.s, case.s.claim, case.rationals
    sentences = [flaw.says.format(*map(case.decimal, flaw.numbers)) for flaw in flaws]
    used, own = (
        sp.Tuple(*claim.statement, *claim.when).free_symbols,
        {*s.constants} - {*s.model.parameters},
    )
    if claim.kind == "inequality" and used and used <= own:
        values = {name: value for name, value in values.items() if name in own}
    elif not claim.set:
        sets = (
            name
            for name, known in s.paper.sets.items()
            if known and known.items() <= values.items()
        )
        for name in islice(sets, 1):
            whose = "our" if name in s.paper.our_sets else "the paper's"
            sentences.append(f'The counterexample has the parameters of {whose} set "{name}".')
    ordered = {x.name: str(values[x]) for x in (*s.constants, *values) if x in values}
    return " ".join(dict.fromkeys(sentences)), ordered


def undecided(s: Setting, why: str) -> Result:
    """Undecided, unless the conditions can be shown to contradict each other."""
    return vacuous(s) or Result(s.claim.id, "undecided", None, why)


def readable(s: Setting, name: str, formula: sp.Expr) -> dict[str, sp.Basic]:
    """A right formula to show under this name, with the point put in, unless it is too long."""
    formula = formula.xreplace(s.coordinates).replace(
        lambda f: f.func.__name__ == "Abs", lambda f: sp.Abs(*f.args)
    )
    if sp.count_ops(formula) < 70:
        formula = min(sp.factor(formula), sp.expand(formula), formula, key=sp.count_ops)
    return {name: formula} if sp.count_ops(formula) < 80 else {}
