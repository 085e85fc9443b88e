"""All runs on one text: prepares its inputs, runs the contenders in turn, and checks that their outputs agree."""

import hashlib
import os
import shutil
import statistics
import subprocess

from contenders import MIB
from monitor import Run


def file_digest(path, offset=0, size=None):
    digest = hashlib.sha256()
    left = path.stat().st_size - offset if size is None else size
    with path.open("rb") as source:
        source.seek(offset)
        while piece := source.read(min(left, MIB)):
            digest.update(piece)
            left -= len(piece)
    return digest


class Arena:
    def __init__(self, text, settings):
        self.text, self.settings = text, settings
        self.integers = text.suffix == ".u32"
        self.n = text.stat().st_size // (4 if self.integers else 1) + 1
        self.ram_bytes = settings.mem * MIB or max(self.n // 4, MIB)
        version = hashlib.sha256(f"{text.resolve()} {self.n} {text.stat().st_mtime_ns}".encode()).hexdigest()[:8]
        self.cache = settings.work / "cache" / f"{text.name}-{version}"
        self.folder = settings.work / "run"
        self.crashed = set()
        self.digests = {}  # for each kind of output, each contender's

    def prepare(self, contenders):
        self.cache.mkdir(parents=True, exist_ok=True)
        steps = [("prepare", "isa_samples")] + [("prepare_emsi", "emsi.sa5")] * any(c.name == "emsi" for c in contenders)
        for action, last_file in steps:
            if not self._input(last_file).exists():
                print(f"{self.text.name}: {action}", flush=True)
                self._call(action)

    def measure(self, contenders):
        """Returns a row for each stage of each contender. Repeats take turns, so that a slow spell hits all alike."""
        runs = {each: [self._run(each, first=True, verify=len(contenders) == 1)] for each in contenders}
        for _ in range(self.settings.runs):
            for each, earlier in runs.items():
                complete = len(earlier[0]) == len(each.stages)
                if complete and earlier[0][-1].seconds <= self.settings.repeat_under * self.n / 1e9:
                    earlier.append(self._run(each, first=False, verify=False))
        shutil.rmtree(self.folder)
        for kind, digests in self.digests.items():
            if len(set(digests.values())) > 1:
                raise SystemExit(f"{self.text.name}: the {kind} outputs differ: {digests}")
        return [self._row(each, stage, runs[each]) for each in contenders for stage in range(len(each.stages))]

    def _input(self, key):
        if key == "file":
            return self.text
        if key.startswith("emsi"):
            return self.cache / key
        return self.cache / f"{key}{'_int' if self.integers and key in ('text', 'bwt') else ''}_in.sdsl"

    def _own_command(self, action, ram_bytes, threads):
        return [self.settings.contender, action, self.text, self.cache, self.folder, ram_bytes, threads]

    def _call(self, action):
        return subprocess.run([str(word) for word in self._own_command(action, 256 * MIB, 0)], check=True, stdout=subprocess.PIPE).stdout

    def _command(self, contender, ram_bytes, threads):
        out = self.folder / "plcp_out.sdsl"
        if contender.name == "emsi":
            return [self.settings.emsi, self._input("emsi"), "-m", ram_bytes // MIB, "-o", out]
        if contender.name == "program":
            return [self.settings.program, "build", self.text, "-o", out, "--mem", ram_bytes, "--threads", threads, "--quiet"]
        return self._own_command(contender.action or contender.name, ram_bytes, threads)

    def _set_page_cache(self, contender):
        """Reads the inputs into the page cache, or for a run in a cgroup drops them from it."""
        for key in contender.inputs:
            with self._input(key).open("rb", buffering=0) as source:
                if self.settings.cgroup:
                    os.posix_fadvise(source.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
                while not self.settings.cgroup and source.read(MIB):
                    pass

    def _run(self, contender, *, first, verify):
        """Returns a reading for each stage that ended in time. The first run watches the disk and checks the output."""
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir()
        self._set_page_cache(contender)
        threads = contender.threads or self.settings.threads
        command = self._command(contender, contender.ram_bytes or self.ram_bytes, threads)
        if self.settings.cgroup:
            command = ["sh", "-c", 'echo $$ > "$0/cgroup.procs" && exec "$@"', self.settings.cgroup] + command
        readings = []
        with Run(command, self.folder, limit_seconds=self._limit_seconds(contender), watch_disk=first,
                 environment={"OMP_NUM_THREADS": str(threads)}) as run:
            try:
                for _ in contender.stages:
                    readings.append(run.whole() if contender.name in ("emsi", "program") else run.next_stage())
                run.finish()
            except TimeoutError:
                pass
            except RuntimeError as failure:
                if contender.family == "plcp-em":
                    raise SystemExit(f"{self.text.name}: {contender.name} failed: {failure}") from None
                print(f"{self.text.name}: {contender.name} failed: {failure}", flush=True)
                self.crashed.add(contender.name)
                return []
        times = [f"{1e9 * each.seconds / self.n:.1f}" for each in readings] + ["over the limit"]
        print(f"{self.text.name}: {contender.name}: {', '.join(times[:len(contender.stages)])} ns/sym", flush=True)
        for kind, _ in contender.stages[:len(readings)] if first else ():
            self._record(contender, kind, verify)
        return readings

    def _limit_seconds(self, contender):
        factor = 1 if len(contender.stages) == 2 else 5  # only sdsl's LCP constructors may be quadratic
        return max(factor * self.settings.limit * self.n / 1e9, 10)

    def _record(self, contender, kind, verify):
        def note(what, digest):
            self.digests.setdefault(what, {})[contender.name] = digest

        out = self.folder / f"{kind}_out.sdsl"
        if kind == "lcp":
            return note(kind, self._call("lcp_digest"))
        if kind == "bwt":
            self.digests.setdefault(kind, {})["divsufsort"] = file_digest(self._input("bwt")).hexdigest()
        if contender.name != "emsi":
            note(kind, file_digest(out).hexdigest())
        if kind == "plcp":
            note("PLCP bits", self._bits_digest(out, 0 if contender.name == "emsi" else 8))
            if verify or contender.name == "program":
                self._call("verify")

    def _bits_digest(self, path, offset):
        """Of the 2n-1 bits alone: EM-SI writes no header and no select structure, and one more bit."""
        whole_bytes, last_bits = divmod(2 * self.n - 1, 8)
        digest = file_digest(path, offset, whole_bytes)
        with path.open("rb") as source:
            source.seek(offset + whole_bytes)
            digest.update(bytes([source.read(1)[0] % (1 << last_bits)]))
        return digest.hexdigest()

    def _row(self, contender, stage, runs):
        kind, label = contender.stages[stage]
        inputs = set(contender.inputs) | ({"sa"} if stage == 1 else set())  # sada needs the suffix array
        row = {"text": self.text.name, "n": self.n, "name": contender.name, "family": contender.family, "kind": kind, "label": label,
               "input_bytes": sum(self._input(key).stat().st_size for key in inputs),
               "budget_bytes": None if contender.family == "sdsl" else contender.ram_bytes or self.ram_bytes}
        readings = [run[stage] for run in runs if len(run) > stage]
        if not readings:
            return {**row, "failed": contender.name in self.crashed, "limit_seconds": self._limit_seconds(contender)}
        timed = sorted(readings[1:] or readings, key=lambda each: each.seconds)
        middle = timed[len(timed) // 2]
        return {**row, "seconds": statistics.median(each.seconds for each in timed), "all_seconds": [each.seconds for each in timed],
                "ram_bytes": max(each.ram_bytes for each in readings), "disk_bytes": readings[0].disk_bytes,
                "bytes_read": middle.bytes_read, "bytes_written": middle.bytes_written, **middle.details}
