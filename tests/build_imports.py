"""The imports of a build, which take as long as all the rest of a small one."""

import gc
from importlib import import_module

from ecoepi.garbage import collect_seldom
from ecoepi.publishing import require_toolchain

MODULES = """ecoepi.cli.commands ecoepi.publishing.building ecoepi.publishing.extension
    jupyter_book.sphinx myst_nb.sphinx_ext sphinx_book_theme
    sphinx_design.extension sphinx_external_toc.events sphinx_proof
    sphinx.ext.doctest sphinx_jupyterbook_latex.events sqlalchemy.dialects.sqlite
    latexcodec ipykernel.kernelspec sympy.tensor.tensor"""

collect_seldom()
require_toolchain()
for name in (*MODULES.split(), *import_module("sphinx.application").builtin_extensions):
    import_module(name)
for minor in (4, 5):  # Each schema of a notebook is compiled on first use.
    import_module("nbformat.validator").get_validator(4, minor)
gc.freeze()
