"""The benchmark's own texts: real ones from Debian packages, and generated hostile ones. None holds a zero byte."""

import array
import gzip
import itertools
import random
import re
import subprocess
import tarfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

STANDARD = ["english", "chrx", "bacteria", "sources"]
HOSTILE_FAMILIES = ["unary", "fibonacci", "thue_morse", "de_bruijn", "two_copies", "stretched"]


def as_fasta(sequences: Iterable[bytes | bytearray], first_number: int) -> Iterator[bytes]:
    return (b">%d\n%s\n" % record for record in enumerate(sequences, first_number))


class Corpus:
    def __init__(self, folder: Path, contender_program: Path) -> None:
        self.folder = folder
        self.contender_program = contender_program

    def path(self, name: str) -> Path:
        """The file of a text, made on first use."""
        path = self.folder / name
        if not path.exists():
            print(f"making the text {name}", flush=True)
            self.folder.mkdir(parents=True, exist_ok=True)
            part = self.folder / (name + ".part")
            self._make(name, part)
            part.rename(path)
        return path

    def _make(self, name: str, path: Path) -> None:
        if hostile := re.fullmatch(r"(\w+)-(\d+)M", name):
            subprocess.run([self.contender_program, "generate", hostile[1], hostile[2] + "000000", path], check=True)
            return
        pieces: dict[str, Callable[[], Iterable[bytes]]] = {
            "english": lambda: [gzip.decompress(self._files("dict-gcide", "**/gcide.dict.dz")[0].read_bytes())],
            "chrx": lambda: self._bases("smalt-examples", "**/hs37chrXtrunc.fa.gz"),
            "bacteria": lambda: self._bases("ragout-examples", "**/references/*.fasta.gz"),
            "sources": lambda: self.kernel_files(200_000_000),
            "linux": self.kernel_files,
            "pacbio": self._long_reads,
            "pacbio.fa": lambda: as_fasta(self._long_reads(), 1),
            "illumina.fa": lambda: as_fasta(self._short_reads(), 1),
            "strains": lambda: map(bytes, self._strains()),
            "strains.fa": lambda: as_fasta(self._strains(), 0),
        }
        with path.open("wb") as out:
            if name == "words.u32":
                self._word_ids().tofile(out)
            else:
                out.writelines(piece.replace(b"\0", b"") for piece in pieces[name]())

    def _files(self, package: str, pattern: str) -> list[Path]:
        unpacked = self.folder / "packages" / package
        if not unpacked.exists():
            unpacked.parent.mkdir(exist_ok=True)
            if subprocess.run(["apt-get", "download", "-qq", package], cwd=unpacked.parent).returncode != 0:
                raise SystemExit(f"cannot download {package}; run 'apt-get update', or name your own files")
            archive = next(unpacked.parent.glob(package + "_*.deb"))
            subprocess.run(["dpkg", "-x", archive, unpacked], check=True)
            archive.unlink()
        return sorted(unpacked.glob(pattern), key=str)

    def _bases(self, package: str, pattern: str) -> list[bytes]:
        fasta = b"".join(gzip.decompress(path.read_bytes()) for path in self._files(package, pattern))
        return [re.sub(rb"(?m)^>.*", b"", fasta).translate(None, b"\r\n").upper()]

    def kernel_files(self, size: int = 1 << 40) -> Iterator[bytes]:
        with tarfile.open(self._files("linux-source-6.1", "usr/src/*.tar.xz")[0], "r|xz") as archive:
            for member in archive:
                if size == 0:
                    return
                if member.isfile() and member.name.endswith((".c", ".h")) and (file := archive.extractfile(member)):
                    piece = file.read().replace(b"\0", b"")[:size]
                    size -= len(piece)
                    yield piece

    def _long_reads(self) -> Iterator[bytes]:
        with tarfile.open(self._files("wtdbg2-examples", "**/selfSampleData.tar.gz")[0]) as archive:
            fastq = archive.extractfile("selfSampleData/pacbio_filtered.fastq")
            yield from (line.strip().upper() for line in itertools.islice(fastq or (), 1, None, 4))

    def _short_reads(self) -> Iterator[bytes]:
        for path in self._files("seqprep-data", "**/multiplex_bad_contam_[12].fq.gz"):
            with gzip.open(path) as fastq:
                yield from (line.strip().replace(b".", b"N") for line in itertools.islice(fastq, 1, None, 4))

    def _strains(self) -> list[bytearray]:
        """4 MB of a real genome, and 49 descendants: each is an earlier strain with one base in 5000 drawn anew."""
        chance = random.Random(1)
        strains = [bytearray(self.path("bacteria").read_bytes()[:4_000_000])]
        for _ in range(49):
            child = bytearray(chance.choice(strains))
            for _ in range(len(child) // 5000):
                child[chance.randrange(len(child))] = chance.choice(b"ACGT")
            strains.append(child)
        return strains

    def _word_ids(self) -> "array.array[int]":
        ids: dict[bytes, int] = {}
        words = self.path("english").read_bytes().split()
        return array.array("I", (ids.setdefault(word, len(ids) + 1) for word in words))
