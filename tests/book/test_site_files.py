"""The built site, read as files: its links, its anchors and its downloads."""

import csv
import json
import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup

import ecoepi
from ecoepi.publishing import notebooks
from ecoepi.publishing.project import Project

PROJECT = Project(Path(__file__).resolve().parents[2])
NAMES = [page.relative_to(PROJECT.book).with_suffix("") for page in PROJECT.pages()]
PAPERS = sorted(PROJECT.data.glob("*.toml"))


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@cache
def anchors(path):
    return {element["id"] for element in parsed(path).select("[id]")}


def test_no_link_or_anchor_is_broken(site):
    broken = []
    for name in NAMES:
        page = site / f"{name}.html"
        for element in parsed(page).select("[href], [src]"):
            address = urlsplit(element.get("href", element.get("src")))
            if address.scheme or address.netloc:
                continue
            target = (page.parent / unquote(address.path)).resolve() if address.path else page
            fragment = unquote(address.fragment)
            if not target.is_file() or (fragment and fragment not in anchors(target)):
                broken.append((str(name), address.geturl()))
    assert broken == []


def test_every_link_to_one_of_the_books_claims_leads_somewhere(site):
    papers = {file.stem for file in PAPERS}
    links = [
        link for name in NAMES for link in parsed(site / f"{name}.html").select("[data-claim]")
    ]
    ours = [link for link in links if link["data-claim"].partition("/")[0] in papers]
    assert ours
    for link in ours:
        assert link["href"].endswith(f"#claim-{link['data-claim'].partition('/')[2]}")


def test_each_page_downloads_in_three_forms(site):
    for name in NAMES:
        menu = parsed(site / f"{name}.html").select(".dropdown-download-buttons a")
        files = [site / name.parent / link["href"] for link in menu][:3]
        assert [file.suffix for file in files] == [".ipynb", ".py", ".md"]
        assert len({notebooks.content(notebooks.read(file)) for file in files}) == 1, name


def test_each_chapter_offers_its_model(site):
    for file in PAPERS:
        assert parsed(site / file.stem / "index.html").select(f'a[href$="{file.stem}.xml"]')
        model = (site / file.stem / f"{file.stem}.xml").read_text(encoding="utf-8")
        assert len(re.findall("<rateRule", model)) == len(ecoepi.load(file).model.variables)


def test_the_list_of_claims_downloads_whole(site):
    expected = sorted(
        (file.stem, claim.id) for file in PAPERS for claim in ecoepi.load(file).claims
    )
    records = json.loads((site / "claims.json").read_bytes())["claims"]
    with (site / "claims.csv").open(encoding="utf-8-sig", newline="") as table:
        for rows in (records, csv.DictReader(table)):
            assert sorted((row["paper"], row["id"]) for row in rows) == expected
