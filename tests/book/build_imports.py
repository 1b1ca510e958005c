"""The imports of a build, which take as long as all the rest of a small one."""

import gc
from importlib import import_module

from ecoepi.garbage import collect_seldom
from ecoepi.publishing import require_toolchain

MODULES = """ecoepi.cli.commands ecoepi.publishing.building ecoepi.publishing.extension
    jupyter_book.sphinx myst_nb.sphinx_ext sphinx.builders.epub3 sphinx.builders.linkcheck
    sphinx_book_theme sphinx_design sphinx_proof"""

collect_seldom()
require_toolchain()
for name in MODULES.split():
    import_module(name)
gc.freeze()
