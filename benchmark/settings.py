"""What the user has asked for."""

import argparse
import hashlib
from dataclasses import dataclass
from pathlib import Path

import collection_contenders
import kernel_classes
from contenders import ALL, CHECKPOINT_JOBS, MIB, SUITES, Contender, Suite


@dataclass(frozen=True)
class Settings:
    files: list[Path]
    suite: str
    only: list[str] | None
    emsi: Path | None
    psascan: Path | None
    libsais: Path | None
    grlbwt: Path | None
    peers: dict[str, Path]  # those for collections that were given
    baseline: Path | None
    kernels: str | None
    mem: int | None
    threads: int
    runs: int
    repeat_under: float
    limit: float
    warm_only: bool
    cgroup: Path | None
    work: Path
    prepare: bool
    build: Path

    @property
    def plan(self) -> Suite:
        return SUITES[self.suite]

    @property
    def run_folder(self) -> Path:
        return self.work / "run"

    def budget_for(self, n: int) -> int:
        """Nobody would give a text of their own less than a few MiB, however short it is."""
        least_mib = 16 if self.files else 1
        return (self.mem or self.plan.ram_mib) * MIB or max(n // self.plan.symbols_per_byte, least_mib * MIB)

    def cache_of(self, text: Path) -> Path:
        status = text.stat()
        version = hashlib.sha256(f"{text.resolve()} {status.st_size} {status.st_mtime_ns}".encode()).hexdigest()[:8]
        return self.work / "cache" / f"{text.name}-{version}"

    def build_of(self, contender: Contender) -> Path:
        return self.baseline if self.baseline and contender.is_baseline else self.build


def contender_program(build: Path) -> Path:
    return build / "benchmark" / "plcp_em_contender"


def parse_arguments() -> Settings:
    parser = argparse.ArgumentParser(prog="scripts/benchmark",
                                     description="Compares plcp-em with sdsl, EM-SuccinctIrreducible and other peers.")
    add = parser.add_argument
    add("files", metavar="FILE", nargs="*", type=Path,
        help="texts without zero bytes, or FASTA for collections; default: the suite's, made from Debian packages")
    add("--suite", choices=SUITES, default="peers", help="texts, contenders and budget; default: peers")
    add("--only", metavar="NAMES", type=lambda names: names.split(","),
        help=f"contenders, from: {', '.join(ALL)}; for collections: {', '.join(collection_contenders.NAMES)}; "
             f"for checkpoints: {', '.join(CHECKPOINT_JOBS)}")
    add("--emsi", metavar="PATH", type=Path, help="a built construct_plcp_parallel of EM-SuccinctIrreducible")
    add("--psascan", metavar="PATH", type=Path, help="a built construct_sa of pSAscan, for --suite sa")
    add("--libsais", metavar="PATH", type=Path, help="libsais as a shared library with OpenMP, for --suite budgets")
    add("--grlbwt", metavar="PATH", type=Path, help="a built grlbwt-cli, for --suite budgets")
    for name, program in collection_contenders.PEERS.items():
        add(f"--{name}", metavar="PATH", type=Path,
            help=f"a built {program}, for collections" + "; it also makes the FMD inputs" * (name == "ropebwt3")
                 + ", with newscanNT.x of Big-BWT beside it" * (name == "pfp"))
    add("--baseline", metavar="DIR", type=Path,
        help="the build folder of another version, in which its own scripts/benchmark has run; it runs beside this one")
    add("--kernels", choices=kernel_classes.HIDDEN_FEATURES,
        help="hold this version and the baseline to a class of kernels; default: the best that the CPU has")
    add("--mem", metavar="MIB", type=int, help="the budget; default: the suite's, or n/4 bytes; for a FILE at least 16")
    add("--threads", type=int, default=2, help="default: 2")
    add("--runs", type=int, default=4, help="repeats of each quick contender; default: 4")
    add("--repeat-under", metavar="NS", type=float, default=100, help="what counts as quick, in ns/sym; default: 100")
    add("--limit", metavar="NS", type=float, default=1000,
        help="stop sdsl's LCP routes after this many ns/sym, the others after five times as many, "
             "and those on collections after ten times; default: 1000")
    add("--warm-only", action="store_true",
        help="leave out the capped runs, in which process and page cache have only the budget and 16 MiB")
    add("--cgroup", metavar="DIR", type=Path, help="a memory cgroup of yours for the capped runs, with its own limit")
    add("--work", metavar="DIR", type=Path,
        help="for texts, caches, scratch and results; default: build/benchmark-work")
    add("--prepare", action="store_true", help="only make the texts and their caches")
    add("--build", type=Path, required=True, help=argparse.SUPPRESS)
    given = parser.parse_args()
    on_collections = given.suite == "collections"
    given.peers = {name: path.absolute() for name in collection_contenders.PEERS if (path := vars(given).pop(name))}
    if given.peers and not on_collections and given.suite != "manual":
        parser.error(f"--{next(iter(given.peers))} needs --suite collections")
    if on_collections and (given.emsi or given.cgroup):
        parser.error("--suite collections takes neither --emsi nor --cgroup")
    names = {"collections": collection_contenders.NAMES, "checkpoints": CHECKPOINT_JOBS}.get(given.suite, list(ALL))
    for name in given.only or ():
        if name not in names:
            parser.error(f"no contender is named {name}")
    for path in [*given.files, *given.peers.values(), given.emsi, given.psascan, given.libsais, given.grlbwt,
                 given.baseline and given.baseline / "plcp-em"]:
        if path and not path.is_file():
            parser.error(f"{path} is not a file")
    given.work = (given.work or given.build / "benchmark-work").resolve()
    return Settings(**vars(given))
