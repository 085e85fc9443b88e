"""Three billion symbols of source code: to a verified PLCP file, and through dedup, under a time limit."""

import json
import shutil
import string
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from corpus import Corpus
from monitor import Run
from results import Reading
from settings import Settings
from tables import table

COPIES, COPY_BYTES = 3, 1_010_000_000
LIMIT_SECONDS = 200
TIME_IS_UP = 75


class Step(NamedTuple):
    label: str
    n: int
    budget_bytes: int
    cost: Reading
    runs: int


def make_files(corpus: Corpus) -> Path:
    """Copies of linux in which the letters are rotated, so that they share little. Each as a text and as JSON lines."""
    folder = corpus.folder / "largest"
    if not folder.exists():
        print("making the text largest", flush=True)
        part, documents = folder.with_suffix(".part"), list(corpus.kernel_files(COPY_BYTES))
        part.mkdir(parents=True, exist_ok=True)
        alphabets = string.ascii_lowercase.encode(), string.ascii_uppercase.encode()
        for copy in range(COPIES):
            rotation = bytes.maketrans(b"".join(alphabets), b"".join(each[copy:] + each[:copy] for each in alphabets))
            with (part / f"{copy}.c").open("wb") as text, (part / f"{copy}.jsonl").open("w", encoding="ascii") as lines:
                for document in (each.translate(rotation) for each in documents):
                    text.write(document)
                    lines.write(json.dumps({"text": document.decode(errors="replace")}) + "\n")
        part.rename(folder)
    return folder


def run_to_end(label: str, words: list[str | Path], settings: Settings) -> Step:
    """Repeats the command for as long as it stops for its time limit. The disk includes the checkpoint."""
    folder, budget = settings.run_folder, settings.budget_for(COPIES * COPY_BYTES)
    command = [str(word) for word in (settings.build / "plcp-em", *words, "--mem", budget, "--json", "--quiet",
                                      "--threads", settings.threads, "--tmp", folder, "--checkpoint", folder,
                                      "--time-limit", f"{LIMIT_SECONDS}s")]
    readings = []
    while True:
        with Run(command, folder, limit_seconds=1e6, watch_disk=True, environment={},
                 good_codes=(0, TIME_IS_UP)) as run:
            readings.append(run.whole())
        print(f"largest: {label}: a run of {readings[-1].seconds:.0f} s", flush=True)
        if run.process.returncode == 0:
            n = json.loads(run.output.splitlines()[-1])["n"]
            return Step(label, n, budget, Reading.in_sequence(readings), len(readings))


def measure(corpus: Corpus, settings: Settings) -> list[Step]:
    files, folder, settings = make_files(corpus), settings.run_folder, replace(settings, files=[])
    kept = folder / "kept"  # not counted as disk, unless a job has it open
    shutil.rmtree(folder, ignore_errors=True)
    kept.mkdir(parents=True)
    texts, inputs = sorted(files.glob("*.c")), settings.work / "largest"
    given: list[str | Path] = ["--bwt", inputs / "bwt", "--isa", inputs / "isa"]
    for text in texts:
        given += ["--text", text]

    steps = [run_to_end("`bwt --isa`", ["bwt", *texts, "-o", kept / "bwt", "--isa", kept / "isa"], settings)]
    shutil.rmtree(inputs, ignore_errors=True)
    kept.rename(inputs)
    steps.append(run_to_end("`build` from those", ["build", *given, "-o", folder / "plcp"], settings))
    (folder / "plcp").rename(inputs / "plcp")
    steps.append(run_to_end("`verify`", ["verify", inputs / "plcp", *given], settings))
    shutil.rmtree(inputs)
    steps.append(run_to_end("`dedup`, L = 100", ["dedup", *sorted(files.glob("*.jsonl")), "--min-length", "100",
                                                 "-o", kept], settings))
    shutil.rmtree(folder)
    return steps


def markdown(steps: list[Step]) -> str:
    return table(["step", "runs", "minutes", "ns/symbol", "RAM, MiB", "disk, bytes/symbol"],
                 [[step.label, str(step.runs), f"{step.cost.seconds / 60:.1f}",
                   f"{1e9 * step.cost.seconds / step.n:.0f}", str(step.cost.ram_bytes >> 20),
                   f"{step.cost.disk_bytes / step.n:.2f}"] for step in steps])
