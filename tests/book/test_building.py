"""`ecoepi book` and `ecoepi new`, run as a user runs them, on a small book."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from commands import run, start

from ecoepi import InputError
from ecoepi.publishing import notebooks, project
from ecoepi.publishing.building import is_current
from ecoepi.publishing.chapters import new
from ecoepi.publishing.pairs import sync
from ecoepi.publishing.project import Project, lay_out


def built(root, name):
    return (root / "_build" / "html" / name).read_text(encoding="utf-8")


def edit(path, old, replacement):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, replacement))


def test_a_build_follows_the_data_the_prose_and_the_repository(toy):
    command = [sys.executable, "-m", "ecoepi", "book"]  # Once with nothing imported ahead.
    printed = subprocess.check_output(command, stderr=subprocess.STDOUT, text=True)
    assert printed.strip().endswith(str(Path("_build/html/index.html")))
    chapter = built(toy, "toy/index.html")
    assert "ee-card ee-fails" in chapter
    assert "Dispute" not in chapter and "mybinder" not in chapter and "github.com" not in chapter
    assert 'href="toy/index.html#claim-half-full"' in built(toy, "index.html")
    assert is_current(Project(toy), toy / "_build" / "html")

    edit(toy / "book" / "toy" / "index.md", "Some prose", "Other prose")
    edit(toy / "_config.yml", ' url: ""', " url: https://github.com/OWNER/NAME")
    assert not is_current(Project(toy), toy / "_build" / "html")
    assert "Running" not in run("book")
    chapter = built(toy, "toy/index.html")
    assert "Other prose" in chapter
    assert "https://github.com/OWNER/NAME/issues/new?title=Dispute+the+verdict+on+toy" in chapter
    assert "mybinder.org/v2/gh/OWNER/NAME/main?urlpath=lab/tree/book/toy/index.md" in chapter

    # Jupyter Book's own command follows the data too.
    edit(toy / "data" / "toy.toml", "(1 - x)", "(1 - 2*x)")
    arguments = ["build", "book", "-W", "--config", "_config.yml", "--path-output", "."]
    run(*arguments, module="jupyter_book.cli.main:main")
    assert "ee-card ee-holds" in built(toy, "toy/index.html")


def test_the_standard_tags_work_and_no_page_runs_twice(toy, page, forked_kernels):
    runs = toy / "runs"
    page(
        toy / "book" / "toy" / "index.md",
        "",
        ":tags: [skip-execution]\n\nraise SystemExit",
        ":tags: [remove-stderr, remove-input]\n\nimport warnings; warnings.warn('careful')",
        ":tags: [raises-exception]\n\n1 / 0",
        f"print('once', file=open({str(runs)!r}, 'a'), flush=True)",
    )
    # As in a book folder that the first release laid out.
    edit(toy / "_config.yml", "execute_notebooks: cache", "execute_notebooks: force")
    edit(
        toy / "_config.yml", "- sphinx_proof\n", "- sphinx_proof\n      - sphinx-mathjax-offline\n"
    )
    (toy / "data" / "toy.toml").unlink()
    (toy / "book" / "index.md").write_text("# Front\n")
    sync()
    run("book", "--output", "elsewhere")
    chapter = (toy / "elsewhere" / "html" / "toy" / "index.html").read_text(encoding="utf-8")
    assert "ZeroDivisionError" in chapter and "careful" not in chapter
    assert "tex-chtml" not in chapter and "MathJax" not in chapter
    assert runs.read_text() == "once\n"


def test_any_change_in_the_library_is_a_new_cache(toy, monkeypatch):
    library = shutil.copytree(project.PACKAGE, toy / "lib")
    monkeypatch.setattr(project, "PACKAGE", library)
    seen = {Project(toy).cache, Project(toy).cache}
    for name in ("model.py", "display/assets/base.css"):
        with (library / name).open("a") as file:
            file.write("\n")
        seen.add(Project(toy).cache)
    assert len(seen) == 3


def test_a_warning_fails_the_build(toy, page, forked_kernels):
    prose = r"{claim}`toy/half-ful` and {doc}`nowhere` and $\alfa$"
    warns = "import warnings; warnings.warn('careful')"
    formula = (
        r"""from IPython.display import HTML; HTML(r'<span class="math">\(\frac{a}\)</span>')"""
    )
    page(toy / "book" / "toy" / "index.md", prose, warns, formula)
    report = run("book", status=1)
    assert "unknown claim 'toy/half-ful'. Did you mean 'toy/half-full'?" in report
    assert r"cannot typeset the formula \alfa" in report
    assert r"cannot typeset the formula \frac{a}" in report
    assert "stderr was found" in report
    assert "unknown document: 'nowhere'" in report
    assert "no page of its chapter shows toy/half-full" in report
    assert not (toy / "_build" / "html").exists()


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
def test_failed_and_interrupted_builds_spoil_nothing(toy, page):
    (toy / "data" / "toy.toml").unlink()
    (toy / "book" / "index.md").write_text("# Front\n")
    chapter, flag = toy / "book" / "toy" / "index.md", toy / "reached"
    page(chapter, "The old text.")
    run("book")

    page(chapter, "The new text.", "1 / 0")
    assert "ZeroDivisionError" in run("book", status=1)

    def interrupt(reached, how):
        build = start("book")
        while not reached():
            assert build.is_alive()
            time.sleep(0.02)
        os.killpg(build.pid, how)
        build.join()
        assert build.exitcode != 0
        assert "The old text." in built(toy, "toy/index.html")

    wait_once = f"""\
        import pathlib, time
        if not (flag := pathlib.Path({str(flag)!r})).exists():
            flag.touch()
            time.sleep(600)
        6 * 7"""
    page(chapter, "The new text.", wait_once)
    interrupt(flag.exists, signal.SIGINT)
    interrupt(lambda: any(toy.glob("_build/.writing-*/_build/html")), signal.SIGKILL)

    run("book")
    assert "The new text." in built(toy, "toy/index.html")
    assert '"42"' in built(toy, "_sources/toy/index.ipynb")
    assert sorted(path.name for path in (toy / "_build").iterdir()) == ["cache", "html"]


def test_a_new_chapter_builds_as_it_is_and_joins_the_scoreboard(
    toy, page, tmp_path, forked_kernels
):
    page(toy / "book" / "index.md", "", "from ecoepi import show\n\nshow.scoreboard()")
    sync([Path("book/index.md")])
    new("author2024")
    assert "author2024" in (toy / "tests" / "notebooks" / "index.ipynb").read_text()
    pages = Project(toy).pages([toy / "book" / "author2024"])
    assert [path.stem for path in pages] == ["equilibria", "global", "index", "simulations"]
    for path in pages:
        copies = map(notebooks.read, Project(toy).copies(path))
        assert len(set(map(notebooks.content, copies))) == 1

    run("book")
    assert 'href="author2024/equilibria.html#claim-threshold"' in built(toy, "index.html")
    assert "<sbml" in built(toy, "author2024/author2024.xml")
    assert "exists, so nothing was written" in run("new", "author2024", status=2)

    # Away from the book, a download runs on the site's wheel, which has the new paper's data.
    away = tmp_path / "away"
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--no-compile"]
    subprocess.run([*install, "--target", away, *toy.glob("_build/html/*.whl")], check=True)
    script = shutil.copy(toy / "_build/html/_sources/author2024/equilibria.py", away)
    subprocess.run([sys.executable, script], cwd=away, check=True)


@pytest.mark.parametrize("name", ["", "../up", "a b", "Upper", "2024", "a.toml", "nul", "search"])
def test_bad_names_are_refused(toy, name):
    with pytest.raises(InputError, match="cannot name a paper"):
        new(name)


@pytest.mark.parametrize("name", ["toy", "index"])
def test_names_in_use_are_refused(toy, name):
    with pytest.raises(InputError, match="exists"):
        new(name)
    assert [path.name for path in (toy / "data").iterdir()] == ["toy.toml"]


def test_away_from_a_book_new_writes_the_paper_file_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert new("mine") == list(Path().iterdir()) == [Path("mine.toml")]
    with pytest.raises(InputError, match="exists"):
        new("mine")


def test_laying_out_the_sources_overwrites_nothing(tmp_path):
    mine = tmp_path / "book" / "index.md"
    mine.parent.mkdir()
    mine.write_text("mine")
    with pytest.raises(InputError, match="in the way"):
        lay_out(tmp_path)
    assert sorted(tmp_path.rglob("*")) == [mine.parent, mine]

    mine.unlink()
    assert list(lay_out(tmp_path).data.glob("*.toml"))
    mine.write_text("edited")
    lay_out(tmp_path)
    assert mine.read_text() == "edited"
