"""A LaTeX formula to the plain syntax of a paper file. What has two readings is refused."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from ecoepi.errors import InputError
from ecoepi.formats import sizes
from ecoepi.formats.draft import operand, power, product, quotient
from ecoepi.formats.formulas import FUNCTIONS
from ecoepi.formats.latex.tokens import GREEK, IF, NUMBER, VARIANTS, Stream, shown
from ecoepi.formats.spelling import GARBLED_MEND, NAME, REFERENCE

_BRACKETS = {"(": ")", "[": "]", r"\{": r"\}", "|": "|", r"\lvert": r"\rvert"}
ACCENTS = (r"\bar", r"\hat", r"\tilde")
FONTS = (r"\mathcal", r"\mathscr", r"\mathbb", r"\mathbf", r"\boldsymbol", r"\bm", r"\mathfrak")
_MARKS = {"*": "star", "+": "plus", "-": "minus", "'": "prime"}
DELAY = "looks like a delay, and only ordinary differential equations can be checked."
_DERIVATIVE = "a derivative stands in the formula. Solve for it; in a claim, use ddt or diff."
_REACH = "how far {0} reaches is ambiguous. Write {0}(...)."
_PIECEWISE = "a formula given in cases cannot be read. Use min, max or abs, or take one case."
_REFUSALS = {
    **dict.fromkeys((r"\dot", r"\ddot", r"\dv"), _DERIVATIVE),
    **dict.fromkeys((r"\partial", r"\nabla"), "a partial derivative has no place in an ODE."),
    **dict.fromkeys((r"\sum", r"\prod", r"\dots", r"\ldots", r"\cdots"), "write out every term."),
    **dict.fromkeys((IF, r"\cases"), _PIECEWISE),
    r"\matrix": "a matrix cannot be read. Write one equation for each variable.",
    r"\int": "an integral has no place in an ODE.",
    r"\unclear": rf"the number that we mark \unclear {GARBLED_MEND}",
    r"\pm": r"\pm is ambiguous. Choose one sign.",
    "\\\\": "a line or column goes on with no sign between, which is ambiguous. Add the sign.",
    ",": "a comma is ambiguous here. Write a decimal with a point.",
    "": "a name or number is missing at the end.",
}


class Function(NamedTuple):
    """What f(x, y) = ... defines."""

    arguments: list[str]
    body: list[str]


@dataclass
class Context:
    """What is known of the names, and what reading has found out about them."""

    variables: Collection[str] = ()
    defined: Collection[str] = ()
    functions: Mapping[str, Function] = field(default_factory=dict)
    time: str = "t"
    labels: set[str] = field(default_factory=set)  # Superscripts that are parts of names.
    declared: Collection[str] | None = None  # In a paper file, every name; elsewhere None.
    spellings: dict[str, set[str]] = field(default_factory=dict)
    steps: int = 0

    def saw(self, name: str, spelling: str) -> None:
        self.spellings.setdefault(name, set()).add(spelling)

    def may_label(self, name: str, exponent: Sequence[str]) -> bool:
        """Whether this may be a name of its own: S^0, S^{(2)}, or I^a if there is an I_a."""
        word = "".join(each.removeprefix("\\") for each in exponent if each not in "{}")
        if self.declared is None:
            return bool(re.fullmatch(r"[01]|[(\[](\w|[0-9]+)[)\]]", word))
        is_declared = as_declared(f"{name}_{word}", self.declared) in self.declared
        return word in ("0", "1") or is_declared and word.isalpha()


class Reader(Stream):
    """Recursive descent over tidy tokens. Each method gives the text of what it has read."""

    def __init__(self, tokens: Sequence[str], context: Context) -> None:
        super().__init__(tokens)
        self.context = context
        self.bound: Mapping[str, str] = {}  # The arguments of the function that is being read.
        self.depth, self.in_wave, self.closer = 0, False, ""

    def formula(self) -> str:
        """All of the tokens."""
        text = self.sum()
        if self.skip(r"\over"):
            text = quotient(text, self.sum())
        if self.rest:
            raise self.unexpected()
        return text

    def part(self, tokens: Sequence[str], bound: Mapping[str, str] | None = None) -> str:
        """Other tokens, read as a formula within this one."""
        inner = Reader(tokens, self.context)
        inner.bound = self.bound if bound is None else bound
        inner.depth, inner.in_wave = self.depth, self.in_wave
        return inner.formula()

    def unexpected(self) -> InputError:
        if self.next in _BRACKETS.values():
            return InputError(f"the bracket {self.next} has no partner.")
        macro = " If it is a macro, add its definition." * self.next[1:].isalpha()
        return InputError(_REFUSALS.get(self.next, f"{self.next} cannot be read here.{macro}"))

    def sum(self) -> str:
        text = ""
        while not text or self.next in ("+", "-"):
            negative = self.negated()
            text += (" - " if negative else " + ") if text else "-" * negative
            text += self.term(negative)
            sizes.check_length(text)
        return text

    def negated(self) -> bool:
        negative = False
        while not self.at_factor() and self.next in ("+", "-"):
            negative ^= self.take() == "-"
        return negative

    def term(self, negative: bool) -> str:
        """A product, or a sum in braces where brackets would make no difference."""
        if self.next == "{" and not negative:
            inside = self.argument()
            if not self.at_factor() and self.next not in ("*", "/"):
                return self.part(inside)
            self.put_back(["{", *inside, "}"])
        return self.product()

    def at_factor(self) -> bool:
        ends = ("", "+", "-", "*", "/", ",", ")", "]", r"\}", r"\rvert", r"\over", self.closer)
        self.drop_braces()
        return self.next not in ends

    def product(self) -> str:
        factors = [self.factor()]
        divided, declared = False, self.context.declared or ()
        while self.at_factor() or self.next in ("*", "/"):
            if self.next in ("*", "/"):
                divided = self.take() == "/"
                if not divided and self.next in "+-" and f"{factors[-1]}_star" in declared:
                    raise InputError(f"{factors[-1]}* before a sign is ambiguous. Write ^*.")
                factor = f"(-{self.factor()})" if self.negated() else self.factor()
                factors.append(quotient(factors.pop(), factor) if divided else factor)
            elif divided:
                raise InputError(r"a product after / is ambiguous: a/bc. Use \frac or brackets.")
            elif REFERENCE.match("".join(self.rest[:-6:-1])):
                raise InputError("a number in brackets is ambiguous. Leave it out, or write *.")
            elif re.fullmatch(NUMBER, self.next) and not factors[-1].endswith(")"):
                raise InputError(
                    f"{self.next} after {factors[-1]} is ambiguous. Write _ or ^ for a subscript"
                    r" or a power, or \cdot for a product."
                )
            else:
                factors.append(self.factor())
                if re.fullmatch(r"\d+ \d+/\d+", " ".join(factors[-2:])):
                    raise InputError("a whole number before a fraction is ambiguous. Write one.")
        return product(factors)

    def drop_braces(self) -> None:
        """Braces do not print, so take off those that hold no sum."""
        while self.next == "{":
            inside = self.enclosed("{", "}")
            found = outermost([each for each in inside[:1] if each not in "+-"] + inside[1:-1])
            # In a paper file's own syntax, braces are brackets.
            groups = self.context.declared and (inside[:1] == ["-"] or found & {"*", "/"})
            if groups or found & {"+", "-", r"\over"}:
                self.put_back(["{", *inside, "}"])
                break
            self.put_back(inside)

    def factor(self) -> str:
        self.depth += 1
        self.context.steps += 1
        if self.depth > sizes.MAX_NESTING:
            raise InputError(sizes.TOO_DEEP)
        sizes.at_most(sizes.LARGEST_SOURCE, self.context.steps, "symbols in the system")
        self.drop_braces()
        text = self.named() if self.at_name() else self.atom()
        if self.skip("^"):
            text = power(text, self.part(self.script()))
        self.depth -= 1
        return text

    def script(self) -> list[str]:
        """A subscript or superscript. Without braces, TeX takes just one character."""
        if self.next == "{":
            return self.argument()
        if self.context.declared is not None and self.next != r"\frac":
            sign = ["-"] * self.skip("-")
            return sign + (
                ["(", *self.enclosed("(", ")"), ")"] if self.next == "(" else [self.take()]
            )
        if self.next == "(" or self.next[1:] and self.next[0].isdigit():
            raise InputError(f"a script that starts {self.next} is ambiguous. Put it in braces.")
        if self.next == r"\frac":
            return [self.take(), "{", *self.argument(), "}", "{", *self.argument(), "}"]
        return [self.take()]

    def atom(self) -> str:
        token = self.next
        if re.fullmatch(rf"{NUMBER}([eE][-+]?[0-9]+)?", token):
            self.take()
            if re.match(r"[eE][-+]?[0-9]", "".join(self.rest[:-4:-1])):
                raise InputError(rf"{token}e... is ambiguous. Write {token} \times 10^{{...}}.")
            return token
        if token in _BRACKETS:
            (text,) = self.bracketed(most=1)
            return f"abs({text})" if token in ("|", r"\lvert") else operand(text)
        if token == "{":
            if r"\over" not in outermost(inside := self.argument()):
                raise InputError(f"{{{shown(inside)}}} is ambiguous: braces do not print. Use ( ).")
            return self.part(inside)
        if token == r"\frac":
            return self.fraction()
        if self.at_function():
            return self.function()
        raise self.unexpected()

    def bracketed(self, most: int) -> list[str]:
        outer, self.closer = self.closer, _BRACKETS[self.take()]
        formulas = [self.sum()]
        while len(formulas) < most and self.skip(","):
            formulas.append(self.sum())
        if not self.skip(self.closer):
            if self.next in ("", *_BRACKETS.values()):
                raise InputError(f"a bracket is not closed. Add {self.closer}.")
            raise self.unexpected()
        self.closer = outer
        return formulas

    def fraction(self) -> str:
        self.take()
        above, below = self.part_of_a_fraction(), self.part_of_a_fraction()
        top, bottom = ("".join(t for t in each if t not in "{}") for each in (above, below))
        by_a_letter = top.startswith("d") and re.fullmatch("d[A-Za-z]", bottom)
        if by_a_letter or (_has_a_factor_d(above) and _has_a_factor_d(below)):
            raise InputError(_DERIVATIVE)
        if self.next == "^":
            raise InputError("a power of a fraction without brackets is ambiguous. Add them.")
        return quotient(self.part(above), self.part(below))

    def part_of_a_fraction(self) -> list[str]:
        if re.fullmatch(NUMBER, self.next) and self.next[1:]:
            raise InputError(rf"{self.next} after \frac is ambiguous. Put it in braces.")
        return self.argument() if self.next == "{" else self.script()

    def function(self) -> str:
        name = (token := self.take()).removeprefix("\\")
        if token == r"\sqrt" and self.next != "(":
            degree, root = self.enclosed("[", "]"), self.part(self.argument())
            return power(root, quotient("1", self.part(degree))) if degree else f"sqrt({root})"
        base = self.part(self.script()) if name == "log" and self.skip("_") else ""
        exponent = self.part(self.script()) if self.skip("^") else ""
        if exponent.startswith("-"):
            raise InputError(f"a negative power of {name} is ambiguous: it may mean the inverse.")
        outer, self.in_wave = self.in_wave, self.in_wave or name in ("sin", "cos")
        if self.next == "{":
            inside = self.argument()
            # Braces after a command do not print. In a paper file's own syntax they are brackets.
            is_unseen = token != name and name not in ("min", "max") and not _is_bracketed(inside)
            if self.next == "^" and name != "sqrt" and not _is_bracketed(inside):
                raise InputError(f"a power after {name}{{...}} is ambiguous. Use brackets.")
            if is_unseen and (self.goes_on() or _is_a_sum(inside)):
                raise InputError(_REACH.format(name))
            listed = name in ("min", "max") and "," not in outermost(inside)
            self.put_back(inside if listed else ["(", *inside, ")"])
        if self.next in ("(", "[", r"\{"):
            arguments = self.bracketed(sizes.MAX_ARGUMENTS)
        else:
            factors = [self.factor()]
            while self.next != "/" and self.goes_on():
                factors.append(self.factor())
            if factors[1:] and not (self.in_wave and factors[-1] == "t") or self.next == "/":
                raise InputError(_REACH.format(name))
            arguments = [product(factors)]
        self.in_wave = outer
        text = f"{name}({', '.join(each if arguments[1:] else _bare(each) for each in arguments)})"
        text = f"({text}/ln({base}))" if base else text
        return power(text, exponent) if exponent else text

    def goes_on(self) -> bool:
        """Whether what comes next could be more of an argument that has no brackets."""
        is_factor = self.at_factor() and (self.next == r"\sqrt" or not self.at_function())
        return is_factor or self.next == "/"

    def at_name(self) -> bool:
        token = self.next
        if token in (*GREEK, *ACCENTS, *FONTS, r"\e"):
            return True
        return bool(re.fullmatch(NAME, token)) and not self.at_function()

    def at_function(self) -> bool:
        declared = self.context.declared or ()
        return self.next.removeprefix("\\") in FUNCTIONS and self.next not in declared

    def name(self, *, labelled: bool = False) -> tuple[str, list[str] | None]:
        """A symbol with its accent, subscript and marks, and the exponent among its scripts.

        If `labelled`, every superscript is part of the name.
        """
        decorations: list[str] = []
        self.drop_braces()
        while self.next in (*ACCENTS, *FONTS) and len(decorations) < sizes.MAX_NESTING:
            decorations.append(self.take())
            self.put_back(self.argument())
            self.drop_braces()
        if not self.at_name():
            raise self.unexpected()
        stem, below, above, exponent = self.take().removeprefix("\\"), [], [], None
        while self.next in ("_", "^", "'"):
            mark = self.take()
            is_braced = self.next == "{"
            script = ["'"] if mark == "'" else self.script()
            if mark == "^" and not is_braced and script[-1] != ")":
                self.refuse_a_lost_subscript(stem, script[-1])
            if mark == "_":
                below.append(_label(script))
            elif labelled or self.is_label(script):
                above.append(_label(script))
                self.context.labels.add("".join(each for each in script if each not in "{}"))
            elif exponent is None:
                exponent = script
            else:
                raise InputError(f"{stem} has two exponents, which is ambiguous. Add brackets.")
        accents = [each[1:] for each in decorations if each in ACCENTS]
        name = "_".join([stem, *below, *above, *accents])
        fonts = "".join(f"{each} " for each in decorations if each in FONTS)
        scripts = "".join(f"{m}{{{s}}}" for m, ss in (("_", below), ("^", above)) for s in ss)
        self.context.saw(name, fonts + "".join(f"\\{each} " for each in accents) + stem + scripts)
        return name, exponent

    def refuse_a_lost_subscript(self, stem: str, exponent: str) -> None:
        """To TeX a^b_1 is a_1 to the power b, and in a paper file's own syntax a to the b_1."""
        declared, (_, mark, below) = self.context.declared or (), exponent.partition("_")
        if mark and as_declared(other := f"{stem}_{below}", declared) in declared:
            raise InputError(
                f"{stem}^{exponent} is ambiguous: {stem} or {other} may be raised. Add braces."
            )

    def is_label(self, script: list[str]) -> bool:
        bare = [each for each in script if each not in "{}"]
        if bare and all(each in _MARKS for each in bare) or "".join(bare) in self.context.labels:
            return True
        is_upright_word = len(bare) == 1 and len(bare[0]) > 1 and bare[0][0].isalpha()
        return is_upright_word and self.context.declared is None

    def named(self) -> str:
        """A name with its exponent, or a value of the function that it names."""
        context, upright = self.context, self.next == r"\e"
        name, exponent = self.name()
        if context.declared is not None:
            name = as_declared(name, context.declared)
        ours = "e" in (*context.variables, *(context.declared or ())) and not upright
        if name == "e" and exponent and ours and not "".join(exponent).isdigit():
            raise InputError(r"a power of e is ambiguous, as e is a name here. Write \exp(...).")
        if name == "e" and exponent and not ours:
            return self.exponential(exponent, upright)
        if exponent and context.may_label(name, exponent):
            raise InputError(
                f"the superscript {shown(exponent)} is ambiguous: a power of {name}, or a label?"
                " Put the base of a power in brackets, and write a label as a subscript."
            )
        if name in ("e", "pi"):
            role = "the constant" if name == "pi" and self.in_wave else "a parameter"
            context.saw(f"role of {name}", role)
        if name.endswith("_prime") and name.removesuffix("_prime") in context.variables:
            raise InputError(_DERIVATIVE)
        if name == "t" != context.time:
            raise InputError(f"t is ambiguous, because time is {context.time} here. Rename it.")
        text = self.bound.get(name, "t" if name == context.time else name)
        self.drop_braces()
        if self.next == "(" or self.next == "[" and name in context.functions:
            text = self.applied(name, text)
        return power(text, self.part(exponent)) if exponent is not None else text

    def exponential(self, exponent: list[str], upright: bool) -> str:
        text = self.part(exponent)
        if not upright:
            self.context.saw("role of e", "the constant")
            if text.isdigit() and self.context.declared is None:
                raise InputError(rf"e^{text} is ambiguous. Write \exp({text}), or rename e.")
        return f"exp({_bare(text)})"

    def applied(self, name: str, text: str) -> str:
        """The name before a bracket. The bracket is left if it is only the next factor."""
        context = self.context
        if name in context.functions:
            given, function = self.bracketed(sizes.MAX_ARGUMENTS), context.functions[name]
            if given == function.arguments:
                return name
            if len(given) != len(function.arguments):
                raise InputError(f"{name} is defined with {len(function.arguments)} argument(s).")
            bound = dict(zip(function.arguments, map(operand, given), strict=True))
            return operand(self.part(function.body, bound))
        inside = self.enclosed("(", ")")
        words = [each.removeprefix("\\") for each in inside if each not in "{}"]
        call, varies = f"{name}({shown(inside)})", name in (*context.variables, *context.defined)
        if words == [context.time] and varies:
            return text
        if words[:2] in ([context.time, "-"], [context.time, "+"]) and (varies or not self.in_wave):
            raise InputError(rf"{call} {DELAY} If it is a product, put \cdot after {name}.")
        one_term = not outermost(inside) & {"+", "-"} and name.split("_")[0] in ("f", "g", "F", "G")
        if "," in outermost(inside) or one_term or words == ["0"] or is_name(inside):
            raise InputError(
                f"{call} is ambiguous: a product, or the value of a function that is not defined"
                rf" here. Define the function, or put \cdot after {name}."
            )
        self.put_back(["(", *inside, ")"])
        return text


