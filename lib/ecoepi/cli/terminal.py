"""Text, tables and progress for a terminal. What a file says can never act as a control code."""

import codecs
import io
import os
import shutil
import sys
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from typing import TextIO

from ecoepi.formats.spelling import plain

COLOURS = {"holds": 32, "stable": 32, "fails": 31, "unstable": 31, "undecided": 33, "vacuous": 33}


def tolerate_any_console() -> None:
    """Where the console has no β, print beta; where it has no spelling at all, an escape."""
    codecs.register_error("ecoepi", _respell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="ecoepi")


def _respell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    spelt = plain(error.object[error.start : error.end])
    return spelt.encode("ascii", "backslashreplace").decode(), error.end


def harmless(text: str) -> str:
    """The text with control and direction codes, other than the line break, spelt out."""
    return "".join(
        ascii(each)[1:-1] if each != "\n" and unicodedata.category(each) in ("Cc", "Cf") else each
        for each in text
    )


def say(text: str = "", stream: TextIO | None = None) -> None:
    """Print text that may come from a file."""
    print(harmless(text), file=stream)


def paragraph(text: str, indent: int = 0) -> None:
    """Print text wrapped to the terminal."""
    width = min(max(shutil.get_terminal_size((100, 24)).columns - 1, 40), 120)
    lines = textwrap.fill(text, width - indent, break_long_words=False, break_on_hyphens=False)
    say(textwrap.indent(lines, " " * indent))


def table(
    header: Sequence[str], rows: Sequence[Sequence[str]], notes: Sequence[Sequence[str]] = ()
) -> None:
    """Print aligned columns, and under row i the paragraphs in `notes[i]`."""
    head, *body = ([harmless(" ".join(cell.split())) for cell in row] for row in (header, *rows))
    widths = [max(map(len, column)) for column in zip(head, *body, strict=True)]
    rule = ["-" * width for width in widths]
    for row, paragraphs in zip_longest([head, rule, *body], [(), (), *notes], fillvalue=()):
        padded = (_coloured(c) + " " * (w - len(c)) for c, w in zip(row, widths, strict=True))
        print("  ".join(padded).rstrip())
        for note in paragraphs:
            paragraph(note, indent=4)


def _coloured(word: str) -> str:
    # The classic Windows console prints the codes as they are.
    able = os.environ.get("TERM", "dumb") != "dumb" or "WT_SESSION" in os.environ
    if word in COLOURS and able and sys.stdout.isatty() and not os.environ.get("NO_COLOR"):
        return f"\x1b[{COLOURS[word]}m{word}\x1b[0m"
    return word


def status(text: str) -> None:
    """Show what is going on, in one line of standard error, if that is a terminal."""
    if sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{harmless(text)[:width]:<{width}}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def working(text: str) -> Iterator[None]:
    """Show a status line for the length of the block."""
    status(text)
    try:
        yield
    finally:
        status("")
