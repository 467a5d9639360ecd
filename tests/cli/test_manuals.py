"""Each program's --help, man page and three completions offer the same options."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from harness import HUFF, Case, main, write
from wanting import needs

ROOT = Path(__file__).resolve().parents[2]
COMPLETIONS = ROOT / "scripts" / "completions"
PAGES = {page.stem: page for page in sorted((ROOT / "docs" / "man").glob("*.1"))}
OPTION = r"--[a-z][a-z0-9-]*|-[A-Za-z0-9](?![A-Za-z0-9])"


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout


def in_help(program):
    """An option is described where it begins a column, or follows another that does."""
    lines = output_of(os.path.join(os.path.dirname(HUFF), program), "--help")
    columns = re.findall(rf"(?:^ *|  )((?:(?:{OPTION})(?:[= ][A-Z]+)?(?:, )?)+)", lines, re.M)
    return set(re.findall(OPTION, " ".join(columns)))


def in_man_page(program):
    items = re.findall(r"^\.It (Fl .*)", PAGES[program].read_text(), re.M)
    return {"-" + name.replace("\\-", "-") for name in re.findall(r"\bFl (\S+)", " ".join(items))}


def bash_offers(program, *words):
    script = """source "$1"; shift
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE="$*"; COMP_POINT=${#COMP_LINE}
        read -ra spec < <(complete -p "$1")
        "${spec[-2]}" "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """
    path = COMPLETIONS / f"{program}.bash"
    return {
        word.rstrip("=")
        for word in output_of("bash", "-c", script, "-", path, program, *words).split()
    }


def in_zsh(program):
    script = '_arguments() { print -rl -- "$@" }; load() { source $1 }; load $1'
    specs = output_of("zsh", "-fc", script, "-", COMPLETIONS / f"_{program}")
    return set(re.findall(rf"^(?:\(.*?\))?\*?({OPTION})[=+]?\[", specs, re.M))


def fish_offers(program, line):
    script = "set fish_complete_path; source $argv[1]; complete -C $argv[2]"
    path = COMPLETIONS / f"{program}.fish"
    offers = output_of("fish", "--no-config", "-c", script, path, f"{program} {line}")
    return {offer.split("\t")[0].rstrip("=") for offer in offers.splitlines()}


def needs_tool(tool):
    return needs(shutil.which(tool), tool)


class Manuals(Case):
    def same_as_help(self, options_of):
        self.assertIn("huff", PAGES)
        for program in PAGES:
            with self.subTest(program):
                expected = in_help(program)
                self.assertIn("--help", expected)
                self.assertEqual(options_of(program), expected)

    def test_parser(self):
        def in_source(program):
            folders = {"huff": "cli", "huff-explain": "explain", "huff-store": "store/command"}
            folder = ROOT / "src" / folders[program]
            source = "".join(path.read_text() for path in folder.glob("*.c"))
            table = re.findall(r'\{"([a-z0-9-]+)", \w+_argument, [^,]+, (?:\'(\w)\')?', source)
            letters = re.findall(r"^ +case '([a-z])':", (folder / "options.c").read_text(), re.M)
            letters += [letter for _, letter in table if letter]
            return {"--" + name for name, _ in table} | {"-" + letter for letter in letters}

        self.same_as_help(in_source)

    def test_man_page(self):
        self.same_as_help(in_man_page)

    def test_bash(self):
        self.same_as_help(lambda program: bash_offers(program, "-"))

    @needs_tool("zsh")
    def test_zsh(self):
        self.same_as_help(in_zsh)

    @needs_tool("fish")
    def test_fish(self):
        self.same_as_help(lambda program: fish_offers(program, "-"))

    @needs_tool("mandoc")
    def test_man_pages_are_clean(self):
        for page in PAGES.values():
            self.assertEqual(output_of("mandoc", "-Tlint", page), "")

    def test_offered_values_are_accepted(self):
        for option in ("--filter", "--format"):
            values = bash_offers("huff", option, "=")
            self.assertGreater(len(values), 2)
            for value in values:
                self.huff(f"{option}={value}", data=b"x")
            if shutil.which("fish"):
                self.assertEqual(fish_offers("huff", f"{option} "), values)

    def test_entries_are_offered(self):
        write("s/entries/one")
        self.assertEqual(bash_offers("huff-store", "c"), {"check"})
        self.assertEqual(bash_offers("huff-store", "get", "-o", "x", "s", ""), {"one"})
        self.assertEqual(bash_offers("huff-store", "add", "s", ""), {"s"})
        if shutil.which("fish"):
            self.assertEqual(fish_offers("huff-store", "rm s "), {"one"})

    def test_bash_offers_files(self):
        write("notes")
        self.assertEqual(bash_offers("huff", "-d", "no"), {"notes"})


if __name__ == "__main__":
    main()
