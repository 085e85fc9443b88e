"""Holds a build to one class of kernels, so that one machine can stand in for older ones."""

import os
import re
import shlex
import subprocess
from pathlib import Path

# What each class hides from `__builtin_cpu_supports`, with which every version chooses its kernels.
HIDDEN_FEATURES = {
    "bmi2": "avx512f",  # Zen 3, Haswell to Cascade Lake
    "avx2": "avx512f bmi2",  # Zen 1 and 2, whose pext is slow
    "portable": "avx512f bmi2 avx2",  # vectors of 16 bytes, as on ARM
    "plain": "avx512f bmi2 avx2 ssse3",
}


def hold(build: Path, kernels: str) -> Path:
    """Builds the sources of `build` again in a folder within it, and returns that."""
    source = re.findall(r"CMAKE_HOME_DIRECTORY:INTERNAL=(.*)", (build / "CMakeCache.txt").read_text())[0]
    held = build / f"kernels-{kernels}"
    hide = f'-D__builtin_cpu_supports(f)=(__builtin_cpu_supports(f)&&!__builtin_strstr("{HIDDEN_FEATURES[kernels]}",f))'
    print(f"building {held}", flush=True)
    for step in (["-S", source, "-B", held, "-DPLCP_EM_BUILD_BENCHMARKS=ON", f"-DCMAKE_CXX_FLAGS={shlex.quote(hide)}"],
                 ["--build", held, "--parallel", len(os.sched_getaffinity(0)),
                  "--target", "plcp-em", "plcp_em_contender"]):
        subprocess.run(["cmake", *map(str, step)], check=True, stdout=subprocess.DEVNULL)
    return held
