"""libsais_bwt.py LIBRARY TEXT OUT THREADS: the raw BWT of a text, by a libsais that was built with OpenMP."""

import ctypes
import mmap
import os
import sys


def main(library: str, text_path: str, out_path: str, threads: str) -> None:
    n = os.path.getsize(text_path)
    text, rows = (mmap.mmap(-1, size, mmap.MAP_PRIVATE) for size in (n, 4 * n))
    for each in (text, rows):
        each.madvise(mmap.MADV_HUGEPAGE)
    with open(text_path, "rb") as source:
        source.readinto(text)
    symbols, spare = (ctypes.byref(ctypes.c_char.from_buffer(each)) for each in (text, rows))
    primary = ctypes.CDLL(library).libsais_bwt_omp(symbols, symbols, spare, n, 0, None, int(threads))
    if primary < 0:
        sys.exit(f"libsais has returned {primary}")
    with open(out_path, "wb") as out:
        out.writelines([memoryview(text)[:primary], b"\0", memoryview(text)[primary:]])
        out.flush()
        os.fsync(out.fileno())


if __name__ == "__main__":
    main(*sys.argv[1:])
