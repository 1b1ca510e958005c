"""Sweeps and ensembles on a real Dask cluster of two local processes."""

import os
import sys
import time
from functools import partial
from multiprocessing import forkserver

import numpy as np
import pytest
from distributed import Client, LocalCluster
from distributed.config import config
from numpy.testing import assert_array_equal
from small_models import model

from ecoepi import InputError, analyze, ensemble, sweep

SIR = model("S = 1 - b*S*I - S; I = b*S*I - 2*I", "I", b=3)
SEASONAL = model("S = 1 - b*(1 + cos(t)/2)*S*I - S; I = b*(1 + cos(t)/2)*S*I - 2*I", b=3)
PRELOADED = "distributed llvmlite.binding ecoepi.analysis.equilibria ecoepi.numerics.ensembles"


@pytest.fixture(scope="module")
def imports_done_once():
    """Workers are copies of a new process. It is not Python's one fork server, which others use."""
    with pytest.MonkeyPatch.context() as patch:
        if sys.platform == "linux":
            server = forkserver.ForkServer()
            server.set_forkserver_preload(PRELOADED.split())
            patch.setattr(forkserver, "connect_to_new_process", server.connect_to_new_process)
            patch.setattr(forkserver, "set_forkserver_preload", lambda _: None)
            patch.setitem(config["distributed"]["worker"], "multiprocessing-method", "forkserver")
        yield


@pytest.fixture(scope="module")
def client(tmp_path_factory, imports_done_once):
    options = {"host": "127.0.0.1", "dashboard_address": None, "memory_limit": 0}
    folder = tmp_path_factory.mktemp("dask")
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, local_directory=folder, **options) as own,
        Client(own) as client,
    ):
        yield client


class Losing:
    """Dask's executor, but the first worker to take a task ends abruptly in the middle of it."""

    def __init__(self, client, mark):
        self.executor, self.mark = client.get_executor(), mark

    def map(self, function, values):
        mark = self.mark

        def work(value):
            outcome = function(value)
            try:
                mark.touch(exist_ok=False)
            except FileExistsError:
                return outcome
            os._exit(1)

        return self.executor.map(work, values)


@pytest.fixture(params=["whole", "a worker is lost"])
def executor(request, client, tmp_path):
    if request.param == "whole":
        yield client.get_executor()
        return
    before = set(client.run(os.getpid).values())
    yield Losing(client, tmp_path / "lost")
    deadline = time.monotonic() + 120
    while len(client.nthreads()) < 2 and time.monotonic() < deadline:
        time.sleep(0.05)
    assert len(before - set(client.run(os.getpid).values())) == 1


def test_an_ensemble_gives_the_same_bits(executor):
    starts, rates = {"S": 1, "I": np.linspace(0, 1, 4100)}, {"b": np.linspace(1, 9, 4100)}
    run, seen = partial(ensemble, SEASONAL, starts, 5, rates, [1, 5]), []
    spread, alone = run(executor, lambda done, _: seen.append(done)), run()
    for name in "SI":
        assert_array_equal(spread.log10(name), alone.log10(name))
    assert seen == [1367, 2734, 4100]


def test_a_sweep_gives_the_same_analyses(executor):
    models = [SIR.at(b=b) for b in (1, 3, 3, "7/3", 9)]
    assert sweep(analyze, models, executor) == sweep(analyze, models)


def test_errors_and_empty_sweeps(client):
    assert sweep(abs, [], client.get_executor()) == []
    with pytest.raises(InputError, match="Did you mean 'b'"):
        sweep(lambda name: SIR.at(**{name: 1}), ["b", "B"], client.get_executor())
