"""The time that a user waits, on two cores. Each part starts from a fresh copy of the checkout."""

import os
import shutil
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from measuring import Row, run

ROOT = Path(__file__).resolve().parents[2]
ECOEPI = (sys.executable, "-m", "ecoepi")


@contextmanager
def fresh_copy():
    """A copy without any cache of results, and a function that times a command in it."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder).resolve() / "checkout"
        caches = shutil.ignore_patterns(".venv", "_build", ".*_cache", "__pycache__")
        shutil.copytree(ROOT, copy, ignore=caches)
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        environment = {k: v for k, v in os.environ.items() if not k.startswith("ECOEPI_")}
        environment |= {"PYTHONPATH": str(copy / "lib"), "PATH": path}
        run(sys.executable, "-m", "compileall", "-qf", copy / "lib")

        def timed(what, budget, *command, succeeds=lambda done: done.status == 0):
            done = run(*command, cwd=copy, env=environment, preexec_fn=two_cores)
            if not (worked := succeeds(done)):
                print(f"{what} failed:\n{(done.output + done.errors)[-2000:]}", file=sys.stderr)
            result = "" if worked else f"failed with status {done.status}"
            met = worked and done.seconds <= budget
            return Row(what, done.seconds, done.megabytes, result, f"at most {budget} s", met)

        yield copy, timed


def two_cores():
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])


def help_page():
    with fresh_copy() as (_, timed):
        rows = [timed("ecoepi --help, median of 5", 0.5, *ECOEPI, "--help") for _ in range(5)]
    yield sorted(rows, key=lambda row: row.seconds)[2]


def checks():
    def finished(done):
        """Status 1 means that a claim fails, but a crash gives it too, and then no JSON."""
        return done.status in (0, 1) and done.output.startswith("{")

    with fresh_copy() as (copy, timed):
        for paper in sorted((copy / "data").glob("*.toml")):
            command = (*ECOEPI, "check", paper, "--json")
            yield timed(f"ecoepi check {paper.stem}", 30, *command, succeeds=finished)


def notebooks():
    with fresh_copy() as (copy, timed):
        stored = copy / "tests" / "notebooks"
        for notebook in sorted(stored.rglob("*.ipynb")):
            name = notebook.relative_to(stored).with_suffix("")
            command = ("jupyter", "execute", "--kernel_name=python3", notebook)
            yield timed(f"notebook {name}, alone", 60, *command)


def pages():
    with fresh_copy() as (copy, timed):
        first = timed("the book from nothing", 300, *ECOEPI, "book")
        yield first
        if first.result:
            return
        sentence = "This sentence is new."
        page = min((copy / "book").glob("*/equilibria.md"))
        page.write_text(f"{page.read_text('utf-8')}\n{sentence}\n", "utf-8")
        site = copy / "_build" / "html"
        built = site / page.parent.name / "equilibria.html"

        def shows_it(done):
            return done.status == 0 and sentence in built.read_text("utf-8")

        yield timed("a rebuild after a prose edit", 30, *ECOEPI, "book", succeeds=shows_it)
        yield heaviest_page(site)


def heaviest_page(site):
    """Everything that a browser loads for one page, the font of the mathematics aside."""
    from playwright.sync_api import sync_playwright

    from ecoepi.publishing.pdf import find_chromium

    if not (program := find_chromium()):
        return Row("the heaviest page", result="not measured: no Chromium on PATH", met=False)
    weights, loaded = {}, set()
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=program).new_page(offline=True)
        tab.on("request", lambda request: loaded.add(urlsplit(request.url)))
        for page in sorted(site.rglob("*.html")):
            if not (name := page.relative_to(site).as_posix()).startswith("_"):
                loaded.clear()
                tab.goto(page.as_uri(), wait_until="networkidle", timeout=120_000)
                files = {Path(url2pathname(url.path)) for url in loaded if url.scheme == "file"}
                weights[name] = sum(f.stat().st_size for f in files if f.stem != "stix-two-math")
    name = max(weights, key=weights.get)
    result = f"{weights[name] / 1e6:.2f} MB, {name}"
    return Row("the heaviest page", None, None, result, "at most 2 MB", weights[name] <= 2e6)
