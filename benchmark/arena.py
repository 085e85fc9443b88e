"""All runs on one text: prepares its inputs, runs the contenders in turn, and checks that their outputs agree."""

import shutil
import subprocess
from contextlib import ExitStack
from pathlib import Path

import cap
from contenders import MIB, Contender
from monitor import Run, set_page_cache
from outputs import file_digest, plcp_bits_digest
from results import Reading, Row, median_reading
from settings import Settings, contender_program

EMSI_OVERHEAD = 100 * MIB  # what it takes beyond its -m


class Arena:
    def __init__(self, text: Path, settings: Settings) -> None:
        self.text, self.settings = text, settings
        self.integers = text.suffix == ".u32"
        self.n = text.stat().st_size // (4 if self.integers else 1) + 1
        self.ram_bytes = settings.budget_for(self.n)
        self.cache = settings.cache_of(text)
        self.folder = settings.run_folder
        self.excuses: dict[Contender, str] = {}
        self.digests: dict[str, dict[str, str]] = {}  # for each kind of output, each contender's

    def prepare(self, contenders: list[Contender]) -> None:
        self.cache.mkdir(parents=True, exist_ok=True)
        self.folder.mkdir(exist_ok=True)
        steps = [("prepare", "isa_samples")]
        if any(each.name == "emsi" for each in contenders):
            steps.append(("prepare_emsi", "emsi.sa5"))
        if any("plcp" in each.inputs for each in contenders):
            steps.append(("prepare_plcp", "plcp"))
        if any("halves" in each.inputs for each in contenders):
            steps.append(("prepare_halves", "halves_bwt"))
        for action, last_file in steps:
            if not self._input(last_file).exists():
                print(f"{self.text.name}: {action}", flush=True)
                self._call(action)

    def measure(self, contenders: list[Contender]) -> list[Row]:
        """Returns a row for each stage of each contender. Repeats take turns, so that a slow spell hits all alike."""
        runs: dict[Contender, list[list[Reading]]] = {}
        has_witness = any(each.family != "plcp-em" or each.is_baseline for each in contenders)
        for each in contenders:
            runs[each] = [self._run(each, watch_disk=True)]
            for kind, _ in each.stages[:len(runs[each][0])]:
                self._record(each, kind, verify=not (has_witness or each.is_capped))
        for _repeat in range(self.settings.runs):
            for each, earlier in runs.items():
                complete = len(earlier[0]) == len(each.stages)
                if complete and earlier[0][-1].seconds <= self.settings.repeat_under * self.n / 1e9:
                    earlier.append(self._run(each, watch_disk=False))
        shutil.rmtree(self.folder)
        for kind, digests in self.digests.items():
            if len(set(digests.values())) > 1:
                raise SystemExit(f"{self.text.name}: the {kind} outputs differ: {digests}")
        return [self._row(each, stage, runs[each]) for each in contenders for stage in range(len(each.stages))]

    def _input(self, key: str) -> Path:
        if key == "file":
            return self.text
        if key.startswith("emsi"):
            return self.cache / key
        return self.cache / f"{key}{'_int' if self.integers and key in ('text', 'bwt') else ''}_in.sdsl"

    def _own_command(self, build: Path, action: str, ram_bytes: int, threads: int) -> list[str]:
        words = contender_program(build), action, self.text, self.cache, self.folder, ram_bytes, threads
        return [str(word) for word in words]

    def _call(self, action: str) -> str:
        command = self._own_command(self.settings.build, action, 256 * MIB, 0)
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout

    def _budget(self, contender: Contender) -> int:
        if contender.name == "emsi" and contender.is_capped and not self.settings.cgroup:
            return self.ram_bytes + cap.MARGIN - EMSI_OVERHEAD
        return contender.ram_bytes or self.ram_bytes

    def _command(self, contender: Contender, threads: int) -> list[str]:
        out, ram_bytes = str(self.folder / "plcp_out.sdsl"), self._budget(contender)
        build = self.settings.build_of(contender)
        if contender.name == "emsi":
            return [str(self.settings.emsi), str(self._input("emsi")), "-m", str(ram_bytes // MIB), "-o", out]
        if contender.name == "psascan":
            return [str(self.settings.psascan), str(self.text), "-m", str(ram_bytes),
                    "-o", str(self.folder / "sa_out.sdsl")]
        if contender.name == "program":
            return [str(build / "plcp-em"), "build", str(self.text), "-o", out, "--mem", str(ram_bytes),
                    "--threads", str(threads), "--quiet"]
        return self._own_command(build, contender.action or contender.name, ram_bytes, threads)

    def _run(self, contender: Contender, *, watch_disk: bool) -> list[Reading]:
        """Returns a reading for each stage that ended in time."""
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir()
        if self._budget(contender) < MIB:
            self.excuses[contender] = "does not fit"
            return []
        set_page_cache([self._input(key) for key in contender.inputs], is_cold=contender.is_capped)
        threads = contender.threads or self.settings.threads
        command = self._command(contender, threads)
        with ExitStack() as stack:
            if contender.is_capped:
                group = self.settings.cgroup or stack.enter_context(cap.child_cgroup(self.ram_bytes + cap.MARGIN))
                command = cap.inside(group, command)
            run = stack.enter_context(Run(command, self.folder, limit_seconds=self._limit_seconds(contender),
                                          watch_disk=watch_disk, environment={"OMP_NUM_THREADS": str(threads)}))
            readings = self._follow(contender, run)
        times = [f"{1e9 * each.seconds / self.n:.1f} ns/sym" for each in readings] + [self.excuses.get(contender, "")]
        print(f"{self.text.name}: {contender}: {', '.join(times[:len(contender.stages)])}", flush=True)
        return readings

    def _follow(self, contender: Contender, run: Run) -> list[Reading]:
        readings = []
        try:
            for _ in contender.stages:
                is_program = contender.name in ("emsi", "psascan", "program")
                readings.append(run.whole() if is_program else run.next_stage())
            run.finish()
        except TimeoutError:
            self.excuses[contender] = f"over {1e9 * run.limit_seconds / self.n:.0f}"
        except RuntimeError as failure:
            message = f"{self.text.name}: {contender} failed: {failure}"
            if contender.family == "plcp-em" and not contender.is_baseline:
                raise SystemExit(message) from None
            print(message, flush=True)
            self.excuses[contender] = "failed"
            return []
        return readings

    def _limit_seconds(self, contender: Contender) -> float:
        factor = 1 if len(contender.stages) == 2 else 5  # only sdsl's LCP constructors may be quadratic
        return max(factor * self.settings.limit * self.n / 1e9, 10)

    def _record(self, contender: Contender, kind: str, *, verify: bool) -> None:
        def note(what: str, digest: str) -> None:
            self.digests.setdefault(what, {})[str(contender)] = digest

        out = self.folder / f"{kind}{'_int' if self.integers and kind == 'bwt' else ''}_out.sdsl"
        if kind == "verdict":
            return
        if kind == "lcp":
            note(kind, self._call("lcp_digest"))
        elif kind == "sa":
            own, self.digests.setdefault(kind, {})["divsufsort"] = self._call("sa_digest").split()
            note(kind, own)
        elif kind == "matches":
            note(contender.name, file_digest(out))
        elif contender.name != "emsi":
            note(kind, file_digest(out))
        if kind == "bwt":
            self.digests[kind]["sdsl"] = file_digest(self._input("bwt"))
        if kind == "plcp":
            note("PLCP bits", plcp_bits_digest(out, 0 if contender.name == "emsi" else 8, self.n))
            if verify:
                self._call("verify")

    def _row(self, contender: Contender, stage: int, runs: list[list[Reading]]) -> Row:
        inputs = set(contender.inputs) | ({"sa"} if stage == 1 else set())  # sada needs the suffix array
        median, all_seconds = median_reading([run[stage] for run in runs if len(run) > stage])
        return Row(self.text.name, self.n, contender, *contender.stages[stage],
                   input_bytes=sum(self._input(key).stat().st_size for key in inputs),
                   budget_bytes=None if contender.family == "sdsl" or not median else self._budget(contender),
                   median=median, all_seconds=all_seconds, excuse=self.excuses.get(contender, ""))
