"""Formulas as Python functions of floats, arrays or balls, made far quicker than by `lambdify`.

No name from a paper file reaches their source, and a part that occurs twice is computed once.
"""

from __future__ import annotations

import functools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import sympy as sp
from flint import arb, ctx
from sympy.printing.numpy import NumPyPrinter

from ecoepi.analysis.steady_states import TOO_LARGE_FOR_FLOATS
from ecoepi.errors import SolverError


def _at_centres(name: str, *numbers: Any) -> arb:
    return getattr(arb, name)(*(arb(x).mid() for x in numbers))


_NAMES = ("exp", "log", "sqrt", "sin", "cos", "tanh", "atan2")
_ANYWHERE = {"Abs": abs, "Min": min, "Max": max, "numpy": np, "functools": functools}
_FLOATS: dict[str, Any] = _ANYWHERE | {name: getattr(math, name) for name in _NAMES}
_FLOATS["exprel"] = lambda z: math.expm1(z) / z if z else 1.0
_FLOATS["logrel"] = lambda z: math.log1p(z) / z if z else 1.0
_ARRAYS: dict[str, Any] = _ANYWHERE | {name: getattr(np, name) for name in _NAMES[:-1]}
_ARRAYS["exprel"] = lambda z: np.where(z == 0, 1.0, np.expm1(z) / z)
_ARRAYS["logrel"] = lambda z: np.where(z == 0, 1.0, np.log1p(z) / z)
_ARRAYS["Min"] = lambda *rows: functools.reduce(np.minimum, rows)
_ARRAYS["Max"] = lambda *rows: functools.reduce(np.maximum, rows)
_ARRAYS |= {"sign": np.sign, "Heaviside": np.heaviside}
_BALLS: dict[str, Any] = _ANYWHERE | {x: functools.partial(_at_centres, x) for x in _NAMES}
_BALLS |= {"arb": arb, "sign": functools.partial(_at_centres, "sgn")}
# SymPy writes some moduli as if the numbers could be complex.
_BALLS |= {"re": arb, "im": lambda _: arb(0), "arg": functools.partial(_at_centres, "atan2", 0)}
with ctx.workprec(2000):
    _BALLS |= {"Pi": arb.pi(), "Exp1": arb.const_e()}
_KINDS = {"floats": _FLOATS, "arrays": _ARRAYS, "balls": _BALLS}


def compiled(
    arguments: Sequence[Sequence[sp.Symbol]], formulas: Iterable[sp.Expr], *, arrays: bool
) -> Callable[..., list[Any]]:
    """A function of a list of floats, or of arrays, for each list of arguments."""
    return _Source(arguments, formulas, "arrays" if arrays else "floats").function()


def in_balls(symbols: Sequence[sp.Symbol], formulas: Iterable[sp.Expr]) -> Callable[..., list[arb]]:
    """A function of a list of exact balls, which serve as long floats. What is not real is NaN."""
    return _Source([symbols], formulas, "balls").function()


class _Source:
    def __init__(self, arguments: Sequence[Sequence[Any]], formulas: Iterable[Any], kind: str):
        self.kind, self.formulas, self.uses = kind, sp.Tuple(*formulas), Counter[sp.Basic]()
        self.names: dict[sp.Basic, str] = {}
        self.lines = [f"def function({', '.join(f'a{i}' for i in range(len(arguments)))}):"]
        for i, row in enumerate(arguments):
            names = [f"a{i}_{j}" for j in range(len(row))]
            self.names.update(zip(row, names, strict=True))
            self.lines.append(f"[{', '.join(names)}] = a{i}")
        parts = [*self.formulas]
        for part in parts:
            self.uses[part] += 1
            parts += part.args if self.uses[part] == 1 else ()

    def function(self) -> Callable[..., list[Any]]:
        results = ", ".join(map(self.text, self.formulas))
        return _defined("\n    ".join([*self.lines, f"return [{results}]"]), self.kind)

    def text(self, part: sp.Basic) -> str:
        if part not in self.names:
            self.names[part] = f"({self.spelt(part)})"
            # Python reads only so many nested brackets.
            if part.args and (self.uses[part] > 1 or len(self.names[part]) > 200):
                self.lines.append(f"v{len(self.lines)} = {self.names[part]}")
                self.names[part] = f"v{len(self.lines) - 1}"
        return self.names[part]

    def spelt(self, part: Any) -> str:
        name, in_balls = type(part).__name__, self.kind == "balls"
        if part.is_Rational and in_balls:
            return f"arb({part.p:#x}) / {part.q:#x}"
        if part.is_Rational and abs(part.p) > part.q * 10**308:
            raise SolverError(TOO_LARGE_FOR_FLOATS)
        if part.is_Rational:
            return repr(part.p / part.q)
        if part.is_Symbol:
            return "not_an_argument"
        if part.is_Add:
            return " + ".join(map(self.text, part.args))
        if part.is_Mul or (part.is_Pow and part.exp in (-1, -sp.S.Half)):
            factors = sp.Mul.make_args(part)
            above = "*".join(self.text(x) for x in factors if not _divides(x)) or "1"
            return "/".join([above, *(self.power(x.base, -x.exp) for x in factors if _divides(x))])
        if part.is_Pow:
            return self.power(*part.args)
        if name in _KINDS[self.kind]:
            return f"{name}({', '.join(map(self.text, part.args))})" if part.args else name
        # SymPy spells relations, constants and rare functions.
        inner = [*part.free_symbols, *(x for x in part.args if not isinstance(x, sp.Tuple))]
        plain = part.xreplace({x: sp.Symbol(self.text(x)) for x in inner})
        try:
            text = repr(float(part)) if part.is_Float else NumPyPrinter().doprint(plain)
        except NotImplementedError:
            raise SolverError(f"we cannot compute SymPy's {name}. Simplify the formula.") from None
        return f"arb({text})" if in_balls else text

    def power(self, base: sp.Expr, exponent: sp.Expr) -> str:
        if exponent is sp.S.One or exponent is sp.S.Half:
            return self.text(base) if exponent is sp.S.One else f"sqrt({self.text(base)})"
        # FLINT takes no power of a ball whose centre is zero, unless it is exact.
        return f"{self.text(base)}{'.mid()' * (self.kind == 'balls')}**{self.text(exponent)}"


def _divides(factor: sp.Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Rational and factor.exp.p < 0)


@functools.lru_cache(maxsize=256)
def _defined(source: str, kind: str) -> Callable[..., list[Any]]:
    names = dict(_KINDS[kind])
    exec(source, names)
    return names["function"]
