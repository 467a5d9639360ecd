"""Classic exercises, with the answers in the books."""

import json
import unittest
from fractions import Fraction

from harness import SHARED, Case
from wanting import needs

# The option, its value, the bits for Huffman and fixed-length codes, and the merged weights.
BUILT = [
    ("weights", "a=45,b=13,c=12,d=16,e=9,f=5", 224, 300, [14, 25, 30, 55, 100]),
    ("weights", "a=0.1,b=0.2,c=0.13,d=0.09,e=0.4,f=0.08", 2.37, 3.0, [0.17, 0.23, 0.37, 0.6, 1.0]),
    ("weights", "A=5,B=25,C=7,D=15,E=4,F=12", 161, 204, [9, 16, 27, 41, 68]),
    ("weights", "a=60,b=5,c=30,d=5", 150, 200, [10, 40, 100]),
    ("weights", "a=20,b=15,c=5,d=15,e=45", 210, 300, [20, 35, 55, 100]),
    (
        "weights",
        "E=10000,A=4000,C=300,T=200,K=100,N=100",
        20700,
        44100,
        [200, 400, 700, 4700, 14700],
    ),
    ("weights", "A=15,B=7,C=6,D=6,E=5", 87, 117, [11, 13, 24, 39]),
    ("text", "duke blue devils", 52, 64, [2, 2, 3, 4, 4, 5, 7, 9, 16]),
    ("text", "Eerie eyes seen near lake.", 84, 104, [2, 2, 2, 4, 4, 4, 6, 8, 10, 16, 26]),
    ("text", "ABRACADABRA!", 28, 36, [2, 3, 4, 7, 12]),
]
# The code, a message, and its bits.
MESSAGES = [
    ("a=0,b=101,c=100,d=111,e=1101,f=1100", "aabe", "001011101"),
    ("I=0,L=101,Y=100,X=111,T=1101,Z=1100", "ILYT", "01011001101"),
    ("a=00,b=01,c=10,d=11", "bad", "010011"),
    ("a=0,b=110,c=10,d=111", "bad", "1100111"),
    ("a=0,b=110,c=10,d=111", "abba", "01101100"),
    ("a=000,b=001,c=010,d=011,e=100,f=101", "bed", "001100011"),
    ("a=100,b=111,c=101,d=1101,e=0,f=1100", "adeafbee", "10011010100110011100"),
]
# The code, whether it is prefix-free, and ambiguous bits with some of their readings.
CODES = [
    ("a=0,b=110,c=10,d=111", True, None, []),
    ("a=0,b=01,c=011", False, None, []),
    ("a=1,b=110,c=10,d=111", False, "1101111", ["bad", "acad"]),
    ("e=0,b=1,c=00,a=01,d=10,f=11", False, "10", ["be", "d"]),
    ("E=0,A=00,C=001", False, "000001", ["EEEC", "EAC", "AEC"]),
    ("S=000,O=111,V=0001,7=11000", False, "000111000", ["SOS", "V7"]),
]


def exact(number):
    return Fraction(str(number))


class Textbook(Case):
    def check_built(self, option, value, huffman, fixed, merges):
        report = self.report(f"--{option}", value)
        self.assertEqual(report["bits"]["huffman"], exact(huffman))
        self.assertEqual(report["bits"]["fixed"], exact(fixed))
        self.assertEqual(report["merge_weights"], [exact(weight) for weight in merges])

    def check_message(self, code, message, bits):
        self.assertEqual(self.explain("--code", code, "--encode", message), bits + "\n")
        self.assertEqual(self.explain("--code", code, "--decode", bits), message + "\n")

    def check_code(self, code, prefix_free, bits, readings):
        report = self.report("--code", code)
        self.assertIs(report["prefix_free"], prefix_free)
        self.assertIs(report["uniquely_decodable"], bits is None)
        for reading in readings:
            self.assertIn(f"'{reading}'", self.explain("--code", code, "--decode", bits, status=1))

    def check_all(self, built, messages, codes):
        checks = (self.check_built, self.check_message, self.check_code)
        for check, cases in zip(checks, (built, messages, codes)):
            self.assertTrue(cases)
            for case in cases:
                with self.subTest(case):
                    check(*case)

    def test_exercises(self):
        self.check_all(BUILT, MESSAGES, CODES)

    def test_shannon_fano_loses(self):
        bits = self.report("--weights", "A=15,B=7,C=6,D=6,E=5")["bits"]
        self.assertEqual(bits, {"huffman": 87, "shannon_fano": 89, "fixed": 117})

    @needs((SHARED / "textbook.json").exists(), "the shared files")
    def test_shared_exercises(self):
        book = json.loads((SHARED / "textbook.json").read_text())
        self.check_all(
            [
                (option, case[option], case["huffman"], case["fixed"], case["merge_weights"])
                for case in book["build"]
                for option in ("weights", "text")
                if option in case
            ],
            [(case["code"], case["message"], case["bits"]) for case in book["messages"]],
            [
                (case["code"], case["prefix_free"], case.get("bits"), case.get("some_readings", []))
                for case in book["codes"]
            ],
        )


if __name__ == "__main__":
    unittest.main()
