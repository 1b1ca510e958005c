"""`ecoepi new`: a paper file and a chapter that builds as it is."""

from __future__ import annotations

import os
import re
from pathlib import Path

from ecoepi.errors import InputError
from ecoepi.publishing import require_toolchain
from ecoepi.publishing.project import Project, surrounding
from ecoepi.storage import write_whole

TEMPLATE = Path(__file__).with_name("template")
SECTIONS = ("equilibria", "global", "simulations")
MARKER = re.compile(r"^( *)# `ecoepi new` adds a chapter above this line", re.MULTILINE)
# Pages that Sphinx writes itself, and names that Windows keeps for devices.
RESERVED = re.compile(r"search|genindex|con|prn|aux|nul|(com|lpt)\d")
ABOUT_EVERY_PAPER = re.compile(r"show\.(scoreboard|catalogue)\(\)")


def new(name: str) -> list[Path]:
    """Write the files and return them. Outside a book folder that is the paper file alone."""
    if not re.fullmatch(r"[a-z][a-z0-9_-]{0,39}", name) or RESERVED.fullmatch(name):
        raise InputError(
            f"{name!r} cannot name a paper. Use up to 40 lower-case letters, digits, - and _,"
            " starting with a letter, as in author2024."
        )
    if project := surrounding():
        return _chapter(project, name)
    path = Path(f"{name}.toml")
    _refuse_existing(path)
    _fill("paper.toml", name, path)
    print(f"Wrote {path}. Edit it, then run: ecoepi check {path}")
    print("For a chapter as well, run `ecoepi new` in a folder made by `ecoepi book DIR`.")
    return [path]


def _chapter(project: Project, name: str) -> list[Path]:
    require_toolchain()
    from ecoepi.publishing.pairs import sync

    paper, folder = project.data / f"{name}.toml", project.book / name
    _refuse_existing(paper, folder, folder.with_suffix(".md"), project.stored / name)
    toc = project.book / "_toc.yml"
    contents = _with_chapter(toc.read_text(encoding="utf-8"), name)
    pages = [folder / f"{page}.md" for page in ("index", *SECTIONS)]
    _fill("paper.toml", name, paper)
    for page in pages:
        _fill(page.name, name, page)
    write_whole(toc, contents.encode())
    print(f"Wrote data/{name}.toml and book/{name}/, and added the chapter to book/_toc.yml.")
    sync([*pages, *(page for page in project.pages() if _counts_papers(project, page))])
    print(f"Edit the paper file and the .md pages, then run: ecoepi book --only book/{name}")
    return [paper, *(path for page in pages for path in project.copies(page))]


def _counts_papers(project: Project, page: Path) -> bool:
    """Whether this page has stored outputs that a further paper puts out of date."""
    *_, stored = project.copies(page)
    return stored.exists() and bool(ABOUT_EVERY_PAPER.search(page.read_text(encoding="utf-8")))


def _with_chapter(contents: str, name: str) -> str:
    if not (marker := MARKER.search(contents)):
        raise InputError(
            "book/_toc.yml does not say where a chapter goes. After the last paper, add the line:"
            " # `ecoepi new` adds a chapter above this line."
        )
    lines = [f"- file: {name}/index", "  sections:"]
    lines += [f"    - file: {name}/{section}" for section in SECTIONS]
    entry = "".join(f"{marker[1]}{line}\n" for line in lines)
    return contents[: marker.start()] + entry + contents[marker.start() :]


def _refuse_existing(*paths: Path) -> None:
    for path in paths:
        if os.path.lexists(path):
            raise InputError(f"{path} exists, so nothing was written. Choose another name.")


def _fill(template: str, name: str, path: Path) -> None:
    text = (TEMPLATE / template).read_text(encoding="utf-8")
    try:
        write_whole(path, text.replace("@NAME@", name).encode())
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}.") from None
