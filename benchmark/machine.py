"""The machine that the benchmark runs on."""

import os
import platform
import re
from pathlib import Path
from typing import NamedTuple


class Machine(NamedTuple):
    cpu: str
    has_avx512: bool
    cores: int
    ram_bytes: int


def describe_machine() -> Machine:
    facts = Path("/proc/cpuinfo").read_text()
    model, family = (re.search(rf"{key}\s*: (.*)", facts) for key in ("model name", "cpu family"))
    return Machine(f"{model[1]} (family {family[1]})" if model and family else platform.machine(),
                   "avx512_vbmi2" in facts, len(os.sched_getaffinity(0)),
                   os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
