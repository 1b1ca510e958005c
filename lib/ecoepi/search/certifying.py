"""Ask the kernel for a theorem's hypotheses, prove them, and write the certificate."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, TypeAlias

import sympy as sp
from sympy.printing.str import StrPrinter

from ecoepi.errors import InputError
from ecoepi.kernel.certificates import Certificate, decoded, digest, obligations
from ecoepi.kernel.enclosures import Near
from ecoepi.kernel.meanings import Setting
from ecoepi.kernel.scope import Obligation
from ecoepi.kernel.signs.numbers import Algebraic, Bindings, Undefined
from ecoepi.kernel.statements import Refusal
from ecoepi.search.samples import Samples
from ecoepi.search.signs.prover import ATTEMPTS, proof_of

Data: TypeAlias = Mapping[str, Any]


class _Text(StrPrinter):
    """Prints what the parser of paper files reads."""

    def _print_Function(self, call: sp.Function) -> str:
        return f"{call.func.__name__.lower()}({self.stringify(call.args, ', ')})"

    _print_Max = _print_Min = _print_LatticeOp = _print_Function

    def _print_Exp1(self, _: sp.Expr) -> str:
        return "exp(1)"


_text = lru_cache(maxsize=1024)(_Text({"order": "none"}).doprint)  # To sort the terms is slow.


def encoded(data: Any) -> Any:
    if isinstance(data, Mapping):
        return {str(key): encoded(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [*map(encoded, data)]
    if isinstance(data, Near):
        return {"near": str(data.centre)}
    if isinstance(data, Algebraic):
        modulus, value = (encoded(poly.coeffs()) for poly in (data.modulus, data.poly))
        return {"root_of": modulus, "index": data.index, "value": value}
    return _text(data) if isinstance(data, sp.Basic) else str(data)


def reread(s: Setting, using: Data) -> dict[str, Any]:
    """The data as the kernel will read it, so that a proof found now is found again then."""
    try:
        return decoded(s, encoded(using))
    except InputError as error:
        raise Refusal(str(error)) from None


def established(
    hypotheses: Iterator[Obligation], attempts: int = 1, samples: Samples | None = None
) -> Any:
    """What follows from these hypotheses (or True) if we can prove them all, and else None."""
    try:
        while True:
            obligation = next(hypotheses)
            if (samples and samples.refute(obligation)) or proof_of(obligation, attempts) is None:
                return None
    except StopIteration as end:
        return True if end.value is None else end.value
    except (Refusal, Undefined):
        return None


def certified(
    s: Setting,
    verdict: str,
    theorem: str,
    using: Data,
    case: Bindings,
    equilibria: list | None = None,
    attempts: int = ATTEMPTS,
) -> Certificate | None:
    found = {"theorem": theorem, "using": encoded(using), "case": encoded(case)}
    if equilibria is not None:
        found["equilibria"] = encoded(equilibria)
    try:
        proofs = []
        for obligation in obligations(s, verdict, found):
            if (proof := proof_of(obligation, attempts)) is None:
                return None
            proofs.append(proof)
        found["proofs"] = proofs
        return found | {"digest": digest(s.paper, s.claim, verdict, found)}
    except (Refusal, Undefined, InputError, ValueError):
        return None
