"""The book's paper files follow its rule for main results, and the guide on fair counting."""

from pathlib import Path

import pytest
from loaded_papers import book_paper

from ecoepi.display.pages.outcomes import Judged
from ecoepi.verdicts.cache import verdicts

FILES = sorted((Path(__file__).resolve().parents[2] / "data").glob("*.toml"))


@pytest.fixture(params=FILES, ids=lambda file: file.stem)
def paper(request):
    return book_paper(request.param.stem)


def test_every_correction_names_its_sort(paper):
    assert [claim.id for claim in paper.claims if claim.corrects and not claim.correction] == []


def test_a_slip_is_inherited_only_between_failures_of_the_paper(paper, ledger):
    linked = {
        name for claim in paper.claims if claim.inherits for name in (claim.id, claim.inherits)
    }
    assert [name for name in linked if paper.claim(name).role == "ours"] == []
    assert [r.id for r in verdicts(paper, linked).values() if r.verdict != "fails"] == []


def test_a_weaker_reading_holds_where_the_papers_statement_does_not(paper, ledger):
    weakened = [claim for claim in paper.claims if claim.weaker]
    found = verdicts(paper, {name for claim in weakened for name in (claim.id, claim.weaker)})
    for claim in weakened:
        assert found[claim.id].verdict != found[claim.weaker].verdict == "holds", claim.id


# Model-labelled from each paper's text: its answers to the six questions on the front page.
MAIN_RESULTS = {
    "oghre2011": {
        "holds": "positive listed-equilibria e0-unstable",
        "repaired": "r0 e1-stable e2-stable global",
        "reversed": "e3-stable",
    },
    "hugo2012": {
        "holds": "positive bounded et-unstable ea-stable eradication",
        "weaker": "r0 eb1-direction treatment-raises-density treatment-reduces-spread"
        " treatment-saves",
        "repaired": "hurwitz-sufficient",
        "weakened": "equilibria-list global",
        "reversed": "eb2-stable",
    },
    "sujatha2016": {
        "holds": "bounded r02 harvest-clears",
        "weaker": "persistence",
        "repaired": "r03 e1-stable e2-stable",
        "weakened": "all-equilibria",
        "reversed": "e0-stable",
    },
    "singh2018": {
        "holds": "positive bounded five-equilibria e1-saddle e2-stable e3-stable e4-stable",
        "repaired": "e5-stable",
    },
    "iosr2021": {
        "holds": "positivity boundedness r02 e0-unstable e1-stable e2-stable",
        "repaired": "equilibria r01 e3-unstable endemic-global",
    },
}


@pytest.mark.parametrize("name", MAIN_RESULTS)
def test_the_main_results_stand_as_the_chapters_say(name, ledger):
    paper = book_paper(name)
    main = [claim for claim in paper.claims if claim.role == "main"]
    judged = Judged.of(paper, [claim.id for claim in main])
    found = {
        claim.id: judged.correction(claim) if outcome == "fails" else outcome
        for claim, outcome in zip(main, map(judged.outcome, main), strict=True)
    }
    assert found == {id: how for how, ids in MAIN_RESULTS[name].items() for id in ids.split()}


def test_only_a_list_that_is_called_complete_is_scored_on_completeness():
    papers = {name: book_paper(name) for name in MAIN_RESULTS}
    scored = {
        name
        for name, paper in papers.items()
        if any(claim.role == "main" and claim.kind == "equilibria" for claim in paper.claims)
    }
    assert scored == {"singh2018", "sujatha2016"}
