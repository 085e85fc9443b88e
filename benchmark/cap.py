"""A machine with little RAM: a memory cgroup that is a child of the benchmark's own, so it only ever adds a limit."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

MARGIN = 16 << 20  # beyond the budget


def own_cgroup() -> tuple[Path, str]:
    """The folder of this process's memory cgroup, and the name of the file that sets a limit."""
    memberships = Path("/proc/self/cgroup").read_text()
    if version_1 := re.search(r"^\d+:memory:(.*)", memberships, re.MULTILINE):
        return Path("/sys/fs/cgroup/memory" + version_1[1]), "memory.limit_in_bytes"
    if version_2 := re.search(r"^0::(.*)", memberships, re.MULTILINE):
        return Path("/sys/fs/cgroup" + version_2[1]), "memory.max"
    raise OSError("this process is in no memory cgroup")


@contextmanager
def child_cgroup(limit_bytes: int) -> Iterator[Path]:
    parent, limit_file = own_cgroup()
    group = parent / f"plcp-em-benchmark.{os.getpid()}"
    group.mkdir()
    try:
        if not (group / limit_file).exists():
            raise OSError(f"{parent} does not hand its memory controller down")
        (group / limit_file).write_text(str(limit_bytes))
        for no_swap in (group / "memory.swappiness", group / "memory.swap.max"):
            if no_swap.exists():
                no_swap.write_text("0")
        yield group
    finally:
        group.rmdir()


def obstacle() -> str | None:
    """Why no cgroup can be made here, if that is so."""
    try:
        with child_cgroup(1 << 30):
            return None
    except OSError as failure:
        return str(failure)


def inside(group: Path, command: list[str]) -> list[str]:
    return ["sh", "-c", 'echo $$ > "$0/cgroup.procs" && exec "$@"', str(group), *command]
