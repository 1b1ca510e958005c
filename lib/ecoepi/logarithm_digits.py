"""A mend for SymPy 1.14, which evaluates ln u as exactly 0 if u rounds to 1.

It takes signs from such values, so it would find ln(1 + exp(-30)) - ln(1 + exp(-31)) to be zero,
and simplify by that. The mend changes only those wrong values.
"""

from typing import Any

import sympy as sp
from sympy.core import evalf


def mend_logarithms() -> None:
    table = evalf.evalf_table
    original = table[sp.log]

    def evaluated(formula: sp.log, bits: int, options: dict[str, Any]) -> Any:
        found = original(formula, bits, options)
        if found is sp.zoo or found[0] != evalf.fzero or found[1]:
            return found
        # In a sum SymPy notices lost digits, and asks for more or admits that it has none.
        doubled = sp.log(2 * formula.args[0], evaluate=False)
        return evalf.evalf(sp.Add(doubled, -sp.log(2), evaluate=False), bits, options)

    table[sp.log] = evaluated
