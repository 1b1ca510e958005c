"""Run `ecoepi` in a new process, which is a copy of one that has only done a build's imports."""

import multiprocessing
import os
import pkgutil
import runpy
import signal
import sys
import tempfile
from functools import cache
from pathlib import Path
from unittest import mock

from ecoepi.publishing import execution


@cache
def _context():
    if sys.platform != "linux":
        return multiprocessing.get_context("spawn")
    from multiprocessing import forkserver

    forkserver.set_forkserver_preload(["pytest", "build_imports"])
    folders = filter(None, [str(Path(__file__).parent), os.environ.get("PYTHONPATH")])
    with mock.patch.dict(os.environ, PYTHONPATH=os.pathsep.join(folders)):
        forkserver.ensure_running()
    return multiprocessing.get_context("forkserver")


def start(*arguments, module="ecoepi", log=os.devnull):
    setting = dict(os.environ), execution.IPYKERNEL, log
    process = _context().Process(target=_main, args=(module, arguments, *setting))
    process.start()
    return process


def run(*arguments, module="ecoepi", status=0):
    with tempfile.TemporaryDirectory() as folder:
        process = start(*arguments, module=module, log=(log := Path(folder, "log")))
        process.join()
        printed = log.read_text()
    assert process.exitcode == status, printed
    return printed


def _main(module, arguments, environment, kernel, log):
    execution.IPYKERNEL = kernel
    os.environ.clear()
    os.environ.update(environment)
    with Path(log).open("w") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    # As at a terminal. A test run in the background ignores Ctrl-C, and so would its children.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if os.name == "posix":
        os.setpgrp()
    sys.argv[1:] = arguments
    if ":" in module:  # An entry point, as an installed script names it.
        sys.exit(pkgutil.resolve_name(module)())
    runpy.run_module(module, run_name="__main__")
