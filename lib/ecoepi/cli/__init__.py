"""The `ecoepi` command: its options, and its exit status."""

import argparse
import math
import os
import re
import sys
import traceback
import warnings
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from ecoepi.cli import terminal
from ecoepi.errors import InputError, SolverError, TimeLimitError
from ecoepi.garbage import collect_seldom
from ecoepi.publishing import BuildError
from ecoepi.time_limit import prepare
from ecoepi.verdicts.workers import JUDGE

_STATUS = """\
Exit status: 0 on success; 1 if a claim fails or the book does not build; 2 for bad input, or a
computation that gave no answer. `ecoepi COMMAND --help` explains each command."""
_CHECK = """\
Decide each claim of a paper file. The exit status is 1 if any fails. A claim about all parameters
stays one, whatever --set and --param say; to ask about one set, give the claim set = "NAME" in
the file."""
_VERIFY = """\
Check each exact verdict in the results against the paper file, with the kernel alone and no search.
The exit status is 0 if all are confirmed, and 1 if any is not."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    terminal.tolerate_any_console()
    collect_seldom()
    try:
        options = _parser().parse_args(arguments)
        if options.command == "check":
            prepare(JUDGE)
        # Only now, so that --help does not wait for SymPy.
        commands = import_module(f"ecoepi.cli.{'commands' if 'file' in options else 'authoring'}")
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: _tell(f"warning: {message}")
            status = getattr(commands, options.command)(options)
        sys.stdout.flush()
        return status or 0
    except BrokenPipeError:
        # The reader has gone, as in `| head`. This keeps the last flush at exit quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return _stop("interrupted.", 130)
    except BuildError as error:
        return _stop(str(error), 1)
    except TimeLimitError as error:
        return _stop(f"{error} Allow more with --time-limit SECONDS.", 2)
    except (InputError, SolverError) as error:
        return _stop(str(error), 2)
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        return _stop(f"{where}{error.strerror or error}.", 2)
    except MemoryError:
        return _stop("the computation ran out of memory.", 2)
    except Exception as error:  # Python would exit with 1, which says that a claim fails.
        last = traceback.extract_tb(error.__traceback__)[-1]
        what = f"{type(error).__name__}: {error}"[:200]
        return _stop(f"a fault in ecoepi ({Path(last.filename).name}:{last.lineno}): {what}", 2)


def _tell(message: str) -> None:
    terminal.say(f"ecoepi: {message}", sys.stderr)


def _stop(message: str, status: int) -> int:
    _tell(message)
    return status


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # -1e-3 and -1/2 are not options.


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="ecoepi",
        description="Check what a paper claims about a system of ordinary differential equations.",
        epilog=_STATUS,
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, description: str = "") -> argparse.ArgumentParser:
        sentence = f"{summary[0].upper()}{summary[1:]}."
        return commands.add_parser(name, help=summary, description=description or sentence)

    check = command("check", "decide each claim of a paper file", _CHECK)
    _add_paper(
        check,
        set_help="put this set first, as the default, and apply --param to it alone",
        param_help="change a value in the set named by --set, or else in every set; claims that"
        " name a changed set are judged at the new value (repeatable)",
    )
    check.add_argument("--claim", action="append", metavar="ID", help="only this one (repeatable)")
    check.add_argument("--workers", type=int, metavar="N", help="processes; by default, one a core")
    _add_time_limit(check, "for each claim, which is then undecided", seconds=60)
    _add_output(check, "--report", "OUT.html|OUT.md", "also write a report, to attach to a review")

    verify = command("verify", "replay the certificates of exact verdicts", _VERIFY)
    _add_paper(verify, "as it was given to check", "as it was given to check (repeatable)")
    verify.add_argument("results", type=Path, metavar="RESULTS.json", help="from check --json")
    _add_time_limit(verify, "for each certificate", seconds=10)

    analyze = command("analyze", "list every non-negative equilibrium, with its stability")
    _add_paper(analyze)
    _add_time_limit(analyze, "for the analysis", seconds=120)

    scan = command("scan", "find folds, branch points and Hopf points along a parameter")
    _add_paper(scan)
    scan.add_argument(
        "--vary",
        nargs=3,
        required=True,
        metavar=("NAME", "LOW", "HIGH"),
        help="the parameter and its range",
    )
    _add_time_limit(scan, "for the scan", seconds=300)
    _add_output(scan, "--plot", "OUT.png", "also draw the branches (.png, .pdf or .svg)")

    simulate = command("simulate", "print a solution as CSV: t and a column for each variable")
    _add_paper(simulate)
    _add_pairs(simulate, "--start", "a starting value, in place of that in [start] (repeatable)")
    simulate.add_argument("--until", required=True, metavar="TIME", help="the last time")
    simulate.add_argument("--log", action="store_true", help="plot on a logarithmic scale")
    _add_time_limit(simulate, "for the solver", seconds=120)
    _add_output(simulate, "--plot", "OUT.png", "also draw the solution (.png, .pdf or .svg)")

    export = command("export", "write the model as SBML, for COPASI or Tellurium")
    _add_paper(export)
    _add_pairs(export, "--start", "a starting value; else that in [start], or 1 (repeatable)")
    _add_output(export, "output", "OUT.xml", "the file to write")

    new = command("new", "start a paper file: from LaTeX or SBML, or as an example to edit")
    new.add_argument("name", metavar="NAME", help="like smith2024")
    new.add_argument(
        "--from",
        dest="source",
        type=Path,
        metavar="FILE",
        help="read the model from LaTeX or SBML, and write NAME.toml here",
    )
    new.add_argument(
        "--lines",
        type=_lines,
        metavar="FIRST-LAST",
        help="of several systems in a LaTeX file, the equations that start in these lines",
    )

    book = command("book", "build the website, in _build/html")
    book.add_argument(
        "directory",
        nargs="?",
        type=Path,
        metavar="DIR",
        help="the book's folder; the packaged sources are laid there if it holds no book",
    )
    book.add_argument(
        "--only", nargs="+", type=Path, default=(), metavar="PATH", help="only these pages"
    )
    book.add_argument("--output", type=Path, metavar="DIR", help="build in another folder")

    sync = command("sync", "bring paired notebooks into step and refresh their stored outputs")
    sync.add_argument("paths", nargs="*", type=Path, metavar="PATH", help="by default, every page")
    return parser


def _add_paper(
    parser: argparse.ArgumentParser,
    set_help: str = "the parameter set; by default, the first",
    param_help: str = "override a parameter's value (repeatable)",
) -> None:
    parser.add_argument("file", metavar="FILE", help="a path, or the name of a paper in the book")
    parser.add_argument("--set", metavar="NAME", help=set_help)
    _add_pairs(parser, "--param", param_help)
    parser.add_argument("--json", action="store_true", help="print one JSON document")


def _add_pairs(parser: argparse.ArgumentParser, option: str, meaning: str) -> None:
    parser.add_argument(option, action="append", default=[], metavar="NAME=VALUE", help=meaning)


def _add_time_limit(parser: argparse.ArgumentParser, what: str, seconds: float) -> None:
    parser.add_argument(
        "--time-limit",
        type=_seconds,
        default=seconds,
        metavar="SECONDS",
        help=f"the limit {what} (default: {seconds})",
    )


def _add_output(parser: argparse.ArgumentParser, option: str, example: str, meaning: str) -> None:
    parser.add_argument(option, type=Path, metavar=example, help=meaning)
    parser.add_argument("--force", action="store_true", help="replace that file if it exists")


def _lines(text: str) -> range:
    found = re.fullmatch(r"([0-9]{1,9})-([0-9]{1,9})", text)
    if not found or int(found[1]) > int(found[2]):
        raise argparse.ArgumentTypeError(f"{text!r} is not a range of lines, like 40-46")
    return range(int(found[1]), int(found[2]) + 1)


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds > 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number of seconds, like 60")
    return seconds
