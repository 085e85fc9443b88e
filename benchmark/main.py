"""Compares plcp-em with its peers. Start it with scripts/benchmark."""

import json
import signal
import sys
from dataclasses import asdict, replace
from pathlib import Path

import budgets
import cap
import checkpoints
import collection_tables
import dedup
import kernel_classes
import largest
import manual
import plot
import tables
from arena import Arena
from collection_arena import CollectionArena
from contenders import ALL, Contender
from corpus import Corpus
from machine import describe_machine
from results import Row
from settings import Settings, contender_program, parse_arguments


def write_results(settings: Settings, rows: list[Row], markdown: str) -> Path:
    stem = settings.work / settings.suite
    results = {"machine": describe_machine()._asdict(), "threads": settings.threads, "kernels": settings.kernels,
               "rows": [asdict(row) for row in rows]}
    stem.with_suffix(".json").write_text(json.dumps(results, indent=1) + "\n")
    stem.with_suffix(".md").write_text(markdown)
    return stem


def choose_contenders(settings: Settings, *, capped: bool) -> list[Contender]:
    chosen = []
    missing = {name for name, path in (("emsi", settings.emsi), ("psascan", settings.psascan)) if not path}
    for each in (ALL[name] for name in settings.only or settings.plan.contenders if name not in missing):
        builds = [each]
        if settings.baseline and each.family == "plcp-em" and (each.is_main or each.stages[0].kind in ("bwt", "cst")):
            builds.append(replace(each, is_baseline=True))
        chosen += builds + [replace(build, is_capped=True) for build in builds if capped and each.is_main]
    return chosen


def corpus_of(settings: Settings) -> Corpus:
    return Corpus(settings.work / "texts", contender_program(settings.build))


def choose_texts(settings: Settings) -> list[Path]:
    corpus = corpus_of(settings)
    return [text.resolve() for text in settings.files or [corpus.path(name) for name in settings.plan.texts]]


def can_cap(settings: Settings) -> bool:
    if obstacle := None if settings.warm_only or settings.cgroup else cap.obstacle():
        print(f"There are no capped runs, since no memory cgroup can be made here: {obstacle}. "
              "Name one of yours with --cgroup.", flush=True)
    return not (settings.warm_only or obstacle)


def compare_budgets(settings: Settings) -> None:
    capped = can_cap(settings)
    rows: list[Row] = []
    for text in choose_texts(settings):
        rows += budgets.rows_of(text, settings, capped=capped)
        stem = write_results(settings, rows, budgets.markdown(rows))
    print(f"\n{budgets.markdown(rows)}\nThe outputs agree. Results: {stem}.json and .md")


def compare_on_texts(settings: Settings) -> None:
    contenders = choose_contenders(settings, capped=can_cap(settings))
    arenas = [Arena(text, settings) for text in choose_texts(settings)]
    for arena in arenas:
        arena.prepare(contenders)
    if settings.prepare:
        return
    rows: list[Row] = []
    for arena in arenas:
        rows += arena.measure(contenders)
        stem = write_results(settings, rows, tables.markdown(rows))
        stem.with_suffix(".svg").write_text(plot.svg(rows))
    print(f"\n{tables.markdown(rows)}\nThe outputs agree. Results: {stem}.json, .md and .svg")


def compare_on_collections(settings: Settings) -> None:
    if "ropebwt3" not in settings.peers:
        print("There are no runs from an FMD, since it takes --ropebwt3 to make one.", flush=True)
    arenas = [CollectionArena(text, settings) for text in choose_texts(settings)]
    for arena in arenas:
        arena.prepare()
    if settings.prepare:
        return
    rows: list[Row] = []
    for arena in arenas:
        rows += arena.measure()
        markdown = collection_tables.markdown(rows, {each.text.name: each.digests for each in arenas})
        stem = write_results(settings, rows, markdown)
    print(f"\n{markdown}\nResults: {stem}.json and .md")


def measure_checkpoints(settings: Settings) -> None:
    texts = choose_texts(settings)
    print(checkpoints.HEAD, end="", flush=True)
    for text in texts:
        for row in checkpoints.CheckpointArena(text, settings).rows():
            print(row, end="", flush=True)


def main() -> None:
    settings = parse_arguments()
    for each in (signal.SIGTERM, signal.SIGHUP):  # so that the contender is stopped and its cgroup removed
        signal.signal(each, lambda number, _: sys.exit(128 + number))
    if settings.kernels:
        settings = replace(settings, build=kernel_classes.hold(settings.build, settings.kernels),
                           baseline=settings.baseline and kernel_classes.hold(settings.baseline, settings.kernels))
    if settings.suite == "collections":
        compare_on_collections(settings)
    elif settings.suite == "budgets":
        compare_budgets(settings)
    elif settings.suite == "checkpoints":
        measure_checkpoints(settings)
    elif settings.suite == "dedup":
        print(dedup.markdown(corpus_of(settings), settings))
    elif settings.suite == "largest":
        print(largest.markdown(largest.measure(corpus_of(settings), settings)))
    elif settings.suite == "manual":
        manual.run(corpus_of(settings), settings, capped=can_cap(settings))
    else:
        compare_on_texts(settings)


if __name__ == "__main__":
    main()
