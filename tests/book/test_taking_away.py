"""A downloaded notebook reads well in plain Jupyter, and the PDF holds the whole book."""

import pytest
from commands import run
from pypdf import PdfReader

from ecoepi import InputError
from ecoepi.publishing import notebooks
from ecoepi.publishing.pdf import print_book
from ecoepi.publishing.project import Project

WIDE = " & ".join(f"a_{{{column}}} + b" for column in range(14))
PROSE = rf"""
(here)=
## A section

$$
\dot x = r x
$$ (growth)

By {{eq}}`growth`, {{prf:ref}}`the bound <limit>`, {{cite:t}}`lotka` and {{claim}}`toy/half-full`,
see {{doc}}`../index` and {{ref}}`here`. Type ``{{eq}}`growth` ``.

````{{prf:theorem}} A bound
:label: limit
:nonumber:

It is bounded.

```{{note}}
Only just.
```
````

:::{{admonition}} Solution
:class: dropdown

A folded answer.
:::

```{{dropdown}} Proof
A folded proof.
```

Exact
: With no rounding.

$$\begin{{pmatrix}} {WIDE} & 987 \end{{pmatrix}}$$
"""
PLAIN = r"""## A section

$$
\dot x = r x
\tag{1}$$

By [(1)](@toy/index.html#equation-growth), [the bound](@toy/index.html#limit), \
[Lotka (1925)](@index.html#id2) and [`half-full`](@toy/index.html#claim-half-full),
see [Front](@index.html) and [A section](@toy/index.html#here). Type ``{eq}`growth` ``.

**Theorem (A bound).**

It is bounded.

**Note.**

Only just.

**Solution**

A folded answer.

**Proof**

A folded proof.

**Exact.** With no rounding.
"""
FOLDED = """
```{{code-cell}} ipython3
---
tags: [hide-cell]
mystnb:
  code_prompt_show: Show {}
---
{} = True
```
"""
SITE = "http://localhost/book/"


def test_the_notebook_and_the_pdf(toy, page, chromium, forked_kernels):
    card = "import ecoepi\nfrom ecoepi import show\n\nshow.claims(ecoepi.load('toy'), 'half-full')"
    page(
        toy / "book" / "toy" / "index.md",
        PROSE,
        card,
        "import matplotlib.pyplot as plt\n\nplt.plot([1, 2]);",
    )
    with (toy / "book" / "toy" / "index.md").open("a", encoding="utf-8") as file:
        file.write(FOLDED.format("the solution", "solved") + FOLDED.format("the set-up", "unseen"))
    (toy / "book" / "index.md").write_text("# Front\n\n{ref}`here`\n\n```{bibliography}\n```\n")
    (toy / "book" / "references.bib").write_text(
        "@book{lotka, author={Lotka, A. J.}, title={Elements of Physical Biology},"
        " publisher={Williams and Wilkins}, year={1925}}"
    )
    config = toy / "_config.yml"
    config.write_text(config.read_text().replace('baseurl: ""', f"baseurl: {SITE}"))
    run(module="ecoepi.publishing.pdf")
    site = toy / "_build" / "html"

    install, prose, *_ = notebooks.read(site / "_sources" / "toy" / "index.ipynb").cells
    assert install.source.endswith(f"%pip install --quiet {SITE}{next(site.glob('*.whl')).name}")
    assert PLAIN.replace("@", SITE).replace("\\\n", "") in prose.source

    book = PdfReader(site / "book.pdf")
    cover, contents, front, *chapter = (" ".join(p.extract_text().split()) for p in book.pages)
    assert "Predators, prey and proof" in cover and "Elements of Physical Biology" in front
    assert all(words in contents for words in ("Front", "A page", "A section", "3 4 4"))
    for words in ("A folded answer", "A folded proof", "987", "Counterexample", "solved"):
        assert words in " ".join(chapter)
    assert "unseen" not in " ".join(chapter)
    assert any(page.images for page in book.pages[3:])
    first, second, (section,) = book.outline
    marks = [(m.title, book.get_destination_page_number(m) + 1) for m in (first, second, section)]
    assert marks == [("Front", 3), ("A page", 4), ("A section", 4)]
    link = book.named_destinations[book.pages[2]["/Annots"][0].get_object()["/Dest"]]
    assert book.get_destination_page_number(link) + 1 == 4
    assert 'href="../book.pdf"' in (site / "toy" / "index.html").read_text(encoding="utf-8")


def test_without_chromium_the_pdf_says_what_is_missing(toy, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match="needs Chromium"):
        print_book(Project(toy))
    assert not (toy / "_build").exists()
