"""The subcommands that make a paper file or the book. They do not wait for SymPy needlessly."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from ecoepi.cli import terminal
from ecoepi.errors import InputError
from ecoepi.publishing import require_toolchain
from ecoepi.storage import write_whole

if TYPE_CHECKING:
    from ecoepi.formats.draft import Draft


def book(options: Namespace) -> None:
    """Build the website."""
    require_toolchain()
    from ecoepi.publishing.building import build

    build(options.directory, only=options.only, output=options.output)


def sync(options: Namespace) -> None:
    """Bring the paired notebooks into step."""
    require_toolchain()
    from ecoepi.publishing import pairs

    pairs.sync(options.paths)


def new(options: Namespace) -> None:
    """Start a paper file: from a source, or else from the template, with its chapter."""
    if options.source:
        _write_paper_file(options.name, options.source, options.lines)
    elif options.lines:
        raise InputError("--lines needs a file to read. Add --from FILE.")
    else:
        from ecoepi.publishing import chapters

        chapters.new(options.name)


def _write_paper_file(name: str, source: Path, lines: range | None) -> None:
    """Write NAME.toml in the working directory, unless it exists."""
    from ecoepi.formats.importing import imported

    if not re.fullmatch(r"\w[\w.-]{0,79}", name):
        raise InputError(f"{name!r} cannot name a paper. Use letters, digits, - and _.")
    target = Path(f"{name.removesuffix('.toml')}.toml")
    if os.path.lexists(target):
        raise InputError(f"{target} exists, so nothing was written. Choose another name.")
    draft = imported(source, lines)
    write_whole(target, draft.toml().encode())
    _print_back(draft)
    terminal.say(f"\nWrote {target}. Add the claims, then run: ecoepi check {target}")


def _print_back(draft: Draft) -> None:
    source, *remarks = draft.notes
    terminal.say(f"{source}\n")
    for name, text in draft.equations.items():
        terminal.say(f"    d{name}/dt = {text}")
    for name, text in draft.definitions.items():
        terminal.say(f"    {name} = {text}")
    terminal.say()
    parameters = (f"{p}={draft.values[p]}" if p in draft.values else p for p in draft.parameters)
    terminal.paragraph(f"Parameters: {', '.join(parameters) or 'none'}")
    if draft.start:
        terminal.paragraph(f"Start: {', '.join(f'{x}={v}' for x, v in draft.start.items())}")
    for remark in remarks:
        terminal.paragraph(remark)
