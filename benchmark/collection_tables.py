"""The results on string collections as Markdown."""

from collection_contenders import JOBS
from contenders import MIB
from results import Reading, Row
from tables import table, time_cell, title

HEADER = ["text", "contender", "ns/sym", "ratio", "RAM, MiB", "ratio", "budget", "disk, B/sym", "input"]
LEGEND = """All runs are warm. Ratio: the column before as a multiple of its first row for that text.
Disk: the peak of outputs and scratch files. Input: the file read, in B/sym. TeraLCP writes its own index of samples,
which is not compared with our files.
"""


def cost_cells(row: Row, ours: Reading | None) -> list[str]:
    if not (cost := row.median):
        return [row.excuse] + [""] * (len(HEADER) - 3)
    return [time_cell(row, cost), f"{cost.seconds / ours.seconds:.2f}" if ours else "",
            f"{cost.ram_bytes / MIB:.1f}", f"{cost.ram_bytes / ours.ram_bytes:.1f}" if ours and ours.ram_bytes else "",
            f"{row.budget_bytes / MIB:.1f}" if row.budget_bytes else "",
            f"{cost.disk_bytes / row.n:.2f}", f"{row.input_bytes / row.n:.2f}"]


def markdown(rows: list[Row], digests: dict[str, dict[str, dict[str, str]]]) -> str:
    """`digests` has, for each text and kind of output, each maker's."""
    ours = {(row.text, row.kind): row.median for row in reversed(rows) if row.contender.family == "plcp-em"}
    parts = [LEGEND]
    for job, heading in JOBS.items():
        if lines := [[row.text, title(row), *cost_cells(row, ours.get((row.text, job)))]
                     for row in rows if row.kind == job]:
            parts += [f"### {heading}\n", table(HEADER, lines)]
    if lines := [[text, kind, "; ".join(makers)]
                 for text, kinds in digests.items() for kind, makers in kinds.items() if len(makers) > 1]:
        parts += ["### Outputs that were compared, and are equal\n", table(["text", "output", "made by"], lines)]
    return "\n".join(parts)
