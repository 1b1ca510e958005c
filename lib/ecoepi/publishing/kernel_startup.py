"""ipykernel as a build or a test runs it: quick to start and to stop."""

import atexit
import os
import sys

from ecoepi.garbage import collect_seldom


def prepare() -> None:
    atexit.register(os._exit, 0)  # This runs last. Taking the modules apart would be slow.
    collect_seldom()
    sys.modules["debugpy"] = None  # type: ignore[assignment]


def launch() -> None:
    from ipykernel.kernelapp import IPKernelApp

    IPKernelApp.launch_instance()
    # Now and then this waits for a thread that waits for another, which it has just stopped.
    atexit.unregister(IPKernelApp.instance().close)


if __name__ == "__main__":
    prepare()
    launch()
