"""--encode and --decode."""

import os
import random
import subprocess
import unittest

from harness import EXPLAIN, PATIENCE, SIX, Case, codewords, listing


def readings_of(code, bits):
    if not bits:
        return [[]]
    return [[name, *rest] for name, word in code.items() if bits.startswith(word)
            for rest in readings_of(code, bits[len(word):])]


class Messages(Case):
    def test_round_trip(self):
        text = 'naïve "日本"\t<&>\\ 😀\n'
        words = codewords(self.report("--text", text))
        bits = self.explain("--text", text, "--encode", text)
        self.assertEqual(bits, "".join(words[c] for c in text) + "\n")
        self.assertEqual(self.explain("--text", text, "--decode", bits), text + "\n")

    def test_a_file_codes_bytes(self):
        data, message = bytes(range(256)), b"\xff\xc3\xa9\x01"
        bits = self.explain("--encode", message, data=data)
        self.assertEqual(len(bits), 4 * 8 + 1)
        zero = codewords(self.report(data=data))["\0"]
        self.assertEqual(self.launch("--decode", bits + zero, data=data).stdout, message + b"\0\n")

    def test_words_as_symbols(self):
        code = ("--code", "to=0,be=10,or=110,torn=111")
        self.assertEqual(self.explain(*code, "--encode", "to be or torntobe"), "010110111010\n")
        self.assertEqual(self.explain(*code, "--decode", "010110"), "to be or\n")
        self.refused((*code, "--encode", "to not be"), "'not' is not in", "to ", "not", status=1)

    def test_empty_message(self):
        for option in ("--encode", "--decode"):
            self.assertEqual(self.explain("--weights", SIX, option, ""), "\n")

    def test_all_readings_are_found(self):
        chance = random.Random(1)
        counts = set()
        for _ in range(150):
            code = {name: "".join(chance.choices("01", k=chance.randint(1, 3))) for name in "abcd"}
            bits = "".join(chance.choices("01", k=chance.randint(1, 9)))
            expected = readings_of(code, bits)
            words = ("--code", listing(code), "--decode", bits)
            counts.add(min(len(expected), 21))
            if not expected:
                self.assertEqual(self.explain(*words, status=1), "")
                continue
            report = self.report(*words, status=int(len(expected) > 1))
            found = set(map(tuple, report["readings"]))
            self.assertLessEqual(found, set(map(tuple, expected)))
            self.assertEqual(len(found), min(len(expected), 20))
            self.assertIs(report["more_readings"], len(expected) > 20)
            message = "".join(expected[0]) if len(expected) == 1 else None
            self.assertEqual(report["message"], message)
        self.assertLessEqual({0, 1, 2, 21}, counts)

    def test_many_readings(self):
        for size, count in ((10, b"have 89 readings"), (5000, b"at least 1000000000000000000")):
            done = self.launch("--code", "a=0,b=00", "--decode", "0" * size, status=1)
            self.assertIn(count, done.stderr)
            self.assertEqual(len(set(done.stdout.splitlines())), 20)

    def test_long_look_ahead(self):
        code = ("--code", "a=0,b=01,c=11")
        self.assertEqual(self.explain(*code, "--decode", "0" + "1" * 60000), f"a{'c' * 30000}\n")
        self.assertEqual(self.explain(*code, "--decode", "0" + "1" * 60001), f"b{'c' * 30000}\n")

    def test_steps_are_the_same_both_ways(self):
        encoded = self.explain("--weights", SIX, "--encode", "fa", "--steps")
        decoded = self.explain("--weights", SIX, "--decode", "11000", "--steps")
        self.assertIn("root ─1→ 55 ─1→ 30 ─0→ 14 ─0→ f\n", encoded)
        self.assertIn("2 symbols in 5 bits: 1100 0\n", encoded)
        self.assertEqual(encoded.removesuffix("11000\n"), decoded.removesuffix("fa\n"))

    def test_errors_point_at_the_place(self):
        for option, value, problem, before, marked, status in (
            ("--encode", "a日xb", "'x' is not in the code", "a日", "x", 1),
            ("--encode", "a\x1bb", r"'\\x1b' is not in the code", "a", r"\x1b", 1),
            ("--encode", "a" * 99 + "x" + "b" * 99, "'x' is not", "aaa", "x", 1),
            ("--decode", "0 10 1 1", "end inside a codeword, after 11", "0 10 ", "1 1", 1),
            ("--decode", "0 1110", "no codeword begins with 111$", "0 ", "111", 1),
            ("--decode", "0120", "expected 0 or 1", "01", "2", 2),
        ):
            with self.subTest(value):
                words = ("--code", "a=0,b=10,日=110", option, value)
                self.refused(words, problem, before, marked, status)
        self.refused(("--weights", "a=1,b=1,z=0", "--encode", "az"), "weight is 0", "a", "z", 1)
        self.refused(("--text", "", "--decode", "01"), "no codeword begins with 0", "", "0", 1)

    def test_one_symbol(self):
        done = self.launch("--text", "aaa", "--encode", "aa")
        self.assertEqual(done.stdout, b"\n")
        self.assertIn(b"needs no bits", done.stderr)
        for bits in ("", "00"):
            done = self.launch("--text", "a", "--decode", bits, status=1)
            self.assertIn(b"only symbol", done.stderr)
        self.assertEqual(self.explain("--code", "a=0", "--decode", "000"), "aaa\n")

    def test_a_terminal_gets_no_control_characters(self):
        screen, terminal = os.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        subprocess.run([EXPLAIN, "--code", r"\x1b=0,\s=1", "--decode", "010"], stdout=terminal,
                       check=True, timeout=PATIENCE)
        self.assertEqual(os.read(screen, 100).rstrip(), rb"\x1b \x1b")


if __name__ == "__main__":
    unittest.main()
