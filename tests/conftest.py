"""What the tests of the book share: one set of verdicts, one source of kernels and one site."""

import compileall
import gc
import os
import sys
import tempfile
from contextlib import ExitStack, nullcontext
from functools import cache, partial
from pathlib import Path
from unittest import mock

import pytest

from ecoepi.garbage import collect_seldom
from ecoepi.publishing import require_toolchain
from ecoepi.publishing.pdf import find_chromium
from ecoepi.publishing.project import PACKAGE, Project, lay_out
from ecoepi.verdicts.workers import cores

PROJECT = Project(Path(__file__).resolve().parents[1])
# These run last, so that no worker waits long for another at the end.
QUICK = {"test_analysis.py", "test_invasion.py", "test_latex.py", "test_paper_files.py"}
QUICK |= {"test_regions.py", "test_sbml_import.py", "test_show.py", "test_simulation.py"}
# The group of a test that uses each fixture.
GROUPS = {"toy": "toy", "site": "site", "browser": "site", "ledger": "verdicts"}
collect_seldom()
# Each worker has one core, and the idle threads of BLAS would spin on the other's.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")
# nbval imports a second faster after this, so pyproject.toml keeps it from loading earlier.
require_toolchain()
pytest_plugins = ["nbval.plugin"]


def shared_verdicts():
    """The environment of a notebook in a build. Its verdicts are keyed on lib/ and data/."""
    from ecoepi.publishing.execution import kernel_environment

    return mock.patch.dict(os.environ, kernel_environment(PROJECT.cache))


def pytest_configure(config):
    """Where PYTHONDONTWRITEBYTECODE is set, each of our processes would compile lib/ anew."""
    if not hasattr(config, "workerinput"):
        compileall.compile_dir(PACKAGE, quiet=2)
    mock.patch("nbval.kernel.pformat", repr).start()  # It lays out each output for a debug log.


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Under xdist a notebook or test file stays on one worker, as do tests that share a set-up."""
    items.sort(key=lambda item: item.path.name in QUICK)
    for item in items:
        shared = (GROUPS[name] for name in GROUPS if name in getattr(item, "fixturenames", ()))
        group = next(shared, f"{item.path.parent.name}-{item.path.stem}")
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, since a test often waits for a kernel or a browser."""
    return cores() + 1


def pytest_sessionfinish():
    gc.freeze()  # Else pytest would now look for cycles ten times, among all that SymPy has cached.


@cache
def kernel_command(config):
    """As in a build, each kernel is a new copy of a process that has only done the imports."""
    from ecoepi.publishing.execution import IPYKERNEL, kernel_environment
    from ecoepi.publishing.forking import forking

    if hasattr(config, "workerinput"):
        return config.workerinput["kernel"]
    if sys.platform != "linux":
        return IPYKERNEL
    config.add_cleanup((stack := ExitStack()).close)
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    return stack.enter_context(forking(folder, kernel_environment(PROJECT.cache)))


@pytest.hookimpl(optionalhook=True)
def pytest_configure_node(node):
    """All of xdist's workers get their kernels from one source."""
    node.workerinput["kernel"] = kernel_command(node.config)


@pytest.fixture
def forked_kernels(pytestconfig, monkeypatch):
    """A build gets its kernels as nbval does, in a test that is not about how they start."""
    command = kernel_command(pytestconfig)
    monkeypatch.setattr("ecoepi.publishing.execution.IPYKERNEL", command)
    monkeypatch.setattr("ecoepi.publishing.execution.forking", lambda *_: nullcontext(command))


def start_channels(client):
    """The kernel is not listening yet, and ZeroMQ would try again only after 100 ms or more."""
    client.context.reconnect_ivl = 5
    super(type(client), client).start_channels()


def wait_for_ready(client, timeout):
    """Ask until the output channel answers too. Jupyter would then wait for it to fall silent."""
    for _ in range(1000):
        client.kernel_info(reply=True, timeout=timeout)
        if client.iopub_channel.socket.poll(10):
            return


def kill_then(stop, process):
    """Jupyter kills it too, but then sleeps before it looks whether the kernel has gone."""
    process.kill()
    process.wait()
    stop()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item):
    """nbval starts a notebook's kernel while it sets up the first cell."""
    if item.path.suffix != ".ipynb" or item.parent.kernel is not None:
        return (yield)
    with shared_verdicts():
        PROJECT.cache.mkdir(parents=True, exist_ok=True)
        options = ["--log-level=ERROR", "--HistoryManager.enabled=False", "-f", "{connection_file}"]
        command = [*kernel_command(item.config), *options]
        with (
            mock.patch("ipykernel.kernelspec.make_ipkernel_cmd", return_value=command),
            mock.patch("jupyter_client.BlockingKernelClient.start_channels", start_channels),
            mock.patch("jupyter_client.BlockingKernelClient.wait_for_ready", wait_for_ready),
        ):
            yield
    kernel = item.parent.kernel
    kernel.stop = partial(kill_then, kernel.stop, kernel.km.provisioner.process)
    # nbval keeps no history, and without it IPython shows a value that ends in a semicolon.
    client = kernel.kc
    execute = client.execute
    client.execute = lambda code, **options: execute(code, **options | {"store_history": True})


@pytest.fixture
def ledger():
    with shared_verdicts():
        yield


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The whole site, without running the notebooks or writing the pages a second time.

    It is the last build, if that is current. Otherwise a page takes its outputs from the cache,
    or else from its stored notebook, which nbval compares with a fresh run.
    """
    from commands import run
    from jupyter_cache import get_cache
    from jupyter_cache.base import CacheBundleIn

    from ecoepi.publishing import building, notebooks
    from ecoepi.publishing.execution import executed

    if building.is_current(PROJECT, last_build := PROJECT.root / "_build" / "html"):
        return last_build
    copy = lay_out(tmp_path_factory.mktemp("book"))
    outputs = get_cache(copy.cache)
    for stored in PROJECT.stored.rglob("*.ipynb"):
        notebook = notebooks.read(stored)
        bundle = CacheBundleIn(executed(notebook, PROJECT.cache) or notebook, str(stored))
        outputs.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)
    run("book", str(copy.root))
    return copy.root / "_build" / "html"


@pytest.fixture(scope="session")
def chromium():
    if program := find_chromium():
        return program
    if os.environ.get("CI") == "true":
        pytest.fail("the browser tests must run in CI, and there is no Chromium on PATH")
    pytest.skip("browser tests skipped: there is no Chromium on PATH")
