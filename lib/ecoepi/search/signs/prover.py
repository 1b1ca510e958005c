"""Search the kernel's rules for the proof of an obligation.

Effort is counted in steps, never in seconds, and every choice is seeded.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import tee
from random import Random

import sympy as sp

from ecoepi.kernel.scope import Obligation, Scope
from ecoepi.kernel.signs.numbers import Evaluator, Undefined
from ecoepi.kernel.signs.proofs import VIEWS, Branch, Proof
from ecoepi.kernel.signs.rules import RULES, oriented
from ecoepi.kernel.signs.systems import System
from ecoepi.kernel.statements import FALSE, NONZERO, ZERO, Refusal, Statement, parts
from ecoepi.search.signs.moves import Move, elimination, moves
from ecoepi.search.signs.sampling import has_equations, seen_solvable
from ecoepi.search.signs.squares import why_never_negative

ATTEMPTS, EFFORT_PER_ATTEMPT, TERMS_PER_STEP, MAX_DEPTH = 5, 250, 80, 40
MAX_ALTERNATIVES, MAX_REMEMBERED, EFFORT_PER_CLAIM = 300, 5000, 15_000


LONG_COORDINATE = 12  # With more parts than this, it is better forgotten.


class _Solvable(Exception):
    """The system has a solution, so no further attempt can succeed."""


@dataclass
class _Progress:
    """The ways to view an obligation that are still open, and the attempts spent on them."""

    views: dict[tuple[str, ...], _Choice | None]
    attempts: int = 0
    proof: Proof = None


_remembered: dict[Hashable, _Progress] = {}


_allowance = [EFFORT_PER_CLAIM]


def start_afresh() -> None:
    """For each claim, so that no verdict depends on the claims before it."""
    _remembered.clear()
    _allowance[0] = EFFORT_PER_CLAIM


def spend(effort: int) -> None:
    _allowance[0] -= effort


def is_spent() -> bool:
    return _allowance[0] <= 0


def is_true(scope: Scope, statement: Statement, attempts: int = 1) -> bool:
    return proof_of(scope.must(statement, ""), attempts) is not None


def proof_of(obligation: Obligation, attempts: int = ATTEMPTS) -> Proof | None:
    scope = obligation.scope
    bound = frozenset(
        (name, v if isinstance(v, sp.Expr) else repr(v)) for name, v in scope.bound.items()
    )
    key = (bound, obligation.violation, obligation.exceptions, obligation.counted)
    if len(_remembered) > MAX_REMEMBERED:
        _remembered.clear()
    progress = _remembered.setdefault(key, _Progress({(): None}))
    while progress.proof is None and progress.attempts < attempts and progress.views:
        progress.proof = _attempt(obligation, progress)
        progress.attempts += 1
    if progress.proof is not None:
        progress.views = {}
    return progress.proof


def _attempt(obligation: Obligation, progress: _Progress) -> Proof | None:
    waiting = list(progress.views)
    formulas = (f for f in obligation.scope.bound.values() if isinstance(f, sp.Expr))
    if not progress.attempts and any(len(parts(f)) > LONG_COORDINATE for f in formulas):
        if Evaluator(obligation.scope.bound).reduced(obligation.violation) == FALSE:
            return []  # Another view would forget the numbers that decide it.
        waiting = [*_other_views(obligation)[:1], ()]
        progress.views |= dict.fromkeys(waiting)
    for names in waiting:
        try:
            if progress.views[names] is None:
                progress.views[names] = _Choice(Branch.of(_viewed(obligation, names)))
            choice = progress.views[names]
            assert choice
            proof = choice.proof(progress.attempts, obligation.exceptions)
        except _Solvable:
            progress.views = {n: c for n, c in progress.views.items() if names and n != names}
            if not names:
                return None
            continue
        except (Refusal, Undefined):
            del progress.views[names]
            proof = None
        if proof is not None:
            for name in reversed(names):
                proof = [name, proof]
            return proof
        if not names and not progress.attempts and not obligation.exceptions:
            later = [view for view in _other_views(obligation) if view not in waiting]
            progress.views |= dict.fromkeys(later)
            waiting += later
    return None


def _viewed(obligation: Obligation, names: tuple[str, ...]) -> Obligation:
    for name in names:
        obligation = replace(obligation, scope=VIEWS[name](obligation.scope))
    return obligation


def _other_views(obligation: Obligation) -> list[tuple[str, ...]]:
    seen = [obligation.scope.bound.keys()]
    found: list[tuple[str, ...]] = []
    for names in (("forget", "scale"), ("scale",), ("forget",)):
        if (bound := _viewed(obligation, names).scope.bound.keys()) not in seen:
            seen.append(bound)
            found.append(names)
    return found


@dataclass
class _Choice:
    """A branch with its alternatives split. Those that have been closed stay closed."""

    branch: Branch | None
    spent: list[int] = field(default_factory=lambda: [0])
    parts: list[_Choice] | None = None
    place: int = 0
    found: tuple[Proof, int] | None = None
    root: _Node | None = None

    def proof(self, seed: int, exceptions: int) -> Proof | None:
        found = self._bounded(seed, exceptions)
        return found[0] if found and found[1] <= exceptions else None

    def _bounded(self, seed: int, exceptions: int) -> tuple[Proof, int] | None:
        if self.branch is None:
            return [], 0
        if self.found is None and self.branch.choices:
            return self._split(self.branch, seed, exceptions)
        if self.found is None and exceptions:
            return _Attempt(seed).counts(self.branch)
        self.root = self.root or _Node(self.branch.system)
        if self.found is None and (proof := _Attempt(seed).closes(self.root, 0, True)):
            self.found = proof, 0
        return self.found

    def _split(self, branch: Branch, seed: int, exceptions: int) -> tuple[Proof, int] | None:
        if self.parts is None:
            self.place = min(range(len(branch.choices)), key=lambda n: len(branch.choices[n].parts))
            self.parts = [
                _Choice(b, self.spent) for b in branch.cases("alternatives", [self.place])
            ]
            self.spent[0] += len(self.parts)
        if self.spent[0] > MAX_ALTERNATIVES:
            raise Refusal("too many alternatives")
        found = []
        for part in self.parts:
            if not (bounded := part._bounded(seed, exceptions)):
                return None
            found.append(bounded)
        return ["alternatives", [self.place], [p for p, _ in found]], sum(n for _, n in found)


class _Node:
    """A system and what is known of it, since later attempts mostly retrace the first."""

    def __init__(self, system: System) -> None:
        self.system = system
        terms = sum(len(poly) for c in system.conditions for poly, _ in c.factors)
        self.cost = 1 + terms // TERMS_PER_STEP + (terms // (5 * TERMS_PER_STEP)) ** 2
        self._cases: dict[str, Iterator[_Node | None]] = {}

    @cached_property
    def is_solvable(self) -> bool:
        return not has_equations(self.system) and seen_solvable(self.system)

    @cached_property
    def moves(self) -> list[Move]:
        return moves(self.system)

    @cached_property
    def squares(self) -> list[Move]:
        """A condition p >= 0 on a p that is never positive leaves only the zeros of p."""
        ranges = self.system.ranges
        for place, condition in enumerate(self.system.conditions):
            if len(condition.factors) == 1 and condition.signs != NONZERO:
                poly = oriented(condition)[0]
                for side in (-1, 1) if condition.signs == ZERO else (-1,):
                    if len(poly) > 1 and (why := why_never_negative(side * poly, ranges)):
                        return [Move(0, "squares", [place, side, why])]
        return []

    def cases(self, move: Move) -> Iterator[_Node | None]:
        """Each is made when it is first asked for. None is one that the kernel refuses to make."""

        def made() -> Iterator[_Node | None]:
            try:
                yield from map(_Node, filter(None, RULES[move.rule](self.system, *move.arguments)))
            except Refusal:
                yield None

        key = str(move)
        self._cases[key], cases = tee(self._cases.get(key) or made())
        return cases


class _Attempt:
    """One depth-first search. The first takes the cheapest moves; later ones stray at random."""

    def __init__(self, seed: int) -> None:
        self.random, self.noise = Random(seed), 3 * seed
        self.effort = 5 if is_spent() else EFFORT_PER_ATTEMPT

    def closes(self, node: _Node, depth: int, exact: bool) -> Proof | None:
        if not self._affords(node.cost, depth):
            return None
        if node.is_solvable:
            if exact:
                raise _Solvable
            return None
        ranked = sorted(node.moves, key=lambda m: m.cost + self.noise * self.random.random())
        for move in [*node.squares, *ranked][:2]:
            proofs = []
            for case in node.cases(move):
                if not (proof := case and self.closes(case, depth + 1, exact and move.exact)):
                    break
                proofs.append(proof)
            else:
                return [move.rule, move.arguments, proofs]
        return None

    def counts(self, branch: Branch, done: frozenset = frozenset()) -> tuple[Proof, int] | None:
        """Eliminate until each unknown that is left has an equation of its own."""
        if (count := branch.count()) is not None:
            return ["count"], count
        if not (step := elimination(branch.system, done)) or len(done) > MAX_DEPTH:
            proof = self.closes(_Node(branch.system), 0, False)
            return proof and (proof, 0)
        rule, arguments, mark = step
        found = []
        for case in branch.cases(rule, arguments):
            if not (bounded := self.counts(case, done | {mark})):
                return None
            found.append(bounded)
        return [rule, arguments, [p for p, _ in found]], sum(n for _, n in found)

    def _affords(self, cost: int, depth: int) -> bool:
        if depth or cost <= EFFORT_PER_ATTEMPT:  # A huge start may collapse at the first move.
            self.effort -= cost
        spend(cost)
        return depth <= MAX_DEPTH and (self.effort >= 0 or depth == 0)
