"""The results as Markdown."""

from collections.abc import Callable

from contenders import MIB
from results import Reading, Row

KINDS = {"plcp": "PLCP file", "lcp": "LCP array", "bwt": "BWT", "cst": "suffix tree", "verdict": "Verifying",
         "sa": "Suffix array in 5 bytes", "matches": "Match lengths"}
HEADER = ["text", "contender", "ns/sym", "ratio", "RAM, MiB", "budget", "disk, B/sym", "input", "read", "written",
          "traffic", "request, KiB"]
LEGEND = """Ratio: the time as a multiple of construct_plcp_em's warm time. Input, read and written: the files needed,
and the bytes through read and write calls, which direct transfers bypass, in B/sym. Traffic: what the device moved,
in B/sym. Request: its mean request.
"""


def nanoseconds(row: Row, seconds: float) -> str:
    value = row.nanoseconds(seconds)
    return f"{value:.1f}" if value < 100 else f"{value:.0f}"


def time_cell(row: Row, cost: Reading) -> str:
    times = row.all_seconds
    spread = f" ({nanoseconds(row, min(times))}–{nanoseconds(row, max(times))})" if len(times) > 1 else ""
    return nanoseconds(row, cost.seconds) + spread


def table(header: list[str], lines: list[list[str]]) -> str:
    return "".join("| " + " | ".join(cells) + " |\n" for cells in [header, ["---"] * len(header), *lines])


def title(row: Row) -> str:
    return row.label + ", baseline" * row.contender.is_baseline + ", capped" * row.contender.is_capped


def is_plain(row: Row) -> bool:
    return row.contender.name == "plcp_em" and not row.contender.is_baseline


def cost_cells(row: Row, plain_seconds: float | None) -> list[str]:
    if not (cost := row.median):
        return [row.excuse] + [""] * (len(HEADER) - 3)
    device = ["", ""]
    if row.contender.is_capped:
        device = [f"{cost.device_bytes / row.n:.1f}", f"{cost.request_bytes / 1024:.0f}" if cost.request_bytes else ""]
    return [time_cell(row, cost), f"{cost.seconds / plain_seconds:.2f}" if plain_seconds else "",
            f"{cost.ram_bytes / MIB:.1f}", f"{row.budget_bytes / MIB:.1f}" if row.budget_bytes else "",
            f"{cost.disk_bytes / row.n:.2f}", f"{row.input_bytes / row.n:.2f}", f"{cost.bytes_read / row.n:.0f}",
            f"{cost.bytes_written / row.n:.0f}", *device]


def phase_table(rows: list[tuple[Row, Reading]], cell: Callable[[Row, Reading, str], str]) -> str:
    names = list(dict.fromkeys(name for _, cost in rows for name in cost.phases))
    return table(["text", "round count", *names],
                 [[row.text + ", capped" * row.contender.is_capped, str(cost.rounds),
                   *(cell(row, cost, name) if name in cost.phases else "" for name in names)] for row, cost in rows])


def markdown(rows: list[Row]) -> str:
    plain = [(row, row.median) for row in rows if is_plain(row) and row.median]
    warm_seconds = {row.text: cost.seconds for row, cost in plain if not row.contender.is_capped}
    parts = [LEGEND]
    for kind, heading in KINDS.items():
        if chosen := [row for row in rows if row.kind == kind]:
            lines = [[row.text, title(row), *cost_cells(row, warm_seconds.get(row.text))] for row in chosen]
            parts += [f"### {heading}\n", table(HEADER, lines)]
    if plain:
        parts += ["### construct_plcp_em by phase, ns/sym\n",
                  phase_table(plain, lambda row, cost, name: nanoseconds(row, cost.phases[name])),
                  "### The share of each phase in which only one thread had work\n",
                  phase_table(plain, lambda _, cost, name: f"{cost.serial[name] / cost.phases[name]:.0%}"),
                  "### The time that threads waited for a lock or a pipeline, as a share of each phase\n",
                  phase_table(plain, lambda _, cost, name: f"{cost.waiting[name] / cost.phases[name]:.0%}")]
    return "\n".join(parts)
