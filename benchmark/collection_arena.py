"""All runs on one string collection: prepares its inputs, runs the contenders in turn, and compares their outputs."""

import json
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import fasta
from collection_contenders import ALL, CHECKS, NAMES, NAMES_BY_FILE, PEERS, THRESHOLD_FILES, Command, Commands
from contenders import MIB, Contender
from monitor import Run, set_page_cache
from outputs import bwt_digest, file_digest
from results import Reading, Row, median_reading
from settings import Settings

FILES = {"fasta": "in.fa", "bwt": "in.bwt", "fmd": "in.fmd", "joined": "in.txt", "runs": "strings.bwt.heads",
         "joined_runs": "joined.bwt.heads"}
# What the contenders of a job share.
OUTPUTS: dict[str, list[str]] = {"lcp": ["lcp"], "both": ["bwt", "lcp"], "thresholds": THRESHOLD_FILES}
N_LAST = "bwt with N last"


class CollectionArena:
    def __init__(self, text: Path, settings: Settings) -> None:
        self.text, self.settings = text, settings
        self.cache, self.folder = settings.cache_of(text), settings.run_folder
        self.shape = self._normalise()
        ram_bytes = settings.budget_for(self.shape.n)
        self.commands = Commands(settings.build / "plcp-em", settings.peers, self.folder, ram_bytes, settings.threads,
                                 self.shape.lcp_bytes)
        names = [name for name in NAMES_BY_FILE.get(text.name, NAMES) if name in (settings.only or NAMES)]
        self.contenders = [ALL[name] for name in names if name in ALL and self._can_run(ALL[name])]
        self.contenders += [replace(each, is_baseline=True) for each in self.contenders
                            if settings.baseline and each.family == "plcp-em" and "thresholds" not in each.name]
        self.witnesses = [peer for peer in ("gsufsort", "ropebwt3") if peer in settings.peers and CHECKS in names]
        self.excuses: dict[Contender, str] = {}
        self.digests: dict[str, dict[str, str]] = {}  # for each kind of output, each maker's

    def prepare(self) -> None:
        source = self._input("fasta")
        for key in ("bwt", "fmd"):
            if any(key in each.inputs for each in self.contenders) and not self._input(key).exists():
                roomy = replace(self.commands, ram_bytes=256 * MIB)
                self._call(f"prepare_{key}", roomy.bwt(source) if key == "bwt" else roomy.ropebwt3(source, key))
                self.commands.output(key).rename(self._input(key))
        self._prepare_bases_and_runs()
        for peer in self.witnesses:
            if not (self.cache / f"{peer}.json").exists():
                (self.cache / f"{peer}.json").write_text(json.dumps(self._reference(peer)))
        shutil.rmtree(self.folder, ignore_errors=True)

    def measure(self) -> list[Row]:
        """Repeats take turns, so that a slow spell hits all alike."""
        runs: dict[Contender, list[Reading]] = {}
        for each in self.contenders:
            runs[each] = self._run(each, watch_disk=True)
            if runs[each]:
                self._record(str(each), self._digests(each.name, OUTPUTS.get(each.stages[0].kind, [])))
        quick_seconds = self.settings.repeat_under * self.shape.n / 1e9
        for _repeat in range(self.settings.runs):
            for each, earlier in runs.items():
                if earlier and earlier[0].seconds <= quick_seconds:
                    earlier += self._run(each, watch_disk=False)
        self._check()
        shutil.rmtree(self.folder, ignore_errors=True)
        return [self._row(each, readings) for each, readings in runs.items()]

    def _prepare_bases_and_runs(self) -> None:
        wanted = {key for each in self.contenders for key in each.inputs if not self._input(key).exists()}
        if wanted & {"joined", "joined_runs"}:
            fasta.joined(self._input("fasta"), self._input("joined"))
        for key in wanted & {"runs", "joined_runs"}:
            words: list[str | Path] = ([self._input("fasta"), "--collection"] if key == "runs"
                                       else [self._input("joined")])
            self._call(f"prepare_{key}", replace(self.commands, ram_bytes=256 * MIB).thresholds(*words))
            self.commands.output("bwt.len").rename(self._input(key).with_suffix(".len"))
            self.commands.output("bwt.heads").rename(self._input(key))

    def _normalise(self) -> fasta.Shape:
        shape = self.cache / "shape.json"
        if not shape.exists():
            self.cache.mkdir(parents=True, exist_ok=True)
            shape.write_text(json.dumps(fasta.normalise(self.text, self._input("fasta"))))
        return fasta.Shape(*json.loads(shape.read_text()))

    def _can_run(self, contender: Contender) -> bool:
        needed = {contender.name} & PEERS.keys() | ({"ropebwt3"} if "fmd" in contender.inputs else set())
        return needed <= self.settings.peers.keys()

    def _input(self, key: str) -> Path:
        return self.cache / FILES[key]

    def _clear_folder(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir()

    def _call(self, step: str, *commands: Command) -> None:
        print(f"{self.text.name}: {step}", flush=True)
        self._clear_folder()
        for command in commands:
            done = subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
            if done.returncode != 0:
                raise SystemExit(f"{self.text.name}: {step} failed: {done.stdout[-300:].decode(errors='replace')}")

    def _digests(self, maker: str, kinds: list[str]) -> dict[str, str]:
        """Without gsufsort's extra first row."""
        row_bytes = {"bwt": 1, "lcp": self.shape.lcp_bytes, "da": 4}
        digests = {}
        for kind in kinds:
            path, offset = self.commands.output(kind), row_bytes[kind] if maker == "gsufsort" else 0
            digests[kind] = bwt_digest(path, offset) if kind == "bwt" else file_digest(path, offset)
        return digests

    def _reference(self, peer: str) -> dict[str, str]:
        if peer == "gsufsort":
            self._call("prepare_gsufsort", self.commands.gsufsort(self._input("fasta"), "--da", 4))
            return self._digests(peer, ["bwt", "lcp", "da"])
        self._call("prepare_ropebwt3", self.commands.ropebwt3(self._input("fasta"), "bwt"))
        return {N_LAST: bwt_digest(self.commands.output("bwt"))}

    def _check(self) -> None:
        commands, source = self.commands, self._input("fasta")
        for peer in self.witnesses:
            self._record(f"{peer}, untimed", json.loads((self.cache / f"{peer}.json").read_text()))
            if peer == "gsufsort":
                self._call("check against gsufsort", commands.bwt(source),
                           commands.lcp(commands.output("bwt"), "--da", commands.output("da"), "--da-bytes", 4))
                self._record("plcp-em, untimed", self._digests("plcp-em", ["bwt", "lcp", "da"]))
            else:
                self._call("check against ropebwt3", commands.bwt(source, "--order", "$ACGTN"))
                self._record("plcp-em, untimed", {N_LAST: bwt_digest(commands.output("bwt"))})

    def _record(self, maker: str, digests: dict[str, str]) -> None:
        for kind, digest in digests.items():
            known = self.digests.setdefault(kind, {})
            known[maker] = digest
            if len(set(known.values())) > 1:
                raise SystemExit(f"{self.text.name}: the {kind} outputs differ: {known}")

    def _run(self, contender: Contender, *, watch_disk: bool) -> list[Reading]:
        """Returns one reading, or none and leaves an excuse."""
        self._clear_folder()
        source, n = self._input(contender.inputs[0]), self.shape.n
        set_page_cache([source], is_cold=False)
        limit_seconds = max(10 * self.settings.limit * n / 1e9, 10)
        readings = []
        try:
            program = self.settings.build_of(contender) / "plcp-em"
            for command in replace(self.commands, program=program).of(contender, source):
                with Run(list(map(str, command)), self.folder, limit_seconds=limit_seconds, watch_disk=watch_disk,
                         environment={"OMP_NUM_THREADS": str(self.settings.threads)}) as run:
                    readings.append(run.whole())
        except TimeoutError:
            self.excuses[contender] = f"over {1e9 * limit_seconds / n:.0f}"
            print(f"{self.text.name}: {contender}: {self.excuses[contender]}", flush=True)
            return []
        except RuntimeError as failure:
            message = f"{self.text.name}: {contender} failed: {failure}"
            if contender.family == "plcp-em":
                raise SystemExit(message) from None
            print(message, flush=True)
            self.excuses[contender] = "failed"
            return []
        total = Reading.in_sequence(readings)
        print(f"{self.text.name}: {contender}: {1e9 * total.seconds / n:.1f} ns/sym", flush=True)
        return [total]

    def _row(self, contender: Contender, readings: list[Reading]) -> Row:
        median, all_seconds = median_reading(readings)
        return Row(self.text.name, self.shape.n, contender, *contender.stages[0],
                   input_bytes=self._input(contender.inputs[0]).stat().st_size,
                   budget_bytes=self.commands.ram_bytes if contender.family == "plcp-em" else None,
                   median=median, all_seconds=all_seconds, excuse=self.excuses.get(contender, ""))
