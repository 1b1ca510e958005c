"""LaTeX to tokens: macros expanded, and whatever only affects the look removed."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from ecoepi.errors import InputError
from ecoepi.formats.sizes import MAX_FILE_BYTES, MAX_NESTING, TOO_DEEP
from ecoepi.formats.spelling import GREEK_LETTERS, is_ornate, plain


def _commands(words: str) -> list[str]:
    return [f"\\{word}" for word in words.split()]


VARIANTS = _commands("varepsilon vartheta varkappa varpi varrho varsigma varphi")
GREEK = [*_commands(GREEK_LETTERS), r"\ell", *VARIANTS]
RELATIONS = ("=", "<", ">", "<=", ">=", "!=")
NUMBER = r"(?:[0-9]++(?:\.[0-9]+)?|\.[0-9]+)"
# Words set among formulas become one of these.
AND, IF, REMARK = r"\text{and}", r"\text{if}", r"\text{...}"

_SAME = {
    spelling: meaning
    for meaning, spellings in {
        r"\frac": r"\dfrac \tfrac \cfrac \nicefrac \sfrac",
        r"\bar": r"\overline",
        r"\hat": r"\widehat",
        r"\tilde": r"\widetilde",
        r"\quad": r"\qquad \hspace \hfill",
        r"\{": r"\lbrace",
        r"\}": r"\rbrace",
        "\\\\": r"\cr \newline \intertext \shortintertext",
        "[": r"\lbrack",
        "]": r"\rbrack",
        "|": r"\vert",
        "*": r"\cdot \times \ast \star",
        "/": r"\div",
        "'": r"\prime",
        "=": r"\equiv \coloneqq \eqqcolon \triangleq",
        "<": r"\lt",
        ">": r"\gt",
        "<=": r"\le \leq \leqslant",
        ">=": r"\ge \geq \geqslant",
        "!=": r"\ne \neq",
    }.items()
    for spelling in spellings.split()
}
_SIZES = _commands(
    "left right middle big Big bigg Bigg bigl Bigl biggl Biggl bigr Bigr biggr Biggr"
)
_UNSEEN = {"~", "\\ ", "\\\n", *_SIZES}.union(
    _commands(
        ", ; : ! > / displaystyle textstyle scriptstyle nonumber notag limits nolimits thinspace"
        " enspace smallskip medskip bigskip allowbreak displaybreak xspace ensuremath boxed mathop"
        " lefteqn smash underbrace overbrace small footnotesize rm it"
    )
)
_UNSEEN_WITH_ARGUMENT = _commands(
    "label tag color textcolor phantom hphantom vphantom hspace vspace noalign intertext"
    " shortintertext eqno leqno"
)
_TEXT = _commands("text textrm textit textnormal textup mbox hbox")
_UPRIGHT = _commands("mathrm mathit mathsf operatorname")
_DEFINERS = _commands("newcommand renewcommand providecommand DeclareRobustCommand")
_TOKEN = re.compile(
    # Manuscripts often leave the backslash off a function.
    r"\\[A-Za-z]+|\\.|(?:exp|ln|log|sin|cos|tanh|min|max)(?=\s*(?:\(|\\left))"
    rf"|[<>!:]=|=:|{NUMBER}|.",
    re.DOTALL,
)


def lex(text: str) -> list[str]:
    """Commands, numbers and single characters."""
    text = re.sub(r"(\\[dt]?frac) *([0-9])([0-9])", r"\1{\2}{\3}", text)
    text = re.sub(r"(\\[dt]?frac) *([0-9])", r"\1{\2}", text)
    return _TOKEN.findall(re.sub(r"[^\x00-\x7f]", _in_ascii, text))


def _in_ascii(found: re.Match[str]) -> str:
    spelt = plain(found[0].replace("′", "'").replace("’", "'"))
    if is_ornate(found[0]):
        return rf"\mathcal{{{spelt}}}"
    if f"\\{spelt}" in GREEK:
        return f"\\{spelt} "
    return f"_{spelt}" if "₀" <= found[0] <= "₉" else spelt.replace("(", "{").replace(")", "}")


def shape(character: str) -> str:
    r"""The command that prints a Greek letter of two shapes: \phi for ϕ, \varphi for φ. Else ""."""
    if rf"\var{(letter := plain(character))}" not in VARIANTS:
        return ""
    is_second = bool(re.search("SYMBOL|FINAL", unicodedata.name(character)))
    return rf"\var{letter}" if is_second != (letter in ("epsilon", "phi")) else f"\\{letter}"


def shown(tokens: Sequence[str]) -> str:
    """The tokens as LaTeX, for a message."""
    text = "".join(f"{each} " if re.fullmatch(r"\\[A-Za-z]+", each) else each for each in tokens)
    return re.sub(r" +(?![A-Za-z])", "", text if len(text) < 100 else f"{text[:97]}...")


class Stream:
    """Tokens that are read from the front, where more can be put back."""

    def __init__(self, tokens: Sequence[str]) -> None:
        self.rest = list(reversed(tokens))

    @property
    def next(self) -> str:
        return self.rest[-1] if self.rest else ""

    def take(self) -> str:
        return self.rest.pop() if self.rest else ""

    def skip(self, *tokens: str) -> bool:
        """Take the next token if it is one of these."""
        return self.next in tokens and bool(self.take())

    def skip_all(self, *tokens: str) -> None:
        while self.next in tokens:
            self.take()

    def put_back(self, tokens: Sequence[str]) -> None:
        self.rest += reversed(tokens)

    def argument(self) -> list[str]:
        """What a command takes: the inside of a pair of braces, or one token."""
        self.skip_all(" ", "\n")
        return self.enclosed("{", "}") if self.next == "{" else [self.take()]

    def enclosed(self, opener: str, closer: str) -> list[str]:
        """The inside of these brackets, if they come next."""
        inside: list[str] = []
        depth = int(self.skip(opener))
        while depth:
            if not self.rest:
                raise InputError(f"the {opener} before {shown(inside[:40])} is never closed.")
            inside.append(self.take())
            depth += (inside[-1] == opener) - (inside[-1] == closer)
            if depth > 2 * MAX_NESTING:
                raise InputError(TOO_DEEP)
        return inside[:-1]


class _Macro(NamedTuple):
    body: list[str]
    arguments: int = 0
    default: list[str] | None = None


def expanded(text: str) -> str:
    """The text without comments, and with its own macros written out. Lines keep their numbers."""
    text = re.sub(r"(\\[\\%])|%[^\n]*|\\verb(\W).*?\2", lambda found: found[1] or "", text)
    hidden = r"\\iffalse\b.*?(\\fi\b|\\else\b|\Z)|\\begin\{(comment|verbatim)\}.*?(\\end\{\2\}|\Z)"
    text = re.sub(hidden, lambda found: "\n" * found[0].count("\n"), text, flags=re.DOTALL)
    stream = Stream(re.findall(r"\\[A-Za-z]+|\\.|#[1-9]|.", text, re.DOTALL))
    macros: dict[str, _Macro] = {}
    pieces, budget = [], MAX_FILE_BYTES
    while token := stream.take():
        if token in macros:
            written = _call(macros[token], stream)
            if (budget := budget - len(written) - 10) < 0:
                raise InputError(f"the macro {token} expands without end, or past the size limit.")
            stream.put_back(written)
        elif token in (*_DEFINERS, r"\def", r"\let", r"\DeclareMathOperator", r"\newenvironment"):
            before = stream.rest[-5000:]
            size = len(stream.rest)
            _define(token, stream, macros)
            pieces.append("\n" * before[len(stream.rest) - size :].count("\n"))
        else:
            pieces.append(f"{token} " if token[1:].isalpha() else token)
    return "".join(pieces).replace("\\\0", "\\")


def _define(definer: str, stream: Stream, macros: dict[str, _Macro]) -> None:
    stream.skip("*")
    name = "".join(stream.argument()).strip()
    if definer == r"\let":
        stream.skip_all(" ", "=")
        target = stream.take()
        # The mark keeps the command's present meaning, if it is redefined later.
        macros[name] = macros.get(target, _Macro([f"{target} ".replace("\\", "\\\0")]))
        return
    count, default = 0, None
    if definer == r"\def":
        while stream.next not in ("{", ""):
            count += stream.take().startswith("#")
    else:
        stream.skip(" ")
        digit = "".join(stream.enclosed("[", "]")).strip()
        count = int(digit) if re.fullmatch("[0-9]", digit) else 0
        default = stream.enclosed("[", "]") if stream.next == "[" else None
    body = [" " if each == "\n" else each for each in stream.argument()]
    if definer == r"\DeclareMathOperator":
        body = [r"\operatorname", "{", *body, "}"]
    if definer == r"\newenvironment":
        stream.argument()
    elif name.startswith("\\") and not (definer == r"\providecommand" and name in macros):
        macros[name] = _Macro(body, count, default)


def _call(macro: _Macro, stream: Stream) -> list[str]:
    given = []
    if macro.default is not None:
        given.append(stream.enclosed("[", "]") if stream.next == "[" else macro.default)
    given += [stream.argument() for _ in range(macro.arguments - len(given))]
    values = {f"#{n}": [t for t in each if t != "\n"] for n, each in enumerate(given, start=1)}
    if sum(len(values.get(token, "")) for token in macro.body) > MAX_FILE_BYTES:
        raise InputError("a macro expands past the size limit.")
    written = [each for token in macro.body for each in values.get(token, [token]) if each]
    return written + ["\n"] * sum(each.count("\n") for each in given)


def tidy(tokens: Sequence[str]) -> list[str]:
    """One spelling for each sign, an upright word as one token, and no sizes, labels or colours."""
    stream, kept, budget = Stream(tokens), [], 4 * MAX_NESTING * len(tokens)
    while token := stream.take():
        if token in _UNSEEN_WITH_ARGUMENT:
            stream.skip("*")
            stream.skip_all(" ")
            is_number = token.endswith("eqno") and stream.next == "("
            unseen = stream.enclosed("(", ")") if is_number else stream.argument()
            kept += ["\n"] * unseen.count("\n")
            token = _SAME.get(token, "")
        elif token in _SIZES:
            stream.skip(" ")
            if stream.next == "|" and token in (r"\left", r"\right"):
                stream.rest[-1] = rf"\{token[1]}vert"
            stream.skip(".")
        elif token in (r"\underbrace", r"\overbrace"):
            braced = stream.argument()
            stream.skip(" ")
            if stream.skip("_", "^"):
                stream.argument()
            stream.put_back(["{", *braced, "}"])
            budget -= len(braced)
        elif token in _TEXT or token in _UPRIGHT or token == "{" and stream.next == r"\rm":
            stream.put_back(["{"] * (token == "{"))
            inside = [each for each in stream.argument() if each != r"\rm"]
            budget -= len(inside)
            in_script = bool({"_", "^"} & {*kept[-2:]}) and kept[-1] in "_^{"
            word = _word(inside, prose=token in _TEXT and not in_script)
            stream.put_back(["{", *inside, "}"] if word is None else ["\n"] * inside.count("\n"))
            token = (
                f"\\{word}"
                if word and token == r"\operatorname" and word[1:].isalpha() and word[0].isalpha()
                else word or ""
            )
        elif token == "\\\\":
            stream.skip("*")
            if re.match(
                r"\[ *-?[0-9.]* *(pt|mm|cm|ex|em|in|\\\w+) *\]", "".join(stream.rest[:-15:-1])
            ):
                stream.enclosed("[", "]")
        if budget < 0:
            raise InputError(TOO_DEEP)
        if token and token not in _UNSEEN:
            kept.append("=" if token in (":=", "=:") else _SAME.get(token, token))
    return kept


def _word(inside: Sequence[str], *, prose: bool) -> str | None:
    """The one token that upright text stands for, or None if it is a formula."""
    text = "".join(" " if each in _UNSEEN else each for each in inside).strip()
    if re.match(r"(where|with|and|for|subject|here)\b|[,;.]", text, re.IGNORECASE):
        return AND
    if re.match(r"(if|when|otherwise|else)\b", text):
        return IF
    if text == "e":
        return r"\e"
    if re.fullmatch(r"[A-Za-z][A-Za-z0-9]*", text) and not (prose and text[1:] and " " in inside):
        return text
    return None if not prose else REMARK if text else ""
