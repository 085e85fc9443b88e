"""Compares plcp-em with sdsl's constructors and EM-SuccinctIrreducible. Start it with scripts/benchmark."""

import json
import os
import platform
import re
import signal
import sys
from dataclasses import asdict, replace
from pathlib import Path

import cap
import plot
import tables
from arena import Arena
from contenders import ALL, Contender
from corpus import Corpus
from results import Row
from settings import Settings, contender_program, parse_arguments


def describe_machine() -> dict[str, object]:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return {"cpu": model[1] if model else platform.machine(), "cores": len(os.sched_getaffinity(0)),
            "ram_bytes": os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")}


def write_results(settings: Settings, rows: list[Row]) -> Path:
    stem = settings.work / settings.suite
    results = {"machine": describe_machine(), "threads": settings.threads, "rows": [asdict(row) for row in rows]}
    stem.with_suffix(".json").write_text(json.dumps(results, indent=1) + "\n")
    stem.with_suffix(".md").write_text(tables.markdown(rows))
    stem.with_suffix(".svg").write_text(plot.svg(rows))
    return stem


def choose_contenders(settings: Settings, *, capped: bool) -> list[Contender]:
    chosen = []
    for each in (ALL[name] for name in settings.only or settings.plan.contenders if name != "emsi" or settings.emsi):
        builds = [each]
        if settings.baseline and each.family == "plcp-em" and (each.is_main or each.stages[0].kind in ("bwt", "cst")):
            builds.append(replace(each, is_baseline=True))
        chosen += builds + [replace(build, is_capped=True) for build in builds if capped and each.is_main]
    return chosen


def main() -> None:
    settings = parse_arguments()
    for each in (signal.SIGTERM, signal.SIGHUP):  # so that the contender is stopped and its cgroup removed
        signal.signal(each, lambda number, _: sys.exit(128 + number))
    obstacle = None if settings.warm_only or settings.cgroup else cap.obstacle()
    notice = (f"There are no capped runs, since no memory cgroup can be made here: {obstacle}. "
              "Name one of yours with --cgroup.\n") if obstacle else ""
    print(notice, end="", flush=True)
    contenders = choose_contenders(settings, capped=not (settings.warm_only or obstacle))
    corpus = Corpus(settings.work / "texts", contender_program(settings.build))
    texts = settings.files or [corpus.path(name) for name in settings.plan.texts]
    arenas = [Arena(text.resolve(), settings) for text in texts]
    for arena in arenas:
        arena.prepare(contenders)
    if settings.prepare:
        return
    rows: list[Row] = []
    for arena in arenas:
        rows += arena.measure(contenders)
        stem = write_results(settings, rows)
    print(f"\n{tables.markdown(rows)}\n{notice}The outputs agree. Results: {stem}.json, .md and .svg")


if __name__ == "__main__":
    main()
