"""The mathematics of a manuscript, cut into statements such as N = S + I."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ecoepi.errors import InputError
from ecoepi.formats.latex.tables import with_tabled_values
from ecoepi.formats.latex.tokens import AND, IF, RELATIONS, REMARK, Stream, lex, shown, tidy
from ecoepi.formats.sizes import check_length
from ecoepi.formats.spelling import GARBLED

_DISPLAYS = "equation|align|alignat|flalign|eqnarray|gather|multline|displaymath|math|dmath"
_DISPLAYS += "|IEEEeqnarray|empheq|numcases|subnumcases|d?cases|array|aligned|alignedat|split"
_MATH = re.compile(
    rf"\\begin *\{{(?P<environment>(?:{_DISPLAYS})\*?)\}}.*?(?:\\end *\{{(?P=environment)\}}|\Z)"
    r"|\\\[(?P<display>(?:\\[^]]|[^\\])*+)|\$\$(?P<dollars>.*?)(?:\$\$|\Z)"
    r"|\\\((?P<round>(?:\\[^)]|[^\\])*+)|\$(?P<inline>(?:\\.|(?!\n *\n)[^\\$])*+)\$?"
    r"|(?P<section>\\(?:sub)*section\b)|\\.",
    re.DOTALL,
)
_WITH_COLUMNS = re.compile(r"array|alignat|alignedat|IEEEeqnarray|empheq|(sub)?numcases")
_CONTINUED = re.compile(
    r"(?:\$\$|\\\]|\\end *\{equation\*?\})(\s*)(?:\$\$|\\\[|\\begin *\{equation\*?\})"
    r"(?=\s*(?:[-+]|\\(?:q?quad|times|cdot|hspace)))"
)
_COMPARISONS = (*RELATIONS, r"\in", r"\approx", r"\to", r"\ll", r"\gg")
_OPERATORS = ("+", "-", "*", "/")
_ROW, _STOP = "\\\\", ","


@dataclass
class Statement:
    """Tokens, with the line where they start and the numbers of their formula and section."""

    tokens: list[str]
    line: int
    formula: int
    section: int
    displayed: bool
    sentence: str  # The words that lead up to it.

    @property
    def sides(self) -> list[list[str]]:
        """What stands between the equals signs."""
        cuts = [-1, *(n for n, each in enumerate(self.tokens) if each == "="), len(self.tokens)]
        return [self.tokens[after + 1 : before] for after, before in pairwise(cuts)]

    def error(self, message: object) -> InputError:
        return InputError(f"line {self.line}: {message}\n    {shown(self.tokens)}")


def statements(text: str, *, bare: bool = False) -> Iterator[Statement]:
    """Every statement in the text. If it is `bare`, all of it is mathematics, a row to a line."""
    if bare:
        text = "\\[" + text.replace("\n", " \\\\ \n").replace("$", " ")
    start = max(0, text.find(r"\begin {document}"))
    text = "\n" * text.count("\n", 0, start) + text[start:].partition(r"\end {document}")[0]
    text = with_tabled_values(text)
    text = _CONTINUED.sub(r"\\\\\1", text)  # One display carries on the one before it.
    line, seen, section = 1, 0, 0
    for number, found in enumerate(_MATH.finditer(text)):
        line, seen = line + text.count("\n", seen, found.start()), found.start()
        section += bool(found["section"])
        if found.lastgroup in (None, "section"):
            continue
        math = found[0] if found["environment"] else found[found.lastgroup or 0]
        if not re.search(r"=|\\equiv|\\coloneqq|\\triangleq", math):
            continue
        # An environment between dollars is a display all the same.
        displayed = found.lastgroup not in ("round", "inline") or r"\begin" in math
        try:
            check_length(math)
            math = GARBLED.sub(r"\g<0>\\unclear ", math)  # Refused only if it is read.
            pieces = list(_pieces(_without_layout(tidy(lex(math)))))
        except InputError as error:
            if not displayed:  # A $ inside \text has cut it short.
                continue
            raise InputError(f"line {line}: {error}") from None
        sentence = re.split(r"[.?!]\s|\\end *\{.*?\}", text[max(0, seen - 400) : seen])[-1]
        for offset, tokens in _joined(pieces):
            yield Statement(tokens, line + offset, number, section, displayed, sentence)


def _without_layout(tokens: list[str]) -> list[str]:
    """Take out environments, and the braces and brackets that hold whole equations together."""
    stream = Stream(tokens)
    kept: list[str] = []
    opened: list[int] = []
    spanning = 0  # So many of the open braces hold more than a formula.
    while token := stream.take():
        if token in (r"\begin", r"\end"):
            name = "".join(stream.argument())
            if token == r"\begin" and _WITH_COLUMNS.match(name):
                stream.enclosed("[", "]")
                stream.skip_all(" ")
                stream.enclosed("{", "}")
            last = next((n for n in reversed(range(len(kept))) if kept[n].strip("&{ \n")), None)
            before = "" if last is None else kept[last]
            if last is not None and before == r"\{":
                kept[last] = " "
            if token == r"\end":
                stream.skip_all(" ")
                stream.skip(r"\}")
            in_formula = token == r"\begin" and before in ("=", *_OPERATORS)
            token = r"\cases" if in_formula and "cases" in name else _ROW
            token = r"\matrix" if in_formula and "matrix" in name else token
        if token in (_ROW, "=", "&"):
            spanning = len(opened)
        elif token == "{":
            opened.append(len(kept))
        elif token == "}":
            if 0 < len(opened) <= spanning:
                token = kept[opened[-1]] = " "
            del opened[-1:]
            spanning = min(spanning, len(opened))
        kept.append(token)
    return kept


class _Piece(NamedTuple):
    line: int
    gap: set[str]  # The separators before it.
    tokens: list[str]


def _pieces(tokens: list[str]) -> Iterator[_Piece]:
    """The runs between separators, but for equation numbers."""
    line, first, depth = 0, 0, 0
    gap: set[str] = {_STOP}
    piece: list[str] = []
    for before, token, after in zip(
        ["", *tokens], [*tokens, _ROW], [*tokens[1:], "", ""], strict=False
    ):
        depth += (token in ("{", "(", "[", r"\{")) - (token in ("}", ")", "]", r"\}"))
        depth = 0 if token in _COMPARISONS else depth
        decimal_comma = token == "," and before[-1:].isdigit() and after[:1].isdigit()
        stops = token in (",", ";", ".", AND, r"\forall") and depth <= 0 and not decimal_comma
        if stops or token in (_ROW, "&", r"\quad", REMARK):
            if piece and not re.fullmatch(r"(\\[lc]?dots)*\([0-9.]+[a-z]?\)", "".join(piece)):
                yield _Piece(first, gap, piece)
                gap = set()
            piece = []
            gap.add(_STOP if stops else token)
        elif token == "\n":
            line += 1
        elif token == "}" and piece[-1:] == ["{"] and piece[-2:-1] not in (["_"], ["^"]):
            piece.pop()  # {} only adjusts the spacing.
        elif token.strip():
            first = first if piece else line
            piece.append(token)


def _joined(pieces: Sequence[_Piece]) -> list[tuple[int, list[str]]]:
    """Statements with their lines, from pieces that alignment marks and line breaks have cut."""
    joined: list[tuple[int, list[str]]] = []
    related = False  # Whether the last statement has its = yet.
    for (line, gap, piece), following in pairwise([*pieces, _Piece(0, {_STOP}, [""])]):
        last = joined[-1][1] if joined else []
        relates = any(each in _COMPARISONS for each in piece)
        is_left = relates or following.tokens[0] in _COMPARISONS and _STOP not in following.gap
        is_remark = len(piece) == 1 and len(piece[0]) > 2 and piece[0].isalpha()
        if last and (_trails(last) or _leads(piece)):
            if last[-1] == piece[0] == "-":
                last.append(_ROW)  # Some houses repeat the sign after a break, and some do not.
            last += piece[1:] if _trails(last) and last[-1] == piece[0] == "*" else piece
        elif related and not (is_left or is_remark or _STOP in gap):
            last += [_ROW, *piece]  # For the reader of formulas to refuse.
        elif last and not related and not gap & {_STOP, _ROW}:
            last += piece
        else:
            joined.append((line, list(piece)))
            related = False
        related |= relates
    return joined


def _trails(tokens: Sequence[str]) -> bool:
    """Whether more must follow. The star of T^* is no operator."""
    unfinished = (*_OPERATORS, *_COMPARISONS, "(", "[", r"\{", r"\cases")
    return tokens[-1] in unfinished and "^" not in tokens[-2:]


def _leads(tokens: Sequence[str]) -> bool:
    """Whether something must come before. A left side such as -dx/dt needs nothing."""
    if tokens[0] == "-" and re.match(r"-(\\dot|\\frac\W*d[^=]*d\W*t\W*(=|$))", "".join(tokens)):
        return False
    return tokens[0] in (*_OPERATORS, *_COMPARISONS, IF, ")", "]")
