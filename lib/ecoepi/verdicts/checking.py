"""Judge the claims of a paper, each under a time limit."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from ecoepi.errors import InputError, SolverError
from ecoepi.formats.files import load
from ecoepi.kernel.certificates import digest
from ecoepi.paper import Claim, Paper
from ecoepi.storage import write_whole
from ecoepi.time_limit import within
from ecoepi.verdicts.result import Evidence, Result
from ecoepi.verdicts.workers import JUDGE, in_parallel

TOO_LARGE = "Its formulas are too large for us to follow."
# From a claim's id: the machine's verdict, and whether that leaves room for a written proof.
Judge = Callable[[str], tuple[Result, bool]]


class Unfinished(Result):
    """Undecided for want of time or memory, or through a fault. Another try may decide it."""


def check(
    paper: Paper | Path | str,
    ids: Iterable[str] | None = None,
    *,
    seconds: float | None = 60,
    progress: Callable[[Result], object] | None = None,
    workers: int | None = None,
) -> dict[str, Result]:
    """The verdict on each claim, or on those in `ids`, by id and in the order of the file.

    A claim that takes longer than `seconds` is undecided. `progress` is called with each result.
    `workers` processes share the claims, by default one a core. Without a limit there are none.
    """
    read = paper if isinstance(paper, Paper) else load(paper)
    chosen = [ids] if isinstance(ids, str) else ids
    wanted = {c.id for c in read.claims} if chosen is None else {read.claim(i).id for i in chosen}
    names = [claim.id for claim in read.claims if claim.id in wanted]
    judge = partial(within_limits, read, seconds)
    return settled(read, names, judge, progress, 1 if seconds is None else workers)


def settled(
    read: Paper,
    names: list[str],
    judge: Judge,
    progress: Callable[[Result], object] | None = None,
    workers: int | None = 1,
) -> dict[str, Result]:
    """The machine's verdicts, and for what it leaves open, those that follow from steps."""
    judged = cache(judge)

    @cache
    def result_of(claim_id: str) -> Result:
        (result, plausible), steps = judged(claim_id), read.claim(claim_id).steps
        if read.claim(claim_id).kind == "all":
            return _gathered(read, read.claim(claim_id), [*map(result_of, steps)])
        if steps and result.verdict == "undecided":
            return _argued(result, plausible, [*map(result_of, steps)])
        return result

    results = {}
    for result, _ in in_parallel(judged, names, workers, lambda name: _is_slow(read.claim(name))):
        if result.verdict != "undecided" and progress:
            progress(result)
        results[result.id] = result
    for name in (name for name in names if results[name].verdict == "undecided"):
        results[name] = result_of(name)
        if progress:
            progress(results[name])
    return results


def within_limits(paper: Paper, seconds: float | None, claim_id: str) -> tuple[Result, bool]:
    try:
        bare = replace(paper, definitions={}, points={}, claims=())  # The claim has them put in.
        return within(seconds, JUDGE, bare, paper.claim(claim_id))
    except SolverError as error:
        why = f"The check did not finish: {error}"
    except InputError as error:
        raise InputError(f"claim {claim_id!r}: {error}") from None
    except (RecursionError, MemoryError, OverflowError):
        why = TOO_LARGE
    except Exception as error:  # A fault of ours must not cost the other claims.
        why = f"The check met a fault in ecoepi: {type(error).__name__}: {error}"[:300]
    if notes := os.environ.get("ECOEPI_UNFINISHED"):  # A build knows each page by its folder.
        write_whole(Path(notes, Path.cwd().name), b"")
    return Unfinished(claim_id, "undecided", None, why), False


def _is_slow(claim: Claim) -> bool:
    """A proof is written out where the search is likely to be long, and to fail."""
    return bool(claim.steps) or claim.kind == "cycle"


def _gathered(paper: Paper, claim: Claim, parts: list[Result]) -> Result:
    """The claim says just what its parts say, so its evidence is the weakest of theirs."""
    failed = sorted((x for x in parts if x.verdict == "fails"), key=lambda x: x.evidence != "exact")
    if open_parts := [
        f"{x.id} ({x.verdict})" for x in parts if x.verdict != "holds" and not failed
    ]:
        return Result(claim.id, "undecided", None, f"It needs {', '.join(open_parts)}.")
    decisive = failed[:1] or parts
    weakest = max(
        decisive, key=lambda x: ("exact", "argument", "numerical").index(x.evidence or "")
    )
    why = f"Its part {weakest.id} fails. {weakest.detail}" if failed else "Each of its parts holds."
    result = replace(weakest, id=claim.id, detail=why, derived={}, certificate=None, hypotheses=())
    if result.evidence != "exact":
        return result
    proofs = {part.id: part.certificate for part in decisive}
    found = {"theorem": "conjunction", "using": {}, "case": {}, "proofs": proofs}
    return replace(
        result, certificate=found | {"digest": digest(paper, claim, result.verdict, found)}
    )


def _argued(machine: Result, plausible: bool, steps: list[Result]) -> Result:
    """A broken step spoils the proof, but does not show that the statement is false. And sound
    steps may be beside the point, so they count only where sampling bears the statement out."""
    if broken := [f"{step.id} ({step.verdict})" for step in steps if step.verdict != "holds"]:
        return replace(
            machine,
            detail=f"The written proof rests on steps that do not hold: {', '.join(broken)}.",
        )
    if not plausible:
        return replace(machine, detail=f"{machine.detail} So the written proof is not counted.")
    evidence: Evidence = (
        "numerical" if any(x.evidence == "numerical" for x in steps) else "argument"
    )
    checked = "its step" if len(steps) == 1 else f"its {len(steps)} steps"
    why = f"This rests on a written proof. The machine checks {checked}, not its reasoning."
    return Result(machine.id, "holds", evidence, why)
