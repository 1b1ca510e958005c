"""Formulas and relations as people type them, parsed by recursive descent and never run.

relations = sum (comparison sum)+
sum       = product (("+" | "-") product)*
product   = signed (("*" | "/") signed | power)*
signed    = ("+" | "-")* power
power     = atom ["^" signed]
atom      = number | name | "pi" | function "(" sum ("," sum)* ")" | "(" sum ")"
"""

import re
import warnings
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import sympy as sp

from ecoepi.errors import InputError, unknown
from ecoepi.formats import sizes
from ecoepi.formats.spelling import MAX_NAME_LENGTH, NAME, REFERENCE, plain
from ecoepi.model import DOUBT, Power
from ecoepi.paper import at, ddt, diff

FUNCTIONS = {
    "exp": sp.exp,
    "log": sp.log,
    "ln": sp.log,
    "sqrt": sp.sqrt,
    "abs": sp.Abs,
    "min": sp.Min,
    "max": sp.Max,
    "ddt": ddt,
    "diff": diff,
    "at": at,
    "sin": sp.sin,
    "cos": sp.cos,
    "tanh": sp.tanh,
}
OPERATORS = frozenset([ddt, diff, at])
# Files older than these functions may use the names, and then cos(1 - x) is a product.
_YIELD_TO_NAMES = ("sin", "cos", "tanh")
_COMPARISONS = {
    "<": sp.Lt,
    "<=": sp.Le,
    ">": sp.Gt,
    ">=": sp.Ge,
    "==": sp.Eq,
    "=": sp.Eq,
    "!=": sp.Ne,
}
_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_TOKEN = re.compile(
    r"(?P<comma>[0-9]+,[0-9]+)|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>{NAME})|(?P<sign>\*\*|[<>=!]=|[-+*/^<>=,()\[\]{{}}])|(?P<other>\S)"
)
_MENDS = {
    "|": "Write abs(x) for an absolute value.",
    "'": "Write ddt(x) for a time derivative.",
    "\\": "Write plain text here, like beta*S/(1 + S), in place of LaTeX.",
    "%": "Write a fraction, like 0.05.",
    "?": "Only a whole matrix entry or coefficient can be marked illegible.",
}


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


class Typed(NamedTuple):
    """Collects the powers that are typed. `defined` has those inside each definition."""

    powers: list[Power]
    defined: Mapping[str, Sequence[Power]]


def parse_formula(text: str, names: Mapping[str, sp.Expr], typed: Typed | None = None) -> sp.Expr:
    """The formula in `text`, with each name replaced by what `names` gives for it."""
    parser = _Parser(text, names, typed)
    formula = parser.sum()
    parser.finish([formula])
    return formula


def parse_relations(
    text: str, names: Mapping[str, sp.Expr], typed: Typed | None = None
) -> tuple[sp.Rel, ...]:
    """The unevaluated relations in `text`: a chain such as 0 < q <= 1 gives two."""
    sizes.check_length(text)
    lines = re.split(r"(?<=[\w)\]}])[^\S\n]*\n\s*(?![\s*/^<>=!])", plain(text).strip())
    several = lines[1:] and all(map(_is_a_relation, lines))
    if several and not any(line[0] in "+-" for line in lines[1:]):
        return tuple(each for line in lines for each in parse_relations(line, names, typed))
    parser = _Parser(text, names, typed)
    if several:
        parser.doubt("a line that starts with a sign may be a new relation. Use a list.")
    left, relations = parser.sum(), []
    while parser.next.text in _COMPARISONS:
        compare = _COMPARISONS[parser.take().text]
        right = parser.sum()
        relations.append(compare(left, right, evaluate=False))
        left = right
    parser.finish(relations)
    if not relations:
        raise parser.error("a comparison is missing. Write one like a > b, with < <= > >= == !=.")
    return tuple(relations)


def _is_a_relation(line: str) -> bool:
    is_closed = all(line.count(opener) == line.count(_BRACKETS[opener]) for opener in _BRACKETS)
    return is_closed and bool(re.search("[<>=]", line))


