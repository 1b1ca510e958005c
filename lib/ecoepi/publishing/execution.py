"""Fill MyST-NB's cache, a page on each core. Alone, it runs one page at a time.

That cache knows only a notebook's own code, so each state of the library and the data gets its own.
"""

from __future__ import annotations

import json
import os
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from copy import deepcopy
from multiprocessing.pool import ThreadPool
from pathlib import Path

from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn, JupyterCacheAbstract
from jupyter_cache.executors.utils import ExecutionResult, single_nb_execution
from nbformat import NotebookNode

from ecoepi.publishing import BuildError
from ecoepi.publishing.forking import forking
from ecoepi.publishing.notebooks import runs
from ecoepi.publishing.project import Project, shown
from ecoepi.storage import write_whole
from ecoepi.verdicts.workers import cores

# One more than the cores, since a kernel waits as it starts and stops.
PROCESSES = min(cores() + 1, 8)
IPYKERNEL = (sys.executable, "-P", "-m", "ecoepi.publishing.kernel_startup")


def kernel_environment(cache: Path) -> dict[str, str]:
    """The variables under which a notebook gives the same outputs in a build and in a test."""
    return {
        "ECOEPI_LEDGER": str(cache / "verdicts"),
        "ECOEPI_QUIET": "1",
        "ECOEPI_UNFINISHED": str(cache / "unfinished"),
        "IPYTHONDIR": str(cache / "ipython"),
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")]),
        "PYTHONSTARTUP": "",
    }


def use_this_interpreter(cache: Path, folder: Path, command: Sequence[str] = IPYKERNEL) -> None:
    """While the folder lasts, the kernel "python3" is ours, whatever the user has installed."""
    arguments = [*command, "--log-level=ERROR", "-f", "{connection_file}"]
    spec = {"argv": arguments, "env": kernel_environment(cache)}
    write_whole(folder / "kernels" / "python3" / "kernel.json", json.dumps(spec).encode())
    folders = filter(None, [str(folder), os.environ.get("JUPYTER_PATH")])
    os.environ["JUPYTER_PATH"] = os.pathsep.join(folders)


@contextmanager
def _kernels(cache: Path, forked: bool) -> Iterator[None]:
    with tempfile.TemporaryDirectory() as name:
        forks = forking(Path(name), kernel_environment(cache))
        with forks if forked and sys.platform == "linux" else nullcontext(IPYKERNEL) as command:
            use_this_interpreter(cache, Path(name), command)
            yield


def executed(notebook: NotebookNode, cache: Path) -> NotebookNode | None:
    """The notebook with its outputs, if the cache has them."""
    try:
        return get_cache(cache).merge_match_into_notebook(notebook)[1]
    except KeyError:
        return None


def _is_final(notebook: NotebookNode, store: JupyterCacheAbstract) -> bool:
    """A verdict that ran out of time or memory is shown, but the next build tries it again."""
    try:
        return not store.match_cache_notebook(notebook).data.get("unfinished")
    except KeyError:
        return False


def execute(project: Project, notebooks: Mapping[Path, NotebookNode]) -> dict[Path, str]:
    """Run the pages that are not cached. Returns what went wrong, for those where something did."""
    cache, settings = project.cache, project.config().get("execute", {})
    limits = settings.get("timeout", 30), settings.get("allow_errors", False)
    notebooks = {page: each for page, each in notebooks.items() if runs(each)}
    store = get_cache(cache)
    waiting = [page for page in notebooks if not _is_final(notebooks[page], store)]
    # Like pages of different papers run together, so that no two kernels work on the same
    # verdicts at once. The simulations take longest and go first; the front pages go last.
    waiting.sort(key=lambda page: (-len(page.parts), page.stem != "simulations", page.name))
    if not waiting:
        return {}

    def run(page: Path) -> tuple[Path, ExecutionResult | str]:
        """In an empty folder, as a download would be; inside the book, so that data/ is found."""
        with tempfile.TemporaryDirectory(dir=cache, ignore_cleanup_errors=True) as empty:
            try:
                done = single_nb_execution(deepcopy(notebooks[page]), empty, *limits)
            except Exception as error:  # those of Jupyter's packages share no base class
                return page, f"the kernel stopped, or did not start: {error}"
        return page, re.sub(r"\x1b\[[\d;]*m", "", str(done.err)) if done.err else done

    print(f"Running {len(waiting)} of {len(notebooks)} pages", flush=True)
    _drop_others(cache)
    failures = {}
    # These threads do not hold up an interrupted build, and a kernel ends with its parent.
    with _kernels(cache, forked=len(waiting) > 2), ThreadPool(PROCESSES) as pool:
        for count, (page, done) in enumerate(pool.imap_unordered(run, waiting), start=1):
            if isinstance(done, str):
                failures[page], outcome = done, "FAILED"
            else:
                unfinished = (cache / "unfinished" / Path(done.cwd).name).exists()
                notes = {"execution_seconds": done.time, "unfinished": unfinished}
                # One at a time: while it stores a page, the cache deletes any other that arrives.
                bundle = CacheBundleIn(done.nb, str(page), data=notes)
                store.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)
                outcome = f"{done.time:.0f} s"
            print(f"  [{count}/{len(waiting)}] {shown(page)}: {outcome}", flush=True)
    return failures


def raise_for(failures: Mapping[Path, str]) -> None:
    if failures:
        raise BuildError("\n\n".join(f"{shown(page)}: {why}" for page, why in failures.items()))


def _drop_others(cache: Path) -> None:
    """Remove the caches of other states that nothing has written to for an hour."""
    for other in cache.parent.iterdir():
        if other != cache and other.stat().st_mtime < time.time() - 3600:
            shutil.rmtree(other, ignore_errors=True)
