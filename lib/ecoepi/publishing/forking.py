"""Kernels that start at once, as copies of a process that has done the imports and nothing else.

Importing takes longer than most pages do. Jupyter launches a stand-in, which asks for a copy
and lives as long as that does. So each page still has a new process, which no other has touched.
"""

import contextlib
import gc
import importlib
import json
import os
import select
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import ecoepi
from ecoepi import plot, show
from ecoepi.publishing import kernel_startup
from ecoepi.verdicts.workers import JUDGE

_BOOT = "from ecoepi.publishing.forking import _serve; _serve()"
_USED_LATER = """ipykernel.kernelapp ipykernel.debugger psutil scipy.integrate sqlite3
    sympy.codegen.ast sympy.combinatorics sympy.physics.units sympy.tensor.tensor
    sympy.assumptions.wrapper sympy.sets.setexpr matplotlib.backends.backend_agg"""
# A socket's path may not be long, so both ends name it from its own folder.
_STAND_IN = """
import json, os, signal, socket, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
request = json.dumps([os.getcwd(), sys.argv[2:]])
os.chdir(sys.argv[1])
with socket.socket(socket.AF_UNIX) as line:
    line.connect("socket")
    line.sendall(request.encode() + b"\\n")
    line.recv(1)
"""


@contextlib.contextmanager
def forking(folder: Path, variables: Mapping[str, str]) -> Iterator[Sequence[str]]:
    """A command to use in place of ipykernel's. The folder must be one that only we can enter."""
    with socket.socket(socket.AF_UNIX) as door:
        with contextlib.chdir(folder):
            door.bind("socket")
        door.listen()
        server = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT, str(door.fileno())],
            env={**os.environ, **variables},
            stdin=subprocess.PIPE,
            pass_fds=[door.fileno()],
            start_new_session=True,
        )
    with server:
        yield [sys.executable, "-I", "-S", "-c", _STAND_IN, str(folder)]


def _serve() -> None:
    """Make a kernel for each request. All end when our standard input does, with the build."""
    kernel_startup.prepare()
    door, build, kernels = socket.socket(fileno=int(sys.argv[1])), os.dup(0), []
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    _import_ahead()
    while build not in select.select([door.fileno(), build], [], [])[0]:
        with door.accept()[0] as line:
            if not (kernel := os.fork()):
                door.close()
                return _be_a_kernel(line.dup())
            kernels.append(kernel)
    for kernel in kernels:
        os.kill(kernel, signal.SIGKILL)
        os.waitpid(kernel, 0)


def _import_ahead() -> None:
    os.environ["JPY_PARENT_PID"] = str(os.getpid())  # Or a kernel greets the terminal.
    for name in (*_USED_LATER.split(), JUDGE.partition(":")[0]):
        with contextlib.suppress(ImportError):
            importlib.import_module(name)
    for module in (ecoepi, plot, show):
        for name in module.__all__:
            getattr(module, name)
    from matplotlib.figure import Figure

    first = Figure()  # It loads the fonts and the grammar of formulas.
    first.add_subplot(xlabel="$x_1$")
    first.draw_without_rendering()
    gc.freeze()


def _be_a_kernel(line: socket.socket) -> None:
    def end_with_the_stand_in() -> None:
        line.recv(1)
        os._exit(1)

    folder, sys.argv[1:] = json.loads(line.makefile().readline())
    os.chdir(folder)
    threading.Thread(target=end_with_the_stand_in, daemon=True).start()
    kernel_startup.launch()
