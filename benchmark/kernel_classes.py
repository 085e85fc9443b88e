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
    """Builds the same as `build` in a folder beside it, and returns that."""
    cache = dict(re.findall(r"(?m)^(\w+):\w+=(.*)", (build / "CMakeCache.txt").read_text()))
    held = build.resolve().with_name(f"{build.resolve().name}-{kernels}")
    hide = f'-D__builtin_cpu_supports(f)=(__builtin_cpu_supports(f)&&!__builtin_strstr("{HIDDEN_FEATURES[kernels]}",f))'
    configure = ["-S", cache["CMAKE_HOME_DIRECTORY"], "-B", str(held), "-DPLCP_EM_BUILD_BENCHMARKS=ON",
                 f"-DCMAKE_CXX_COMPILER={cache['CMAKE_CXX_COMPILER']}",
                 f"-DCMAKE_CXX_FLAGS={cache['CMAKE_CXX_FLAGS']} {shlex.quote(hide)}"]
    make = ["--build", str(held), "-j", str(len(os.sched_getaffinity(0))), "--target", "plcp-em", "plcp_em_contender"]
    print(f"building {held}", flush=True)
    for step in (configure, make):
        subprocess.run(["cmake", *step], check=True, stdout=subprocess.DEVNULL)
    return held
