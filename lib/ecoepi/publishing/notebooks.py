"""One notebook in its three forms: MyST Markdown, a percent script and .ipynb."""

from __future__ import annotations

import copy
import hashlib
import json
from collections import Counter
from functools import lru_cache
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

from ecoepi.errors import InputError

FORMATS = {".md": "md:myst", ".py": "py:percent", ".ipynb": "ipynb"}
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
# What Jupyter and jupytext note for themselves; any other metadata is the author's.
NOT_CONTENT = {"ecoepi", "jupytext", "kernelspec", "language_info", "widgets"}
CELL_KEYS = ("tags", "mystnb")
_parsed = lru_cache(maxsize=512)(jupytext.reads)  # A build or a sync reads each file several times.


def read(path: Path) -> NotebookNode:
    try:
        return copy.deepcopy(_parsed(path.read_text(encoding="utf-8-sig"), FORMATS[path.suffix]))
    except Exception as error:  # the YAML, JSON and notebook parsers share no base class
        raise InputError(f"{path} cannot be read as a notebook: {error}") from None


def as_page(notebook: NotebookNode) -> NotebookNode:
    """As it will be read back from its Markdown file, so that the build finds it in the cache."""
    return jupytext.reads(text(notebook, ".md"), FORMATS[".md"])


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def runs(notebook: NotebookNode) -> bool:
    """False for a page of prose alone, or one that tells MyST-NB not to run it."""
    mode = notebook.metadata.get("mystnb", {}).get("execution_mode")
    return bool(code_cells(notebook)) and mode != "off"


def content(notebook: NotebookNode) -> str:
    """A digest of what an author wrote, the same in all three forms."""
    cells = [
        (cell.cell_type, _lines(cell.source), _kept(cell))
        for cell in notebook.cells
        if cell.cell_type == "code" or cell.source.strip()
    ]
    return _digest(json.dumps([cells, _authors_metadata(notebook)], sort_keys=True))


def text(notebook: NotebookNode, suffix: str) -> str:
    """The file in one form, with no time, version or random id to make a noisy diff."""
    clean = copy.deepcopy(notebook)
    clean.metadata = nbformat.from_dict({"kernelspec": KERNEL, **_authors_metadata(notebook)})
    clean.nbformat_minor = 5
    seen: Counter[str] = Counter()
    for cell in clean.cells:
        cell.metadata = nbformat.from_dict(_kept(cell))
        seen[cell.source] += 1
        cell.id = _digest(f"{seen[cell.source]} {cell.source}")
        if cell.cell_type == "code":
            cell.outputs = _whole_streams(cell.outputs)
    if suffix == ".ipynb":
        clean.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
        clean.metadata["ecoepi"] = {"synced": content(clean)}
        return nbformat.writes(clean) + "\n"
    left_out = (
        "all,-jupytext.text_representation.jupytext_version,-jupytext.notebook_metadata_filter"
    )
    clean.metadata["jupytext"] = {"notebook_metadata_filter": left_out}
    return jupytext.writes(clean, FORMATS[suffix])


def _whole_streams(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """A kernel sends printed text in parts, which vary from run to run."""
    joined: list[NotebookNode] = []
    for output in outputs:
        if joined and output.output_type == "stream" and joined[-1].get("name") == output.name:
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined


def _lines(source: str) -> list[str]:
    return [line.rstrip() for line in source.strip().splitlines()]


def _kept(cell: NotebookNode) -> dict[str, object]:
    return {key: cell.metadata[key] for key in CELL_KEYS if cell.metadata.get(key)}


def _authors_metadata(notebook: NotebookNode) -> dict[str, object]:
    return {key: value for key, value in notebook.metadata.items() if key not in NOT_CONTENT}


def _digest(string: str) -> str:
    return hashlib.sha256(string.encode()).hexdigest()[:12]
