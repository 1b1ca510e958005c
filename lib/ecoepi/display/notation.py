"""Names, numbers and formulas, each written both in LaTeX and in plain text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.pretty.pretty_symbology import greek_unicode
from sympy.printing.str import StrPrinter

from ecoepi.formats.spelling import GREEK_LETTERS

GREEK = frozenset(GREEK_LETTERS.split())
RELATIONS = {"==": "=", "!=": r"\neq", "<": "<", ">": ">", "<=": r"\leq", ">=": r"\geq"}
DIGITS = 4
# Roughly the glyphs that fit on a line of a phone.
PIECE = 22
# And on a line of a card at a desk.
WIDE = 44


@dataclass(frozen=True)
class Formula:
    """A line may break between the pieces of LaTeX, which the renderers cannot do by themselves."""

    pieces: tuple[str, ...]
    plain: str

    @property
    def tex(self) -> str:
        return " ".join(self.pieces)


@lru_cache(maxsize=1024)
def tex_name(name: str) -> str:
    """lambda1, theta_2 and x_star as a mathematician writes them. Only letters and digits pass."""
    stem = name.removesuffix("_star")
    if stem and stem != name:
        base = tex_name(stem)
        return f"{{{base}}}^{{*}}" if "^" in base else f"{base}^{{*}}"
    head, *tail = re.findall(r"[^\W\d_]+|\d+", name) or ["?"]
    letter = _word(head)
    if tail and tail[-1] in ("bar", "hat", "tilde"):
        letter = f"\\{tail.pop()}{{{letter}}}"
    below = ",".join(map(_word, tail))
    return f"{letter}_{{{below}}}" if below else letter


def _word(word: str) -> str:
    if word in GREEK:
        return "\\varepsilon" if word == "epsilon" else f"\\{word}"
    return word if len(word) == 1 or word.isdigit() else rf"\mathrm{{{word}}}"


def written(name: str) -> str:
    """A name with its Greek letter and subscript, as plain text."""
    if name.endswith("_star"):
        return written(name.removesuffix("_star")) + "*"
    if not (match := re.fullmatch(r"([A-Za-z]+)_?([0-9]*)", name)):
        return name
    letter = greek_unicode[match[1].replace("ambda", "amda")] if match[1] in GREEK else match[1]
    return str(letter) + match[2].translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))


def fraction(text: str) -> sp.Rational | None:
    """The number in a counterexample, if it is a fraction."""
    return sp.Rational(text) if re.fullmatch(r"-?\d{1,300}(/[1-9]\d{0,300})?", text) else None


def label(text: str) -> Formula | str:
    """A label from a file or a verdict: typeset if it is a symbol such as E1, else left as text."""
    match = re.fullmatch(r"([A-Za-z]+)\d*(_[A-Za-z0-9]+){0,2}", text)
    if match and (len(match[1]) == 1 or match[1] in GREEK):
        return Formula((tex_name(text),), text)
    return text


def _digits(value: Decimal) -> Formula:
    value = value.normalize()
    if -5 < value.adjusted() < 7 or not value:
        return Formula((f"{value + 0:f}",), f"{value + 0:f}")
    mantissa, power = f"{value:e}".split("e")
    factor = {"1": "", "-1": "-"}.get(mantissa, rf"{mantissa} \times ")
    return Formula((f"{factor}10^{{{int(power)}}}",), f"{mantissa}e{int(power)}")


def rounded(value: complex, digits: int = DIGITS) -> Formula:
    """A computed number, to so few digits that every machine shows the same."""
    number = complex(value)
    if not abs(number) < float("inf"):
        return typeset(sp.sympify(number.real))
    # Rounding twice keeps 0.12345 - 1e-17 and 0.12345 + 1e-17 on the same side.
    real, imaginary = (
        Context(prec=digits).create_decimal(f"{part:.{digits + 6}e}")
        if abs(part) > 1e-12 * abs(number)
        else Decimal(0)
        for part in (number.real, number.imag)
    )
    if not imaginary:
        return _digits(real)
    size = _digits(abs(imaginary))
    sign = "+" if imaginary > 0 else "-"
    wave = Formula((size.tex + r"\,i",), size.plain + "i")
    if real:
        return typeset(_digits(real), sign, wave)
    return wave if imaginary > 0 else Formula(("-" + wave.tex,), "-" + wave.plain)


def _float(value: sp.Float) -> Formula:
    return _digits(Context(prec=DIGITS).create_decimal(str(value)))


def _terminating(value: sp.Rational) -> Formula | None:
    """The decimal that is exactly this fraction, if it is a short one."""
    decimal = Context(prec=10).divide(Decimal(int(value.p)), Decimal(int(value.q)))
    return _digits(decimal) if decimal.as_integer_ratio() == (value.p, value.q) else None


def exactly(value: sp.Rational) -> Formula:
    """An exact number as people type it: 0.25, but 1/3."""
    return _terminating(value) or Formula((str(value),), str(value))


def assigned(name: sp.Symbol, value: sp.Rational) -> str:
    """β₁ = 0.5, as text that stays on one line. It takes a tenth of the bytes of a formula."""
    return "\N{NO-BREAK SPACE}".join((written(name.name), "=", exactly(value).plain))


class _PositiveFirst:
    """Makes a printer write 1 - x rather than -x + 1."""

    @staticmethod
    @lru_cache(maxsize=1024)
    def _as_ordered_terms(expr: sp.Expr, order: Any = None) -> tuple[sp.Expr, ...]:
        terms = expr.as_ordered_terms()
        positive = (n for n, term in enumerate(terms) if not term.could_extract_minus_sign())
        return terms.pop(next(positive, 0)), *terms


class _Printer(_PositiveFirst, LatexPrinter):
    """Writes beta S I rather than I S beta."""

    def __init__(self, variables: Sequence[sp.Symbol]) -> None:
        super().__init__({"ln_notation": True, "mat_str": "pmatrix", "mat_delim": ""})
        self.variables = list(variables)

    def _place(self, factor: sp.Expr) -> tuple[int, int]:
        base = factor.as_base_exp()[0]
        if factor.is_number:
            return 0, 0
        if not base.is_Symbol:
            constant = self.variables and not factor.has(*self.variables)
            return (2, 1) if constant else (4, 0)
        if base in self.variables:
            return 3, self.variables.index(base)
        if base.name.endswith("_star"):
            return 2, 0
        greek = base.name.partition("_")[0].rstrip("0123456789") in GREEK
        return 1, 0 if greek else 1 + base.name[0].isupper()

    def _product(self, factors: list[sp.Expr]) -> str:
        if len(factors) < 2:
            return str(self._print(factors[0])) if factors else "1"
        # Without a gap, the names Sp and Ip would run together.
        names = (tex_name(x.name) for factor in factors for x in factor.free_symbols)
        text, gap = "", r"\," if any(name.startswith(r"\mathrm") for name in names) else " "
        for factor in sorted(factors, key=self._place):
            tex = self._print(factor)
            if factor.is_Add or factor.could_extract_minus_sign():
                tex = _bracketed(tex)
            text += ("" if not text else r" \cdot " if tex[0].isdigit() else gap) + tex
        return text

    def _fraction(self, expr: sp.Expr) -> tuple[str, list[sp.Expr], list[sp.Expr]]:
        """The sign of a product, and its factors above and below the bar."""
        coefficient, rest = expr.as_coeff_Mul()
        size = abs(coefficient)
        whole = not size.is_Rational or (size.q >= 10 and _terminating(size))
        top, bottom = (size, sp.S.One) if whole else size.as_numer_denom()
        above, below = [top] * (top != 1), [bottom] * (bottom != 1)
        for factor in rest.as_ordered_factors():
            if factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
                below.append(factor.base ** (-factor.exp))
            else:
                above.append(factor)
        return "-" if coefficient.is_negative else "", above, below

    def _print_Mul(self, expr: sp.Expr) -> str:
        sign, above, below = self._fraction(expr)
        if below:
            return rf"{sign}\frac{{{self._product(above)}}}{{{self._product(below)}}}"
        if len(above) == 1 and above[0].is_Add:
            return sign + _bracketed(self._product(above))
        return sign + self._product(above)

    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        return tex_name(expr.name)

    def _print_Rational(self, expr: sp.Rational) -> str:
        decimal = _terminating(expr) if expr.q >= 10 else None
        return decimal.tex if decimal else str(super()._print_Rational(expr))

    def _print_Float(self, expr: sp.Float) -> str:
        return _float(expr).tex

    def _print_Pow(self, expr: sp.Pow) -> str:
        if expr.base.is_Symbol and expr.exp.is_Integer and expr.exp > 0:
            base = self._print(expr.base)
            return f"{{{base}}}^{{{expr.exp}}}" if "^" in base else f"{base}^{{{expr.exp}}}"
        return str(super()._print_Pow(expr))

    def _print_MatrixBase(self, expr: sp.MatrixBase) -> str:
        rows = (" & ".join(displayed(self._print(e)) for e in row) for row in expr.tolist())
        return r"\begin{pmatrix}" + r" \\ ".join(rows) + r"\end{pmatrix}"

    def _print_Function(self, expr: sp.Function, exp: str | None = None) -> str:
        kind, inner = expr.func.__name__, self._print(expr.args[0]) if expr.args else ""
        if kind in ("ddt", "diff"):
            d, by = ("d", "t") if kind == "ddt" else (r"\partial ", self._print(expr.args[1]))
            tex = rf"\frac{{{d}{inner}}}{{{d}{by}}}"
            if not expr.args[0].is_Symbol:
                tex = rf"\frac{{{d}}}{{{d}{by}}}\left({inner}\right)"
        elif kind == "at":
            tex = rf"\left[{inner}\right]_{{*}}"
        else:
            return str(super()._print_Function(expr, exp))
        return rf"\left({tex}\right)^{{{exp}}}" if exp else tex

    # SymPy finds a method for a function by the name of its own class only.
    _print_ddt = _print_diff = _print_at = _print_Function

    def pieces(self, expr: sp.Basic) -> list[str]:
        """The LaTeX, cut before each sign of a sum. A very wide fraction is written with /."""
        if expr.is_Add:
            pieces, *rest = map(self.pieces, self._as_ordered_terms(expr))
            for first, *others in rest:
                sign = "-" if first.startswith("-") else "+"
                pieces += [f"{{}}{sign} {first.removeprefix('-').lstrip()}", *others]
            return pieces
        if expr.is_Mul:
            sign, above, below = self._fraction(expr)
            if max(width(self._product(above)), width(self._product(below))) > WIDE:
                top, bottom = self._factors(above), self._factors(below)
                if len(below) > 1:
                    bottom = _between(r"\Big(", bottom, r"\Big)")
                return _between(sign, top, "") + (_between(r"\Big/", bottom, "") if below else [])
        return [self._print(expr)]

    def _factors(self, factors: list[sp.Expr]) -> list[str]:
        short = [factor for factor in factors if not factor.is_Add]
        pieces = [self._product(short)] if short or not factors else []
        for factor in factors:
            if factor.is_Add:
                pieces += _between(r"\big(", self.pieces(factor), r"\big)")
        return pieces


def _bracketed(tex: str) -> str:
    """Brackets that grow cost many bytes of MathML, so only a tall formula gets them."""
    return rf"\left({tex}\right)" if re.search(r"\\frac|\\sqrt|\\left", tex) else f"({tex})"


def _between(opening: str, pieces: list[str], closing: str) -> list[str]:
    first, *rest = pieces
    *most, last = [opening + first, *rest]
    return [*most, last + closing]


def displayed(tex: str) -> str:
    """The LaTeX with its fractions at full size."""
    return rf"\displaystyle {tex}" if r"\frac" in tex else tex


class _PlainPrinter(_PositiveFirst, StrPrinter):
    def _print_Float(self, expr: sp.Float) -> str:
        return _float(expr).plain


def _plain(expr: Any) -> str:
    return str(_PlainPrinter().doprint(expr)).replace("**", "^")


def width(tex: str) -> int:
    """About how many glyphs this LaTeX shows."""
    glyphs = re.findall(r"\\[a-zA-Z]+|\\.|[^{}_^ ]", tex)
    unseen = ("left", "right", "frac", "big", "Big", "displaystyle", "mathrm", ";", ",", " ")
    return sum(glyph[1:] not in unseen for glyph in glyphs)


def _packed(pieces: Iterable[str]) -> tuple[str, ...]:
    packed: list[str] = []
    for piece in pieces:
        if packed and width(packed[-1] + piece) <= PIECE:
            packed[-1] = packed[-1].removesuffix("{}") + " " + piece.removeprefix("{}")
        else:
            packed.append(piece)
    return tuple(packed)


def typeset(*parts: Formula | sp.Basic | str, variables: Sequence[sp.Symbol] = ()) -> Formula:
    """Formulas in a row. A string is an operator of ours, never text from a file."""
    pieces: list[str] = []
    plain: list[str] = []
    for part in parts:
        if isinstance(part, str):
            pieces.append(f"{{}}{RELATIONS.get(part, part)}{{}}")
            plain.append("=" if part == "==" else part)
            continue
        if isinstance(part, sp.MatrixBase):
            part = Formula((_Printer(variables).doprint(part),), _plain(part.tolist()))
        elif not isinstance(part, Formula):
            part = _expression(part, tuple(variables))
        pieces += part.pieces
        plain.append(part.plain)
    return Formula(_packed(pieces), " ".join(plain))


@lru_cache(maxsize=2048, typed=True)
def _expression(expr: sp.Basic, variables: tuple[sp.Symbol, ...]) -> Formula:
    if isinstance(expr, sp.Rel):
        return typeset(expr.lhs, expr.rel_op, expr.rhs, variables=variables)
    if isinstance(expr, sp.Tuple):
        return listed([typeset(entry, variables=variables) for entry in expr], "()")
    return Formula(tuple(_Printer(variables).pieces(expr)), _plain(expr))


def listed(entries: Sequence[Formula], brackets: Sequence[str] = ("", "")) -> Formula:
    """Formulas with commas between them."""
    pieces = [] if entries else [""]
    for number, entry in enumerate(entries, 1):
        pieces += _between("", list(entry.pieces), r",\ " * (number < len(entries)))
    opening, closing = brackets
    size = r"\Big" if opening and any(r"\frac" in piece for piece in pieces) else ""
    pieces = _between(size + opening, pieces, size + closing)
    return Formula(_packed(pieces), opening + ", ".join(e.plain for e in entries) + closing)