def mentioned(tokens: Sequence[str], context: Context) -> set[str]:
    """The names among these tokens, whether or not the formula can be read."""
    reader, found = Reader(tokens, Context(labels=set(context.labels))), set()
    while reader.rest:
        with suppress(InputError):
            if reader.at_name():
                name, exponent = reader.name()
                found.add(name)
                reader.put_back(exponent or [])
            else:
                reader.take()
    return found


def is_name(tokens: Sequence[str]) -> bool:
    """Whether these tokens are one symbol, like x, I_h or S(t)."""
    reader = Reader(tokens, Context())
    try:
        return reader.name()[1] is None and reader.rest in ([], [")", "t", "("])
    except InputError:
        return False


def _has_a_factor_d(tokens: Sequence[str]) -> bool:
    """Whether this is one term, with a d that has something after it, as in dx and k d ln x."""
    bare = [each for each in tokens if each not in "{}"]
    is_d = (first == "d" and not re.match("[_0-9]", second) for first, second in pairwise(bare))
    return "d" in outermost(bare) and not _is_a_sum(bare) and any(is_d)


def _is_a_sum(tokens: Sequence[str]) -> bool:
    return bool(outermost(tokens[1:] if tokens[:1] == ["-"] else tokens) & {"+", "-"})


def _is_bracketed(tokens: Sequence[str]) -> bool:
    """Whether one pair of brackets or bars holds all of these tokens."""
    stream = Stream(tokens)
    if (opener := stream.next) == "|":
        return tokens[-1] == "|" and tokens.count("|") == 2
    return (
        opener in _BRACKETS and bool(stream.enclosed(opener, _BRACKETS[opener])) and not stream.rest
    )


