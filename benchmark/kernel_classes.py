"""Holds a build to one class of kernels, so that one machine can stand in for older ones."""

import os
import re
import shlex
import subprocess
from pathlib import Path

# What each class hides of the `cpu_features` in lib/lf/kernels/cpu.hpp.
HIDDEN_FEATURES = {
    "bmi2": "avx512",  # Zen 3, Haswell to Cascade Lake
    "avx2": "avx512 bmi2",  # Zen 1 and 2, whose pext is slow
    "portable": "avx512 bmi2 avx2",  # vectors of 16 bytes, as on ARM
    "plain": "avx512 bmi2 avx2 ssse3",
}


def hiding_flags(kernels: str) -> list[str]:
    """The second flag is for a baseline that asks `__builtin_cpu_supports`."""
    members = ",".join(f"&cpu_features::{name}" for name in HIDDEN_FEATURES[kernels].split())
    names = HIDDEN_FEATURES[kernels].replace("avx512", "avx512f")
    return [f"-DPLCP_EM_HIDDEN_FEATURES={members}",
            f'-D__builtin_cpu_supports(f)=(__builtin_cpu_supports(f)&&!__builtin_strstr("{names}",f))']


def hold(build: Path, kernels: str) -> Path:
    """Builds the same as `build` in a folder beside it, and returns that."""
    cache = dict(re.findall(r"(?m)^(\w+):\w+=(.*)", (build / "CMakeCache.txt").read_text()))
    held = build.resolve().with_name(f"{build.resolve().name}-{kernels}")
    configure = ["-S", cache["CMAKE_HOME_DIRECTORY"], "-B", str(held), "-DPLCP_EM_BUILD_BENCHMARKS=ON",
                 f"-DCMAKE_CXX_COMPILER={cache['CMAKE_CXX_COMPILER']}",
                 f"-DCMAKE_CXX_FLAGS={cache['CMAKE_CXX_FLAGS']} {shlex.join(hiding_flags(kernels))}"]
    make = ["--build", str(held), "-j", str(len(os.sched_getaffinity(0))), "--target", "plcp-em", "plcp_em_contender"]
    print(f"building {held}", flush=True)
    for step in (configure, make):
        subprocess.run(["cmake", *step], check=True, stdout=subprocess.DEVNULL)
    return held
