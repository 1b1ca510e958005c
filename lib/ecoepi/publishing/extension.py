"""The Sphinx extension that _config.yml loads."""

from __future__ import annotations

import html
import re
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging
from sphinx.util.math import get_node_equation_number
from sphinx.writers.html5 import HTML5Translator
from sphinxcontrib.bibtex.plugin import register_plugin
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

from ecoepi.garbage import collect_seldom
from ecoepi.publishing import claim_links, downloads
from ecoepi.publishing.execution import PROCESSES, use_this_interpreter
from ecoepi.publishing.mathml import mathml
from ecoepi.publishing.project import Project

logger = logging.getLogger(__name__)
# How `ecoepi.show` leaves a formula, for a notebook's own typesetter.
IN_OUTPUT = re.compile(r'(?<=<span class="math">)\\\((.*?)\\\)(?=</span>)', re.DOTALL)


@dataclass
class RoundBrackets(AuthorYearReferenceStyle):
    """Citations as journals in this field print them: Author (2012)."""

    bracket_textual: BracketStyle = field(default_factory=lambda: BracketStyle("(", ")"))
    bracket_parenthetical: BracketStyle = field(default_factory=lambda: BracketStyle("(", ")"))


def configure(app: Sphinx, config: Config) -> None:
    """The settings that _config.yml cannot know beforehand."""
    cache = Project(Path(app.srcdir).parent).cache
    use_this_interpreter(cache, cache)
    config.nb_execution_cache_path = str(cache)
    config.html_math_renderer = "mathml"
    config.templates_path = [*config.templates_path, str(Path(__file__).with_name("theme"))]
    # Binder needs a repository to start from, so its button waits for the address.
    options = config.html_theme_options
    if options.get("repository_url"):
        options["use_repository_button"] = True
        options["launch_buttons"] |= {
            "binderhub_url": "https://mybinder.org",
            "notebook_interface": "jupyterlab",
        }


def typeset(tex: str, location: object, display: bool = False) -> str:
    try:
        return mathml(tex, display)
    except ValueError as error:
        logger.warning(f"cannot typeset the formula {tex.strip()}: {error}", location=location)
        return html.escape(tex)


def write_formula(writer: HTML5Translator, node: nodes.Element) -> None:
    if isinstance(node, nodes.math):
        writer.body.append(f'<span class="math">{typeset(node.astext(), node)}</span>')
    else:
        number = node.get("number") and get_node_equation_number(writer, node)
        writer.body += [
            writer.starttag(node, "div", CLASS="math"),
            f'<div class="formula">{typeset(node.astext(), node, display=True)}</div>',
            f'<span class="eqno">({number})</span></div>\n' if number else "</div>\n",
        ]
    raise nodes.SkipNode


def typeset_outputs(app: Sphinx, page: str, _: str, context: dict[str, Any], tree: object) -> None:
    """Sphinx does not look inside the HTML that a cell shows."""
    if tree is not None:
        body = context["body"]
        context["body"] = IN_OUTPUT.sub(lambda tex: typeset(html.unescape(tex[1]), page), body)


def write_side_by_side(app: Sphinx, _: object) -> None:
    """`jupyter-book` has no option for this. One process reads, and so notices repeated labels."""
    if sys.platform == "linux":  # macOS cannot fork safely.
        app.parallel = min(PROCESSES, len(app.env.found_docs) // 10)  # A fork must pay for itself.


def drop_icon_script(app: Sphinx, error: Exception | None) -> None:
    """The theme draws its few icons with a 1.5 MB script, and equally well from its font."""
    script = Path(app.outdir, "_static", "scripts", "fontawesome.js")
    if script.exists():
        script.write_text("/* The icons come from the font. */\n", encoding="utf-8")


def setup(app: Sphinx) -> dict[str, Any]:
    collect_seldom()
    register_plugin("sphinxcontrib.bibtex.style.referencing", "author_year_round", RoundBrackets)
    app.add_config_value("ecoepi_preview", False, "env")
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    app.connect("config-inited", configure)
    app.connect("env-updated", write_side_by_side)
    app.connect("html-page-context", typeset_outputs)
    app.connect("build-finished", drop_icon_script)
    claim_links.setup(app)
    downloads.setup(app)
    return {"parallel_read_safe": False}
