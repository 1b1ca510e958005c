"""The machine's verdict on one claim: the method for its kind, and then the kernel."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import replace
from itertools import chain

from ecoepi.kernel.certificates import verify
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.statements import ANY, Refusal
from ecoepi.paper import Claim, Paper
from ecoepi.search import (
    algebra,
    attraction,
    bifurcations,
    counting,
    cycles,
    equilibria,
    linearisation,
    lyapunov,
    orthant,
    stability,
)
from ecoepi.search.signs.prover import start_afresh
from ecoepi.search.trials import suggestion
from ecoepi.verdicts import numerical
from ecoepi.verdicts.result import Result

METHODS: dict[str, Callable[[Setting], Result]] = {
    "equilibrium": counting.exists,
    "equilibria": equilibria.equilibria,
    "count": counting.count,
    "jacobian": algebra.jacobian,
    "eigenvalues": algebra.eigenvalues,
    "characteristic": algebra.characteristic_polynomial,
    "identity": algebra.identity,
    "inequality": algebra.inequality,
    "stable": stability.stable,
    "unstable": stability.unstable,
    "reproduction": linearisation.reproduction,
    "global": attraction.attracts_all,
    "limsup": attraction.upper_limit,
    "persistent": attraction.persistent,
    "cycle": cycles.cycle,
    "no-cycle": cycles.absence,
    "bifurcation": bifurcations.bifurcation,
    "lyapunov": lyapunov.lyapunov,
    "positive": orthant.positive,
    "bounded": orthant.bounded,
    "well-posed": orthant.well_posed,
    "trajectory": numerical.trajectory,
    "hopf": numerical.hopf,
}


def judge(paper: Paper, claim: Claim) -> tuple[Result, bool]:
    """The machine's verdict, and whether it leaves room for a written proof."""
    if claim.kind == "unreadable":
        return Result(claim.id, "unreadable", None, claim.why), False
    if claim.kind in ("all", "argument"):
        return Result(claim.id, "undecided", None, "The argument has no steps."), True
    if (entries := [*chain(*claim.matrix), *claim.coefficients]) and set(entries) == {None}:
        return Result(claim.id, "unreadable", None, "No entry is legible."), False
    start_afresh()
    try:
        result = METHODS[claim.kind](s := Setting(paper, claim))
        if result.evidence == "exact":  # The one gate through which exact verdicts pass.
            met = verify(paper, claim, result.verdict, json.loads(json.dumps(result.certificate)))
            result = replace(result, hypotheses=tuple(met))
        agrees, says = suggestion(s) if result.verdict == "undecided" else (False, "")
    except Refusal as refusal:
        return Result(claim.id, "undecided", None, f"We cannot judge this: {refusal}."), False
    return replace(result, detail=f"{result.detail} {says or _on_signs(s, result)}".strip()), agrees


def _on_signs(s: Setting, result: Result) -> str:
    """A verdict on all positive parameters may say nothing of the paper's own."""
    sets = () if s.claim.set or result.verdict == "fails" else s.paper.sets.values()
    odd = {
        p.name: v for values in sets for p, v in values.items() if v < 0 and s.range_of(p) != ANY
    }
    names = ", ".join(f'"{name}"' for name in odd)
    return (
        f"Parameters are taken as positive. To allow any sign, add real = [{names}] to [model]."
        * bool(odd)
    )
