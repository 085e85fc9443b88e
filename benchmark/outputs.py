"""Digests by which the contenders' outputs are compared."""

import hashlib
from pathlib import Path

from contenders import MIB

ONE_TERMINATOR = bytes.maketrans(b"\0\1#", b"$$$")


def file_digest(path: Path, offset: int = 0, size: int | None = None) -> str:
    digest = hashlib.sha256()
    left = path.stat().st_size - offset if size is None else size
    with path.open("rb") as source:
        source.seek(offset)
        while piece := source.read(min(left, MIB)):
            digest.update(piece)
            left -= len(piece)
    return digest.hexdigest()


def bwt_digest(path: Path, offset: int = 0) -> str:
    """Of a raw BWT of DNA strings, whichever terminators its maker writes, and without a final newline."""
    digest = hashlib.sha256()
    with path.open("rb") as source:
        source.seek(offset)
        while piece := source.read(MIB):
            digest.update(piece.translate(ONE_TERMINATOR, b"\n"))
    return digest.hexdigest()


def plcp_bits_digest(path: Path, offset: int, n: int) -> str:
    """Of the 2n-1 bits alone: EM-SI writes no header and no select structure, and one more bit."""
    whole_bytes, last_bits = divmod(2 * n - 1, 8)
    with path.open("rb") as source:
        source.seek(offset + whole_bytes)
        return f"{file_digest(path, offset, whole_bytes)}+{source.read(1)[0] % (1 << last_bits)}"
