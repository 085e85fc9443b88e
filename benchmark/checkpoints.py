"""What a checkpoint costs a job, and what a kill does."""

import shutil
import statistics
import subprocess
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from contenders import CHECKPOINT_JOBS, MIB
from monitor import disk_in_use, peak_ram
from outputs import file_digest
from settings import Settings

POLL_SECONDS = 0.05
KILL_SHARE = 0.6
HEAD = ("| text | job | plain, ns/sym | with a checkpoint, ns/sym | ratio | after a kill at 60%, % more "
        "| longest unsaved, % | disk, B/sym | more disk, B/sym | RAM over the budget, MiB |\n" + "| --- " * 10 + "|\n")


@dataclass
class Watch:
    seconds: float = 0
    disk_bytes: int = 0
    ram_bytes: int = 0
    saves: list[float] = field(default_factory=list)  # when each took effect

    def longest_unsaved_share(self) -> float:
        times = [0, *self.saves, self.seconds]
        return max(later - earlier for earlier, later in zip(times, times[1:])) / self.seconds


class CheckpointArena:
    """Output, scratch and checkpoint share one folder."""

    def __init__(self, text: Path, settings: Settings) -> None:
        self.text, self.settings, self.n = text, settings, text.stat().st_size + 1
        self.folder, self.bwt = settings.work / "run", settings.cache_of(text) / "bwt_in.sdsl"
        self.ram_bytes = settings.budget_for(self.n)

    def rows(self) -> Iterator[str]:
        for name in self.settings.only or CHECKPOINT_JOBS:
            verb, _, source = name.partition("_from_")
            if source == "bwt" and not self.bwt.exists():
                self.bwt.parent.mkdir(parents=True, exist_ok=True)
                subprocess.run([self.settings.build / "plcp-em", "bwt", self.text, "-o", self.bwt, "-q"], check=True)
            yield self._measure(name, [verb, *(["--bwt", str(self.bwt)] if source == "bwt" else [str(self.text)])])
        shutil.rmtree(self.folder)

    def _measure(self, name: str, words: list[str]) -> str:
        saving = [*words, "--checkpoint", str(self.folder)]
        plain, saved = [], []
        for _ in range(max(self.settings.runs, 1)):
            plain.append(self._watch(words))
            expected = file_digest(self.folder / "out")
            saved.append(self._watch(saving))
        plain_seconds, seconds = (statistics.median(run.seconds for run in runs) for runs in (plain, saved))
        killed = self._watch(saving, kill_seconds=KILL_SHARE * seconds)
        resumed = self._watch(saving, afresh=False)
        if file_digest(self.folder / "out") != expected:
            raise SystemExit(f"{self.text.name}: {name} has written other bytes after a kill")
        disk, most_disk = (max(run.disk_bytes for run in runs) / self.n for runs in (plain, [*saved, resumed]))
        ram_bytes = max(run.ram_bytes for run in [*saved, killed, resumed])
        return (f"| {self.text.name} | {name} | {1e9 * plain_seconds / self.n:.1f} | {1e9 * seconds / self.n:.1f} "
                f"| {seconds / plain_seconds:.2f} | {100 * resumed.seconds / seconds:.0f} "
                f"| {100 * statistics.median(run.longest_unsaved_share() for run in saved):.0f} "
                f"| {disk:.2f} | {most_disk - disk:.2f} | {(ram_bytes - self.ram_bytes) / MIB:.1f} |\n")

    def _watch(self, words: list[str], *, kill_seconds: float = float("inf"), afresh: bool = True) -> Watch:
        if afresh:
            shutil.rmtree(self.folder, ignore_errors=True)
            self.folder.mkdir(parents=True)
        command = [str(self.settings.build / "plcp-em"), *words, "-o", str(self.folder / "out"), "--quiet",
                   "--mem", str(self.ram_bytes), "--threads", str(self.settings.threads)]
        seen, start, last_save = Watch(), time.perf_counter(), 0
        with subprocess.Popen(command) as process:
            try:
                while seen.seconds < kill_seconds and process.poll() is None:
                    seen.ram_bytes = max(seen.ram_bytes, peak_ram(process.pid))
                    seen.disk_bytes = max(seen.disk_bytes, disk_in_use(process.pid, self.folder))
                    with suppress(FileNotFoundError):
                        if (save := (self.folder / "plcp-em-checkpoint.manifest").stat().st_mtime_ns) != last_save:
                            last_save = save
                            seen.saves.append(seen.seconds)
                    time.sleep(POLL_SECONDS)
                    seen.seconds = time.perf_counter() - start
                if process.poll():
                    raise SystemExit(f"{' '.join(command)} has failed")
            finally:
                process.kill()
        return seen
