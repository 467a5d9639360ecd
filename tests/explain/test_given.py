"""Given codes, against a search of all short bit strings."""

import random
import unittest
from fractions import Fraction
from itertools import permutations

from harness import MOST_SYMBOLS, Case, listing, rounds

SEARCH_BITS = 16


def shortest_ambiguous(words):
    """The length of a shortest string with two readings, or None if it is over SEARCH_BITS."""
    strings = [[""]]
    for size in range(1, SEARCH_BITS + 1):
        strings.append([s + w for w in words if len(w) <= size for s in strings[size - len(w)]])
        if len(set(strings[size])) < len(strings[size]):
            return size
    return None


def suffix_rounds(words):
    def remainders(starts, wholes):
        return {whole[len(s):] for s in starts for whole in wholes if whole.startswith(s)}

    rounds, seen = [], set()
    new = {whole[len(s):] for s, whole in permutations(words, 2) if whole.startswith(s)}
    while new and "" not in seen:
        rounds.append(new)
        seen |= new
        new = (remainders(new, words) | remainders(words, new)) - seen
    return rounds


class Given(Case):
    def check(self, words):
        code = {f"s{i}": word for i, word in enumerate(words)}
        report = self.report("--code", listing(code), "--steps")
        self.assertEqual(report["kraft_sum"], sum(Fraction(1, 2 ** len(word)) for word in words))

        clashes = [[a, b] for a, b in permutations(code, 2) if code[b].startswith(code[a])]
        self.assertIs(report["prefix_free"], not clashes)
        self.assertEqual(report["prefix_pair"], clashes[0] if clashes else None)

        rounds = suffix_rounds(words)
        self.assertEqual([set(found) for found in report["dangling_suffixes"]], rounds)
        self.assertIs(report["uniquely_decodable"], not rounds or "" not in rounds[-1])
        if report["uniquely_decodable"]:
            self.assertIsNone(report["ambiguity"])
            return None
        bits, (first, second) = report["ambiguity"]["bits"], report["ambiguity"]["readings"]
        self.assertNotEqual(first, second)
        for reading in (first, second):
            self.assertEqual("".join(code[name] for name in reading), bits)
        return len(bits)

    def test_random_codes(self):
        chance = random.Random(1)
        lengths = set()
        for _ in rounds(300):
            words = ["".join(chance.choices("01", k=chance.randint(1, 6)))
                     for _ in range(chance.randint(2, 6))]
            with self.subTest(words):
                length = self.check(words)
                within_reach = length if length and length <= SEARCH_BITS else None
                self.assertEqual(within_reach, shortest_ambiguous(words))
                lengths.add(length)
        self.assertIn(None, lengths)
        self.assertGreater(len(lengths), 8)

    def test_shortest_is_in_bits_not_in_rounds(self):
        self.assertEqual(self.check(["1" * 9, "1" * 9, "0", "00000"]), 5)

    def test_long_ambiguity(self):
        self.assertEqual(self.check(["0" * 127, "0" * 128]), 255)

    def test_kraft_sum_is_exact(self):
        ladder = ["1" * i + "0" for i in range(128)]
        for extra, verdict in (([], "below 1"), (["1" * 128], "exactly 1"),
                               (["1" * 128] * 2, "above 1")):
            self.check(ladder + extra)
            code = listing({f"s{i}": word for i, word in enumerate(ladder + extra)})
            self.assertIn(verdict, self.explain("--code", code))

    def test_most_symbols(self):
        code = listing({f"s{i}": format(i + 1, "b") for i in range(MOST_SYMBOLS)})
        self.assertEqual(self.report("--code", code)["ambiguity"]["bits"], "11")

    def test_verdicts_in_words(self):
        for code, phrases in {
            "a=0,b=10": ("Prefix-free: +yes\n", "= 0.75\n", "decodable: +yes\n"),
            "a=0,b=01": ("no: a=0 is a prefix of b=01", "yes, but"),
            "a=10,b=10": ("no: a=10 is the same as b=10", "string is 10\n", "'a'", "'b'"),
        }.items():
            for phrase in phrases:
                self.assertRegex(self.explain("--code", code, "--steps"), phrase)

    def test_only_a_full_tree_has_a_preorder_form(self):
        self.assertIn("nodes  0 0 1b 1a 1c\n", self.explain("--code", "a=01,b=00,c=1", "--tree"))
        for code in ("a=0,b=10", "a=0,b=1,c=1", "a=0,b=1,c=10,d=11"):
            self.assertNotIn("nodes", self.explain("--code", code, "--tree"))


if __name__ == "__main__":
    unittest.main()
