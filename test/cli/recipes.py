#!/usr/bin/python3
"""recipes.py PROGRAM [GENOME.fa TEXT TEXT]: runs the commands of docs/matches.md, and compares with hash tables."""

import os
import random
import re
import subprocess
import sys
import tempfile
import unittest
from collections import Counter
from pathlib import Path

import numpy

DOCS = Path(__file__).resolve().parents[2] / "docs"
PROGRAM, *REAL_FILES = (Path(name).resolve() for name in sys.argv[1:])


def reverse_complement(bases):
    return bases[::-1].translate(str.maketrans("ACGT", "TGCA"))


def random_genome(length):
    choose = random.Random(1)
    bases = "".join(choose.choices("ACGT", k=length // 10))
    while len(bases) < length:
        start = choose.randrange(len(bases))
        copy = bases[start:start + choose.choice([3, 30, 99, 100, 101, 400])]
        bases += choose.choice([copy, reverse_complement(copy), "".join(choose.choices("ACGT", k=len(copy)))])
    return f">chrB long\n{bases[:length // 2]}\n>short\n{bases[:99]}\n>chrA\n{bases[length // 2:]}\n"


def records_of(fasta):
    return {record.split()[0]: "".join(record.splitlines()[1:]).upper() for record in fasta.split(">")[1:]}


def windows(text, length):
    return [text[start:start + length] for start in range(len(text) - length + 1)]


class Recipes(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        os.chdir(folder.name)

    def follow(self, heading):
        """Runs the section's blocks of shell and Python, and returns what the last one prints."""
        section = (DOCS / "matches.md").read_text().split(f"## {heading}\n")[1].split("\n## ")[0]
        environment = {**os.environ, "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"}
        for language, code in re.findall(r"```(sh|python)\n(.*?)```", section, re.DOTALL):
            runner = ["bash", "-eo", "pipefail"] if language == "sh" else [sys.executable]
            done = subprocess.run([*runner, "-c", code], env=environment, capture_output=True, text=True)
            self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def test_mappability(self):
        fasta = REAL_FILES[0].read_text() if REAL_FILES else random_genome(60000)
        Path("genome.fa").write_text(fasta)
        self.follow("A mappability track")
        kmers = {name: windows(bases, 100) for name, bases in records_of(fasta).items()}
        counts = Counter(each for some in kmers.values() for kmer in some for each in (kmer, reverse_complement(kmer)))
        expected = [(name, at) for name, some in kmers.items() for at, kmer in enumerate(some) if counts[kmer] == 1]
        lines = [line.split("\t") for line in Path("mappable.bed").read_text().splitlines()]
        self.assertTrue([(name, at) for name, start, end in lines for at in range(int(start), int(end))] == expected)
        self.assertTrue(0 < len(expected) < sum(map(len, kmers.values())))

    def test_shortest_unique_substrings(self):
        fasta = random_genome(1500)
        Path("genome.fa").write_text(fasta)
        self.follow("Shortest unique substrings")
        text, expected = "$".join(records_of(fasta).values()) + "$", []
        for start in range(len(text)):
            ends = range(start + 1, text.index("$", start) + 1)
            unique = (end for end in ends if text.find(text[start:end]) == text.rfind(text[start:end]))
            expected.append(next(unique, start) - start)
        self.assertEqual(numpy.load("unique.npy").tolist(), expected)

    def test_lz77(self):
        text = (DOCS / "internals/algorithm.md").read_bytes()
        Path("text").write_bytes(text)
        phrases = start = 0
        while start < len(text):
            length = 1
            while start + length < len(text) and text.find(text[start:start + length + 1]) < start:
                length += 1
            phrases, start = phrases + 1, start + length
        self.assertEqual(int(self.follow("The LZ77 phrase count")), phrases)

    def test_shared_passages(self):
        query, corpus = (path.read_bytes() for path in REAL_FILES[1:] or (DOCS / "sdsl.md", DOCS / "inputs.md"))
        if not REAL_FILES:
            corpus += query[100:149] + b"#" + query[1000:1050] + b"#" + query[-300:]
        Path("test.txt").write_bytes(query)
        Path("corpus.txt").write_bytes(corpus)
        self.follow("What two files share")
        known, expected = set(windows(corpus, 50)), set()
        for start, window in enumerate(windows(query, 50)):
            expected.update(range(start, start + 50) if window in known else ())
        lines = [map(int, line.split()) for line in Path("shared.tsv").read_text().splitlines()]
        self.assertTrue([at for start, end in lines for at in range(start, end)] == sorted(expected))
        self.assertTrue(expected)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
