"""The figures of the manual. A page gets each between the lines <!-- benchmark: NAME --> and <!-- end -->."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import largest
from machine import describe_machine
from results import Reading, Row
from tables import nanoseconds, table

# The contenders of each table, and how the manual names them.
CAPPED = {"plcp_em": "plcp-em, from the BWT, the text and ISA samples", "plcp_em_bwt_alone": "from the BWT alone",
          "program": "from the text", "emsi": "EM-SuccinctIrreducible, from the BWT, the text and the suffix array"}
PEERS = {"plcp_em": "From the BWT, the text and samples", "plcp_em_1_thread": "the same on one thread",
         "plcp_em_bwt_alone": "From the BWT alone", "program": "From the text", "emsi": "EM-SI",
         "PHI": "sdsl, on one thread"}
PRODUCTS = {"plcp_em_verify": "`verify`", "lcp_em": "`lcp`", "sa_em": "`sa --bytes 5`",
            "earlier": "`matches --with earlier`", "earlier_50": "the same with `--min-length 50`", "cst_em": "`cst`"}
COLLECTIONS = {"lcp_from_bwt": "LCP array from the BWT", "bwt2lcp": "by bwt2lcp",
               "both_from_fasta": "BWT and LCP array from FASTA", "gsufsort": "by gsufsort",
               "plcp_from_fmd": "PLCP from an FMD", "teralcp": "TeraLCP's own samples of it",
               "thresholds_from_runs": "Thresholds from the runs", "thresholds_from_text": "Thresholds from the text",
               "pfp": "by pfp-thresholds"}
TIME, DISK, RAM = "ns/symbol", "disk, bytes/symbol", "RAM, MiB"


@dataclass(frozen=True)
class Figures:
    peers: list[Row]
    products: list[Row]
    capped: list[Row]
    budgets: list[Row]
    collections: list[Row]
    steps: list[largest.Step]


def cost_of(row: Row) -> Reading:
    if not row.median:
        raise SystemExit(f"{row.text}: {row.contender} has no result: {row.excuse}")
    return row.median


def time(row: Row) -> str:
    return nanoseconds(row, cost_of(row).seconds)


def disk(row: Row) -> str:
    return f"{cost_of(row).disk_bytes / row.n:.2f}"


def ram(row: Row) -> str:
    return str(cost_of(row).ram_bytes >> 20)


def span(values: Iterable[float]) -> str:
    rising = sorted(values)
    return " to ".join(dict.fromkeys([f"{rising[0]:.0f}", f"{rising[-1]:.0f}"]))


def by_contender(rows: list[Row]) -> dict[str, dict[str, Row]]:
    """For each contender and text, its last stage."""
    found: dict[str, dict[str, Row]] = {}
    for row in rows:
        found.setdefault(row.contender.name, {})[row.text] = row
    return found


def across_texts(rows: list[Row], labels: dict[str, str]) -> str:
    found, texts = by_contender(rows), list(dict.fromkeys(row.text for row in rows))
    return table(["ns/symbol (disk, bytes/symbol)", *texts],
                 [[label, *(f"{time(found[name][text])} ({disk(found[name][text])})" for text in texts)]
                  for name, label in labels.items()])


def capped(figures: Figures) -> str:
    return table(["builder", TIME, DISK, "inputs, bytes/symbol", "traffic, bytes/symbol"],
                 [[CAPPED[row.contender.name], time(row), disk(row), f"{row.input_bytes / row.n:.1f}",
                   f"{cost_of(row).device_bytes / row.n:.0f}"] for row in figures.capped])


def against_sdsl(figures: Figures) -> str:
    found = by_contender(figures.peers)
    sdsl = found["PHI"].values()

    def ratios(name: str) -> str:
        return span(cost_of(row).seconds / cost_of(found[name][row.text]).seconds for row in sdsl)

    return (f"On {len(sdsl)} smaller texts, sdsl's `construct_lcp_PHI` and `_lcp_support_sada` take "
            f"{ratios('plcp_em_1_thread')} times as long as the first row thread for thread,\n"
            f"and {ratios('plcp_em')} times as long as our two threads. Given a suffix array, they need "
            f"{span(cost_of(row).ram_bytes / row.n for row in sdsl)} bytes of RAM a symbol, and "
            f"{span(cost_of(row).disk_bytes / row.n for row in sdsl)} of disk.\n")


def products(figures: Figures) -> str:
    trees = by_contender(figures.products)["cst_em"].values()
    sizes = " and ".join(f"{cost_of(row).ram_bytes / row.n:.1f}" for row in trees)
    return across_texts(figures.products, PRODUCTS) + f"\n`cst` takes {sizes} bytes of RAM a symbol.\n"


def one_by_one(rows: list[Row], label: Callable[[Row], str]) -> str:
    return table(["text", "builder", TIME, RAM, DISK],
                 [[row.text if i == 0 or rows[i - 1].text != row.text else "", label(row),
                   time(row), ram(row), disk(row)] for i, row in enumerate(rows)])


def collections(figures: Figures) -> str:
    rows = sorted(figures.collections, key=lambda row: (row.text, list(COLLECTIONS).index(row.contender.name)))
    return one_by_one(rows, lambda row: COLLECTIONS[row.contender.name])


def largest_run(figures: Figures) -> str:
    first = figures.steps[0]
    return (f"Measured, on {first.n / 1e9:.2f} billion symbols, in a budget of {first.budget_bytes >> 20} MiB, with "
            f"`--time-limit {largest.LIMIT_SECONDS}s`:\n\n{largest.markdown(figures.steps)}")


def estimates(figures: Figures) -> str:
    def rounded(value: float) -> str:
        return f"{float(f'{value:.2g}'):,g}"

    bwt, build, _, dedup = figures.steps
    return table(["estimated", "budget, GB", *(f"{step.label}: hours; disk, GB" for step in (bwt, build, dedup))],
                 [[f"10^{power} symbols", rounded(10**power * bwt.budget_bytes / bwt.n / 1e9),
                   *(f"{rounded(10**power / step.n * step.cost.seconds / 3600)}; "
                     f"{rounded(10**power / step.n * step.cost.disk_bytes / 1e9)}" for step in (bwt, build, dedup))]
                  for power in (10, 11, 12)])


def machine(_: Figures) -> str:
    own = describe_machine()
    return (f"The machine has {own.cores} cores of an {own.cpu}, {'with' if own.has_avx512 else 'without'} AVX-512, "
            f"and {own.ram_bytes / 2**30:.0f} GiB of RAM.\n")


BLOCKS: dict[str, Callable[[Figures], str]] = {
    "machine": machine, "capped": capped, "against sdsl": against_sdsl,
    "peers": lambda figures: across_texts(figures.peers, PEERS), "products": products,
    "budgets": lambda figures: one_by_one(figures.budgets, lambda row: row.label), "collections": collections,
    "largest": largest_run, "estimates": estimates}


def filled(page: str, figures: Figures) -> str:
    return re.sub(r"(<!-- benchmark: ([a-z ]+) -->\n).*?(?=<!-- end -->)",
                  lambda block: f"{block[1]}{BLOCKS[block[2]](figures)}\n", page, flags=re.DOTALL)
