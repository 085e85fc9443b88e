"""Runs one process and measures it from outside, through /proc and /sys."""

import json
import os
import select
import signal
import stat
import subprocess
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from results import Reading

POLL_SECONDS = 0.01
SECTOR_BYTES = 512
RSS_SLACK_BYTES = 1 << 20  # the kernel's counts of resident pages lag


def proc_fields(pid: int, name: str) -> dict[str, list[str]]:
    pairs = (line.split(":", 1) for line in Path(f"/proc/{pid}/{name}").read_text().splitlines())
    return {key: value.split() for key, value in pairs}


def peak_ram(pid: int) -> int:
    """Of a process so far, or 0 if it has ended."""
    return 1024 * int(proc_fields(pid, "status").get("VmHWM", ["0"])[0])


def with_descendants(pid: int) -> list[int]:
    try:
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    except OSError:  # the process has just ended
        children = []
    return [pid, *(each for child in children for each in with_descendants(int(child)))]


def disk_in_use(pid: int, folder: Path) -> int:
    """The blocks of all files in the folder, those without a name included."""
    blocks = {}
    for listed in (folder, *(Path(f"/proc/{each}/fd") for each in with_descendants(pid))):
        try:
            entries = list(os.scandir(listed))
        except OSError:  # the process has just ended
            continue
        for entry in entries:
            try:
                status = entry.stat(follow_symlinks=listed != folder)
                is_ours = listed == folder or os.readlink(entry).startswith(f"{folder}/")
                if stat.S_ISREG(status.st_mode) and is_ours:
                    blocks[status.st_ino] = status.st_blocks
            except OSError:  # the file has just gone
                pass
    return SECTOR_BYTES * sum(blocks.values())


def device_counts(folder: Path) -> tuple[int, int]:
    """The requests and the bytes of the device that holds the folder, so far; zeros if it has none."""
    device = folder.stat().st_dev
    counters = Path(f"/sys/dev/block/{os.major(device)}:{os.minor(device)}/stat")
    if not counters.exists():
        return 0, 0
    reads, _, sectors_read, _, writes, _, sectors_written = map(int, counters.read_text().split()[:7])
    return reads + writes, SECTOR_BYTES * (sectors_read + sectors_written)


def set_page_cache(inputs: list[Path], *, is_cold: bool) -> None:
    """Reads the inputs into the page cache, or drops them from it."""
    os.sync()
    for path in inputs:
        with path.open("rb", buffering=0) as source:
            if is_cold:
                os.posix_fadvise(source.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
            while not is_cold and source.read(1 << 20):
                pass


class Run:
    """Watching the disk takes CPU time, so runs that are only timed go without."""

    def __init__(self, command: list[str], folder: Path, *, limit_seconds: float, watch_disk: bool,
                 environment: dict[str, str], good_codes: tuple[int, ...] = (0,)) -> None:
        self.folder, self.watch_disk = folder, watch_disk
        self.limit_seconds, self.good_codes = limit_seconds, good_codes
        self.disk_bytes = self.ram_bytes = 0
        self.output = b""
        self.device_before = device_counts(folder)
        with suppress(OSError):
            Path("/proc/self/clear_refs").write_text("5")  # forgets this process's own peak RAM
        self.start = time.perf_counter()
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                        stderr=subprocess.STDOUT, bufsize=0, env={**os.environ, **environment},
                                        start_new_session=True)
        self.inherited_bytes = peak_ram(os.getpid()) + RSS_SLACK_BYTES
        assert self.process.stdin and self.process.stdout
        self.stdin, self.stdout = self.process.stdin, self.process.stdout

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, *_: object) -> None:
        if self.process.returncode is None:
            os.killpg(self.process.pid, signal.SIGKILL)  # with the processes that it has started
        self.process.communicate()

    def next_stage(self) -> Reading:
        """For plcp_em_contender: waits for its next line, and lets it go on."""
        self._wait_until(lambda: self.output.endswith(b"}}\n"))
        if not self.output.endswith(b"}}\n"):
            self.finish()
            raise RuntimeError("ended early")
        reading = self._read()
        reading.ram_bytes = peak_ram(self.process.pid)
        told = json.loads(self.output.splitlines()[-1])
        reading.rounds, reading.phases, reading.serial = told["rounds"], told["phases"], told.get("serial", {})
        reading.waiting = told.get("waiting", {})
        self.output = b""
        self.stdin.write(b"\n")
        return reading

    def whole(self) -> Reading:
        """For any other program: waits for its end."""
        self._wait_until(lambda: False)
        os.waitid(os.P_PID, self.process.pid, os.WEXITED | os.WNOWAIT)
        reading = self._read()
        _, status, usage = os.wait4(self.process.pid, 0)
        self.process.returncode = os.waitstatus_to_exitcode(status)
        # A child's ru_maxrss starts at its parent's peak. Up to there, only the polled value tells anything.
        reading.ram_bytes = 1024 * usage.ru_maxrss if 1024 * usage.ru_maxrss > self.inherited_bytes else self.ram_bytes
        self.finish()
        return reading

    def finish(self) -> None:
        self.output += self.stdout.read()
        if self.process.wait() not in self.good_codes:
            raise RuntimeError(f"exit code {self.process.returncode}: {self.output[-300:].decode(errors='replace')}")

    def _wait_until(self, done: Callable[[], bool]) -> None:
        while not done():
            if time.perf_counter() - self.start > self.limit_seconds:
                raise TimeoutError
            if self.watch_disk:
                self.ram_bytes = max(self.ram_bytes, peak_ram(self.process.pid))
                self.disk_bytes = max(self.disk_bytes, disk_in_use(self.process.pid, self.folder))
            if select.select([self.stdout], [], [], POLL_SECONDS if self.watch_disk else 1)[0]:
                if not (more := self.stdout.read(65536)):
                    return
                self.output += more

    def _read(self) -> Reading:
        seconds = time.perf_counter() - self.start
        moved = {key: int(value[0]) for key, value in proc_fields(self.process.pid, "io").items()}
        requests, size = (now - before for now, before in zip(device_counts(self.folder), self.device_before))
        self.disk_bytes = max(self.disk_bytes, disk_in_use(self.process.pid, self.folder))
        return Reading(seconds, self.disk_bytes, moved["rchar"], moved["wchar"],
                       moved["read_bytes"] + moved["write_bytes"], size / requests if requests else None)
