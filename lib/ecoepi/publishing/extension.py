"""The Sphinx extension that _config.yml loads."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from myst_nb.core.read import read_myst_markdown_notebook
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinxcontrib.bibtex.plugin import register_plugin
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

from ecoepi.publishing import claims, downloads
from ecoepi.publishing.execution import Cache
from ecoepi.publishing.notebooks import KERNEL


@dataclass
class RoundBrackets(AuthorYearReferenceStyle):
    """Citations as journals in this field print them: Author (2012)."""

    bracket_textual: BracketStyle = field(default_factory=lambda: BracketStyle("(", ")"))
    bracket_parenthetical: BracketStyle = field(default_factory=lambda: BracketStyle("(", ")"))


def read_page(text: str, cache: str) -> NotebookNode:
    """A Markdown page with the outputs that the build has just computed for it."""
    notebook = read_myst_markdown_notebook(text, add_source_map=True)
    notebook.metadata["kernelspec"] = KERNEL
    notebook.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    if not Cache(Path(cache)).fill(notebook):
        raise ExtensionError("a page's code changed during the build. Build again.")
    return notebook


def setup(app: Sphinx) -> dict[str, Any]:
    register_plugin("sphinxcontrib.bibtex.style.referencing", "author_year_round", RoundBrackets)
    app.add_config_value("ecoepi_preview", False, "env")
    # Sphinx cannot see the mathematics inside HTML outputs, so every page loads MathJax.
    app.set_html_assets_policy("always")
    claims.setup(app)
    downloads.setup(app)
    return {"parallel_read_safe": False}
