"""Runs whole commands in turns, and checks that those of one kind write the same bytes."""

import shutil
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import cap
from contenders import Contender
from monitor import Run, set_page_cache
from outputs import file_digest
from results import Reading, Row, median_reading
from settings import Settings


@dataclass(frozen=True)
class Entry:
    contender: Contender  # with one stage, and the budget if it has one
    words: list[str | int | Path]
    inputs: list[Path]
    output: Path | None = None  # to be compared


def own_words(settings: Settings, contender: Contender, *words: str | int | Path) -> list[str | int | Path]:
    return [settings.build_of(contender) / "plcp-em", *words, "--mem", contender.ram_bytes,
            "--threads", settings.threads, "--tmp", settings.run_folder, "--quiet"]


def run_once(entry: Entry, settings: Settings, *, watch_disk: bool) -> Reading:
    shutil.rmtree(settings.run_folder, ignore_errors=True)
    settings.run_folder.mkdir(parents=True)
    set_page_cache(entry.inputs, is_cold=entry.contender.is_capped)
    command = [str(word) for word in entry.words]
    with ExitStack() as stack:
        if entry.contender.is_capped:
            group = settings.cgroup or stack.enter_context(cap.child_cgroup(entry.contender.ram_bytes + cap.MARGIN))
            command = cap.inside(group, command)
        run = stack.enter_context(Run(command, settings.run_folder, limit_seconds=1e6, watch_disk=watch_disk,
                                      environment={"OMP_NUM_THREADS": str(settings.threads)}))
        reading = run.whole()
    return reading


def measure(text: str, n: int, entries: list[Entry], settings: Settings) -> list[Row]:
    readings: list[list[Reading]] = [[] for _ in entries]
    digests: dict[str, str] = {}
    for turn in range(1 + settings.runs):
        for entry, own in zip(entries, readings):
            own.append(run_once(entry, settings, watch_disk=turn == 0))
            print(f"{text}: {entry.contender}: {1e9 * own[-1].seconds / n:.1f} ns/sym", flush=True)
            if turn == 0 and entry.output:
                digest = file_digest(entry.output)
                if digests.setdefault(entry.contender.stages[0].kind, digest) != digest:
                    raise SystemExit(f"{text}: {entry.contender} has written other bytes")
    shutil.rmtree(settings.run_folder)
    return [Row(text, n, entry.contender, *entry.contender.stages[0], sum(each.stat().st_size for each in entry.inputs),
                entry.contender.ram_bytes or None, *median_reading(own), excuse="")
            for entry, own in zip(entries, readings)]
