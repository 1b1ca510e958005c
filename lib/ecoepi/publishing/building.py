"""`ecoepi book`: run the notebooks, then have Jupyter Book write the site."""

from __future__ import annotations

import shutil
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ecoepi.publishing import require_toolchain

require_toolchain()

import yaml
from jupyter_book.sphinx import build_sphinx

from ecoepi.errors import InputError
from ecoepi.publishing import BuildError, notebooks
from ecoepi.publishing.execution import Cache, execute, raise_for, shown
from ecoepi.publishing.project import Project, lay_out, surrounding

WRITING = ".writing-"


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
    cache = Cache.of(project)
    raise_for(execute({page: notebooks.read(page) for page in pages}, cache))
    print(f"Writing {len(pages)} pages", flush=True)
    first = _publish(project, pages if only else [], cache, site)
    cache.drop_older()
    print(f"Built in {time.monotonic() - start:.0f} s. Open {shown(first)}")
    return first


def _publish(project: Project, preview: list[Path], cache: Cache, site: Path) -> Path:
    """Write every page afresh, and replace the old site only by a whole new one.

    So no page is stale, no warning is forgotten, and an interrupted build leaves no trace.
    """
    site.parent.mkdir(parents=True, exist_ok=True)
    for abandoned in site.parent.glob(f"{WRITING}*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix=WRITING, dir=site.parent) as name:
        scratch = Path(name)
        reader = ["ecoepi.publishing.extension.read_page", {"cache": str(cache.folder)}]
        settings: dict[str, Any] = {
            "external_toc_path": str(project.book / "_toc.yml"),
            "latex_individualpages": False,
            "nb_custom_formats": {".md": reader},
            "nb_execution_mode": "off",
            "nitpicky": True,
        }
        if preview:
            settings |= _preview_settings(project, preview, scratch / "_toc.yml")
        status = build_sphinx(
            project.book,
            scratch / "html",
            noconfig=True,
            path_config=project.root / "_config.yml",
            confoverrides=settings,
            quiet=True,
            warningiserror=not preview,
            keep_going=True,
        )
        if isinstance(status, KeyboardInterrupt):
            raise status
        if status:
            raise BuildError("the site was not written: mend what Sphinx reports above.")
        if site.exists():
            site.rename(scratch / "old")
        (scratch / "html").rename(site)
    return site / f"{settings.get('root_doc', 'index')}.html"


def _preview_settings(project: Project, pages: list[Path], toc: Path) -> dict[str, Any]:
    names = [page.relative_to(project.book).with_suffix("").as_posix() for page in pages]
    names.sort(key=lambda name: not name.endswith("index"))
    root, *rest = dict.fromkeys([*names, "references"])
    contents = {"root": root} | ({"entries": [{"file": name} for name in rest]} if rest else {})
    toc.write_text(yaml.safe_dump(contents), encoding="utf-8")
    return {
        "external_toc_path": str(toc),
        "external_toc_exclude_missing": True,
        "root_doc": root,
        "ecoepi_preview": True,
    }
