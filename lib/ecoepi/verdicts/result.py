"""The verdict on one claim."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import sympy as sp

Verdict: TypeAlias = Literal["holds", "fails", "undecided", "vacuous", "unreadable"]
Evidence: TypeAlias = Literal["exact", "argument", "numerical"]


@dataclass(frozen=True)
class Result:
    """`detail` says why in plain text; `derived` holds right formulas in place of wrong ones.

    A verdict with exact evidence has a `certificate`, which the kernel has accepted.
    `hypotheses` are the sentences in which it says what it checked.
    """

    id: str
    verdict: Verdict
    evidence: Evidence | None = None
    detail: str = ""
    counterexample: Mapping[str, str] | None = None
    recheck: str | None = None
    derived: Mapping[str, sp.Basic] = field(default_factory=dict)
    certificate: Mapping[str, Any] | None = field(default=None, repr=False)
    hypotheses: tuple[str, ...] = field(default=(), repr=False, compare=False)

    def as_dict(self) -> dict[str, Any]:
        """The result as `ecoepi check --json` prints it."""
        return {
            "id": self.id,
            "verdict": self.verdict,
            "evidence": self.evidence,
            "counterexample": None if self.counterexample is None else dict(self.counterexample),
            "recheck": self.recheck,
            "detail": self.detail,
            "derived": {name: str(formula) for name, formula in self.derived.items()},
            "certificate": self.certificate,
        }
