"""Text that parses, and that a reader of the printed page could still take in another way."""

import re
from collections.abc import Collection, Iterator, Mapping
from itertools import filterfalse

import sympy as sp

from ecoepi.formats.formulas import OPERATORS, mentions
from ecoepi.formats.latex.pasted import is_latex
from ecoepi.formats.latex.tokens import shape
from ecoepi.formats.spelling import GARBLED, GARBLED_MEND, RAISED, is_ornate, is_respelt, plain
from ecoepi.paper import star

_SHAPES = {
    re.compile(pattern): fault
    for pattern, fault in {
        rf"{RAISED}(\s*\^|\s*\*\*|\s+{RAISED})": "is a double exponent. Add brackets.",
        r"\^(\+|[-−–][-−–+\s])": "may be a mark on a name. Rename it, or bracket the exponent.",
        r"\^ ?\{ ?[(\[] ?(\w|[0-9]+) ?[)\]] ?\}": "may be a label. Use _, or drop the brackets.",
        r"[₊₋]|(?<![\w.])[0-9.]+[₀-₉]": "has a subscript that is no part of a name. Rewrite it.",
        GARBLED: GARBLED_MEND,
    }.items()
}
_UNSEEN = re.compile(r"\\(left|right|[bB]igg?[lr]?)\b|\\!|[\xad\u200b-\u200f\u2060-\u2064\ufeff]")
_SPACE = re.compile(r"~|\\[,;: ]")
_IDLE_POWER = re.compile(r"\b[0-9]*+\w++ *\^ *([01](?![0-9.]|e-?[0-9])|[({{] *[01] *[)}}])")
_ASTERISK = re.compile(r"\b[0-9]*+(\w++)(\* |\*\* (?![0-9.])| *∗ ?)")
_HOLDS_A_SHORTER_LETTER = re.compile("([bz]|[tT]h)eta|[euU]psilon")


def ambiguities(
    text: str, names: Mapping[str, sp.Expr], meaningful: Collection[object], fonts: dict[str, bool]
) -> Iterator[str]:
    """Each such place, with its mend. Only the `meaningful` symbols can be meant by a star."""
    is_plain = not is_latex(text, names)
    text = " ".join(_SPACE.sub(" ", _UNSEEN.sub("", text)).split())
    for pattern, fault in _SHAPES.items():
        if found := pattern.search(text):
            yield f"{found[0].strip()} {fault}"
    if found := _IDLE_POWER.search(plain(text)):
        yield f"{found[0]} may be a name with a label. Declare one, or leave the power out."
    for word, sign in _ASTERISK.findall(text):
        inside = mentions(names.get(name := plain(word), sp.S.One)) - OPERATORS
        if sign == "∗ " or any(star(each) in meaningful for each in inside):
            yield f"{word}{sign.strip()} may be a starred name. Write it like x_star, or {name}*y."
    words = [*dict.fromkeys(re.findall(r"[^\W\d]\w*", re.sub(RAISED, " ", text)))]
    if is_plain:
        yield from _in_two_fonts([word for word in words if plain(word) in names], fonts)
    for word in filterfalse(str.isascii, words):
        yield from _lost_in_spelling(word, names, fonts)


def _in_two_fonts(words: list[str], fonts: dict[str, bool]) -> Iterator[str]:
    here: dict[str, bool] = {}
    for word in words:
        name, ornate = plain(word), not word.isascii() and any(map(is_ornate, word))
        if here.setdefault(name, ornate) != ornate or is_respelt(name, word, ornate, fonts):
            yield f"{name} is typed in another font too, which may be another quantity. Use one."


def _lost_in_spelling(word: str, names: Collection[str], fonts: dict[str, bool]) -> Iterator[str]:
    """Different Greek letters that come to one name in ASCII."""
    name = plain(word)
    letter = _HOLDS_A_SHORTER_LETTER.match(name)
    if letter and name in names and plain(word[0]) != letter[0] and letter[0] not in word:
        yield f"{word} would spell {name}. Put * between the letters."
    for factor in [word] if name in names else re.findall(r"\w[_0-9₀-₉]*", word):
        if shapes := "".join(map(shape, factor)):
            name, is_variant = plain(factor), "var" in shapes
            if fonts.setdefault(f"shape of {name}", is_variant) != is_variant:
                yield f"{factor} and its other shape are both {name}. Rename one, or use one shape."
