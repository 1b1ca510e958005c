"""Formulas compiled for FLINT's balls, which serve as long floats and are quicker than mpmath's."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import sympy as sp
from flint import arb, ctx


def _at_centres(name: str, *numbers: Any) -> arb:
    return getattr(arb, name)(*(arb(x).mid() for x in numbers))


_OWN_NAMES = ("exp", "log", "sqrt", "sin", "cos", "tanh", "atan2", "mid")
_FUNCTIONS: dict[str, Any] = {name: partial(_at_centres, name) for name in _OWN_NAMES}
_FUNCTIONS |= {"mpf": arb, "sign": partial(_at_centres, "sgn")}
# SymPy writes some moduli as if the numbers could be complex.
_FUNCTIONS |= {"re": arb, "im": lambda _: 0, "arg": partial(_at_centres, "atan2", 0)}
with ctx.workprec(2000):
    _FUNCTIONS |= {"pi": arb.pi(), "e": arb.const_e()}
_MID = sp.Function("mid")


def in_balls(symbols: Sequence[sp.Symbol], formulas: Iterable[sp.Expr]) -> Callable[..., list[arb]]:
    """A function of a list of exact balls. A value that is not real comes out as NaN."""
    # No name from a paper file reaches the generated code.
    safe = {x: sp.Symbol(f"a{k}") for k, x in enumerate(symbols)}
    body = sp.Tuple(*formulas).xreplace(safe)
    # FLINT takes no power of a ball whose centre is zero, unless it is exact.
    body = body.replace(lambda f: f.is_Pow and not f.base.is_Atom, lambda f: _MID(f.base) ** f.exp)
    modules = [_FUNCTIONS, "mpmath"]
    function = sp.lambdify(
        [[*safe.values()]], [*body], modules, use_imps=False, cse=True, docstring_limit=0
    )
    return lambda numbers: [*map(arb, function(numbers))]
