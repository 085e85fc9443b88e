#!/usr/bin/python3 -B
"""dedup.py PROGRAM: dedup against an oracle, and against what Python reads."""

import bz2
import gzip
import itertools
import json
import lzma
import os
import random
import re
import resource
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy
from dedup_oracle import cut_characters, cut_symbols

PROGRAM = Path(sys.argv[1]).resolve()
DOCS = Path(__file__).resolve().parents[2] / "docs"
BOM = b"\xef\xbb\xbf"
MODES = {"first": [], "none": ["--keep", "none"], "against": ["--against"]}


def zstd(*flags):
    return lambda data: subprocess.run(["zstd", "-c", *flags], input=data, capture_output=True, check=True).stdout


CODECS = {"": (bytes, bytes), ".gz": (gzip.compress, gzip.decompress), ".xz": (lzma.compress, lzma.decompress),
          ".bz2": (bz2.compress, bz2.decompress), ".zst": (zstd(), zstd("-d"))}

# Characters, each as a file stores it and as its bytes. Some share their first or last bytes.
PLAIN = [(each.encode(),) * 2 for each in "ab éèжз中丮😀😁ש"] + [(each,) * 2 for each in (b"\xff", b"\xc3", b"\0")]
ESCAPED = [(json.dumps(each)[1:-1].encode(), each.encode(errors="surrogatepass")) for each in 'é中😀\n"\\\0\ud83d']
ESCAPED += [(b"\\u0061", b"a"), (b"\\/", b"/"), (b"\\u00E8", "è".encode())]
AROUND = [(b'{"text":"', b'"', b"}"), (b'{ "te\\u0078t" : "', b'" , "n": [1, -2.5e+3, {}, [], null, NaN]', b" } "),
          (b'{"meta": {"text": "ab", "x": [{"text": 1}]}, "texts": "\\"", "text": "', b'", "tex": true', b"}"),
          (b'{"text": "ab ab", "text": "', b'"', b"}")]


def repetitive(choose, alphabet, count):
    documents = []
    for _ in range(count):
        document = []
        for _ in range(choose.randrange(4)):
            earlier = choose.choice(documents + [document])
            start = choose.choice([0, choose.randrange(len(earlier) + 1)])
            document += choose.choice([earlier[start:start + 40], choose.choices(alphabet, k=choose.randrange(12))])
        documents.append(document)
    return documents


def joined(characters, part):
    return b"".join(each[part] for each in characters)


