"""Text that parses, and that a reader of the printed page could still take in another way."""

import re
from collections.abc import Collection, Iterator, Mapping

import sympy as sp

from ecoepi.formats.formulas import OPERATORS, mentions
from ecoepi.formats.spelling import RAISED, is_ornate, plain
from ecoepi.paper import star

_SHAPES = {
    re.compile(shape): fault
    for shape, fault in {
        rf"{RAISED}(\s*\^|\s*\*\*|\s+{RAISED})": "is a double exponent. Add brackets.",
        r"\^(\+|[-−–][-−–+\s])": "may be a mark on a name. Rename it, or bracket the exponent.",
        r"\^\{\(\w\)\}": "may be a label. Write it as a subscript, or drop the brackets.",
        r"[₊₋]|(?<![\w.])[0-9.]+[₀-₉]": "has a subscript that is no part of a name. Rewrite it.",
        r"[0-9]\s*[×·⋅]\s*10([−–][0-9]|[1-9]\b)": "may have lost its ^. Write it like 2e-3.",
    }.items()
}
_IDLE_POWER = re.compile(r"\b[0-9]*+\w++ *\^ *([01](?![0-9.]|e-?[0-9])|[({{] *[01] *[)}}])")
_ASTERISK = re.compile(r"\b[0-9]*+(\w++)(\*\*? | *∗ ?)")
_HOLDS_A_SHORTER_LETTER = re.compile("([bz]|[tT]h)eta|[euU]psilon")
_VARIANTS = str.maketrans("ϵϑϰϖϱϕς", "εθκπρφσ")


def ambiguities(
    text: str, names: Mapping[str, sp.Expr], meaningful: Collection[object]
) -> Iterator[str]:
    """Each such place, with its mend. Only the `meaningful` symbols can be meant by a star."""
    for shape, fault in _SHAPES.items():
        if found := shape.search(text):
            yield f"{found[0].strip()} {fault}"
    if found := _IDLE_POWER.search(plain(text)):
        yield f"{found[0]} may be a name with a label. Declare one, or leave the power out."
    for word, sign in _ASTERISK.findall(text):
        inside = mentions(names.get(name := plain(word), sp.S.One)) - OPERATORS
        if sign == "∗ " or any(star(each) in meaningful for each in inside):
            yield f"{word}{sign.strip()} may be a starred name. Write it like x_star, or {name}*y."
    if not text.isascii():
        yield from _lost_in_spelling(re.findall(r"[^\W\d]\w*", re.sub(RAISED, " ", text)), names)


def _lost_in_spelling(words: list[str], names: Mapping[str, sp.Expr]) -> Iterator[str]:
    """Different letters that come to one name in ASCII."""
    spellings = {plain(word): word for word in words if not any(map(is_ornate, word))}
    for word in dict.fromkeys(words):
        name = plain(word)
        letter = _HOLDS_A_SHORTER_LETTER.match(name)
        if letter and name in names and plain(word[0]) != letter[0] and letter[0] not in word:
            yield f"{word} would spell {name}. Put * between the letters."
        if (usual := word.translate(_VARIANTS)) != word and usual in words:
            yield f"{word} and {usual} are both {name}. Rename one, or spell them alike."
        is_symbol = name in names and names[name].is_Symbol
        if any(map(is_ornate, word)) and (is_symbol or name in spellings):
            yield f"{word} may be another quantity than {name}. Write {name}, or rename it."
