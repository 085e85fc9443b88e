"""What a larger budget gains for the BWT, beside libsais and grlBWT. A .fa file is taken as a collection."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import fasta
import tables
from commands import Entry, measure, own_words
from contenders import MIB, Contender, Stage
from results import Row
from settings import Settings

HEADER = ["text", "contender", "ns/sym", "speed-up over the baseline", "RAM, MiB", "budget", "disk, B/sym"]


def own_entries(text: Path, n: int, settings: Settings, *, capped: bool) -> Iterator[Entry]:
    out = settings.run_folder / "out"
    form = ["--collection"] if text.suffix == ".fa" else ["--terminator", "0"]
    budgets = {"n / 4": n // 4, "n": n, "8 GiB": 8 << 30}
    if settings.mem:
        budgets = {f"{settings.mem} MiB": settings.mem * MIB}
    for name, ram_bytes in budgets.items():
        warm = Contender(f"bwt in {name}", "plcp-em", (Stage("bwt", f"plcp-em in {name}"),), (),
                         ram_bytes=max(ram_bytes, MIB))
        builds = [warm, replace(warm, is_baseline=True)] if settings.baseline else [warm]
        for each in builds + [replace(build, is_capped=True) for build in builds if capped]:
            yield Entry(each, own_words(settings, each, "bwt", text, "--plain", *form, "-o", out), [text], out)


def peer_entries(text: Path, settings: Settings) -> Iterator[Entry]:
    def peer(name: str) -> Contender:
        return Contender(name, name, (Stage("bwt", name),), ())

    out = settings.run_folder / "out"
    if text.suffix == ".fa" and settings.grlbwt:
        lines = fasta.joined(text, settings.cache_of(text) / "in.lines", record_end=b"\n")
        yield Entry(peer("grlBWT"), [settings.grlbwt, lines, "-o", out, "-t", settings.threads,
                                     "-T", settings.run_folder], [lines])
    if text.suffix != ".fa" and settings.libsais and text.stat().st_size < 1 << 31:
        yield Entry(peer("libsais"), [sys.executable, Path(__file__).with_name("libsais_bwt.py"), settings.libsais,
                                      text, out, settings.threads], [text], out)


def rows_of(text: Path, settings: Settings, *, capped: bool) -> list[Row]:
    n = text.stat().st_size
    return measure(text.name, n, [*own_entries(text, n, settings, capped=capped), *peer_entries(text, settings)],
                   settings)


def markdown(rows: list[Row]) -> str:
    costs = {(row.text, row.contender): row.median for row in rows}
    lines = []
    for row, cost in ((row, row.median) for row in rows if row.median):
        before = None if row.contender.is_baseline else costs.get((row.text, replace(row.contender, is_baseline=True)))
        lines.append([row.text, tables.title(row), tables.time_cell(row, cost),
                      f"{before.seconds / cost.seconds:.2f}" if before else "", f"{cost.ram_bytes / MIB:.1f}",
                      f"{row.budget_bytes / MIB:.1f}" if row.budget_bytes else "", f"{cost.disk_bytes / row.n:.2f}"])
    return tables.table(HEADER, lines)