class Dedup(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(dir="/dev/shm" if os.access("/dev/shm", os.W_OK) else None)
        self.addCleanup(folder.cleanup)
        os.chdir(folder.name)

    def run_program(self, *words, code=0, **more):
        done = subprocess.run([PROGRAM, *map(str, words)], capture_output=True, text=True, **more)
        self.assertEqual(done.returncode, code, done.stderr)
        return done

    def dedup(self, *words):
        return json.loads(self.run_program("dedup", "-o", "out", "--json", *words).stdout)

    def refuses(self, cause, *words, code=3):
        before = sorted(Path().rglob("*"))
        self.assertIn(cause, self.run_program("dedup", "--min-length", 3, *words, code=code).stderr)
        self.assertEqual(sorted(Path().rglob("*")), before)

    def check_text(self, choose, files, length, mode, against=(), *, kind="jsonl", annotate=False, codec=""):
        """`files` are lists of documents, and those lists of characters."""
        def frame():
            return choose.choice(AROUND) if kind == "jsonl" else (b"", b"", b"")

        pack, unpack = CODECS[codec]
        Path(f"test.{kind}").write_bytes(b"".join(joined(each, 0).join([b'{"text": "', b'"}\n'] if kind == "jsonl"
                                                                       else [b"", b"\n"]) for each in against))
        covered = iter(cut_symbols([joined(each, 1) for file in files for each in file], length, mode,
                                   [joined(each, 1) for each in against]))
        names, expected, counts = [f"{number}.{kind}{codec}" for number in range(len(files))], [], []
        for name, documents in zip(names, files):
            source = result = choose.choice([b"", BOM])
            count = dict.fromkeys(["documents_changed", "documents_dropped", "bytes_cut", "bytes_dropped"], 0)
            for document in documents:
                gap, (head, tail, rest) = choose.choice([b"", b"", b" \r\n\n"]) * (kind == "jsonl"), frame()
                is_last = document is documents[-1] and document
                rest += choose.choice([b"\n", b"\r\n", b"" if is_last else b"\n"])
                is_cut, ranges = cut_characters([each[1] for each in document], next(covered))
                kept = [each for each, cut in zip(document, is_cut) if annotate or not cut]
                is_dropped = bool(document and not kept)
                field = b', "sa_remove_ranges": ' + json.dumps(ranges).encode() if annotate else b""
                source += gap + head + joined(document, 0) + tail + rest
                result += gap + (head + joined(kept, 0) + tail + field + rest) * (not is_dropped)
                count["documents_dropped" if is_dropped else "documents_changed"] += bool(ranges)
                count["bytes_dropped" if is_dropped else "bytes_cut"] += sum(end - start for start, end in ranges)
            size = sum(len(joined(each, 1)) for each in documents)
            counts.append({**count, "documents_in": len(documents), "bytes_in": size, "bad_lines": 0,
                           "documents_out": len(documents) - count["documents_dropped"],
                           "bytes_out": size - count["bytes_dropped"] - count["bytes_cut"] * (not annotate)})
            Path(name).write_bytes(pack(source))
            expected.append(result)

        said = self.dedup(*names, "--min-length", length, *MODES[mode], *[f"test.{kind}"] * (mode == "against"),
                          *["--annotate"] * annotate, "--threads", choose.randint(1, 3),
                          "--mem", "16M" if codec else choose.choice(["1M", "16M"]))
        self.assertEqual([unpack(Path("out", name).read_bytes()) for name in names], expected)
        self.assertEqual(said["files"], [{"input": name, "output": f"out/{name}", **count}
                                         for name, count in zip(names, counts)])
        self.assertEqual(said["total"], {key: sum(count[key] for count in counts) for key in counts[0]})
        for line in (line for result in expected for line in result.split(b"\n") if kind == "jsonl"):
            if line := line.removeprefix(BOM).strip():
                self.assertIn("text", json.loads(line.decode(errors="surrogateescape"), strict=False))

    def test_every_tiny_corpus(self):
        choose, letters = random.Random(1), {"a": (b"a", b"a"), "e": (b"\\u00e9", "é".encode())}
        for word in (word for size in range(5) for word in itertools.product("ae|", repeat=size)):
            documents = [[letters[letter] for letter in each] for each in "".join(word).split("|")]
            for mode in MODES:
                own, against = (documents[1:], documents[:1]) if mode == "against" else (documents, [])
                self.check_text(choose, [own], choose.randint(1, 3), mode, against, annotate=choose.random() < 0.5)

    def test_seeded_texts(self):
        cases = itertools.product(MODES, [("jsonl", False), ("jsonl", True), ("txt", False)], CODECS)
        for seed, (mode, (kind, annotate), codec) in enumerate(cases):
            with self.subTest(seed=seed):
                choose = random.Random(seed)
                alphabet = choose.sample(PLAIN + (ESCAPED if kind == "jsonl" else [(b"\\",) * 2]), 6)
                documents = repetitive(choose, alphabet, 60)
                self.check_text(choose, [documents[:20], [], documents[20:50]], choose.choice([2, 5, 9, 30]), mode,
                                documents[50:] * (mode == "against"), kind=kind, annotate=annotate, codec=codec)

    def test_a_text_of_all_bytes(self):
        alphabet = [(b"\\u%04x" % byte if byte < 128 else bytes([byte]), bytes([byte])) for byte in range(256)]
        documents = [[each, PLAIN[0]] for each in alphabet] + [[alphabet[0]] * 3, [alphabet[1]] * 3, alphabet[:128]]
        self.check_text(random.Random(1), [documents], 2, "first")

    def test_a_long_document_with_many_ranges(self):
        choose = random.Random(1)
        self.check_text(choose, [[choose.choices(PLAIN + ESCAPED, k=90000)]], 8, "none", annotate=True, codec=".gz")

    def test_tokens(self):
        for seed, (mode, dtype) in enumerate(itertools.product(MODES, ["u1", "<u2", "<u4", ">u2", "<i8"])):
            choose, is_npy = random.Random(seed), seed % 2 == 1 or dtype[0] == ">"
            documents = repetitive(choose, [0, 1, 6, 8, 255], 60)
            own, against = documents[:50], documents[50:] * (mode == "against")
            kept = [[token for at, token in enumerate(each) if at not in covered] if each else each
                    for each, covered in zip(own, cut_symbols(own, 4, mode, against))]
            for name, some in (("a", own[:20]), ("b", own[20:]), ("test", against)):
                with open(name, "wb") as file:
                    array = numpy.array([token for each in some for token in [*each, 7]], dtype)
                    numpy.save(file, array) if is_npy else array.tofile(file)
            raw = ["--format", "raw" if dtype == "u1" else f"uint{8 * int(dtype[2])}"]
            self.dedup("a", "b", "--min-length", 4, "--separator", 7, *MODES[mode], *["test"] * (mode == "against"),
                       *raw * (not is_npy))
            for name, part in (("a", slice(20)), ("b", slice(20, 50))):
                array = numpy.load(f"out/{name}") if is_npy else numpy.fromfile(f"out/{name}", dtype)
                self.assertEqual(array.dtype, numpy.dtype(dtype))
                self.assertEqual(array.tolist(), [token for before, after in zip(own[part], kept[part])
                                                  if after or not before for token in [*after, 7]], seed)

    def test_bad_lines_are_refused_or_passed(self):
        good, deep = b'{"text": "abcd"}\n', b'{"text": "abcd", "x": ' + b"[" * 1000 + b"]" * 1000 + b"}"
        bad = {b'{"text": "abcd"': "it ends", b'{"text": "abcd",}': "'}' stands", b'["abcd"]': "'[' stands",
               b'{"text": "abcd"} x': "the line's end", b'{"text": "ab\\x"}': "escape", b'{"text": "a\tb"}': "0x09",
               b'{"text": "\\u12"}': "escape", b'{"a": 01, "text": ""}': "'1' stands", b'{"a": [1}, "text": ""}': "']'",
               b'{"m": {"text": "abcd"}}': "'text' is missing", b'{"text": "abcd", "text": 1}': "is no string",
               b"{}": "is missing", deep: "nested more than 1000"}
        for line, cause in bad.items():
            Path("a.jsonl").write_bytes(good + b"\n" + line + b"\n" + good)
            self.refuses("a.jsonl: line 3: ", "a.jsonl", "-o", "out")
            self.refuses(cause, "a.jsonl", "-o", "out")
        Path("a.jsonl").write_bytes(b"\n".join([*bad, good * 2, deep.replace(b"[]", b"0"), b"{"]))
        said = self.dedup("a.jsonl", "--min-length", 3, "--pass-bad-lines")
        self.assertEqual(Path("out/a.jsonl").read_bytes(), b"\n".join([*bad, good, b"{"]))
        self.assertEqual(said["total"]["bad_lines"], len(bad) + 1)

    def test_refusals_come_before_any_work(self):
        for name in ("a.jsonl", "in/a.jsonl", "a.txt", "a.bin"):
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text('{"text": "abc", "sa_remove_ranges": []}')
        Path("a.jsonl.lzma").write_bytes(lzma.compress(b"", lzma.FORMAT_ALONE))
        Path("links").mkdir()
        Path("links/a.jsonl").symlink_to("../a.jsonl")
        numpy.save("rows.npy", numpy.zeros((2, 2), "u2"))
        numpy.save("a.npy", numpy.zeros(2, "u2"))
        self.refuses("has the name of a.jsonl", "a.jsonl", "in/a.jsonl", "-o", "out")
        self.refuses("holds the input in/a.jsonl", "a.txt", "--against", "in/a.jsonl", "-o", "in/")
        self.refuses("holds the input links/a.jsonl", "links/a.jsonl", "-o", ".")
        self.refuses("holds the input a.jsonl", "a.jsonl", "-o", "new/..")
        self.refuses("is a link to an input", "a.jsonl", "-o", "links")
        self.refuses("is no folder", "a.jsonl", "-o", "a.txt")
        self.refuses("is a pipe", "/dev/stdout", "-o", "out")
        self.refuses("excludes", "a.jsonl", "--keep", "first", "--against", "a.txt", "-o", "out", code=2)
        self.refuses("give --format jsonl", "a.bin", "-o", "out")
        self.refuses("ends within a token", "a.bin", "--format", "uint16", "-o", "out")
        self.refuses("two dimensions", "rows.npy", "-o", "out")
        self.refuses("another kind or size", "a.npy", "a.txt", "-o", "out")
        self.refuses("leave out --annotate", "a.txt", "--annotate", "-o", "out")
        self.refuses("line 1: has the field 'sa_remove_ranges'", "a.jsonl", "--annotate", "-o", "out")
        self.refuses("does not write", "a.jsonl.lzma", "-o", "out")

    def test_an_empty_test_set_gets_a_warning(self):
        Path("a.txt").write_text("abc")
        Path("test.txt").touch()
        said = self.dedup("a.txt", "--against", "test.txt", "--min-length", 1)
        self.assertIn("test.txt: holds no document", said["warnings"][0])

    def test_a_line_and_a_list_of_files_larger_than_the_budget(self):
        Path("long.jsonl").write_text(json.dumps({"pad": "x" * 20_000_000, "text": "ab\n" * 700_000}))
        names = [f"{number}.jsonl" for number in range(2000)]
        for name in names:
            Path(name).write_text('{"text": "ab\\nab\\n."}\n')
        said = self.run_program("dedup", "long.jsonl", *names, "-o", "out", "--min-length", 6, "-m", "1M", "--json",
                                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64)))
        self.assertLess(json.loads(said.stdout)["peak_rss_bytes"], 9 << 20)
        self.assertEqual(json.loads(Path("out/long.jsonl").read_text())["text"], "ab\n")
        self.assertEqual([Path("out", name).read_text() for name in names], ['{"text": "."}\n'] + [""] * 1999)

    def test_many_members_do_not_depend_on_the_threads(self):
        choose = random.Random(1)
        lines = b"".join(b'{"text": "%d", "pad": "%s"}\n' % (number, choose.randbytes(500).hex().encode())
                         for number in range(900))
        for codec, (pack, unpack) in CODECS.items():
            Path(f"a.jsonl{codec}").write_bytes(pack(lines))
            outputs = set()
            for threads in (1, 3):
                self.dedup(f"a.jsonl{codec}", "--min-length", 9, "--mem", "16M", "--threads", threads)
                outputs.add(Path(f"out/a.jsonl{codec}").read_bytes())
            self.assertTrue([unpack(each) for each in outputs] == [lines])

    def test_a_full_disk_leaves_only_whole_files(self):
        def limit_files():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (3 << 20, 3 << 20))

        Path("a.jsonl").write_text('{"text": "abcabc"}')
        Path("b.jsonl").write_text(json.dumps({"text": "", "pad": "x" * (4 << 20)}))
        self.run_program("dedup", "a.jsonl", "b.jsonl", "-o", "out", "--min-length", 3, code=4, preexec_fn=limit_files)
        self.assertEqual({each.name: each.read_text() for each in Path("out").iterdir()},
                         {"a.jsonl": '{"text": "abc"}'})

    def test_other_commands_take_json_lines(self):
        Path("a").write_text('{"body": "b\\u0000a"}\n\n{"body": "\\u0000"}\n')
        self.run_program("sa", "a", "--format", "jsonl", "--field", "body", "-o", "sa.npy")
        self.assertEqual(numpy.load("sa.npy").tolist(), [3, 5, 4, 1, 2, 0])
        self.run_program("sa", "a", "--field", "body", "-o", "x", code=2)

    def test_the_commands_of_the_manual(self):
        passage, question = ("".join(random.Random(seed).choices("abcdefgh ", k=120)) for seed in (1, 2))
        Path("shards").mkdir()
        for name, texts in (("0", [passage + "1", "2" + question]), ("1", ["3" + passage, passage])):
            Path(f"shards/{name}.jsonl.zst").write_bytes(zstd()("\n".join(json.dumps({"text": each})
                                                                          for each in texts).encode()))
        Path("test.jsonl").write_text(json.dumps({"text": question}))
        numpy.save("tokens.npy", numpy.array([*range(60), 50256] * 2, "u2"))
        for code in re.findall(r"```sh\n(.*?)```", (DOCS / "dedup.md").read_text(), re.DOTALL):
            subprocess.run(["bash", "-ec", code], check=True, capture_output=True,
                           env={**os.environ, "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"})
        for folder, texts in (("clean", [passage + "1", "2" + question, "3"]), ("train", [passage + "1", "2", "3"])):
            shards = (zstd("-d")(Path(folder, f"{name}.jsonl.zst").read_bytes()) for name in "01")
            lines = b"\n".join(shards).split(b"\n")
            self.assertEqual([json.loads(line)["text"] for line in lines if line], texts)
        self.assertEqual(numpy.load("clean/tokens.npy").tolist(), [*range(60), 50256])


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1] + sys.argv[2:])