class _Parser:
    def __init__(self, text: str, names: Mapping[str, sp.Expr], typed: Typed | None) -> None:
        sizes.check_length(text)
        self.text = " ".join(plain(text).split())
        self.names = names
        self.powers, self.defined = typed or Typed([], {})
        found = _TOKEN.finditer(self.text)
        self.tokens = [_Token(str(each.lastgroup), each[0], each.start()) for each in found]
        self.tokens.append(_Token("end", "", len(self.text)))
        self.depth = 0
        self.derivatives: list[sp.Expr] = []
        for self.position, token in enumerate(self.tokens):  # noqa: B020
            if token.kind == "comma":
                raise self.error(
                    f"the comma in {token.text} is ambiguous. Write {token.text.replace(',', '.')}"
                    " for a decimal, no comma for thousands, or a space after it between arguments."
                )
            if token.kind == "other":
                mend = _MENDS.get(token.text, "Use names, numbers, brackets and + - * / ^.")
                raise self.error(f"{token.text!r} cannot stand in a formula. {mend}")
        self.position = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def take(self) -> _Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def error(self, message: str) -> InputError:
        """The error, with the formula around the next token and a mark under that token."""
        start = max(0, self.next.start - 50)
        excerpt = self.text[start : self.next.start + 30]
        return InputError(f"{message}\n    {excerpt}\n    {' ' * (self.next.start - start)}^")

    def doubt(self, message: str) -> None:
        """Such text has always been accepted. But no verdict may rest on our reading of it."""
        warnings.warn(message, stacklevel=2)
        self.powers.append(DOUBT)

    def finish(self, results: Sequence[sp.Basic]) -> None:
        self.note_cancelled(results)
        text = self.next.text
        if text in _BRACKETS.values():
            raise self.error(f"{text!r} closes no bracket. Remove it, or open one.")
        if text in _COMPARISONS:
            raise self.error(f"a formula cannot hold {text!r}. Give only the right-hand side.")
        if text:
            raise self.error(f"unexpected {text!r}. Give several formulas as a list of strings.")

    def sum(self) -> sp.Expr:
        terms = [self.product()]
        while self.next.text in ("+", "-"):
            terms.append(self.product())
        return sizes.combine(sp.Add, *terms)

    def product(self) -> sp.Expr:
        negative = self.signs()
        factors = [self.power()]
        divided = False
        while True:
            if self.next.text in ("*", "/"):
                before, divided = self.tokens[self.position - 1].text, self.take().text == "/"
                if not divided and self.next.text in ("+", "-") and f"{before}_star" in self.names:
                    raise self.error(
                        f"{before}* before a sign is ambiguous. Write {before}_star for the"
                        " point's coordinate, or put the signed factor in brackets."
                    )
                negative ^= self.signs()
                factor = self.power()
                factors.append(self.raised(factor, sp.S.NegativeOne) if divided else factor)
            elif self.next.kind == "number":
                raise self.error("an operator is missing before this number. Write * or ^.")
            elif self.next.kind == "name" or self.next.text in _BRACKETS:
                if divided:
                    raise self.error(
                        "a product without * after a division is ambiguous."
                        " Write a/(b*c) or (a/b)*c in place of a/b c."
                    )
                if found := REFERENCE.match(self.text, self.next.start):
                    self.doubt(
                        f"{found[0]} is read as a factor. Write x for a start x(0), leave out an"
                        " equation's number or a citation, or write * for a product."
                    )
                factors.append(self.power())
            else:
                return sizes.combine(sp.Mul, *[sp.S.NegativeOne] * negative, *factors)

    def signs(self) -> bool:
        """Take any signs, and say whether they negate."""
        negative = False
        while self.next.text in ("+", "-"):
            negative ^= self.take().text == "-"
        return negative

    def power(self) -> sp.Expr:
        if self.depth > sizes.MAX_NESTING:
            raise self.error(sizes.TOO_DEEP)
        self.depth += 1
        formula = self.atom()
        if self.next.text in ("^", "**"):
            self.take()
            sign = -1 if self.signs() else 1
            formula = self.raised(formula, sign * self.power())
        self.depth -= 1
        return formula

    def raised(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        if not (base.is_Rational and base > 0 or exponent.is_Integer and exponent >= 0):
            self.powers.append(Power(base, exponent))
        return sizes.power(base, exponent)

    def atom(self) -> sp.Expr:
        token = self.next
        if token.kind == "number":
            self.warn_of_a_product(token.text)
            return sizes.number(self.take().text)
        if token.text in _BRACKETS:
            return self.bracketed(most=1)[0]
        if token.kind != "name":
            where = f"before {token.text!r}" if token.text else "at the end"
            starred = self.tokens[self.position - 1].text in ("*", "**")
            mend = "Add it, or write x_star for x*." if starred else "Add it."
            raise self.error(f"a name or number is missing {where}. {mend}")
        if token.text in self.names:
            return self.name()
        if token.text in FUNCTIONS:
            return self.call()
        if token.text == "pi":
            self.take()
            return sp.pi
        raise self.error(_unknown_name(token.text, self.names))

    def warn_of_a_product(self, number: str) -> None:
        """2e1 and 2E+3I begin with a number, even if e1 or E is a name. 1e-3 is no surprise."""
        rest = number.lstrip("0123456789.")
        name = re.split("[-+]", rest)[0]
        if name in self.names and (name != "e" or self.tokens[self.position + 1].kind == "name"):
            product = f"{number.removesuffix(rest)}*{rest}"
            warnings.warn(f"{number} is read as a number. Else write {product}.", stacklevel=2)

    def name(self) -> sp.Expr:
        name, *after = self.tokens[self.position : self.position + 4]
        clashes = name.text in FUNCTIONS and name.text not in _YIELD_TO_NAMES
        if clashes and after[0].text in _BRACKETS:
            raise self.error(
                f"{name.text} is both your name and a function. Write {name.text}*(...) for a"
                " product, or rename it to use the function."
            )
        applied = self.text.startswith(f"{name.text}(", name.start) and len(after) == 3
        if applied and after[1].kind == "name" and after[2].text in (")", ","):
            raise self.error(
                f"{name.text}({after[1].text}) looks like a function's value. Write {name.text}"
                f" alone, or {name.text}*{after[1].text} for a product."
            )
        self.powers += self.defined.get(name.text, ())
        return self.noted(self.names[self.take().text])

    def noted(self, formula: sp.Expr) -> sp.Expr:
        self.derivatives += _derivatives(formula)
        return formula

    def note_cancelled(self, results: Sequence[sp.Basic]) -> None:
        kept = [each for result in results for each in _derivatives(result)]
        self.powers += [Power(each, sp.S.Zero) for each in self.derivatives if each not in kept]

    def call(self) -> sp.Expr:
        name = self.take().text
        if self.next.text not in _BRACKETS:
            raise self.error(f"{name} needs brackets. Write {name}(...).")
        least, most = (2, sizes.MAX_ARGUMENTS) if name in ("min", "max") else (1, 1)
        least, most = (2, 2) if name == "diff" else (least, most)
        outer, self.powers = self.powers, []
        before, self.derivatives = self.derivatives, []
        arguments = self.bracketed(most)
        self.note_cancelled(arguments)
        self.derivatives = before + self.derivatives * (name != "at")
        inner, self.powers = self.powers, outer
        self.powers += [Power(*map(_at, power)) if name == "at" else power for power in inner]
        if len(arguments) < least or (name == "diff" and not arguments[1].is_Symbol):
            second = "x" if name == "diff" else "g"
            raise self.error(f"{name} needs two arguments. Write it like {name}(f, {second}).")
        # SymPy would take an operator on a number for a number, and never finish evaluating it.
        if name in ("ddt", "at") and arguments[0].is_number:
            return arguments[0] if name == "at" else sp.S.Zero
        if name == "sqrt":
            return self.raised(arguments[0], sp.S.Half)
        if FUNCTIONS[name] is sp.log:
            self.powers.append(Power.of_logarithm(arguments[0]))
        elif FUNCTIONS[name] not in OPERATORS:
            # SymPy simplifies such a function by signs that it may misjudge, so we keep these.
            compared = [*arguments, *(u - v for u, v in combinations(arguments, 2))]
            self.powers += [Power(u, sp.S.One) for u in compared if not _is_rational(u)]
        return self.noted(sizes.combine(FUNCTIONS[name], *arguments))

    def bracketed(self, most: int) -> list[sp.Expr]:
        closer = _BRACKETS[self.take().text]
        formulas = [self.sum()]
        while self.next.text == "," and len(formulas) < most:
            self.take()
            formulas.append(self.sum())
        if self.next.text == ",":
            raise self.error(f"these brackets take at most {most} formula(s). Remove the rest.")
        if self.next.text != closer:
            raise self.error(f"a bracket is not closed. Add {closer!r}.")
        self.take()
        return formulas


@lru_cache(maxsize=20_000)
def mentions(formula: sp.Basic) -> frozenset[sp.Symbol | type]:
    """The symbols in a formula, and the operators. Shared parts are visited once."""
    if formula.is_Symbol:
        return frozenset([formula])
    return OPERATORS.intersection([formula.func]).union(*map(mentions, formula.args))


def _derivatives(formula: sp.Basic) -> list[sp.Basic]:
    """Those at the point are others than those at the state, so each `at` is taken whole."""
    if mentions(formula).isdisjoint((ddt, diff)):
        return []
    inner = [] if isinstance(formula, at) else [d for u in formula.args for d in _derivatives(u)]
    return [*dict.fromkeys([formula] * isinstance(formula, ddt | diff | at) + inner)]


def _is_rational(formula: sp.Expr) -> bool:
    plain = not formula.has(sp.Function, sp.NumberSymbol)
    return plain and all(power.exp.is_Integer for power in formula.atoms(sp.Pow))


def _at(formula: sp.Expr) -> sp.Expr:
    return formula if formula.is_number else at(formula)


def as_product(word: str, names: Collection[str]) -> str:
    """S*I for SI: the fewest other names that spell the word, if any do."""
    splits: dict[int, list[str]] = {0: []}  # splits[i] spells word[:i].
    for end in range(1, len(word) + 1):
        ways = [[*split, word[i:end]] for i, split in splits.items() if word[i:end] in names]
        if ways := [way for way in ways if way != [word]]:
            splits[end] = min(ways, key=len)
    return "*".join(splits.get(len(word), ()))


def _unknown_name(name: str, names: Mapping[str, sp.Expr]) -> str:
    name = name[:MAX_NAME_LENGTH]
    if product := as_product(name, names):
        return f"unknown name {name!r}. For a product, write {product}."
    mends = {
        "e": "Write exp(x) for e^x, or declare e as a parameter.",
        "and": "Give several conditions as a list of strings.",
        "or": "Write one claim for each case.",
    }
    if name in mends:
        return f"unknown name {name!r}. {mends[name]}"
    error = unknown("name", name, [*names, *(FUNCTIONS if len(name) > 2 else ())])
    return f"{error} A new parameter goes in a set or in [model] parameters."