def outermost(tokens: Sequence[str]) -> set[str]:
    """The tokens that stand outside all brackets and braces."""
    depth, found = 0, set()
    for token in tokens:
        depth += (token in ("{", "(", "[", r"\{")) - (token in ("}", ")", "]", r"\}"))
        if not depth:
            found.add(token)
    return found


def _bare(text: str) -> str:
    """The formula without brackets around all of it."""
    return text[1:-1] if text.startswith("(") and operand(text) == text else text


def _label(script: Sequence[str]) -> str:
    """A subscript or a mark, as part of a name."""
    words = []
    for token in script:
        if token in (",", "_", r"\to", r"\rightarrow"):
            words.append("_")
        elif token in _MARKS and all(each in (*_MARKS, "{", "}") for each in script):
            words.append(_MARKS[token])
        elif token == "-" and not words:
            words.append("minus")
        elif token.isalnum() or token in (*GREEK, r"\max", r"\min", r"\infty", r"\e"):
            words.append(token.removeprefix("\\"))
        elif token not in "{}()":
            raise InputError(f"the script {shown(script)} cannot be part of a name. Rename it.")
    return "".join(words)


def _greek_start(name: str) -> list[str]:
    return [letter for letter in GREEK if name.startswith(letter[1:])]


def as_declared(name: str, declared: Collection[str]) -> str:
    r"""The file's own spelling of a name: \beta_1 may be beta1 there, and \varphi phi."""
    if name in declared:
        return name
    alike = [each for each in declared if each.replace("_", "") == name.replace("_", "")]
    # The letters of x_i and m_u spell other symbols.
    if len(alike) == 1 and _greek_start(alike[0]) == _greek_start(name):
        return alike[0]
    return as_declared(name[3:], declared) if f"\\{name.split('_')[0]}" in VARIANTS else name
