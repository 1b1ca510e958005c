"""Text to TOML tables, forgiving what editors do, with errors that name the line."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from ecoepi.errors import InputError
from ecoepi.formats import other_formats
from ecoepi.formats.sizes import MAX_NESTING
from ecoepi.formats.spelling import DASHES, plain

# A string or comment, a string in curly quotes, a bare word, or one character beyond ASCII.
_PIECE = re.compile(
    r'''(?P<text>"""(?:\\.|[^\\])*?(?:"{3,5}|\\?\Z)|\'\'\'.*?(?:'{3,5}|\Z)'''
    r"""|"(?:\\.|[^"\\\n]++)*+"?|'[^'\n]*'?|#[^\n]*)"""
    r'|[“„”](?P<curly>[^“„”"\n]*)[“”"]|(?P<word>[\w∆-]+)|[^\x00-\x7f]',
    re.DOTALL,
)
# To TOML, \nu is a line break and a u. Here a backslash is an escape only if it is not LaTeX.
_LATEX = (
    r"[bf][a-zA-Z]|(?:nu|neq|nabla|not|notag|nonumber|newline|nicefrac|rho|rm|rbrace|rbrack|rvert"
    r"|rangle|ref|tau|theta|times|tan|tanh|tfrac|tilde|to|top|tag|thinspace|triangleq)(?![a-z])"
    r"|text|right|(?<![-+*/(]\\)(?<![-+*/] \\)ne(?![a-z_A-Z])"
)
_BACKSLASH = re.compile(
    rf'(?P<escape>\\(?!{_LATEX})(?:[btnfr"\\]|u[0-9a-fA-F]{{4}}|U[0-9a-fA-F]{{8}}|[ \t]*\n))|\\'
)
_HEADER = re.compile(r"\s*(\[\[?)([^\[\],=#]+)\]\]?\s*(?:#.*)?")
_KEY = re.compile(r"\s*([^=#\s]+)\s*=")
_SYNTAX_MENDS = (
    (r"=\s*(#.*)?$", "The value is missing: give one after the = sign."),
    (r"^\s*(\w+'|d\w+\s*/\s*dt)\s*=", 'Name the variable alone, as in S = "r*S".'),
    (r'^[^"]*=\s*-?\d+,\d', "Write a decimal with a point, like 0.5, and no comma for thousands."),
    (r"=\s*-?(\.\d|\d+\.(?!\d))", "Put a digit on each side of the point, like 0.5 or 2.0."),
    (r"\\", "LaTeX is read only in quotes. Put it in quotes, or write beta for \\beta."),
    (r"""=\s*[^\s"'\[{]""", 'Put formulas, fractions and text in quotes, like "1/3".'),
    (r"", 'A line is a [table] or key = "value"; check its quotes, commas and brackets.'),
)


@dataclass(frozen=True)
class Place:
    """Where in a file a value stands: `place["sets"]["table1"]["r"]`."""

    file: str
    text: str = ""
    path: tuple[str | int, ...] = ()
    claim: str = ""

    def __getitem__(self, key: str | int) -> Place:
        return Place(self.file, self.text, (*self.path, key), self.claim)

    def __str__(self) -> str:
        steps = [f"entry {step + 1}" if isinstance(step, int) else step[:60] for step in self.path]
        if self.path[:1] == ("claims",) and len(steps) > 1:
            steps[:2] = [f"claim {self.claim!r}" if self.claim else f"[[claims]] {steps[1]}"]
        elif steps:
            named = 2 if steps[0] in ("sets", "points") else 1
            steps[:named] = [f"[{'.'.join(steps[:named])}]"]
        line = self._line()
        return ", ".join([self.file, *([f"line {line}"] if line else []), *steps])

    def _line(self) -> int:
        """The line of the header or key that shares most of the path, or 0."""
        best, longest = 0, 0
        wanted = tuple(plain(step) if isinstance(step, str) else step for step in self.path)
        for number, found in _paths(self.text):
            shared = min(len(found), len(wanted))
            if shared > longest and found[:shared] == wanted[:shared]:
                best, longest = number, shared
        return best

    def error(self, message: object) -> InputError:
        """An error at this place."""
        return InputError(f"{self}: {message}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put this place in front of any InputError from the block."""
        try:
            yield
        except InputError as error:
            raise self.error(error) from None


@lru_cache(maxsize=1)
def _paths(text: str) -> list[tuple[int, tuple[str | int, ...]]]:
    """Each line with a header or a key, and the path that it names."""
    table: tuple[str | int, ...] = ()
    claims, paths = 0, []
    for number, line in enumerate(text.split("\n"), start=1):
        line = plain(line[:300]).replace('"', "")
        if header := _HEADER.fullmatch(line):
            table = tuple(part.strip() for part in header[2].split("."))
            if table[0] == "claims":
                claims += table == ("claims",)
                table = ("claims", claims - 1, *table[1:])
            paths.append((number, table))
        elif key := _KEY.match(line):
            paths.append((number, (*table, *key[1].split("."))))
    return paths


def parse_document(text: str, file: str, latex: bool = True) -> tuple[dict[str, Any], Place]:
    """The tables of a TOML text, with decimals kept as typed, and the place of its root."""
    root = Place(file, text)
    too_deep = f"tables or lists nest deeper than {MAX_NESTING} levels. Flatten them."
    keys = re.sub(r"[ \t]", "", _PIECE.sub("k", text))
    if ".k" * MAX_NESTING in keys:
        raise root.error(too_deep)
    try:
        strict = _PIECE.sub(lambda piece: _strict(piece, latex), text)
        tables = tomllib.loads(strict, parse_float=lambda t: t.replace("_", ""))
    except tomllib.TOMLDecodeError as error:
        with root.blamed():
            other_formats.refuse_fence(text)
            if (kind := other_formats.recognised(text)) not in (None, other_formats.PAPER_FILE):
                raise InputError(other_formats.advice(kind or "")) from None
        raise _syntax_error(str(error), root) from None
    except RecursionError:
        raise root.error(too_deep) from None
    except ValueError:
        raise root.error("a whole number has thousands of digits. Use a smaller one.") from None
    return tables, root


def _strict(piece: re.Match[str], latex: bool) -> str:
    """One piece of the text as strict TOML wants it."""
    if piece["curly"] is not None or piece[0].startswith('"'):
        text = piece["text"] or f'"{piece["curly"]}"'
        if latex and "\\" in text:
            return _BACKSLASH.sub(lambda found: found["escape"] or "\\\\", text)
        return text
    if piece["text"] or piece[0].isascii():
        return piece[0]
    if piece["word"]:
        is_key = re.compile(r"\s*[=.\]]").match(piece.string, piece.end())
        return f'"{piece[0]}"' if is_key else piece[0]
    same = plain(piece[0])
    return same if piece[0] in DASHES or not same.strip() else piece[0]


def _syntax_error(message: str, root: Place) -> InputError:
    lines = root.text.rstrip().split("\n")
    cause, _, position = message.rpartition(" (at ")
    found = re.search(r"line (\d+)", position)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()[:200]
    if re.search("overwrite|twice|Duplicate", cause):
        cause, mend = "this is given twice", "Keep one; each claim starts with its own [[claims]]."
    else:
        cause = f"not valid TOML ({cause[:1].lower()}{cause[1:100]})"
        mend = next(mend for pattern, mend in _SYNTAX_MENDS if re.search(pattern, line))
    return InputError(f"{root.file}, line {number}: {cause}. {mend}\n    {line}")
