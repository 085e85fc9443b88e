"""The results as Markdown."""

from contenders import MIB

KINDS = {"plcp": "PLCP file", "lcp": "LCP array", "bwt": "BWT", "cst": "suffix tree"}


def nanoseconds(row, seconds):
    value = 1e9 * seconds / row["n"]
    return f"{value:.1f}" if value < 100 else f"{value:.0f}"


def time_cell(row):
    if "seconds" not in row:
        return "failed" if row.get("failed") else "over " + nanoseconds(row, row["limit_seconds"])
    times = row["all_seconds"]
    spread = f" ({nanoseconds(row, min(times))}–{nanoseconds(row, max(times))})" if len(times) > 1 else ""
    return nanoseconds(row, row["seconds"]) + spread


def table(header, lines):
    return "".join("| " + " | ".join(cells) + " |\n" for cells in [header, ["---"] * len(header), *lines])


def cost_cells(row):
    def per_symbol(key, digits):
        return f"{row[key] / row['n']:.{digits}f}" if key in row else ""

    return [time_cell(row), f"{row['ram_bytes'] / MIB:.1f}" if "ram_bytes" in row else "",
            f"{row['budget_bytes'] / MIB:.1f}" if row["budget_bytes"] else "", per_symbol("disk_bytes", 2),
            per_symbol("input_bytes", 2), per_symbol("bytes_read", 0), per_symbol("bytes_written", 0)]


def phase_table(rows):
    names = list(dict.fromkeys(name for row in rows for name in row["phases"]))
    return table(["text", "round count", *names],
                 [[row["text"], str(row["rounds"]), *(nanoseconds(row, row["phases"].get(name, 0)) for name in names)] for row in rows])


def markdown(rows):
    header = ["text", "contender", "ns/sym", "RAM, MiB", "budget", "disk, B/sym", "input", "read", "written"]
    parts = []
    for kind, title in KINDS.items():
        if chosen := [row for row in rows if row["kind"] == kind]:
            parts += [f"### {title}\n", table(header, [[row["text"], row["label"], *cost_cells(row)] for row in chosen])]
    if phased := [row for row in rows if row["name"] == "plcp_em" and "phases" in row]:
        parts += ["### construct_plcp_em by phase, ns/sym\n", phase_table(phased)]
    return "\n".join(parts)
