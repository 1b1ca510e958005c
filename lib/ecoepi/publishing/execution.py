"""Run notebooks side by side, and keep their outputs until the code, library or data change."""

from __future__ import annotations

import hashlib
import json
import os
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from ecoepi.publishing import BuildError
from ecoepi.publishing.project import Project
from ecoepi.storage import write_whole

CELL_SECONDS = 900
MOST_KERNELS = 8


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def kernel_environment(cache: Path) -> dict[str, str]:
    """The variables under which a notebook gives the same outputs in a build and in a test."""
    return {
        "ECOEPI_LEDGER": str(cache / "verdicts"),
        "ECOEPI_QUIET": "1",
        "IPYTHONDIR": str(cache / "ipython"),
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")]),
    }


class Cache:
    """The outputs of notebooks, for one state of the library and the data."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @classmethod
    def of(cls, project: Project) -> Cache:
        return cls(project.root / "_build" / "cache" / project.fingerprint())

    def entry(self, notebook: NotebookNode) -> Path:
        code = [
            (cell.source.strip(), "raises-exception" in cell.metadata.get("tags", ()))
            for cell in code_cells(notebook)
        ]
        return self.folder / f"{hashlib.sha256(json.dumps(code).encode()).hexdigest()}.json"

    def keep(self, notebook: NotebookNode) -> None:
        outputs = [cell.outputs for cell in code_cells(notebook)]
        write_whole(self.entry(notebook), json.dumps(outputs).encode())

    def fill(self, notebook: NotebookNode) -> bool:
        """Put the kept outputs into the notebook, if there are any."""
        if not (cells := code_cells(notebook)):
            return True
        try:
            kept = json.loads(self.entry(notebook).read_bytes())
        except (FileNotFoundError, ValueError):
            return False
        for count, (cell, outputs) in enumerate(zip(cells, kept, strict=True), start=1):
            cell.execution_count = count
            cell.outputs = nbformat.from_dict(outputs)
        return True

    def drop_older(self) -> None:
        """Remove the caches of other states that nothing has written to for an hour."""
        for other in self.folder.parent.glob("*"):
            if other != self.folder and other.stat().st_mtime < time.time() - 3600:
                shutil.rmtree(other, ignore_errors=True)


def execute(notebooks: Mapping[Path, NotebookNode], cache: Cache) -> dict[Path, str]:
    """Give each notebook its outputs. Returns what went wrong, for those where something did."""
    waiting = [page for page, notebook in notebooks.items() if not cache.fill(notebook)]
    # Like pages of different papers run together and the front pages last, so that no two
    # kernels work on the same verdicts at once.
    waiting.sort(key=lambda page: (-len(page.parts), page.name))
    if not waiting:
        return {}
    print(f"Running {len(waiting)} of {len(notebooks)} pages", flush=True)
    failures = {}
    managers = {page: _own_interpreter() for page in waiting}
    with ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_KERNELS)) as pool:
        jobs = {pool.submit(_run, notebooks[page], managers[page], cache): page for page in waiting}
        try:
            for count, job in enumerate(as_completed(jobs), start=1):
                page = jobs[job]
                try:
                    outcome = f"{job.result():.0f} s"
                except BuildError as error:
                    outcome, failures[page] = "FAILED", str(error)
                print(f"  [{count}/{len(jobs)}] {shown(page)}: {outcome}", flush=True)
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            for manager in managers.values():
                _kill(manager)
    return failures


def raise_for(failures: Mapping[Path, str]) -> None:
    if failures:
        raise BuildError("\n\n".join(f"{shown(page)}: {why}" for page, why in failures.items()))


def shown(path: Path) -> Path:
    """The path as a user in the working directory would type it."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def _own_interpreter() -> AsyncKernelManager:
    """With no folder to search, "python3" is this interpreter, whatever the user has installed."""
    specs = KernelSpecManager(kernel_dirs=[])
    return AsyncKernelManager(kernel_name="python3", kernel_spec_manager=specs)


def _kill(manager: AsyncKernelManager) -> None:
    """Stop a kernel that an interruption has left at work."""
    if process := getattr(manager.provisioner, "process", None):
        process.kill()


def _run(notebook: NotebookNode, manager: AsyncKernelManager, cache: Cache) -> float:
    """Execute in an empty folder inside the book, as a download would be; returns the seconds."""
    start = time.monotonic()
    cache.folder.mkdir(parents=True, exist_ok=True)
    client = NotebookClient(
        notebook,
        km=manager,
        timeout=CELL_SECONDS,
        startup_timeout=300,
        coalesce_streams=True,
        record_timing=False,
        store_widget_state=False,
        skip_cells_with_tag="",
        extra_arguments=["--HistoryManager.hist_file=:memory:", "--log-level=ERROR"],
    )
    environment = os.environ | kernel_environment(cache.folder)
    with tempfile.TemporaryDirectory(dir=cache.folder, ignore_cleanup_errors=True) as empty:
        try:
            client.execute(cwd=empty, env=environment, cleanup_kc=True)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            raise BuildError(re.sub(r"\x1b\[[\d;]*m", "", str(error))) from None
    for cell in code_cells(notebook):
        for output in cell.outputs:
            if output.get("name") == "stderr":
                raise BuildError(f"this cell warned:\n{cell.source}\n{'-' * 18}\n{output.text}")
    cache.keep(notebook)
    cache.fill(notebook)
    return time.monotonic() - start
