"""The built site, read as files: its links, its anchors and its downloads."""

import csv
import json
import re
from functools import cache
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

from loaded_papers import book_paper

from ecoepi.publishing import notebooks
from ecoepi.publishing.project import Project

PROJECT = Project(Path(__file__).resolve().parents[2])
NAMES = [page.relative_to(PROJECT.book).with_suffix("") for page in PROJECT.pages()]
PAPERS = sorted(PROJECT.data.glob("*.toml"))
DOWNLOADS = ("dropdown-download-buttons", "</ul>")
RAW_MYST = re.compile(
    r"(?<!`)\{[\w:]+\}`|(?:```|:::)\{|^\(.*\)=$|^:[\w-]*:? |\$\$ \(", re.MULTILINE
)


@cache
def elements(path, between=("", "</html>")):
    """Each tag and its attributes. Formulas and the words of code are most of a page: no links."""
    text = path.read_text(encoding="utf-8")
    start = text.index(between[0])
    text = text[start : text.index(between[1], start)]
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(re.sub(r'<math.*?</math>|<span class="\w+">[^<]*</span>', "", text))
    return found


def values(path, attribute, tag=None):
    chosen = (attributes for name, attributes in elements(path) if tag in (None, name))
    return [attributes[attribute] for attributes in chosen if attribute in attributes]


@cache
def anchors(path):
    return set(values(path, "id"))


def test_no_link_or_anchor_is_broken(site):
    broken = []
    for name in NAMES:
        page = site / f"{name}.html"
        for address in map(urlsplit, {*values(page, "href"), *values(page, "src")}):
            if address.scheme or address.netloc:
                continue
            target = (page.parent / unquote(address.path)).resolve() if address.path else page
            fragment = unquote(address.fragment)
            if not target.is_file() or (fragment and fragment not in anchors(target)):
                broken.append((str(name), address.geturl()))
    assert broken == []


def test_every_link_to_one_of_the_books_claims_leads_somewhere(site):
    papers = {file.stem for file in PAPERS}
    links = [link for name in NAMES for _, link in elements(site / f"{name}.html")]
    ours = [link for link in links if link.get("data-claim", "").partition("/")[0] in papers]
    assert ours
    for link in ours:
        assert link["href"].endswith(f"#claim-{link['data-claim'].partition('/')[2]}")


def test_each_notebook_downloads_with_its_code_and_outputs_and_no_myst(site):
    for name in NAMES:
        page = notebooks.read(PROJECT.book / f"{name}.md")
        menu = [link for tag, link in elements(site / f"{name}.html", DOWNLOADS) if tag == "a"]
        files = {Path(link["href"]).suffix: site / name.parent / link["href"] for link in menu}
        assert notebooks.content(notebooks.read(files[".md"])) == notebooks.content(page)
        if not notebooks.code_cells(page):
            continue
        notebook, script = notebooks.read(files[".ipynb"]), notebooks.read(files[".py"])
        assert notebooks.content(script) == notebooks.content(notebook), name
        install, *code = notebooks.code_cells(notebook)
        assert install is notebook.cells[0]
        assert re.search(rf"^%pip install .*/{files['.whl'].name}", install.source, re.MULTILINE)
        assert [cell.source for cell in code] == [c.source for c in notebooks.code_cells(page)]
        assert any(cell.outputs for cell in code), name
        prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
        # Quoted LaTeX may end in braces, as a role's name does.
        assert RAW_MYST.findall(re.sub(r"(?<!`)`[^`\n]+`", "`code`", prose)) == [], name


def test_no_page_loads_a_typesetter(site):
    for name in NAMES:
        scripts = " ".join(values(site / f"{name}.html", "src", "script"))
        assert scripts and not re.search("mathjax|katex|//", scripts, re.IGNORECASE)


def test_only_the_search_page_loads_the_index(site):
    for name in [*NAMES, "search"]:
        scripts = values(site / f"{name}.html", "src", "script")
        assert any(src.endswith("searchindex.js") for src in scripts) == (name == "search"), name


def test_each_chapter_offers_its_model(site):
    for file in PAPERS:
        links = values(site / file.stem / "index.html", "href", "a")
        assert any(link.endswith(f"{file.stem}.xml") for link in links)
        model = (site / file.stem / f"{file.stem}.xml").read_text(encoding="utf-8")
        assert len(re.findall("<rateRule", model)) == len(book_paper(file.stem).model.variables)


def test_the_list_of_claims_downloads_whole(site):
    expected = sorted(
        (file.stem, claim.id) for file in PAPERS for claim in book_paper(file.stem).claims
    )
    records = json.loads((site / "claims.json").read_bytes())["claims"]
    with (site / "claims.csv").open(encoding="utf-8-sig", newline="") as table:
        for rows in (records, csv.DictReader(table)):
            assert sorted((row["paper"], row["id"]) for row in rows) == expected
