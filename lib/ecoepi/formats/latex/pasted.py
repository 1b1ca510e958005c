"""LaTeX in a paper file, where it may be mixed with the file's own syntax and names."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

import sympy as sp

from ecoepi.errors import InputError
from ecoepi.formats import sizes
from ecoepi.formats.formulas import FUNCTIONS, as_product
from ecoepi.formats.latex.formulas import FONTS, Context, Reader, as_declared
from ecoepi.formats.latex.tokens import GREEK, NUMBER, RELATIONS, lex, tidy
from ecoepi.formats.spelling import NAME, is_ornate, is_respelt, plain

_WORD = re.compile(rf"(\\?{NAME}(?<!_)|(?<![0-9]){NUMBER}[eE][-+]?[0-9]+)")
_BARE_WORD = re.compile(rf"_\{{[^}}]*|\\(?:mathrm|text)\{{\w+|\\{NAME}|({NAME})")
_SMALL_GAP = r"(\\\\)|[$~]|\\[][();: ]|\\enspace\b|\\text\{ +\}"  # The group is a line's end.
_WIDE_GAPS = ("&", r"\quad", "\\\\")


def is_latex(text: str, names: Collection[str]) -> bool:
    """Whether the text has what only LaTeX would."""
    subscripted = re.findall(r"\b(\w+_)\{", text) if "_{" in text else ()
    marked = any(mark in text for mark in ("\\", "$", "^*", "^{*}"))
    return marked or any(each not in names for each in subscripted)


def in_plain_text(text: str, names: Mapping[str, sp.Expr], fonts: dict[str, bool]) -> str:
    """A formula or a chain of relations, in the syntax of a paper file."""
    sizes.check_length(text)
    variables = [name for name in names if f"{name}_star" in names]
    defined = [name for name, meaning in names.items() if not meaning.is_Symbol]
    context = Context(variables, defined, declared=names)
    read: list[str] = []
    side: list[str] = []
    for token in (*tidy(list(_tokens(text, names))), ""):
        if token in (*RELATIONS, ""):
            read += [Reader(_joined(side, bool(read and token)), context).formula(), token]
            side = []
        else:
            side.append(token)
    _refuse_merged_letters(context.spellings, names, fonts)
    return " ".join(read[:-1])


def _refuse_merged_letters(
    spellings: Mapping[str, set[str]], names: Collection[str], fonts: dict[str, bool]
) -> None:
    r"""\mathcal{R}_0 may stand for R0, and \varphi for phi, but not beside it."""
    seen: dict[str, bool] = {}
    for spelt, ways in spellings.items():
        if (name := as_declared(spelt, names)) not in names:
            continue
        for way in sorted(ways):
            has_font = way.startswith(FONTS)
            is_special = has_font or spelt.startswith("var") and not name.startswith("var")
            is_mixed = seen.setdefault(name, is_special) != is_special
            if is_mixed or is_respelt(name, way, has_font, fonts):
                raise InputError(
                    f"{name} is ambiguous: in another font or shape it may be another quantity."
                    f" Write {name} each time, or rename one."
                )


def _joined(tokens: Sequence[str], in_a_chain: bool) -> list[str]:
    """The tokens without spacing. Two terms with a wide gap between them are no product, and
    between two comparisons even a small one may part two relations."""
    gaps, signs = ((*_WIDE_GAPS, "\n"), "*/)]},") if in_a_chain else (_WIDE_GAPS, "+-*/)]},")
    kept: list[str] = []
    is_apart = False
    for token in tokens:
        if token in gaps or not token.strip():
            is_apart |= token in gaps
            continue
        if is_apart and kept and kept[-1] not in "+-*/([{," and token not in signs:
            raise InputError(
                f"a sign is missing at the gap before {token}. Leave out an equation's number,"
                " and give several conditions as a list."
            )
        kept.append(token)
        is_apart = False
    return kept


def _apart(word: str) -> str:
    """With a space round each Greek letter that touches a letter, lest μx be read as m u x."""
    return re.sub(r"(?<=[α-ωΑ-Ω])(?=[^\W\d_₀-₉])|(?<=[A-Za-z])(?=[α-ωΑ-Ω])", " ", word)


def _tokens(text: str, names: Collection[str]) -> Iterator[str]:
    # Where products are written with *, a run of letters is one name, as it is in plain text.
    starred = re.search(r"[^^{]\*", plain(text).replace("**", "^"))
    for word in () if starred else _BARE_WORD.findall(text):
        stem = re.split("[_0-9]", word)[0]
        is_greek = len(stem) > 2 and f"\\{stem}" in GREEK
        if word in names and not is_greek and (product := as_product(word, names)):
            raise InputError(
                rf"{word} is ambiguous: one name, or {product}? Write \mathrm{{{word}}} or *."
            )
    text = re.sub(
        r"\w+", lambda word: word[0] if plain(word[0]) in names else _apart(word[0]), text
    )
    text = re.sub(r"(?<!_)[^\0-\x7f]", lambda c: r"\mathcal " * is_ornate(c[0]) + c[0], text)
    text = re.sub(r"\\\\(?=[A-Za-z])", r"\\", plain(text).replace("**", "^").replace("==", "="))
    text = re.sub(_SMALL_GAP, lambda found: found[1] or "\n", text).rstrip(" \n,.;")
    text = re.sub(r"frac +(?=[0-9])", "frac", text)
    for index, piece in enumerate(_WORD.split(text)):
        if piece.startswith("\\") and index % 2:
            whole = piece[1:] in names and lex(piece)[0] in GREEK
        elif piece in ("and", "or", "pi") and piece not in names and all(c in names for c in piece):
            raise InputError(f"{piece} is ambiguous. Put * between factors, or use a list.")
        else:
            known = piece in names or piece in FUNCTIONS or f"\\{piece}" in GREEK
            whole = index % 2 == 1 and bool(known or starred or not piece[0].isalpha())
        yield from [piece.removeprefix("\\")] if whole else lex(piece)
