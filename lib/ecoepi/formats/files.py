"""Finding, decoding and loading paper files."""

import codecs
import os
import re
import warnings
from pathlib import Path

from ecoepi.errors import InputError, unknown
from ecoepi.formats.entries import Entry
from ecoepi.formats.other_formats import refuse_binary
from ecoepi.formats.paper_tables import read_paper
from ecoepi.formats.sizes import MAX_FILE_BYTES
from ecoepi.formats.toml_text import Place, parse_document
from ecoepi.paper import Paper

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARATION = re.compile(
    rb"""(?:\A<\?xml[^>]*encoding=["']|\\usepackage\[(?=[\w-]+\]\{inputenc)|\\begin\{CJK\*?\}\{)"""
    rb"([\w-]+)"
)
_PACKAGE = Path(__file__).resolve().parent.parent
_TOO_LARGE = f"this is larger than the limit of {MAX_FILE_BYTES:,} bytes."


def load(source: str | os.PathLike[str]) -> Paper:
    """Read a paper file, given its path or the name of one of the book's papers."""
    path = locate(source)
    return _read(read_text(path), str(path), path.stem)


def loads(text: str, name: str = "paper") -> Paper:
    """Read the text of a paper file."""
    if len(text) > MAX_FILE_BYTES:
        raise Place(name).error(_TOO_LARGE)
    return _read(_with_plain_lines(text), name, name)


def _read(text: str, file: str, name: str) -> Paper:
    r"""In a file from before we read LaTeX, \ne1 is a line break and e1."""
    try:
        return read_paper(Entry(*parse_document(text, file)), name)
    except InputError as error:
        if not re.search(r"\\[bfnrt]", text):
            raise
        try:
            paper = read_paper(Entry(*parse_document(text, file, latex=False)), name)
        except InputError:
            raise error from None
    warnings.warn(rf"{file}: \n and \t are read as white space, and not as LaTeX.", stacklevel=3)
    return paper


def read_text(path: Path) -> str:
    """The text of a file that a user gave us, however their editor saved it."""
    with Place(str(path)).blamed():
        try:
            with path.open("rb") as file:
                raw = file.read(MAX_FILE_BYTES + 1)
        except OSError as error:
            raise InputError(f"cannot read this file: {error.strerror}.") from None
        refuse_binary(raw)
        if len(raw) > MAX_FILE_BYTES:
            raise InputError(_TOO_LARGE)
        return _with_plain_lines(_decode(raw))


def _with_plain_lines(text: str) -> str:
    return re.sub(
        r"\r+\n?",
        lambda end: "\n" * (end[0][-1] == "\n" or len(end[0])),
        text.lstrip("\ufeff").rstrip("\x1a"),
    )


def _decode(raw: bytes) -> str:
    """Text from Unicode, from the encoding that XML or LaTeX declares, or from Windows-1252."""
    encodings = [encoding for mark, encoding in _MARKS if raw.startswith(mark)][:1]
    if not encodings and b"\0" in raw[:2]:
        encodings = ["utf-16-be" if raw[0] == 0 else "utf-16-le"]
    declared = [found[1].decode()] if (found := _DECLARATION.search(raw)) else []
    for encoding in encodings or ["utf-8", *declared, "cp1252"]:
        try:
            text = raw.decode(encoding)
        except (UnicodeError, LookupError):
            continue
        if "\0" not in text and (encoding != "cp1252" or _is_western(raw)):
            return text
    raise InputError(
        "this is not text in an encoding that we know. Save it as plain text in UTF-8."
    )


def _is_western(raw: bytes) -> bool:
    """Almost any bytes decode as Windows-1252, so rule out other alphabets and damaged UTF-8."""
    beyond_ascii = [each for each in raw.decode("utf-8", "replace") if not each.isascii()]
    mostly_utf8 = 2 * beyond_ascii.count("\ufffd") < len(beyond_ascii)
    return not mostly_utf8 and not re.search(rb"[\xb0-\xff]{4}", raw)


def book_papers() -> list[str]:
    """The names of the book's papers, in alphabetical order."""
    return sorted(path.stem for path in data_folder().glob("*.toml"))


def data_folder() -> Path:
    """The papers of the book that we are working in, or else those that came with the library."""
    here = Path.cwd()
    for root in (here, *here.parents, _PACKAGE.parent.parent):
        if (root / "data").is_dir() and (root / "book" / "_toc.yml").is_file():
            return root / "data"
    packaged = _PACKAGE / "_sources" / "data"
    return packaged if packaged.is_dir() else _PACKAGE.parent.parent / "data"


def locate(source: str | os.PathLike[str]) -> Path:
    """The file that a path or a paper's name stands for. An existing file comes first."""
    path = Path(source)
    try:
        if path.exists() and not path.is_dir():
            return path
    except OSError as error:
        raise InputError(f"cannot read {str(path)[:200]}: {error.strerror}.") from None
    if str(source) in (papers := book_papers()):
        return data_folder() / f"{source}.toml"
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the path of a paper file.")
    nearby = [str(each) for each in sorted(path.parent.glob("*.toml"))]
    raise unknown("file or paper", str(source), papers + nearby)
