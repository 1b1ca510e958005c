"""Writing that an interruption cannot leave half done."""

import uuid
from pathlib import Path


def write_whole(path: Path, content: bytes) -> None:
    """Afterwards the file holds all of `content`, or what it held before."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
