#!/usr/bin/python3
"""manual.py PROGRAM: runs each command of plcp-em that the manual prints, and follows each of its links."""

import gzip
import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
PROGRAM = Path(sys.argv[1]).resolve()


def write_inputs(folder):
    """The files that the manual names. Those of other tools are as they wrote them."""
    tools, choose = ROOT / "test/cli/tool_files", random.Random(1)
    fasta, text = (tools / "reads.fa").read_bytes(), (ROOT / "README.md").read_bytes()
    lines = "".join(json.dumps({"text": line}) + "\n" for line in 2 * text.decode().splitlines()).encode()
    tokens = numpy.array(choose.choices([1, 2, 300, 50256], [9, 9, 9, 1], k=999) + [50256], dtype=numpy.uint16)
    for name in ("shards", "index", "build"):
        (folder / name).mkdir()
    (folder / "build/plcp-em").symlink_to(PROGRAM)
    numpy.save(folder / "tokens.npy", tokens)
    for names, contents in {
            "genome.fa genomes.fa ref.fa index/ref.fa": fasta, "genome.fa.gz": gzip.compress(fasta),
            "reads.fq.gz": gzip.compress(b"@a\nGATTACA\n+\nIIIIIII\n@b\nTACA\n+\nIIII\n"),
            "text corpus.txt": text, "test.txt": text[500:900], "test.jsonl": lines.splitlines(True)[2],
            "shards/0.jsonl.zst": subprocess.run("zstd", input=lines, capture_output=True, check=True).stdout,
            "train.bin": tokens.tobytes(), "text.bwt": b"annbaa"}.items():
        for name in names.split():
            (folder / name).write_bytes(contents)
    for name in ("reads.fmd", "index.fmd", "genomes.fmd", "pangenome.rl_bwt", "big.rl_bwt", "genomes.rl_bwt"):
        shutil.copy(tools / ("ropebwt3.fmd" if name.endswith("fmd") else "grlbwt.rl_bwt"), folder / name)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Manual(unittest.TestCase):
    def test_commands(self):
        count, environment = 0, {**os.environ, "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"}
        for page in PAGES:
            code = "".join(re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL)).replace("\\\n", "")
            with tempfile.TemporaryDirectory() as folder:
                write_inputs(Path(folder))
                for line in re.findall(r"^(?:build/)?plcp-em .*", code, re.MULTILINE):
                    done = subprocess.run(["bash", "-eo", "pipefail", "-c", line], cwd=folder, env=environment,
                                          capture_output=True, text=True)
                    self.assertEqual(done.returncode, 0, f"{page.name}: {line}: {done.stderr}")
                    count += 1
        self.assertGreater(count, 30)

    def test_links(self):
        for page in PAGES:
            prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.DOTALL)
            for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose):
                with self.subTest(page=page.name, link=f"{path}#{anchor}"):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    self.assertTrue(not anchor or anchor in anchors_of(target))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
