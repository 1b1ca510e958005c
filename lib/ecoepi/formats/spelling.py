"""One spelling for what people type in many ways: β is beta, p₁ is p1 and x² is x^(2)."""

import re
import unicodedata
from functools import lru_cache

from ecoepi.errors import InputError

NAME = r"[A-Za-z][A-Za-z0-9_]*"
MAX_NAME_LENGTH = 60
GREEK_LETTERS = (  # Those that LaTeX has a command for.
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau"
    " upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
DASHES = "\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d"
RAISED = "[⁰¹²³⁴⁵⁶⁷⁸⁹]"
# After a formula, these are an equation's number, a citation or a start: (2.1b), [3-5], x(0).
REFERENCE = re.compile(r"[(\[] ?([0-9]+ ?- ?[0-9]+|[0-9.]+([eE][-+]?[0-9]+|[a-j])?) ?[)\]]")

_GAP = r"(?:[\s~]|\\[,;:! ])*+"
_DOT = r"(?:[·⋅∙•]|\{?\\cdot\s*\}?)"
# A number that copying may have turned into arithmetic, in plain text or in LaTeX.
GARBLED = re.compile(
    rf"""(?=[0-9.])(?<![\w.])(?:
        [0-9.]++{_GAP}(?:[*∗×]|\\times|{_DOT}){_GAP}10{_GAP}[-+{DASHES}]{_GAP}[0-9]++  # 2*10-3
      | [0-9.]++{_GAP}(?:[∗×]|\\times|{_DOT}){_GAP}10[1-9][0-9]?(?![0-9])  # 2×103
      | (?<![/^])10[{DASHES}][0-9]++(?!\.[0-9])  # 10−3 x
      | (?<![*/^])(?<![*/^]\ )10{_GAP}[-{DASHES}]{_GAP}[0-9]++(?=\s*(?:[-+<>=≤≥)$,]|\Z))  # 10-3
      | (?<!\^)[0-9.]++(?:[–—]|--)[0-9.]++  # 0.2–0.5
      | (?:0\ ?{_DOT}\ ?|[0-9]++{_DOT})(?!10\s*(?:[\^⁺⁻]|\*\*|{RAISED}))[0-9]++(?!\.[0-9])  # 0·5
    )""",
    re.VERBOSE,
)
GARBLED_MEND = "may have lost its ^ or its point, or be a range. Write one number, like 2.5e-3."

_SIGNS = {
    **dict.fromkeys(DASHES, "-"),
    **dict.fromkeys("\u00b7\u00d7\u22c5\u2219\u2022\u2217", "*"),
    **dict.fromkeys("\u00f7\u2215\u2044", "/"),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    "≠": "!=",
    "√": " sqrt ",
    "∆": "Delta",
}
_SUPERSCRIPT = re.compile(f"(?:[⁺⁻]?{RAISED})+")
_ORNATE = re.compile("(SCRIPT|FRAKTUR|BLACK-LETTER|DOUBLE-STRUCK) CAPITAL")
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?([A-Z]+)")


@lru_cache(maxsize=1000)
def plain(text: str) -> str:
    """The text in ASCII, as far as that is unambiguous. Other characters stay as they are."""
    if text.isascii():
        return text
    text = _SUPERSCRIPT.sub(lambda run: f"^({unicodedata.normalize('NFKC', run[0])})", text)
    return "".join(map(_plain_character, text))


@lru_cache(maxsize=1000)
def _plain_character(character: str) -> str:
    if unicodedata.category(character) == "Cf":  # Invisible marks, pasted from a PDF.
        return ""
    # Flattening would turn 2½ into 21/2, and a raised letter into part of a name.
    if not unicodedata.decomposition(character).startswith(("<super>", "<fraction>")):
        flat = unicodedata.normalize("NFKC", character)
        character = flat if len(flat) == 1 else character
    if greek := _GREEK.fullmatch(unicodedata.name(character, "")):
        letter = greek[2].lower().replace("lamda", "lambda")
        return letter.title() if greek[1] == "CAPITAL" else letter
    return _SIGNS.get(character, character)


def is_ornate(character: str) -> bool:
    """Whether this is a capital such as ℛ, which a paper may use beside the plain one."""
    return bool(_ORNATE.search(unicodedata.name(character, "")))


def is_respelt(name: str, typed: str, ornate: bool, earlier: dict[str, bool]) -> bool:
    """Whether an `earlier` formula had this name in the other font. A longer name such as R0,
    typed as it was declared, is the file's own word and says nothing of the paper's fonts."""
    return (typed != name or not name[1:]) and earlier.setdefault(name, ornate) != ornate


def printable(text: str) -> str:
    """The text with a space for each character that a line of a file cannot show."""
    return "".join(each if each.isprintable() else " " for each in text)


def plain_name(text: str) -> str:
    """The name of a variable, parameter or definition, in the spelling that we keep."""
    name = plain(text).strip()
    if not re.fullmatch(NAME, name) or len(name) > MAX_NAME_LENGTH:
        raise InputError(
            f"{text[:MAX_NAME_LENGTH]!r} is not a name. Use up to {MAX_NAME_LENGTH} Latin or Greek"
            " letters, digits and _, starting with a letter, like S, beta or p_1."
        )
    return name
