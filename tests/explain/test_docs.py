"""The documents say what the programs do. With --update, rewrites their listings and picture."""

import os
import re
import shlex
import subprocess
import sys
import unittest

from harness import EXPLAIN, PATIENCE, ROOT, SIX, Case, codewords

DOCS = ROOT / "docs"
PAGES = [DOCS / "explain.md", DOCS / "algorithm.md"]
PICTURE = DOCS / "img" / "trie.svg"
COMMAND = re.compile(r"^\$ huff-explain (.*)\n((?:(?!\$ |```).*\n)*)", re.M)
MESSAGE = "ABRACADABRA!"


def output_of(arguments):
    return subprocess.run([EXPLAIN, *shlex.split(arguments)], stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, timeout=PATIENCE).stdout


def refreshed(path):
    if path == PICTURE:
        return output_of(f"--weights {SIX} --svg")
    return COMMAND.sub(lambda m: f"$ huff-explain {m[1]}\n{output_of(m[1])}", path.read_text())


def huff(message, *words):
    return subprocess.run([os.environ["HUFF"], *words], input=message.encode(), check=True,
                          stdout=subprocess.PIPE, timeout=PATIENCE).stdout


def highest_first(bits):
    return bytes(int(bits[i:i + 8].ljust(8, "0"), 2) for i in range(0, len(bits), 8))


def lowest_first(bits):
    return int(bits[::-1], 2).to_bytes((len(bits) + 7) // 8, "little")


class Listings(Case):
    maxDiff = None

    def test_listings_and_picture(self):
        for path in [*PAGES, PICTURE]:
            self.assertEqual(path.read_text(), refreshed(path), "run this test with --update")
        for page in PAGES:
            self.assertRegex(page.read_text(), COMMAND)

    def test_source_links(self):
        links = re.findall(r"\]\((\.\./src/.*?)\)", PAGES[1].read_text())
        self.assertTrue(links)
        self.assertEqual([link for link in links if not (DOCS / link).is_file()], [])


class WorkedExample(Case):
    """Its bits are in the files that huff writes. The message is repeated to be worth coding."""

    def setUp(self):
        self.page = PAGES[1].read_text()
        (self.regrouped,) = {("--code", code) for code in re.findall("--code '(.*?)'", self.page)}

    def header(self, *source):
        return "".join(self.explain(*source, "--tree").split("  bits ")[1].split())

    def bits(self, message, *source):
        return self.explain(*source, "--encode", message).strip()

    def test_algs4_has_the_trie_as_built(self):
        source = ("--text", MESSAGE)
        bits = self.header(*source) + f"{len(MESSAGE):032b}" + self.bits(MESSAGE, *source)
        self.assertEqual(huff(MESSAGE, "--format=algs4"), highest_first(bits))

    def test_the_message_alone_is_stored(self):
        self.assertIn(MESSAGE.encode(), huff(MESSAGE))

    def test_by_symbol(self):
        message = MESSAGE * (1023 // len(MESSAGE))
        bits = self.header(*self.regrouped) + self.bits(message, *self.regrouped)
        self.assertIn(highest_first(bits), huff(message, "--fast"))

    def test_by_node(self):
        words = codewords(self.report(*self.regrouped))
        rows = re.findall(r"^\| (?:root|`([01]+)`) \| `(.*)` \| `([01 ]+)` \|$", self.page, re.M)
        groups = {}
        for node, symbols, bits in rows:
            fields = bits.split() if " " in bits else list(bits)
            self.assertEqual(symbols, "".join(c for c in MESSAGE if words[c].startswith(node)))
            self.assertEqual(fields, [words[c][len(node) :][: len(fields[0])] for c in symbols])
            groups[node] = "".join(field[::-1] for field in fields)
        self.assertEqual(sum(len(bits) for _, _, bits in rows if " " not in bits), 28)
        repeats = 1023 // len(MESSAGE) + 1
        expected = highest_first(self.header(*self.regrouped))
        for node in ("", "1", "111"):
            expected += lowest_first(groups[node] * repeats)
        self.assertIn(expected, huff(MESSAGE * repeats, "--fast"))


if __name__ == "__main__":
    if "--update" in sys.argv:
        for stale in [*PAGES, PICTURE]:
            stale.write_text(refreshed(stale))
    else:
        unittest.main()
