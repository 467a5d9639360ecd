"""Built codes, against plain models of each algorithm."""

import math
import random
import re
import unittest

from harness import SIX, Case, codewords, fibonacci, listing, rounds, width


def huffman(weights):
    """The codewords and each queue's weights, by the documented tie rule."""
    queue = [(weight, age, {name: ""}) for age, (name, weight) in enumerate(weights.items())]
    queues = []
    for age in range(len(queue), 2 * len(queue)):
        queue.sort(key=lambda tree: tree[:2])
        queues.append([tree[0] for tree in queue])
        if len(queue) > 1:
            words = {name: f"{bit}{word}"
                     for bit in (0, 1) for name, word in queue[bit][2].items()}
            queue[:2] = [(queue[0][0] + queue[1][0], age, words)]
    return queue[0][2], queues


def shannon_fano(weights):
    if len(weights) < 2:
        return 0
    cut = min(range(1, len(weights)), key=lambda i: abs(sum(weights[:i]) - sum(weights[i:])))
    return sum(weights) + shannon_fano(weights[:cut]) + shannon_fano(weights[cut:])


class Built(Case):
    def test_random_weights(self):
        chance = random.Random(1)
        for _ in rounds(100):
            most = chance.choice((3, 20, 10**15))
            weights = {f"s{i}": chance.randint(1, most) for i in range(chance.randint(1, 40))}
            total = sum(weights.values())
            words, queues = huffman(weights)
            report = self.report("--weights", listing(weights), "--steps")
            self.assertEqual(codewords(report), words)
            self.assertEqual(report["queues"], queues)
            self.assertEqual(report["merge_weights"], [sum(queue[:2]) for queue in queues[:-1]])
            self.assertEqual(report["bits"], {
                "huffman": sum(weights[name] * len(word) for name, word in words.items()),
                "fixed": total * (len(weights) - 1).bit_length(),
                "shannon_fano": shannon_fano(sorted(weights.values(), reverse=True)),
            })
            entropy = sum(weight / total * math.log2(total / weight) for weight in weights.values())
            self.assertAlmostEqual(float(report["entropy"]), entropy, places=10)

    def test_codewords_over_64_bits(self):
        weights = fibonacci(85)
        words = codewords(self.report("--weights", weights))
        pairs = (item.split("=") for item in weights.split(","))
        self.assertEqual(words, huffman({name: int(weight) for name, weight in pairs})[0])
        self.assertEqual(len(words["s0"]), 84)

    def test_steps_show_heaps_and_queues(self):
        chance = random.Random(2)
        weights = {f"s{i}": chance.randint(1, 50) for i in range(60)}
        text = self.explain("--weights", listing(weights), "--steps")
        steps = re.findall(r"^  queue (.*?)^  heap (.*?)\n\n", text, re.M | re.S)
        queues = [[int(weight) for weight in re.findall(r":(\d+)", queue)] for queue, _ in steps]
        self.assertEqual(queues, huffman(weights)[1])
        for queue, (_, heap) in zip(queues, steps):
            heap = [int(weight) for weight in heap.split()]
            self.assertEqual(sorted(heap), queue)
            self.assertTrue(all(heap[(i - 1) // 2] <= heap[i] for i in range(1, len(heap))))
        self.assertLessEqual(max(map(width, text.splitlines())), 80)

    def test_no_symbols(self):
        for words in ((), ("--text", ""), ("--weights", "a=0,b=0")):
            for view in ((), ("--steps",), ("--tree",)):
                self.assertIn("nothing to code", self.explain(*words, *view))
            report = self.report(*words, "--steps")
            self.assertEqual((report["merge_weights"], report["entropy"]), ([], 0))
            self.assertEqual(report["bits"], {"huffman": 0, "fixed": 0, "shannon_fano": 0})

    def test_one_symbol(self):
        report = self.report("--text", "aaa")
        self.assertEqual(report["symbols"], [{"symbol": "a", "weight": 3, "code": ""}])
        self.assertEqual((report["bits"]["huffman"], report["header_bits"]), (0, 9))
        text = self.explain("--text", "aaa", "--steps")
        self.assertRegex(text, r"a +3 +100.0% +\(empty\)")
        self.assertNotRegex(text, r"nan|inf|-0")
        self.assertIn("bits   101100001\n", self.explain("--text", "aaa", "--tree"))

    def test_zero_weight_has_no_codeword(self):
        report = self.report("--weights", "a=1,z=0,b=2")
        self.assertEqual(codewords(report), {"a": "0", "z": None, "b": "1"})
        self.assertEqual(report["bits"], {"huffman": 3, "fixed": 3, "shannon_fano": 3})

    def test_symbols_are_visible_and_columns_line_up(self):
        text = self.explain("--text", "aa \t\n\x1b\x7f\x85é日😀\u0301\u202e\u00a0␣")
        rows = text.split("\ntotal")[0].splitlines()[1:]
        self.assertEqual([row.split()[0] for row in rows], [
            "a", r"\t", r"\n", r"\x1b", "␣", r"\x7f", r"\x85", r"\xa0", "é", r"\u0301", r"\u202e",
            r"\u2423", "日", "😀"])
        self.assertEqual(len({width(row[:row.index("%")]) for row in rows}), 1)
        self.assertEqual(len({width(row[:row.index("█")]) for row in rows}), 1)

    def test_bars_are_in_proportion(self):
        text = self.explain("--weights", "a=8000,b=4000,c=500,d=1")
        self.assertEqual(re.findall("[█-▏]+", text), ["█" * 24, "█" * 12, "█▌", "▏"])
        self.assertIn("<0.1%", text)

    def test_header_size_is_that_of_the_bits_shown(self):
        for words in (("--weights", SIX), ("--text", "né 日本"), ("--weights", "the=2,of=1")):
            bits = self.explain(*words, "--tree").split("  bits ")[1]
            self.assertEqual(len("".join(bits.split())), self.report(*words)["header_bits"])
        self.assertEqual(self.report(data=bytes(range(256)))["header_bits"], 2559)


if __name__ == "__main__":
    unittest.main()
