"""The stored notebooks are those of the book, and hold outputs that nbval can really compare."""

import html
import re
from collections import Counter
from pathlib import Path

import nbformat
import pytest
from loaded_papers import book_paper

from ecoepi.publishing import notebooks
from ecoepi.publishing.execution import executed
from ecoepi.publishing.notebooks import code_cells
from ecoepi.publishing.project import Project

PROJECT = Project(Path(__file__).resolve().parents[2])
PAGES = [page for page in PROJECT.pages() if code_cells(notebooks.read(page))]
every_page = pytest.mark.parametrize(
    "page", PAGES, ids=[page.relative_to(PROJECT.book).as_posix() for page in PAGES]
)
# More digits than a computation in floating point earns, or a zero that came out as 2e-16.
NOISE = re.compile(r"\d\.\d{13,}|\de-1[5-7]\b|\d\s*(?:\\times|\\cdot)\s*10\^\{-1[5-7]\}")


def stored_cells(page):
    return code_cells(notebooks.read(PROJECT.copies(page)[-1]))


def texts(cell):
    """What a reader sees of the cell's outputs."""
    for output in cell.outputs:
        data = output.get("data", {})
        if "text/html" in data:
            hidden = r"<(script|style)\b.*?</\1>|<[^>]*>"
            yield html.unescape(re.sub(hidden, " ", data["text/html"], flags=re.DOTALL))
        else:
            yield data.get("text/latex") or data.get("text/plain") or output.get("text", "")


@every_page
def test_the_three_copies_agree(page):
    contents = {notebooks.content(notebooks.read(path)) for path in PROJECT.copies(page)}
    assert len(contents) == 1, "run `make sync`"


def test_no_copy_has_lost_its_page():
    found = {*PROJECT.book.rglob("*.py"), *PROJECT.stored.rglob("*.ipynb")}
    found = {path for path in found if ".ipynb_checkpoints" not in path.parts}
    assert found == {path for page in PAGES for path in PROJECT.copies(page)[1:]}


@every_page
def test_it_was_run_from_top_to_bottom(page):
    """nbval passes an unexecuted cell, or one marked for it to ignore, without comparing."""
    cells = stored_cells(page)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    for cell in cells:
        marks = " ".join([cell.source, *cell.metadata.get("tags", ())])
        assert not re.search("nbval[-_]|pytest[-_]validate|skip-execution", marks, re.IGNORECASE)
        assert "execution" not in cell.metadata, "timestamps: run `make sync`"


@every_page
def test_the_build_gave_the_stored_outputs(page):
    """The comparison that nbval makes, for a page that a build has just run."""
    if not (fresh := executed(notebooks.read(page), PROJECT.cache)):
        pytest.skip("no build has run this page as it is now")
    rules = (PROJECT.stored / "sanitize.cfg").read_text(encoding="utf-8")

    def compared(cell):
        parts = [output.get("data") or {"text": output.get("text")} for output in cell.outputs]
        text = "\n".join(
            f"{kind}: {'' if kind == 'image/png' else part[kind]}"
            for part in parts
            for kind in sorted(part)
        )
        for pattern, replacement in re.findall(r"regex: (.*)\nreplace: (.*)", rules):
            text = re.sub(pattern, replacement, text)
        return text

    fresh = nbformat.reads(notebooks.text(fresh, ".ipynb"), as_version=4)
    for new, stored in zip(code_cells(fresh), stored_cells(page), strict=True):
        assert compared(new) == compared(stored), stored.source


@every_page
def test_no_output_shows_round_off(page):
    """A cell whose numbers really are near 1e-16 says so with the tag `tiny-values`."""
    for cell in stored_cells(page):
        noise = [match for text in texts(cell) for match in NOISE.findall(text)]
        if "tiny-values" in cell.metadata.get("tags", ()):
            noise = [match for match in noise if "-" not in match]
        assert not noise, cell.source


@every_page
def test_every_figure_has_a_caption_and_alt_text(page):
    for cell in stored_cells(page):
        if any("image/png" in output.get("data", {}) for output in cell.outputs):
            options = cell.metadata.get("mystnb", {})
            assert options.get("image", {}).get("alt"), cell.source
            assert options.get("figure", {}).get("caption"), cell.source


@every_page
def test_our_theorems_have_names_and_no_numbers(page):
    """A "Theorem 7" of ours could be taken for the paper's."""
    text = page.read_text(encoding="utf-8")
    for options in re.findall(r"\{prf:(?!proof|ref)\w+\}.*\n((?::.*\n)*)", text):
        assert ":nonumber:" in options
    assert not re.findall(r"\{prf:ref\}`[^`<]*`", text)


@pytest.mark.parametrize("file", sorted(PROJECT.data.glob("*.toml")), ids=lambda file: file.stem)
def test_each_claim_is_on_exactly_one_page_of_its_chapter(file):
    shown = Counter(
        name
        for page in PAGES
        if page.parent.name == file.stem
        for cell in stored_cells(page)
        for output in cell.outputs
        for name in re.findall(r' id="claim-([^"]+)"', output.get("data", {}).get("text/html", ""))
    )
    assert shown == Counter(claim.id for claim in book_paper(file.stem).claims)


def test_nbval_compares_every_output(pytestconfig):
    assert pytestconfig.option.nbval and not pytestconfig.option.nbval_lax


@pytest.mark.parametrize(
    ("text", "noisy"),
    [
        ("0.30000000000000004", True),
        ("-2.2e-16", True),
        (r"1.1 \cdot 10^{-16}", True),
        ("0.343810 and 2e-71 and 1e-160", False),
    ],
)
def test_what_counts_as_round_off(text, noisy):
    assert bool(NOISE.search(text)) == noisy
