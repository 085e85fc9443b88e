"""Compares plcp-em with sdsl's constructors and EM-SuccinctIrreducible. Start it with scripts/benchmark."""

import argparse
import json
import os
import platform
import re
from pathlib import Path

import plot
import tables
from arena import Arena
from contenders import ALL, SUITES
from corpus import Corpus


def parse_arguments():
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__.split(". ")[0] + ".")
    add = parser.add_argument
    add("files", metavar="FILE", nargs="*", type=Path, help="texts without zero bytes; default: the suite's, made from Debian packages")
    add("--suite", choices=SUITES, default="peers", help="texts, contenders and budget; default: peers")
    add("--only", metavar="NAMES", type=lambda names: names.split(","), help="contenders, from: " + ", ".join(ALL))
    add("--emsi", metavar="PATH", type=Path, help="a built construct_plcp_parallel of EM-SuccinctIrreducible")
    add("--mem", metavar="MIB", type=int, help="the budget; default: the suite's, or n/4 bytes")
    add("--threads", type=int, default=2, help="default: 2")
    add("--runs", type=int, default=5, help="timed repeats of each quick contender; default: 5")
    add("--repeat-under", metavar="NS", type=float, default=100, help="what counts as quick, in ns/sym; default: 100")
    add("--limit", metavar="NS", type=float, default=1000, help="stop sdsl's LCP routes after this many ns/sym, and the others after five times as many; default: 1000")
    add("--cgroup", metavar="DIR", type=Path, help="run in this memory cgroup from a cold cache, so that the disk counts")
    add("--work", metavar="DIR", type=Path, help="for texts, caches, scratch and results; default: build/benchmark-work")
    add("--prepare", action="store_true", help="only make the texts and their caches")
    add("--build", type=Path, required=True, help=argparse.SUPPRESS)
    settings = parser.parse_args()
    for name in settings.only or ():
        if name not in ALL:
            parser.error(f"no contender is named {name}")
    for path in settings.files + [settings.emsi] * bool(settings.emsi):
        if not path.is_file():
            parser.error(f"{path} is not a file")
    settings.work = (settings.work or settings.build / "benchmark-work").resolve()
    settings.contender = settings.build / "benchmark" / "plcp_em_contender"
    settings.program = settings.build / "plcp-em"
    settings.mem = settings.mem or SUITES[settings.suite].ram_mib
    return settings


def describe_machine():
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return {"cpu": model[1] if model else platform.machine(), "cores": len(os.sched_getaffinity(0)),
            "ram_bytes": os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")}


def write_results(settings, rows):
    stem = settings.work / settings.suite
    results = {"machine": describe_machine(), "threads": settings.threads, "rows": rows}
    stem.with_suffix(".json").write_text(json.dumps(results, indent=1) + "\n")
    stem.with_suffix(".md").write_text(tables.markdown(rows))
    stem.with_suffix(".svg").write_text(plot.svg(rows))
    return stem


def main():
    settings = parse_arguments()
    suite = SUITES[settings.suite]
    contenders = [ALL[name] for name in settings.only or suite.contenders if name != "emsi" or settings.emsi]
    corpus = Corpus(settings.work / "texts", settings.contender)
    arenas = [Arena(text.resolve(), settings) for text in settings.files or map(corpus.path, suite.texts)]
    for arena in arenas:
        arena.prepare(contenders)
    if settings.prepare:
        return
    os.sync()
    rows = []
    for arena in arenas:
        rows += arena.measure(contenders)
        stem = write_results(settings, rows)
    print(f"\n{tables.markdown(rows)}\nThe outputs agree. Results: {stem}.json, .md and .svg")


if __name__ == "__main__":
    main()
