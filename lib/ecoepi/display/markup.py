"""A small document tree, written out as HTML or as Markdown.

Every string in the tree is text, and is escaped when it is written. So nothing from a paper file
can become markup, whichever function placed it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from html import escape
from importlib.resources import files
from textwrap import indent
from typing import TypeAlias

from ecoepi.display.notation import Formula, displayed

Node: TypeAlias = "Element | Formula | str"
Content: TypeAlias = "Node | Iterable[Content] | None"

BLOCKS = frozenset(
    {"div", "p", "section", "header", "footer", "details", "summary", "dl", "dt", "dd", "pre"}
    | {"ul", "ol", "li", "table", "tr", "h1", "h2", "h3", "h4"}
)
# Control characters, and those that reverse the direction of the text around them.
UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


@dataclass(frozen=True)
class Element:
    tag: str
    attributes: Mapping[str, str]
    children: tuple[Node, ...]


def _flat(content: Content) -> Iterator[Node]:
    if isinstance(content, Element | Formula | str):
        yield content
    elif content is not None:
        for part in content:
            yield from _flat(part)


def el(selector: str, *content: Content, **attributes: str) -> Element:
    """el("p.note", ...) is a paragraph of class ee-note. `data_x` is the attribute data-x."""
    tag, *classes = selector.split(".")
    named = {"class": " ".join(f"ee-{name}" for name in classes)} if classes else {}
    named |= {name.replace("_", "-"): value for name, value in attributes.items()}
    return Element(tag, named, tuple(node for node in _flat(content) if node != ""))


def joined(items: Iterable[Content], between: str = ", ", last: str = " and ") -> list[Content]:
    """The items as a list in a sentence."""
    parts: list[Content] = [part for item in items for part in (between, item)][1:]
    if len(parts) > 1:
        parts[-2] = last
    return parts


def separators(names: Iterable[str]) -> tuple[str, str]:
    """What `joined` should put between these names, if they may be lists themselves."""
    nested = any("," in name or " and " in name for name in names)
    return ("; ", "; and ") if nested else (", ", " and ")


def grid(header: Iterable[Content], rows: Iterable[Iterable[Content]]) -> Element:
    """A table that scrolls by itself where the screen is too narrow."""
    head = el("thead", el("tr", (el("th", cell, scope="col") for cell in header)))
    body = el("tbody", (el("tr", (el("td", cell) for cell in row)) for row in rows))
    return el("div.scroll", el("table", head, body))


def _for_mathjax(tex: str) -> str:
    return rf'<span class="math">\({escape(displayed(tex), quote=False)}\)</span>'


def html(node: Node, mathematics: Callable[[str], str] = _for_mathjax) -> str:
    """The HTML of a node. `mathematics` turns LaTeX into HTML."""
    if isinstance(node, Formula):
        return "<wbr>".join(map(mathematics, node.pieces))
    if isinstance(node, str):
        # MathJax looks for $ and \( in text, but never across the edge of an element.
        return re.sub(r"[$\\]", r"<span>\g<0></span>", escape(UNPRINTABLE.sub("\ufffd", node)))
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in node.attributes.items())
    if node.tag == "input":
        return f"<input{attributes}>"
    inner = "".join(html(child, mathematics) for child in node.children)
    return f"<{node.tag}{attributes}>{inner}</{node.tag}>" + "\n" * (node.tag in BLOCKS)


def plain(node: Content) -> str:
    """The text alone, with no markup."""
    if not isinstance(node, Formula | str):
        return "".join(map(plain, node.children if isinstance(node, Element) else node or ()))
    return UNPRINTABLE.sub("\ufffd", node.plain if isinstance(node, Formula) else node)


def _fence(code: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", code))])


def _inline(node: Node) -> str:
    if isinstance(node, str):
        special = r"[\\`*\[\]|~${}#]|(?<![^\W_])_|_(?![^\W_])|[<&](?=\S|$)|:(?=//)"
        return re.sub(special, r"\\\g<0>", re.sub(r"\s+", " ", plain(node)))
    if isinstance(node, Formula) or node.tag == "code":
        code = " ".join(plain(node).split())
        fence = _fence(code, 1)
        return f"{fence} {code} {fence}" if "`" in code else f"`{code}`"
    if "aria-hidden" in node.attributes or node.tag == "form":
        return ""
    inner = "".join(map(_inline, node.children))
    if node.tag == "strong" and inner.strip():
        return f"**{inner.strip()}**"
    return f"{inner} " if node.tag in BLOCKS else inner


def _paragraph(nodes: Iterable[Node]) -> str:
    line = "".join(map(_inline, nodes)).strip()
    return re.sub(r"^(\d+(?=[.)])|(?=[-+>=:%(]))", r"\1\\", line)


def _rows(table: Element) -> Iterator[str]:
    for part in table.children:
        assert isinstance(part, Element)
        for row in part.children:
            assert isinstance(row, Element)
            cells = [re.sub(r"(?<!\\)\|", r"\\|", _inline(cell).strip()) for cell in row.children]
            yield f"| {' | '.join(cells)} |"
            if part.tag == "thead":
                yield "|" + "---|" * len(cells)


def _numbered(number: int, item: Node) -> str:
    """An item of a list, with any list at its end indented."""
    *words, last = item.children if isinstance(item, Element) and item.children else [item]
    if not (isinstance(last, Element) and last.tag == "ol"):
        return f"{number}. {_paragraph([item])}"
    inner = indent("\n".join(_blocks(last)), " " * len(f"{number}. "))
    return f"{number}. {_paragraph(words)}\n{inner}"


def _blocks(node: Element) -> Iterator[str]:
    if node.attributes.get("role") == "img":
        yield _paragraph([node.attributes["aria-label"]])
    elif node.tag == "pre":
        code = plain(node).rstrip()
        yield f"{_fence(code, 3)}python\n{code}\n{_fence(code, 3)}"
    elif node.tag == "table":
        yield "\n".join(_rows(node))
    elif node.tag == "ul":
        yield "\n".join(f"- {_paragraph([item])}" for item in node.children)
    elif node.tag == "ol":
        yield from (_numbered(n, item) for n, item in enumerate(node.children, 1))
    elif node.tag == "dt":
        yield f"*{_paragraph(node.children)}*"
    elif re.fullmatch(r"h\d", node.tag):
        yield f"{'#' * int(node.tag[1])} {_paragraph(node.children)}"
    else:
        run: list[Node] = []
        for child in node.children:
            if isinstance(child, Element) and child.tag in BLOCKS:
                yield _paragraph(run)
                yield from _blocks(child)
                run = []
            else:
                run.append(child)
        yield _paragraph(run)


def markdown(node: Element) -> str:
    """The Markdown of a node, with formulas as plain text, as a review form needs them."""
    return "\n\n".join(filter(None, _blocks(node))) + "\n"


@cache
def asset(name: str) -> str:
    """A stylesheet or script from `assets`, without its comments and indentation."""
    text = files(__package__).joinpath("assets", name).read_text(encoding="utf-8")
    return re.sub(r"\s*\n\s*", " ", re.sub(r"/\*.*?\*/", "", text, flags=re.S)).strip()


@dataclass(frozen=True, repr=False)
class Shown:
    """What a notebook shows as HTML and a terminal prints as Markdown.

    It carries the few styles that it needs, so that a notebook needs no other file.
    """

    content: Element
    styles: tuple[str, ...] = ()
    script: str = ""

    def _repr_html_(self) -> str:
        sheets = "".join(
            f"<style data-ecoepi>{asset(f'{name}.css')}</style>\n"
            for name in ("base", *self.styles)
        )
        script = f"<script>{self.script}</script>" if self.script else ""
        return f'{sheets}<div class="ee">{html(self.content)}</div>{script}'

    def __repr__(self) -> str:
        return markdown(self.content).rstrip()
