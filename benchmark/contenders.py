"""Who runs, on what, and in how much RAM."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from corpus import HOSTILE_FAMILIES, STANDARD

MIB = 1 << 20
SAMPLED = ("bwt", "text", "isa_samples")


class Stage(NamedTuple):
    kind: str  # what the contender has made by its end: plcp, lcp, bwt, both of these two, sa, matches, cst or verdict
    label: str


@dataclass(frozen=True)
class Contender:
    name: str
    family: str  # plcp-em, or the peer: sdsl, EM-SI and so on
    stages: tuple[Stage, ...]
    inputs: tuple[str, ...]  # cache keys; "file" is the user's text itself
    action: str = ""  # of plcp_em_contender, if not the name
    threads: int = 0  # if not the run's
    ram_bytes: int = 0  # if not the run's
    is_main: bool = False  # whether it also runs capped, and in the baseline's build
    is_capped: bool = False
    is_baseline: bool = False

    def __str__(self) -> str:
        return self.name + ", baseline" * self.is_baseline + ", capped" * self.is_capped


def ours(name: str, kind: str, label: str, inputs: tuple[str, ...] = SAMPLED) -> Contender:
    return Contender(name, "plcp-em", (Stage(kind, label),), inputs)


def main(contender: Contender) -> Contender:
    return replace(contender, is_main=True)


def sdsl_route(name: str, inputs: tuple[str, ...]) -> Contender:
    return Contender(name, "sdsl", (Stage("lcp", name), Stage("plcp", name + " + sada")), inputs)


ALL = {each.name: each for each in [
    main(ours("plcp_em", "plcp", "construct_plcp_em")),
    main(Contender("emsi", "EM-SI", (Stage("plcp", "EM-SI"),), ("emsi", "emsi.bwt", "emsi.sa5"))),
    replace(ours("plcp_em_1_thread", "plcp", "construct_plcp_em, 1 thread"), action="plcp_em", threads=1),
    main(ours("plcp_em_bwt_alone", "plcp", "construct_plcp_em, BWT alone", ("bwt",))),
    main(ours("lcp_em", "lcp", "construct_lcp_em")),
    ours("plcp_em_verify", "verdict", "verify", SAMPLED + ("plcp",)),
    sdsl_route("kasai", ("text", "sa")),
    sdsl_route("PHI", ("text", "sa")),
    sdsl_route("semi_extern_PHI", ("text", "sa")),
    sdsl_route("go", ("text", "sa", "bwt")),
    sdsl_route("goPHI", ("text", "sa", "bwt")),
    sdsl_route("bwt_based", ("bwt",)),
    sdsl_route("bwt_based2", ("bwt",)),
    replace(ours("bwt_em", "bwt", "construct_bwt_em, 256 MiB", ("text",)), ram_bytes=256 * MIB),
    main(replace(ours("bwt_in_budget", "bwt", "construct_bwt_em", ("text",)), action="bwt_em")),
    replace(ours("bwt_1_thread", "bwt", "construct_bwt_em, 1 thread", ("text",)), action="bwt_em", threads=1),
    Contender("bwt_qsufsort", "sdsl", (Stage("bwt", "qsufsort + construct_bwt"),), ("text",)),
    Contender("bwt_se_sais", "sdsl", (Stage("bwt", "SE_SAIS + construct_bwt"),), ("text",)),
    ours("cst_em", "cst", "construct_em"),
    Contender("cst_sdsl", "sdsl", (Stage("cst", "sdsl::construct"),), ("file",)),
    ours("program", "plcp", "plcp-em build TEXT", ("file",)),
    ours("cst_em_from_text", "cst", "construct_em from the text", ("file",)),
    main(ours("sa_em", "sa", "write_sa")),
    main(ours("sa_from_text", "sa", "write_sa from the text", ("file",))),
    main(Contender("psascan", "pSAscan", (Stage("sa", "pSAscan"),), ("file",))),
    main(ours("earlier", "matches", "earlier")),
    main(ours("earlier_50", "matches", "earlier, from L = 50")),
    main(ours("any_50", "matches", "any, from L = 50")),
    main(ours("reference_50", "matches", "one half against the other, from L = 50", ("halves", "halves_bwt"))),
]}


@dataclass(frozen=True)
class Suite:
    texts: list[str]
    contenders: list[str]
    ram_mib: int = 0  # 0: a byte for every `symbols_per_byte`
    symbols_per_byte: int = 4


CHECKPOINT_JOBS = [f"{verb}_from_{source}" for source in ("bwt", "text") for verb in ("build", "lcp")]
ANSWERS = ["sa_em", "earlier", "earlier_50", "any_50", "reference_50"]
OUTSIDE_PEERS = ("program", "cst_em_from_text", "bwt_in_budget", "bwt_1_thread", "bwt_qsufsort", "sa_from_text",
                 "psascan", *ANSWERS)
SUITES = {
    "peers": Suite(STANDARD, [name for name in ALL if name not in OUTSIDE_PEERS]),
    "bwt": Suite(STANDARD, ["bwt_in_budget"]),
    "plcp": Suite(STANDARD, [name for name in ALL if name.startswith("plcp_em")] + ["emsi", "PHI"]),
    "large": Suite(["linux", "pacbio"], ["plcp_em", "emsi"]),
    "matches": Suite(["linux"], ["plcp_em", *ANSWERS]),
    "sa": Suite(["sources"], ["sa_from_text", "psascan"]),
    "tight": Suite(["linux"], ["plcp_em"], symbols_per_byte=16),
    "from-text": Suite(STANDARD, ["program", "cst_em_from_text"], 32),
    "scale": Suite(["sources", "linux"], ["plcp_em", "emsi"], 64),
    "hostile": Suite([f"{family}-{size}M" for family in HOSTILE_FAMILIES for size in (10, 100)], ["plcp_em"], 16),
    "words": Suite(["words.u32"], ["plcp_em", "plcp_em_bwt_alone", "PHI"], 2),
    "words-bwt": Suite(["words.u32"], ["bwt_in_budget", "bwt_qsufsort"], 8),
    "tiny": Suite(["chrx"], ["plcp_em", "PHI"], 1),
    "budgets": Suite(["chrx", "strains", "strains.fa", "sources", "linux"], []),  # see budgets.py
    "largest": Suite([], []),  # see largest.py
    "manual": Suite([], []),  # see manual.py
    "dedup": Suite([], []),  # see dedup.py
    "checkpoints": Suite(["linux"], []),  # see checkpoints.py
    "collections": Suite(["illumina.fa", "pacbio.fa", "strains.fa"], []),  # see collection_contenders.py
}
