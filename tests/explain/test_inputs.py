"""Files, texts, lists and options: what is accepted, and how the rest is refused."""

import os
import random
import subprocess
import tempfile
import unittest
from collections import Counter
from fractions import Fraction
from pathlib import Path

from harness import EXPLAIN, MOST_SYMBOLS, PATIENCE, SIX, Case, codewords, listing


class Inputs(Case):
    def weights(self, *words, **options):
        return {s["symbol"]: s["weight"] for s in self.report(*words, **options)["symbols"]}

    def test_file_and_stdin_are_bytes(self):
        data = random.Random(1).randbytes(300_000)
        report = self.report(data=data)
        self.assertEqual({s["byte"]: s["weight"] for s in report["symbols"]}, Counter(data))
        self.assertEqual([s["symbol"] for s in report["symbols"]], [chr(i) for i in range(256)])
        self.assertEqual(self.report("-", data=data), report)
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "data").write_bytes(data)
            self.assertEqual(self.report(Path(folder, "data")), report)
            self.assertIn(b"cannot read", self.launch(folder, status=1).stderr)
            missing = self.launch(Path(folder, "no\x1bne"), status=1).stderr
            self.assertIn(rb"no\x1bne: cannot open", missing)

    def test_memory_does_not_grow_with_the_input(self):
        def peak_kib(megabytes):
            pipe = subprocess.PIPE
            with subprocess.Popen([EXPLAIN], stdin=pipe, stdout=pipe) as child:
                for _ in range(megabytes):
                    child.stdin.write(b"ab" * 500_000)
                child.stdin.close()
                self.assertIn(b" %d " % (megabytes * 10**6), child.stdout.read())
                return os.wait4(child.pid, 0)[2].ru_maxrss

        self.assertLess(peak_kib(50) - peak_kib(1), 10_000)

    def test_text_is_characters_in_any_locale(self):
        self.assertEqual(self.weights("--text", "é😀é\\n"), {"é": 2, "😀": 1, "\\": 1, "n": 1})
        done = subprocess.run([EXPLAIN, "--text", "é日"], env={**os.environ, "LC_ALL": "C"},
                              capture_output=True, timeout=PATIENCE)
        self.assertEqual(done.stdout.decode(), self.explain("--text", "é日"))

    def test_text_must_be_utf8(self):
        for bad in (b"\xff", b"\xc3", b"\xc0\x80", b"\xed\xa0\x80", b"\xf4\x90\x80\x80"):
            self.refused(("--text", b"ab" + bad), "not UTF-8", "ab", "\ufffd")

    def test_spaces_in_lists(self):
        for text in (" a = 1 , b=2 ,\n", "a=1 b=2", "a=1,\n\tb=2"):
            self.assertEqual(self.weights("--weights", text), {"a": 1, "b": 2})
        self.assertEqual(self.weights("--weights", "a=100 % %=2 b=3"), {"a": 1, "%": 2, "b": 3})
        self.assertEqual(self.weights("--weights", "a=1 % = 2"), {"a": 1, "%": 2})

    def test_escapes(self):
        escapes = {r"\s": " ", r"\,": ",", r"\=": "=", r"\\": "\\", r"\n": "\n", r"\t": "\t",
                   r"\r": "\r", r"\x00": "\0", r"\u00e9": "é", r"\U0001F600": "😀", r"a\ b": "a b"}
        found = self.weights("--weights", listing(dict.fromkeys(escapes, 1)))
        self.assertEqual(list(found), list(escapes.values()))

    def test_notations_agree(self):
        expected = self.report("--weights", "a=0.5,b=0.125,c=0.375")
        self.assertEqual(expected["bits"]["huffman"], Fraction(3, 2))
        for text in ("a=50%,b=12.5%,c=37.5%", "a=1/2,b=1/8,c=3/8",
                     f"a=.5{'0' * 30},b=12.5%,c=6/16"):
            self.assertEqual(self.report("--weights", text), expected)

    def test_weights_keep_their_notation(self):
        for text, merge in (("a=0.05,b=1.", "a:0.05 + b:1 = 1.05"),
                            ("a=0.5%,b=250%", "a:0.5% + b:250% = 250.5%"),
                            ("a=1/6,b=1/3", "a:1/6 + b:1/3 = 1/2")):
            self.assertIn(merge + "\n", self.explain("--weights", text, "--steps"))
        self.assertIn("add up to 90%", self.explain("--weights", "a=50%,b=40%"))
        self.assertNotIn("add up to", self.explain("--weights", "a=50%,b=50%"))
        self.assertEqual(float(self.weights("--weights", "a=1/3")["a"]), 1 / 3)

    def test_weights_are_compared_exactly(self):
        # In floating point, 0.1 + 0.7 is below 0.8, and would be merged ahead of c and d.
        words = codewords(self.report("--weights", "a=0.1,b=0.7,c=0.8,d=0.8"))
        self.assertEqual({len(word) for word in words.values()}, {2})
        words = codewords(self.report("--weights", f"a={2**57 + 1},b={2**57}"))
        self.assertEqual(words, {"a": "1", "b": "0"})

    def test_totals_at_the_limits_are_exact(self):
        each = 10**18 // MOST_SYMBOLS
        report = self.report("--weights", listing({i: each for i in range(MOST_SYMBOLS)}))
        self.assertEqual(set(report["bits"].values()), {10**19})
        self.assertEqual(self.weights("--weights", f"a=1/{2**59}"), {"a": Fraction(1, 2**59)})

    def test_too_many_symbols(self):
        text = "".join(chr(0x4E00 + i) for i in range(MOST_SYMBOLS))
        self.assertEqual(len(self.weights("--text", text + text)), MOST_SYMBOLS)
        self.refused(("--text", text + "x"), "limit is 1024", text[-1], "x")
        for option in ("--weights", "--code"):
            self.refused((option, listing(dict.fromkeys(text + "x", 1))), "limit is 1024", ",", "x")

    def test_bad_lists(self):
        """Each case is the text before the fault, the fault, and the text after it."""
        big = "9" * 18
        for option, problem, *cases in (
            ("--weights", "negative", ("a=1,b=", "-3", ",c=1")),
            ("--weights", "listed twice", ("a=1,", "a", "=2"), ("a=1,", r"\x61", "=2")),
            ("--weights", "too large", ("a=", "1" + "0" * 20, ""), ("a=", str(2**64 + 1), "")),
            ("--weights", "too precise", ("a=", f"0.{big}9", "")),
            ("--weights", "sum .* too large", (f"a={big},b=", "2", "")),
            ("--weights", "sum .* 18 digits", ("a=0.001,b=", big, "")),
            ("--weights", "common denominator", (f"a=1/{big},b=", "1/2", "")),
            ("--weights", "0 below", ("a=", "1/0", "")),
            ("--weights", "expected a weight", *(("a=", bad, ",b=1") for bad in (
                "", "x", ".", "%", "1e3", "1.2.3", "1/", "/2", "1/2%", "1x%", "1%%", "nan"))),
            ("--weights", "expected =", ("a=1,000", "", ""), ("a", ",", "b=1"), ("a ", "b", "=1")),
            ("--weights", "expected a symbol", ("a=1,", ",", "=2"), ("a=1, ", "=", "2")),
            ("--weights", "unknown escape", ("a=1,", r"\q", "=2"), ("a=1,", "\\", "")),
            ("--weights", "hexadecimal", ("a=1,", r"\x4", "=2")),
            ("--weights", "no character", ("a=1,", r"\ud800", "=2")),
            ("--code", "listed twice", ("a=0,", "a", "=1")),
            ("--code", "0s and 1s", ("a=0,b=1", "2", ""), ("a=", "", "")),
        ):
            for before, marked, after in cases:
                with self.subTest(before + marked + after):
                    self.refused((option, before + marked + after), problem, before, marked)
        self.refused(("--code", "a=" + "1" * 129), "at most 128 bits", "a=", "1" * 24)
        self.refused(("--code", "a" * 33 + "=1"), "at most 32 characters", "", "a" * 24)

    def test_misuse(self):
        for problem, *words in (
            ("lists no symbols", "--weights", " "),
            ("lists no symbols", "--code", ""),
            ("give one input", "--text", "a", "--weights", SIX),
            ("give one input", "one", "two"),
            ("in quotes", "--text", "two", "words"),
            ("choose one", "--dot", "--svg"),
            ("choose one", "--encode", "a", "--decode", "0"),
            ("--json cannot", "--json", "--tree"),
            ("--steps cannot", "--steps", "--svg"),
            ("--text needs a value", "--text"),
            ("takes no value", "--tree=1"),
            (r"option '--\x1b'", "--\x1b"),
            ("option '-x'", "-x"),
        ):
            done = self.launch(*words, status=2)
            self.assertIn(problem, done.stderr.decode())
            self.assertEqual(done.stdout, b"")

    def test_does_not_wait_on_a_terminal(self):
        screen, terminal = os.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        done = subprocess.run([EXPLAIN], stdin=terminal, capture_output=True, timeout=PATIENCE)
        self.assertEqual(done.returncode, 2)
        self.assertIn(b"--text", done.stderr)

    def test_failed_write(self):
        with open(__file__, "rb") as read_only:
            done = subprocess.run([EXPLAIN, "--text", "ab"], stdout=read_only,
                                  stderr=subprocess.PIPE, timeout=PATIENCE)
        self.assertEqual(done.returncode, 1)
        self.assertIn(b"cannot write", done.stderr)

    def test_version(self):
        self.assertRegex(self.explain("--version"), r"^huff-explain \d+\.\d+\.\d+\n$")


if __name__ == "__main__":
    unittest.main()
