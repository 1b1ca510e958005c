"""The check that comes before writing a file that the user named."""

import os
from collections.abc import Sequence
from pathlib import Path

from ecoepi.errors import InputError


def writable(path: str | os.PathLike[str], suffixes: Sequence[str], *, overwrite: bool) -> Path:
    """The path, if it has one of these endings and writing there loses nothing."""
    path = Path(path)
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    if path.suffix.lower() not in suffixes:
        raise InputError(f"cannot write {path}. Give a name that ends in {' or '.join(suffixes)}.")
    if os.path.lexists(path) and not overwrite:
        raise InputError(
            f"{path} exists. Choose another name, or replace it with --force (in Python,"
            " overwrite=True)."
        )
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"cannot write in {folder}. Choose another folder.")
    return path
