"""Runs one process and measures it from outside, through /proc."""

import json
import os
import select
import stat
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path

POLL_SECONDS = 0.01


@dataclass
class Reading:
    """The cost from the start of the process to the end of a stage."""

    seconds: float
    ram_bytes: int
    disk_bytes: int
    bytes_read: int
    bytes_written: int
    details: dict = field(default_factory=dict)


def proc_fields(pid, name):
    pairs = (line.split(":", 1) for line in Path(f"/proc/{pid}/{name}").read_text().splitlines())
    return {key: value.split() for key, value in pairs}


def disk_in_use(pid, folder):
    """The blocks of all files in the folder, those without a name included."""
    blocks = {}
    for listed in (folder, f"/proc/{pid}/fd"):
        try:
            entries = list(os.scandir(listed))
        except OSError:  # the process has just ended
            continue
        for entry in entries:
            try:
                status = entry.stat()
                if stat.S_ISREG(status.st_mode) and (listed == folder or os.readlink(entry).startswith(f"{folder}/")):
                    blocks[status.st_ino] = status.st_blocks
            except OSError:  # the file has just gone
                pass
    return 512 * sum(blocks.values())


class Run:
    """Watching the disk takes CPU time, so runs that are only timed go without."""

    def __init__(self, command, folder, *, limit_seconds, watch_disk, environment):
        self.folder, self.watch_disk = folder, watch_disk
        self.start = time.perf_counter()
        self.limit_seconds = limit_seconds
        self.disk_bytes = 0
        self.process = subprocess.Popen([str(word) for word in command], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                        stderr=subprocess.STDOUT, bufsize=0, env={**os.environ, **environment})
        self.output = b""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()

    def next_stage(self):
        """For plcp_em_contender: waits for its next line, and lets it go on."""
        self._wait_until(lambda: self.output.endswith(b"}}\n"))
        if not self.output.endswith(b"}}\n"):
            self.finish()
            raise RuntimeError("ended early")
        reading = self._read()
        reading.ram_bytes = 1024 * int(proc_fields(self.process.pid, "status")["VmHWM"][0])
        reading.details = json.loads(self.output.splitlines()[-1])
        self.output = b""
        self.process.stdin.write(b"\n")
        return reading

    def whole(self):
        """For any other program: waits for its end."""
        self._wait_until(lambda: False)
        os.waitid(os.P_PID, self.process.pid, os.WEXITED | os.WNOWAIT)
        reading = self._read()
        _, status, usage = os.wait4(self.process.pid, 0)
        self.process.returncode = os.waitstatus_to_exitcode(status)
        reading.ram_bytes = 1024 * usage.ru_maxrss
        self.finish()
        return reading

    def finish(self):
        self.output += self.process.stdout.read()
        if self.process.wait() != 0:
            raise RuntimeError(f"exit code {self.process.returncode}: {self.output[-300:].decode(errors='replace')}")

    def _wait_until(self, done):
        while not done():
            if time.perf_counter() - self.start > self.limit_seconds:
                raise TimeoutError
            if self.watch_disk:
                self.disk_bytes = max(self.disk_bytes, disk_in_use(self.process.pid, self.folder))
            if select.select([self.process.stdout], [], [], POLL_SECONDS if self.watch_disk else 1)[0]:
                if not (more := self.process.stdout.read(65536)):
                    return
                self.output += more

    def _read(self):
        seconds = time.perf_counter() - self.start
        moved = proc_fields(self.process.pid, "io")
        self.disk_bytes = max(self.disk_bytes, disk_in_use(self.process.pid, self.folder))
        return Reading(seconds, 0, self.disk_bytes, int(moved["rchar"][0]), int(moved["wchar"][0]))
