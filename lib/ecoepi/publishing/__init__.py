"""From paper files and notebooks to the website. All but this file needs the `book` extra."""

import sys
from importlib.util import find_spec

from ecoepi.errors import InputError


class BuildError(RuntimeError):
    """A cell that failed or warned, or a warning from Sphinx."""


def require_toolchain() -> None:
    """Say what to install, in place of an ImportError."""
    if not all(map(find_spec, ("jupyter_book", "jupytext", "sphinx_proof"))):
        raise InputError(
            "the book's tools are not installed. Install ecoepi again with the extra 'book':"
            ' in its checkout, pip install ".[book]".'
        )
    # JupyterLab brings this, and jsonschema then takes a second to import it. Notebooks need none.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
