"""What the tests of the book share: one set of verdicts, one built site and one browser."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

from ecoepi.publishing.project import PARTS, Project

PROJECT = Project(Path(__file__).resolve().parents[1])


def shared_verdicts():
    """The environment of a notebook in a build. Its verdicts are keyed on lib/ and data/."""
    from ecoepi.publishing.execution import Cache, kernel_environment

    return mock.patch.dict(os.environ, kernel_environment(Cache.of(PROJECT).folder))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Under xdist a notebook or test file stays on one worker, as does all that needs the site."""
    for item in items:
        needs_site = "site" in getattr(item, "fixturenames", ())
        group = "site" if needs_site else f"{item.path.parent.name}-{item.path.stem}"
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    """nbval starts a notebook's kernel while it sets up the first cell."""
    if item.path.suffix != ".ipynb" or item.parent.kernel is not None:
        return (yield)
    with shared_verdicts():
        os.environ["IPYTHONDIR"] += os.environ.get("PYTEST_XDIST_WORKER", "")
        yield
    # nbval keeps no history, and without it IPython shows a value that ends in a semicolon.
    client = item.parent.kernel.kc
    execute = client.execute
    client.execute = lambda code, **options: execute(code, **options | {"store_history": True})


@pytest.fixture
def ledger():
    with shared_verdicts():
        yield


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The whole site, written without running the notebooks a second time.

    A page takes its outputs from the last build if those are still valid, and otherwise from
    its stored notebook, which nbval compares with a fresh run.
    """
    from ecoepi.publishing import notebooks
    from ecoepi.publishing.execution import Cache

    copy = Project(tmp_path_factory.mktemp("book"))
    for part in PARTS:
        source = PROJECT.root / part
        (shutil.copytree if source.is_dir() else shutil.copy)(source, copy.root / part)
    cache, last_build = Cache.of(copy), Cache.of(PROJECT)
    for stored in PROJECT.stored.rglob("*.ipynb"):
        notebook = notebooks.read(stored)
        last_build.fill(notebook)
        cache.keep(notebook)
    command = [sys.executable, "-m", "ecoepi", "book"]
    built = subprocess.run(command, cwd=copy.root, capture_output=True, text=True)
    assert built.returncode == 0, built.stdout + built.stderr
    return copy.root / "_build" / "html"


@pytest.fixture(scope="session")
def chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    if program := next(filter(None, map(shutil.which, names)), None):
        return program
    if os.environ.get("CI") == "true":
        pytest.fail("the browser tests must run in CI, and there is no Chromium on PATH")
    pytest.skip("browser tests skipped: there is no Chromium on PATH")


@pytest.fixture(scope="module")
def browser(chromium):
    """Playwright's event loop would be in the way of other tests, so it ends with the module."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        # A test machine seldom has a graphics card, and emulating one is slower than none.
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])


@pytest.fixture
def tab(browser):
    """A page that is offline. The test fails on a console error or a request for another site."""
    context = browser.new_context(offline=True, viewport={"width": 1280, "height": 900})
    context.set_default_timeout(60_000)
    page, faults = context.new_page(), []
    local = ("file:", "data:", "blob:")
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda request: request.url.startswith(local) or faults.append(request.url))
    yield page
    context.close()
    assert faults == []
