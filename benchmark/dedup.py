"""What dedup costs on the files of linux as JSON lines, beside the PLCP file of the same documents."""

import itertools
import json
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from contenders import MIB
from corpus import Corpus
from monitor import Run
from results import Reading, median_reading
from settings import Settings
from tables import table

SHARD_DOCUMENTS = 4000
HEADER = ["job", "documents", "ns/sym", "ratio", "RAM, MiB", "budget", "disk beside the outputs, B/sym"]


def lines_of(corpus: Corpus, parts: int) -> Iterator[bytes]:
    for number, source in enumerate(corpus.kernel_files()):
        text = source.decode(errors="replace")
        for part in range(parts):
            piece = text[len(text) * part // parts:len(text) * (part + 1) // parts]
            yield json.dumps({"id": number, "text": piece}, ensure_ascii=False).encode() + b"\n"


def shards_of(corpus: Corpus, parts: int) -> list[Path]:
    """Each source file is so many documents."""
    folder = corpus.folder / f"linux-{parts}.jsonl"
    if not folder.exists():
        print(f"making the text {folder.name}", flush=True)
        part, lines = folder.with_suffix(".part"), lines_of(corpus, parts)
        part.mkdir(parents=True, exist_ok=True)
        for shard, some in enumerate(iter(lambda: b"".join(itertools.islice(lines, parts * SHARD_DOCUMENTS)), b"")):
            subprocess.run(["zstd", "-qfo", part / f"{shard:03}.jsonl.zst"], input=some, check=True)
        part.rename(folder)
    return sorted(folder.iterdir())


def run_once(words: list[str], folder: Path, *, watch_disk: bool) -> tuple[Reading, dict[str, int]]:
    """The outputs go to a folder of their own, in which only an open file counts as disk."""
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "out").mkdir(parents=True)
    with Run([*words, "--tmp", str(folder), "--json", "--quiet"], folder, limit_seconds=1e6, watch_disk=watch_disk,
             environment={}) as run:
        return run.whole(), json.loads(run.output.splitlines()[-1])


def markdown(corpus: Corpus, settings: Settings) -> str:
    whole, tenths = shards_of(corpus, 1), shards_of(corpus, 10)
    folder, ram_bytes = settings.work / "run", (settings.mem or 0) * MIB or corpus.path("linux").stat().st_size // 4
    dedup = ["dedup", "--min-length", "100", "-o", str(folder / "out")]
    jobs = [(["build", "--collection", "--format", "jsonl", "-o", str(folder / "out/plcp")], whole), (dedup, whole),
            (dedup, tenths)]
    commands = [[str(word) for word in (settings.build / "plcp-em", *words, *files, "--mem", ram_bytes, "--threads",
                                        settings.threads)] for words, files in jobs]
    turns = [[run_once(words, folder, watch_disk=turn == 0) for words in commands] for turn in range(1 + settings.runs)]
    shutil.rmtree(folder)
    lines, first_seconds = [], 0.0
    for (words, _), runs in zip(jobs, zip(*turns)):
        cost, said = median_reading([reading for reading, _ in runs])[0], runs[0][1]
        assert cost
        first_seconds = first_seconds or cost.seconds
        lines.append([words[0], f"{said['strings']:,}", f"{1e9 * cost.seconds / said['n']:.1f}",
                      f"{cost.seconds / first_seconds:.2f}", f"{cost.ram_bytes / MIB:.1f}", f"{ram_bytes / MIB:.1f}",
                      f"{cost.disk_bytes / said['n']:.2f}"])
    return table(HEADER, lines)
