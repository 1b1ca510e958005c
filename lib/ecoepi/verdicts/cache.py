"""Verdicts shared between the notebooks of one build or test run, so that each is found once."""

import os
import pickle
from collections.abc import Iterable
from pathlib import Path

from ecoepi.kernel.certificates import fingerprint
from ecoepi.paper import Paper
from ecoepi.storage import write_whole
from ecoepi.verdicts.checking import Unfinished, check, settled, within_limits
from ecoepi.verdicts.result import Result


def verdicts(paper: Paper, ids: Iterable[str] | None = None) -> dict[str, Result]:
    """The results of `check`, kept in the folder that ECOEPI_LEDGER names, if it names one.

    Whoever sets that variable must give each version of the library a folder of its own.
    """
    wanted = [claim.id for claim in paper.claims] if ids is None else list(ids)
    if not (folder := os.environ.get("ECOEPI_LEDGER")):
        return check(paper, wanted)
    subject = fingerprint(vars(paper) | {"model": vars(paper.model), "claims": ()})

    def judge(name: str) -> tuple[Result, bool]:
        stated = [subject, vars(paper.claim(name))]  # All that `within_limits` passes on.
        entry = Path(folder, fingerprint(stated))
        if not entry.exists():
            # With no limit but the cell's own, a busy machine cannot cost the book a verdict.
            found = within_limits(paper, None, name)
            if isinstance(found[0], Unfinished):
                return found
            write_whole(entry, pickle.dumps(found))
        # Even if it is new: SymPy regroups a formula that it unpickles, and all pages must agree.
        return pickle.loads(entry.read_bytes())

    return settled(paper, wanted, judge)
