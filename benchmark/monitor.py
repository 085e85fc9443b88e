"""Runs one process and measures it from outside, through /proc and /sys."""

import json
import os
import select
import stat
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from results import Reading

POLL_SECONDS = 0.01
SECTOR_BYTES = 512


def proc_fields(pid: int, name: str) -> dict[str, list[str]]:
    pairs = (line.split(":", 1) for line in Path(f"/proc/{pid}/{name}").read_text().splitlines())
    return {key: value.split() for key, value in pairs}


def disk_in_use(pid: int, folder: Path) -> int:
    """The blocks of all files in the folder, those without a name included."""
    blocks = {}
    for listed in (folder, Path(f"/proc/{pid}/fd")):
        try:
            entries = list(os.scandir(listed))
        except OSError:  # the process has just ended
            continue
        for entry in entries:
            try:
                status = entry.stat()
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


class Run:
    """Watching the disk takes CPU time, so runs that are only timed go without."""

    def __init__(self, command: list[str], folder: Path, *, limit_seconds: float, watch_disk: bool,
                 environment: dict[str, str]) -> None:
        self.folder, self.watch_disk = folder, watch_disk
        self.limit_seconds = limit_seconds
        self.disk_bytes = 0
        self.output = b""
        self.device_before = device_counts(folder)
        self.start = time.perf_counter()
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                        stderr=subprocess.STDOUT, bufsize=0, env={**os.environ, **environment})
        assert self.process.stdin and self.process.stdout
        self.stdin, self.stdout = self.process.stdin, self.process.stdout

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.communicate()

    def next_stage(self) -> Reading:
        """For plcp_em_contender: waits for its next line, and lets it go on."""
        self._wait_until(lambda: self.output.endswith(b"}}\n"))
        if not self.output.endswith(b"}}\n"):
            self.finish()
            raise RuntimeError("ended early")
        reading = self._read()
        reading.ram_bytes = 1024 * int(proc_fields(self.process.pid, "status")["VmHWM"][0])
        told = json.loads(self.output.splitlines()[-1])
        reading.rounds, reading.phases, reading.serial = told["rounds"], told["phases"], told.get("serial", {})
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
        reading.ram_bytes = 1024 * usage.ru_maxrss
        self.finish()
        return reading

    def finish(self) -> None:
        self.output += self.stdout.read()
        if self.process.wait() != 0:
            raise RuntimeError(f"exit code {self.process.returncode}: {self.output[-300:].decode(errors='replace')}")

    def _wait_until(self, done: Callable[[], bool]) -> None:
        while not done():
            if time.perf_counter() - self.start > self.limit_seconds:
                raise TimeoutError
            if self.watch_disk:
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
