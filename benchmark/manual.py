"""The one run that gives every figure of the manual. If it is stopped, the same command goes on with the next part."""

import pickle
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import budgets
import largest
import manual_tables
import plot
from arena import Arena
from collection_arena import CollectionArena
from contenders import ALL, Contender
from corpus import Corpus
from outputs import file_digest
from results import Row
from settings import Settings

ROOT = Path(__file__).resolve().parents[1]
Result = TypeVar("Result")


def on_texts(texts: list[Path], contenders: list[Contender], settings: Settings) -> list[Row]:
    rows = []
    for arena in (Arena(text, settings) for text in texts):
        arena.prepare(contenders)
        rows += arena.measure(contenders)
    return rows


def on_collection(text: Path, settings: Settings) -> list[Row]:
    arena = CollectionArena(text, settings)
    arena.prepare()
    return arena.measure()


def run(corpus: Corpus, settings: Settings, *, capped: bool) -> None:
    missing = [name for name in ("emsi", "libsais", "grlbwt") if not vars(settings)[name]]
    if missing or not capped or settings.files or settings.mem:
        raise SystemExit("the manual needs --emsi, --libsais, --grlbwt and capped runs, and takes no FILE or --mem")
    saved = settings.work / f"manual-{file_digest(settings.build / 'plcp-em')[:8]}"
    saved.mkdir(parents=True, exist_ok=True)

    def part(name: str, measure: Callable[[], Result]) -> Result:
        if not (saved / name).exists():
            (saved / name).write_bytes(pickle.dumps(measure()))
        result: Result = pickle.loads((saved / name).read_bytes())
        return result

    def texts(*names: str) -> list[Path]:
        return [corpus.path(name) for name in names]

    thrice = replace(settings, runs=2)
    peers = part("peers", lambda: on_texts(texts("english", "chrx", "bacteria", "sources"),
                                           [ALL[name] for name in manual_tables.PEERS], thrice))
    figures = manual_tables.Figures(
        peers,
        part("products", lambda: on_texts(texts("chrx", "sources"), [ALL[name] for name in manual_tables.PRODUCTS],
                                          thrice)),
        part("capped", lambda: on_texts(texts("linux"), [replace(ALL[name], is_capped=True)
                                                         for name in manual_tables.CAPPED], thrice)),
        part("budgets", lambda: [row for text in texts("chrx", "strains.fa", "sources")
                                 for row in budgets.rows_of(text, thrice, capped=False)]),
        part("collections", lambda: [row for text in texts("illumina.fa", "strains.fa") for row in on_collection(
            text, replace(thrice, only=list(manual_tables.COLLECTIONS)))]),
        part("largest", lambda: largest.measure(corpus, settings)))
    for page in (ROOT / "README.md", ROOT / "docs/performance.md"):
        page.write_text(manual_tables.filled(page.read_text(), figures))
    (ROOT / "docs/performance.svg").write_text(plot.svg(peers))
    print(f"README.md and docs/performance.* have been written. Remove {saved} to measure again.")
