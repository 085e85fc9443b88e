"""Who runs, on what, and in how much RAM."""

from dataclasses import dataclass

from corpus import HOSTILE_FAMILIES, STANDARD

MIB = 1 << 20
SAMPLED = ("bwt", "text", "isa_samples")


@dataclass(frozen=True)
class Contender:
    name: str
    family: str  # plcp-em, sdsl or EM-SI
    stages: tuple  # for each stage: what it has made by its end (plcp, lcp, bwt or cst), and its label
    inputs: tuple  # cache keys; "file" is the user's text itself
    action: str = ""  # of plcp_em_contender, if not the name
    threads: int = 0  # if not the run's
    ram_bytes: int = 0  # if not the run's


def ours(name, kind, label, inputs=SAMPLED, **more):
    return Contender(name, "plcp-em", ((kind, label),), inputs, **more)


def sdsl_route(name, inputs):
    return Contender(name, "sdsl", (("lcp", name), ("plcp", name + " + sada")), inputs)


ALL = {each.name: each for each in [
    ours("plcp_em", "plcp", "construct_plcp_em"),
    Contender("emsi", "EM-SI", (("plcp", "EM-SI"),), ("emsi", "emsi.bwt", "emsi.sa5")),
    ours("plcp_em_1_thread", "plcp", "construct_plcp_em, 1 thread", action="plcp_em", threads=1),
    ours("plcp_em_portable", "plcp", "construct_plcp_em, portable kernel"),
    ours("plcp_em_bwt_alone", "plcp", "construct_plcp_em, BWT alone", ("bwt",)),
    ours("lcp_em", "lcp", "construct_lcp_em"),
    sdsl_route("kasai", ("text", "sa")),
    sdsl_route("PHI", ("text", "sa")),
    sdsl_route("semi_extern_PHI", ("text", "sa")),
    sdsl_route("go", ("text", "sa", "bwt")),
    sdsl_route("goPHI", ("text", "sa", "bwt")),
    sdsl_route("bwt_based", ("bwt",)),
    sdsl_route("bwt_based2", ("bwt",)),
    ours("bwt_em", "bwt", "construct_bwt_em, 256 MiB", ("text",), ram_bytes=256 * MIB),
    Contender("bwt_se_sais", "sdsl", (("bwt", "SE_SAIS + construct_bwt"),), ("text",)),
    ours("cst_em", "cst", "construct_em"),
    Contender("cst_sdsl", "sdsl", (("cst", "sdsl::construct"),), ("file",)),
    ours("program", "plcp", "plcp-em build TEXT", ("file",)),
    ours("cst_em_from_text", "cst", "construct_em from the text", ("file",)),
]}


@dataclass(frozen=True)
class Suite:
    texts: list
    contenders: list
    ram_mib: int = 0  # 0: a quarter of a byte a symbol


SUITES = {
    "peers": Suite(STANDARD, [name for name in ALL if name not in ("program", "cst_em_from_text")]),
    "plcp": Suite(STANDARD, [name for name in ALL if name.startswith("plcp_em")] + ["emsi", "PHI"]),
    "from-text": Suite(STANDARD, ["program", "cst_em_from_text"], 32),
    "scale": Suite(["sources", "linux"], ["plcp_em", "emsi"], 64),
    "hostile": Suite([f"{family}-{size}M" for family in HOSTILE_FAMILIES for size in (10, 100)], ["plcp_em"], 16),
    "words": Suite(["words.u32"], ["plcp_em", "plcp_em_bwt_alone", "PHI"], 2),
    "tiny": Suite(["chrx"], ["plcp_em", "PHI"], 1),
}
