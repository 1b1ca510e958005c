"""Run `ecoepi` in a new process, which is a copy of one that has only done a build's imports."""

import multiprocessing
import os
import runpy
import signal
import sys
import tempfile
from functools import cache
from pathlib import Path
from unittest import mock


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


def start(*arguments, log=os.devnull):
    process = _context().Process(target=_main, args=(arguments, dict(os.environ), log))
    process.start()
    return process


def run(*arguments, status=0):
    with tempfile.TemporaryDirectory() as folder:
        process = start(*arguments, log=(log := Path(folder, "log")))
        process.join()
        printed = log.read_text()
    assert process.exitcode == status, printed
    return printed


def _main(arguments, environment, log):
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
    runpy.run_module("ecoepi", run_name="__main__")
