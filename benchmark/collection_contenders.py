"""Who runs on string collections, on which of them, and with what commands."""

from dataclasses import dataclass
from pathlib import Path

from contenders import Contender, Stage

JOBS = {"lcp": "LCP array from the BWT", "plcp": "PLCP from an FMD", "both": "BWT and LCP array from FASTA",
        "runs": "From the run-length BWT",
        "thresholds": "Thresholds and samples from the bases, joined to one string"}
PEERS = {"bwt2lcp": "bwt2lcp", "teralcp": "TeraLCP", "gsufsort": "gsufsort", "egap": "eGap", "ropebwt3": "ropebwt3",
         "pfp": "pfp_thresholds"}
THRESHOLD_FILES = ["bwt.heads", "bwt.len", "thr", "thr_pos", "ssa", "esa"]
CHECKS = "checks"  # no contender, but chosen like one

ALL = {name: Contender(name, PEERS.get(name, "plcp-em"), (Stage(job, label),), (source,))
       for name, job, source, label in [
           ("lcp_from_bwt", "lcp", "bwt", "plcp-em lcp"),
           ("bwt2lcp", "lcp", "bwt", "bwt2lcp"),
           ("plcp_from_fmd", "plcp", "fmd", "plcp-em build"),
           ("teralcp", "plcp", "fmd", "TeraLCP"),
           ("both_from_fasta", "both", "fasta", "plcp-em bwt, then lcp"),
           ("egap", "both", "fasta", "eGap -m 32 --em"),
           ("gsufsort", "both", "fasta", "gsufsort"),
           ("plcp_from_runs", "runs", "joined_runs", "plcp-em build, one string"),
           ("plcp_from_collection_runs", "runs", "runs", "plcp-em build, collection"),
           ("lcp_from_runs", "runs", "joined_runs", "plcp-em lcp, one string"),
           ("thresholds_from_runs", "runs", "joined_runs", "plcp-em thresholds, one string"),
           ("thresholds_from_text", "thresholds", "joined", "plcp-em thresholds"),
           ("pfp", "thresholds", "joined", "pfp-thresholds")]}
NAMES = [*ALL, CHECKS]

# A file of any other name gets them all.
NAMES_BY_FILE = {
    "illumina.fa": [name for name in NAMES if name == CHECKS or ALL[name].stages[0].kind in ("lcp", "plcp", "both")],
    "pacbio.fa": ["lcp_from_bwt", "bwt2lcp", "plcp_from_fmd", CHECKS],
    "strains.fa": ["plcp_from_fmd", "teralcp", *(name for name in ALL if "runs" in name), "thresholds_from_text",
                   "pfp"],
}

Command = list[str | int | Path]


@dataclass(frozen=True)
class Commands:
    """All outputs are named out.*, as eGap and gsufsort name them. A raw BWT of ours has bwt2lcp's terminator, #."""

    program: Path
    peers: dict[str, Path]
    folder: Path
    ram_bytes: int
    threads: int
    lcp_bytes: int

    def output(self, kind: str) -> Path:
        return self.folder / {"lcp": f"out.{self.lcp_bytes}.lcp", "da": "out.4.da"}.get(kind, f"out.{kind}".strip("."))

    def bwt(self, fasta: Path, *options: str) -> Command:
        return self._own("bwt", "bwt", fasta, "--collection", "--plain", "--terminator", "#", *options)

    def lcp(self, bwt: Path, *options: str | int | Path) -> Command:
        return self._own("lcp", "lcp", "--bwt", bwt, "--collection", "--bytes", self.lcp_bytes, *options)

    def thresholds(self, *words: str | Path) -> Command:
        return self._own("thresholds", "", *words)

    def gsufsort(self, fasta: Path, *options: str | int) -> Command:
        return [self.peers["gsufsort"], fasta, "--fasta", "--bwt", "--lcp", self.lcp_bytes, *options,
                "--output", self.folder / "out"]

    def ropebwt3(self, fasta: Path, kind: str) -> Command:
        return [self.peers["ropebwt3"], "build", "-R", *["-d"] * (kind == "fmd"), "-t", self.threads,
                "-o", self.output(kind), fasta]

    def of(self, contender: Contender, source: Path) -> list[Command]:
        """What the contender runs, one after another."""
        out, peer = self.folder / "out", self.peers.get(contender.name, "")
        if contender.name == "gsufsort":
            return [self.gsufsort(source)]
        commands: dict[str, list[Command]] = {
            "lcp_from_bwt": [self.lcp(source)],
            "bwt2lcp": [[peer, "-i", source, "-o", self.output("lcp"), "-l", self.lcp_bytes]],
            "plcp_from_fmd": [self._own("build", "plcp", "--bwt", source)],
            "teralcp": [[peer, "-f", "fmd", "-i", source, "-t", self.folder / "scratch", "-oindex", out,
                         "-p", self.threads, "-v", "quiet"]],
            "both_from_fasta": [self.bwt(source), self.lcp(self.output("bwt"))],
            "egap": [[peer, "-m", 32, "--em", "--lcp", "--lbytes", self.lcp_bytes, "-o", out, source]],
            "plcp_from_runs": [self._own("build", "plcp", "--bwt", source)],
            "plcp_from_collection_runs": [self._own("build", "plcp", "--bwt", source, "--collection")],
            "lcp_from_runs": [self._own("lcp", "vector", "--bwt", source)],
            "thresholds_from_runs": [self.thresholds("--bwt", source, "--samples")],
            "thresholds_from_text": [self.thresholds(source, "--samples")],
            # It writes beside its input.
            "pfp": [["ln", "-s", source, out], [Path(peer).parent / "newscanNT.x", out, "-w", 10, "-p", 100, "-s"],
                    [peer, out, "-w", 10, "-r"]],
        }
        return commands[contender.name]

    def _own(self, verb: str, kind: str, *words: str | int | Path) -> Command:
        return [self.program, verb, *words, "-o", self.output(kind), "--mem", self.ram_bytes,
                "--threads", self.threads, "--tmp", self.folder, "--quiet"]
