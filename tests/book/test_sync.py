"""`ecoepi sync` carries an edit from any copy to the others, and never loses one."""

import os
import re
import shutil

import pytest

from ecoepi import InputError
from ecoepi.publishing import BuildError, notebooks, pairs
from ecoepi.publishing.pairs import sync
from ecoepi.publishing.project import Project


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    """Where the first test leaves its cache, so that the others need no kernel to set up."""
    return tmp_path_factory.mktemp("sync") / "_build"


@pytest.fixture
def copies(toy, page, first_run, forked_kernels):
    page(toy / "book" / "toy" / "index.md", "First words.", "6 * 7")
    if first_run.exists():
        shutil.copytree(first_run, toy / "_build")
    sync()
    if not first_run.exists():
        shutil.copytree(toy / "_build", first_run)
    return Project(toy).copies(toy / "book" / "toy" / "index.md")


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def contents(paths):
    return [path.read_bytes() for path in paths]


def test_an_edit_in_any_copy_reaches_the_others(copies):
    words = "First"
    for path in copies:
        edit(path, words, words := f"From {path.suffix}")
        sync([path])
        assert all(f"{words} words." in copy.read_text() for copy in copies)
    edit(copies[1], "6 * 7", "6 * 8")
    sync()
    assert notebooks.read(copies[2]).cells[-1].outputs[0].data["text/plain"] == "48"


def test_a_second_run_from_nothing_writes_the_same_bytes(copies, toy):
    before = contents(copies)
    (toy / "_build").rename(toy / "gone")
    for path in copies[1:]:
        path.unlink()
    sync()
    assert contents(copies) == before


def test_two_different_edits_are_refused_and_both_kept(copies):
    for one, other in [(0, 1), (0, 2), (1, 2)]:
        synced = contents(copies)
        edit(copies[one], "First", "Second")
        edit(copies[other], "words", "thoughts")
        before = contents(copies)
        with pytest.raises(InputError, match="different edits"):
            sync()
        assert contents(copies) == before
        for path, content in zip(copies, synced, strict=True):
            path.write_bytes(content)


def test_an_edit_after_a_save_in_jupyterlab_wins(copies):
    for path in copies:
        edit(path, "First", "Saved")
        os.utime(path, (1, 1))
    edit(copies[1], "words", "thoughts")
    sync()
    assert all("Saved thoughts." in path.read_text() for path in copies)


def test_an_edit_made_while_the_notebook_runs_is_kept(copies, monkeypatch):
    edit(copies[0], "First", "Second")
    monkeypatch.setattr(pairs, "execute", lambda *_: edit(copies[0], "Second", "Third") or {})
    with pytest.raises(BuildError, match="changed while it ran"):
        sync()
    assert "Third" in copies[0].read_text()


@pytest.mark.parametrize(
    ("code", "message"),
    [("1 / 0", "ZeroDivisionError"), ("import warnings; warnings.warn('careful')", "warned")],
)
def test_a_cell_that_fails_or_warns_changes_nothing(copies, code, message):
    edit(copies[0], "6 * 7", code)
    before = contents(copies)
    with pytest.raises(BuildError, match=message):
        sync()
    assert contents(copies) == before


def test_the_kernel_is_this_interpreter_whatever_the_user_has(toy, page, monkeypatch):
    spec = toy / "jupyter" / "kernels" / "python3"
    spec.mkdir(parents=True)
    (spec / "kernel.json").write_text('{"argv": ["no-such-python"], "display_name": "Other"}')
    monkeypatch.setenv("JUPYTER_PATH", str(toy / "jupyter"))
    page(toy / "book" / "toy" / "index.md", "", "import ecoepi\nprint(ecoepi.__name__)")
    sync()
    assert '"ecoepi\\n"' in (toy / "tests" / "notebooks" / "toy" / "index.ipynb").read_text()


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("book/nothing.md", "does not exist"),
        ("data", "not a page"),
        ("book/_toc.yml", "not a page"),
    ],
)
def test_bad_paths_are_refused(toy, path, message):
    with pytest.raises(InputError, match=message):
        sync([path])


def test_a_page_runs_again_until_its_verdicts_are_finished(toy, page, capsys):
    cell = f"""\
        import ecoepi, os
        hurried = os.path.exists({str(toy / "hurry")!r})
        print(ecoepi.check("toy", seconds=1e-9 if hurried else None)["half-full"].verdict)"""
    page(toy / "book" / "toy" / "index.md", "", cell)
    page(toy / "book" / "other.md", "", "6 * 7")
    stored = toy / "tests" / "notebooks" / "toy" / "index.ipynb"
    (toy / "hurry").touch()
    sync()
    assert '"undecided\\n"' in stored.read_text()
    (toy / "hurry").unlink()
    sync()
    assert '"fails\\n"' in stored.read_text()
    sync()
    assert re.findall(r"Running (\d) of 2", capsys.readouterr().out) == ["2", "1"]
