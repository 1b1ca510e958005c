"""`ecoepi book`: run the notebooks side by side, then `jupyter-book build`."""

from __future__ import annotations

import io
import shutil
import tempfile
import time
from collections.abc import Sequence
from contextlib import redirect_stdout
from pathlib import Path

import yaml
from jupyter_book.cli.main import main as jupyter_book

from ecoepi.errors import InputError
from ecoepi.publishing import BuildError, notebooks
from ecoepi.publishing.execution import execute, raise_for
from ecoepi.publishing.project import Project, lay_out, shown, surrounding

WRITING = ".writing-"
STAMP = ".sources"


def build(
    directory: Path | None = None, *, only: Sequence[Path] = (), output: Path | None = None
) -> Path:
    """Write the site to `output`/html (by default _build/html) and return its first page.

    `only` names pages or folders for a quick preview, which goes to _build/preview and in
    which links to the other pages stay unresolved.
    """
    start = time.monotonic()
    project = (
        lay_out(Path(directory)) if directory else surrounding() or lay_out(Path("ecoepi-book"))
    )
    output = Path(output or project.root / "_build" / ("preview" if only else "")).resolve()
    site = output / "html"
    if site.exists() and not (site / "searchindex.js").exists():
        raise InputError(f"{site} exists and is not a built site. Move it, or name another output.")
    pages = project.pages(only)
    if not pages:
        raise InputError("there is no page there. Name a .md file or a folder in book/.")
    stamp = "a preview" if only else project.stamp()
    left_out = project.config().get("execute", {}).get("exclude_patterns", ())
    read = {page: notebooks.read(page) for page in pages if not any(map(page.match, left_out))}
    raise_for(execute(project, read))

    print(f"Writing {len(pages)} pages", flush=True)
    output.mkdir(parents=True, exist_ok=True)
    for abandoned in output.glob(f"{WRITING}*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    # Every page is written afresh, and only a whole new site replaces the old one. So no page is
    # stale, no warning is forgotten, and an interrupted build leaves no trace.
    with tempfile.TemporaryDirectory(prefix=WRITING, dir=output) as scratch:
        first = _jupyter_book(project, pages if only else [], Path(scratch))
        written = Path(scratch, "_build", "html")
        (written / STAMP).write_text(stamp)
        if site.exists():
            site.rename(Path(scratch, "old"))
        written.rename(site)
    print(f"Built in {time.monotonic() - start:.0f} s. Open {shown(site / first)}")
    return site / first


def is_current(project: Project, site: Path) -> bool:
    """Whether this is the whole site, built from the sources as they are now."""
    return (site / STAMP).is_file() and (site / STAMP).read_text() == project.stamp()


def _jupyter_book(project: Project, preview: list[Path], scratch: Path) -> str:
    """Build in `scratch`, and return the name of the first page."""
    config, contents = project.config(), project.book / "_toc.yml"
    settings = config["sphinx"]["config"]
    # Book folders that version 0.1 laid out ask for MathJax, and for no cache.
    settings["extensions"] = [name for name in settings["extensions"] if "mathjax" not in name]
    config.setdefault("execute", {})["execute_notebooks"] = "cache"
    root, strict = "index", ["--warningiserror", "--keep-going"]
    if preview:
        names = [page.relative_to(project.book).with_suffix("").as_posix() for page in preview]
        names.sort(key=lambda name: not name.endswith("index"))
        root, *rest = dict.fromkeys([*names, "references"])
        entries = {"entries": [{"file": name} for name in rest]} if rest else {}
        contents, strict = scratch / "_toc.yml", []
        contents.write_text(yaml.safe_dump({"root": root} | entries), encoding="utf-8")
        config["only_build_toc_files"] = settings["ecoepi_preview"] = True
    (scratch / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
    places = ["--config", scratch / "_config.yml", "--toc", contents, "--path-output", scratch]
    arguments = ["build", project.book, *places, "--quiet", "--nitpick", *strict]
    try:
        with redirect_stdout(io.StringIO()):  # Here, where most of what it needs is imported.
            jupyter_book([*map(str, arguments)], standalone_mode=False)
    except (RuntimeError, SystemExit) as error:
        if isinstance(error.args[0], KeyboardInterrupt):
            raise KeyboardInterrupt from None
        reported = error.__cause__ or isinstance(error, SystemExit)
        why = "mend what Sphinx reports above." if reported else error
        raise BuildError(f"the site was not written: {why}") from None
    return f"{root}.html"
