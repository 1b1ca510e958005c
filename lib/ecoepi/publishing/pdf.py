"""`make pdf`: the pages of the site as one document, printed by Chromium."""

from __future__ import annotations

import html
import io
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ecoepi.errors import InputError
from ecoepi.publishing import BuildError, require_toolchain
from ecoepi.publishing.project import Project, current, shown
from ecoepi.storage import write_whole

NAME = "book.pdf"
# The first has no window to set up, and is the quickest.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
# The width of the text on A4, in pixels, so that the browser measures what it will print.
PAPER = {"width": 650, "height": 970}
# Hinting is for screens, and would space the letters unevenly.
FLAGS = ["--disable-gpu", "--font-render-hinting=none"]
MENU_END = re.compile(r'(dropdown-download-buttons">.*?)(</ul>)', re.DOTALL)
LINK = """<li><a href="{}" class="btn btn-sm dropdown-item"><span class="btn__icon-container">
<i class="fas fa-book"></i></span>
<span class="btn__text-container">Whole book (.pdf)</span></a></li>
"""


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, BROWSERS)), None)


def print_book(project: Project) -> Path:
    """Build the site if it is out of date, add the PDF to it, and link to that from each page."""
    if not (chromium := find_chromium()):
        names = ", ".join(BROWSERS)
        raise InputError(f"the PDF needs Chromium. Install it, so that one of {names} is on PATH.")
    if not (find_spec("playwright") and find_spec("pypdf")):
        raise InputError('the PDF needs Playwright and pypdf. Run: pip install ".[book,pdf]"')
    require_toolchain()
    import yaml

    from ecoepi.publishing import building

    if not building.is_current(project, site := project.root / "_build" / "html"):
        building.build(project.root)
    pages = list(_in_order(yaml.safe_load((project.book / "_toc.yml").read_bytes())))
    write_whole(site / NAME, _bound(*_printed(chromium, _one_document(project, site, pages))))
    for name, _, _ in pages:
        link = LINK.format("../" * name.count("/") + NAME)
        if link not in (text := (site / f"{name}.html").read_text(encoding="utf-8")):
            write_whole(site / f"{name}.html", MENU_END.sub(rf"\1{link}\2", text, 1).encode())
    print(f"Wrote {shown(site / NAME)}")
    return site / NAME


def _in_order(
    entry: dict[str, Any], depth: int = 0, part: str = ""
) -> Iterator[tuple[str, int, str]]:
    """Each page of _toc.yml, with its depth and the caption of the part that it opens."""
    if name := entry.get("root") or entry.get("file"):
        yield name.removesuffix(".md"), depth, part
    for key in ("parts", "chapters", "sections"):
        for index, child in enumerate(entry.get(key, ())):
            caption = entry.get("caption", "") if index == 0 else ""
            yield from _in_order(child, depth + (key == "sections"), caption)


def _one_document(project: Project, site: Path, pages: list[tuple[str, int, str]]) -> str:
    articles = []
    for name, depth, part in pages:
        text = (site / f"{name}.html").read_text(encoding="utf-8")
        inside = text.partition('<article class="bd-article">')[2].rpartition("</article>")[0]
        inside = re.sub(r' src="(\.\./)+', ' src="', inside)  # from the top of the site
        about = f'data-page="{name}.html" data-depth="{depth}" data-part="{html.escape(part)}"'
        articles.append(f'<article class="bd-article" {about}>{inside}</article>')
    config = project.config()
    head = (site / "index.html").read_text(encoding="utf-8").partition("</head>")[0]
    styles = re.findall(r'<link [^>]*rel="stylesheet"[^>]*>', head)
    parts = {key: html.escape(str(config.get(key, ""))) for key in ("title", "author", "logo")}
    parts |= {"site": site.as_uri(), "styles": "".join(styles), "articles": "".join(articles)}
    template = Path(__file__).with_name("pdf.html").read_text(encoding="utf-8")
    return re.sub(r"@(\w+)@", lambda key: parts[key[1]], template)


def _printed(chromium: str, document: str) -> tuple[Any, Any, list[dict[str, Any]]]:
    """The book, the page numbers of its contents as a second PDF, and the lines of those."""
    from playwright.sync_api import Error, sync_playwright
    from pypdf import PdfReader, PdfWriter

    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        (path := Path(scratch, "book.html")).write_text(document, encoding="utf-8")
        try:
            browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
            tab = browser.new_page(viewport=PAPER, offline=True)  # type: ignore[arg-type]
            tab.emulate_media(media="print")
            tab.goto(path.as_uri(), timeout=0)
            entries = tab.evaluate("prepare()")
            options: dict[str, Any] = {"prefer_css_page_size": True, "print_background": True}
            read = PdfReader(io.BytesIO(tab.pdf(**options)))
            book = PdfWriter(read, full=True)
            places = read.named_destinations
            for entry in entries:
                place = places[f"/{entry['id']}"]
                entry |= {"page": read.get_destination_page_number(place), "top": place.top}
            tab.evaluate("showOnly", [entry["page"] + 1 for entry in entries])
            return book, PdfReader(io.BytesIO(tab.pdf(prefer_css_page_size=True))), entries
        except Error as error:
            raise BuildError(f"{chromium} did not print the book: {error.message}") from None


def _bound(book: Any, numbers: Any, entries: list[dict[str, Any]]) -> bytes:
    from pypdf.generic import Fit

    for page, overlay in zip(book.pages, numbers.pages, strict=False):
        page.merge_page(overlay)
    above: list[tuple[int, Any]] = [(-1, None)]
    for entry in entries:
        above = [each for each in above if each[0] < entry["level"]]
        place = {"page_number": entry["page"], "fit": Fit.xyz(top=entry["top"]), "is_open": False}
        mark = book.add_outline_item(title=entry["title"], parent=above[-1][1], **place)
        above.append((entry["level"], mark))
    book.page_mode = "/UseOutlines"
    book.write(content := io.BytesIO())
    return content.getvalue()


if __name__ == "__main__":
    try:
        print_book(current())
    except (InputError, BuildError) as error:
        sys.exit(f"ecoepi: {error}")
