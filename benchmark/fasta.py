"""A FASTA file in the form that all peers read alike: they differ over empty strings and letters outside ACGNT."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

BASES = bytes(letter if letter in b"ACGT" else ord("N") for letter in bytes(range(256)).upper())


class Shape(NamedTuple):
    n: int  # with a terminator for each string
    strings: int
    longest: int

    @property
    def lcp_bytes(self) -> int:
        """A width that holds any LCP value, with a few to spare for the peers' own marks."""
        return next(width for width in (1, 2, 4, 8) if self.longest + 4 < 256**width)


def sequences(path: Path) -> Iterator[bytearray]:
    with path.open("rb") as source:
        if not source.readline().startswith(b">"):
            raise SystemExit(f"{path} is not an uncompressed FASTA file")
        sequence = bytearray()
        for line in source:
            if line.startswith(b">"):
                yield sequence
                sequence = bytearray()
            else:
                sequence += line.strip()
        yield sequence


def normalise(path: Path, copy: Path) -> Shape:
    """Copies the strings that are not empty, in upper case and with N for all other letters."""
    n = strings = longest = 0
    with copy.open("wb") as out:
        for sequence in filter(None, sequences(path)):
            out.write(b">%d\n%s\n" % (strings, sequence.translate(BASES)))
            n, strings, longest = n + len(sequence) + 1, strings + 1, max(longest, len(sequence))
    if strings == 0:
        raise SystemExit(f"{path} holds no bases")
    return Shape(n, strings, longest)


def joined(source: Path, out: Path, *, record_end: bytes = b"") -> Path:
    """The bases alone, made on first use."""
    if not out.exists():
        out.parent.mkdir(parents=True, exist_ok=True)
        with source.open("rb") as lines, out.with_suffix(".part").open("wb") as bases:
            next(lines)
            bases.writelines(record_end if line.startswith(b">") else line.strip() for line in lines)
            bases.write(record_end)
        out.with_suffix(".part").rename(out)
    return out
