"""`ecoepi sync`: bring the three copies of each notebook into step and refresh its outputs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from nbformat import NotebookNode

from ecoepi.errors import InputError
from ecoepi.publishing import notebooks
from ecoepi.publishing.execution import execute, executed, raise_for
from ecoepi.publishing.project import current, shown
from ecoepi.storage import write_whole

# With one of these tags, MyST-NB lets a cell write to stderr.
MAY_WARN = {"remove-stderr", "remove-output", "remove-cell"}


def sync(paths: Sequence[Path] = ()) -> None:
    """Carry an edit in any copy to the other two. Two different edits are refused, never merged."""
    project = current()
    pages = [
        page
        for page in project.pages(paths)
        if not page.exists() or notebooks.code_cells(notebooks.read(page))
    ]
    before = {page: _snapshot(project.copies(page)) for page in pages}
    latest = {page: notebooks.as_page(edited(list(before[page]))) for page in pages}
    failures = execute(project, latest)
    written = 0
    for page in pages:
        notebook = executed(latest[page], project.cache) or latest[page]
        if _snapshot(project.copies(page)) != before[page]:
            failures[page] = "changed while it ran, so nothing was written. Sync again."
        elif warning := _warning(notebook):
            failures[page] = warning
        if page not in failures:
            written += sum(_update(path, notebook) for path in project.copies(page))
    raise_for(failures)
    print(f"Notebooks in step: {len(pages)}. Files written: {written}.")


def edited(paths: Sequence[Path]) -> NotebookNode:
    """The copy that holds the author's latest edit.

    The .ipynb records the content at the last sync, which tells who has moved since.
    """
    read = {path: notebooks.read(path) for path in paths}
    contents = {path: notebooks.content(notebook) for path, notebook in read.items()}
    synced = read[paths[-1]].metadata.get("ecoepi", {}).get("synced")
    moved = [path for path in paths if contents[path] != synced] or list(paths)
    votes = Counter(contents[path] for path in moved)
    if len(votes) == 1:
        return read[moved[0]]
    # JupyterLab saves all three without a sync; one of them may have been edited after that.
    newest = max(paths, key=lambda path: path.stat().st_mtime_ns)
    if sorted(votes.values()) == [1, 2] and votes[contents[newest]] == 1:
        return read[newest]
    names = " and ".join(str(shown(path)) for path in moved)
    raise InputError(
        f"{names} hold different edits, so nothing was written."
        " Put all the edits in one of them, delete the rest, and sync again."
    )


def _warning(notebook: NotebookNode) -> str | None:
    for cell in notebooks.code_cells(notebook):
        for output in cell.outputs:
            if output.get("name") == "stderr" and MAY_WARN.isdisjoint(
                cell.metadata.get("tags", ())
            ):
                return f"this cell warned:\n{cell.source}\n{'-' * 18}\n{output.text}"
    return None


def _snapshot(paths: Sequence[Path]) -> dict[Path, bytes]:
    return {path: path.read_bytes() for path in paths if path.exists()}


def _update(path: Path, notebook: NotebookNode) -> bool:
    """Write one copy, unless it is right already: an author's own layout stays as typed."""
    wanted = notebooks.text(notebook, path.suffix).encode()
    if path.exists():
        same_content = notebooks.content(notebooks.read(path)) == notebooks.content(notebook)
        if path.read_bytes() == wanted or (same_content and path.suffix != ".ipynb"):
            return False
    write_whole(path, wanted)
    return True
