"""Bases of many files, and chains: what is needed is found, and nothing is ever lost."""

import json
import os
import random
import shutil
import zlib

from harness import CHUNK, Case, main, names, read, weights, write

SIZE = 40000


def series(count, size=SIZE, seed=1):
    """Each is the one before, with one value in a hundred moved."""
    dice = random.Random(seed)
    values = memoryview(bytearray(weights(size, seed))).cast("H")
    steps = []
    for _ in range(count):
        for index in dice.sample(range(len(values)), len(values) // 100):
            values[index] ^= 1
        steps.append(values.tobytes())
    return steps


def id_of(content):
    return f"{len(content)} bytes with CRC-32 {zlib.crc32(content):08x}"


class WithParts(Case):
    def parts_of(self, name, *args):
        (file,) = json.loads(self.huff("-l", "--json", name, *args).out)
        return file["parts"]

    def write_chain(self, steps):
        write("run/00.huf", self.pack(steps[0]))
        for number in range(1, len(steps)):
            write("before", steps[number - 1])
            write(f"run/{number:02}.huf", self.pack(steps[number], "--base=before"))
        os.remove("before")

    def assert_restores(self, folder, contents):
        """From the .huf files alone."""
        shutil.rmtree("back", ignore_errors=True)
        for name in contents:
            write(f"back/{name}.huf", read(f"{folder}/{name}.huf"))
        self.huff("-dr", "--rm", "back", "--base=back")
        self.assertEqual(names("back"), sorted(contents))
        self.assertTrue({name: read(f"back/{name}") for name in contents} == contents)


class Shards(WithParts):
    def setUp(self):
        super().setUp()
        self.old, self.new = series(2, 4 * CHUNK)
        cuts = (0, 300002, 500000, 900004, 4 * CHUNK)
        self.shards = [self.old[start:end] for start, end in zip(cuts, cuts[1:])]
        for name, shard in zip("dbca", self.shards):
            write(f"shards/{name}", shard)
        write("shards/unrelated", weights(CHUNK, seed=9))

    def test_shards_serve_nearly_as_well_as_the_whole(self):
        write("old", self.old)
        packed = self.pack(self.new, "--base=shards")
        self.assertLess(len(packed), len(self.pack(self.new, "--base=old")) + 0.001 * len(self.new))
        self.assertTrue(
            packed == self.pack(self.new, *(f"--base=shards/{n}" for n in "abcd"), "-T3")
        )

    def test_the_parts_in_use_are_listed(self):
        write("new", self.new)
        self.assertIn("needs the base shards/a and 3 more", self.huff("--base=shards", "new").err)
        self.assertEqual(
            self.parts_of("new.huf", "--base=shards"),
            [
                {
                    "file": f"shards/{name}",
                    "content_size": len(shard),
                    "crc32": f"{zlib.crc32(shard):08x}",
                }
                for name, shard in zip("dbca", self.shards)
            ],
        )
        listed = self.huff("-lv", "new.huf").out.decode()
        self.assertIn("".join(f"  part:    {id_of(shard)}\n" for shard in self.shards), listed)

    def test_renamed_compressed_and_linked(self):
        packed = self.pack(self.new, "--base=shards")
        write("moved/deep/x.huf", self.pack(self.shards[0]))
        write("moved/y", self.pack(self.shards[1], "-1"))
        write("moved/same-size", bytes(len(self.shards[2])))
        os.symlink("../shards/c", "moved/z")
        os.symlink("..", "moved/loop")
        os.symlink("absent", "moved/dangling")
        os.mkfifo("moved/fifo")
        self.assertTrue(self.unpack(packed, "--base=moved", "--base=shards/a") == self.new)
        said = self.huff("-t", "--base=moved", data=packed, status=1).err
        self.assertIn(f"needs a different base ({id_of(self.shards[3])})", said)
        self.assertIn(id_of(self.shards[0]), self.huff("-t", data=packed, status=1).err)

    def test_an_empty_folder_is_named_as_the_cause(self):
        os.mkdir("empty")
        packed = self.pack(self.new, "--base=shards")
        self.refused("-t", "--base=empty", data=packed, says="holds no files")

    def test_a_damaged_file_in_a_folder_is_left_out(self):
        write("shards/cut.huf", self.pack(self.old)[:-1])
        result = self.huff("--base=shards", data=self.new)
        self.assertRegex(result.err, "cut.huf: warning: left out of the base: .*damaged")
        self.assertTrue(self.unpack(result.out, "--base=shards") == self.new)

    def test_a_change_to_any_part_in_use_withholds_the_end(self):
        write("new", self.new)
        for name in ("a", "d", "unrelated"):
            before = read(f"shards/{name}")
            status = int(name != "unrelated")
            args = ("-T1", "--base=shards", "--stdout", "new")
            with self.paused("write:1", *args, status=status) as process:
                write(f"shards/{name}", before + b"x")
            write(f"shards/{name}", before)
            said = self.huff("-t", "--base=shards", data=process.out, status=status).err
            self.assertEqual("truncated" in said, bool(status), name)


class Many(WithParts):
    def test_a_thousand_parts_with_few_descriptors(self):
        whole = weights(1000 * 9000)
        pieces = [whole[start : start + 9000] for start in range(0, len(whole), 9000)]
        for number, piece in enumerate(pieces):
            write(f"parts/{number}", piece)
        random.Random(1).shuffle(pieces)
        write("new", b"".join(pieces))
        self.shell("ulimit -n 40; huff --base parts new; huff -dc --base parts new.huf | cmp - new")
        self.assertGreater(len(self.parts_of("new.huf")), 990)
        self.assertLess(os.path.getsize("new.huf"), 0.02 * len(whole))

    def test_the_nearest_of_many_versions_is_chosen(self):
        steps = series(21, 2 * CHUNK)
        for number, step in enumerate(steps[:-1]):
            write(f"run/{number * 7 % 20}", step)
        write("f.huf", self.pack(steps[-1], "--base=run"))
        self.assertEqual(
            [part["file"] for part in self.parts_of("f.huf", "--base=run")], ["run/13"]
        )


class Chains(WithParts):
    def test_a_chain_is_followed(self):
        steps = series(18)
        self.write_chain(steps)
        self.huff("-t", "-r", "run", "--base", "run")
        self.assertEqual(
            self.huff("-d", "--base=run", "--range=9:99", "run/16.huf").out, steps[16][9:108]
        )
        self.huff("-d", "--base", "run", "run/17.huf")
        self.assertTrue(read("run/17") == steps[17])

    def test_damage_is_told_from_lack(self):
        steps = series(4)
        self.write_chain(steps)
        sound = read("run/01.huf")
        for spoilt in (sound[:200], sound[:200] + bytes([sound[200] ^ 1]) + sound[201:]):
            write("run/01.huf", spoilt)
            self.refused("-d", "--base=run", "run/03.huf", says="^huff: run/01.huf: .*damaged")
        os.remove("run/01.huf")
        said = self.refused(
            "-d", "--base=run", "run/03.huf", says="^huff: run/02.huf: .*itself needs"
        ).err
        self.assertIn(id_of(steps[1]), said)
        self.assertNotIn("damage", said)

    def test_a_circle_is_refused(self):
        first, second = series(2)
        write("a", first)
        write("b", second)
        write("run/a.huf", self.pack(first, "--base=b"))
        write("run/b.huf", self.pack(second, "--base=a"))
        self.refused("-t", "--base=run", "run/a.huf", says="circle")
        self.refused("--base=run/a.huf", "--base=run/b.huf", "a", says="circle")
        self.huff("-t", "-r", "--base=run", "--base=b", "run")

    def test_a_change_beneath_a_part_is_noticed(self):
        steps = series(3, 2 * CHUNK)
        write("first", steps[0])
        write("second.huf", self.pack(steps[1], "--base=first"))
        write("new", steps[2])
        with self.paused(
            "write:1", "--base=first", "--base=second.huf", "new", status=1
        ) as process:
            os.utime("first", (1, 1))
        self.assertRegex(process.err, "^huff: first: .*changed")
        self.assertNotIn("new.huf", names())


class Safety(WithParts):
    def test_a_folder_against_itself(self):
        contents = {f"{number * 3 % 70:02}": step for number, step in enumerate(series(70, 8000))}
        contents |= {"copy1": contents["00"], "copy2": contents["00"], "other": weights(SIZE, 5)}
        for name, content in contents.items():
            write(f"run/{name}", content)
        self.huff("-r", "--rm", "run", "--base=run")
        self.assertEqual(names("run"), [f"{name}.huf" for name in sorted(contents)])
        self.assertLess(sum(os.path.getsize(f"run/{name}") for name in names("run")), 90000)
        self.assert_restores("run", contents)

    def test_one_command_for_each_in_any_order(self):
        for seed in range(4):
            dice = random.Random(seed)
            steps = series(5, 8000)
            if seed % 2:  # Then they all have the same CRC, and so the same name.
                steps = [step + zlib.crc32(step).to_bytes(4, "little") for step in steps]
            contents = dict(zip("abcdefg", [*steps, steps[1], steps[1]]))
            for name, content in contents.items():
                write(f"{seed}/{name}", content)
            for name in dice.sample(sorted(contents), len(contents)):
                self.huff(f"--base={seed}", dice.choice(("--rm", "-k")), f"{seed}/{name}")
            self.assert_restores(seed, contents)

    def write_run(self, count):
        contents = {str(number): step for number, step in enumerate(series(count, 8000))}
        for name, content in contents.items():
            write(f"run/{name}", content)
        return contents

    def test_runs_at_once_take_turns(self):
        contents = self.write_run(2)
        write("elsewhere", contents["0"])
        with self.paused("unlink:1", "--rm", "--base=run", "run/0"):
            second = self.start("--rm", "--base=./run/", "run/1")
            self.assertIn(b"waiting for another run", second.stderr.readline())
            # Runs that put nothing in the place of a part do not wait.
            self.huff("--base=run", "elsewhere")
            self.huff("--base=run", "--stdout", "run/1")
            self.huff("-t", "--base=run", "run/0.huf")
        self.finish(second)
        self.assertEqual(names("run"), ["0.huf", "1.huf"])
        self.assert_restores("run", contents)

    def test_runs_whose_bases_overlap_take_turns(self):
        contents = self.write_run(4)
        for folder in ("run/sub", "a", "z"):
            os.mkdir(folder)
        for name in contents:
            os.rename(f"run/{name}", f"run/sub/{name}")
        for name, bases in (("1", ["run/sub"]), ("3", ["a", "z", "run"])):
            with self.paused("unlink:1", "--rm", "--base=run", f"run/sub/{int(name) - 1}"):
                second = self.start("--rm", *(f"--base={b}" for b in bases), f"run/sub/{name}")
                self.assertIn(b"waiting for another run", second.stderr.readline())
            self.finish(second)
        self.assert_restores("run/sub", contents)

    def test_a_resumed_run_knows_what_the_earlier_outputs_need(self):
        contents = self.write_run(4)
        named = [f"--base=run/{name}" for name in contents]
        for folder, args in (("out/run", ["--base=run", "--output-dir=out"]), ("run", named)):
            self.huff("-r", "run", *args)
            whole = {name: read(f"{folder}/{name}.huf") for name in contents}
            for undone in ("23", "0", "12"):
                for name in undone:
                    os.remove(f"{folder}/{name}.huf")
                self.huff("-r", "run", "--skip-existing", *args)
                self.assertTrue({name: read(f"{folder}/{name}.huf") for name in whole} == whole)
            self.assert_restores(folder, contents)

    def test_one_command_for_each_into_another_folder(self):
        contents = self.write_run(3)
        for name in contents:
            self.huff("--base=run", "--output-dir=out", f"run/{name}")
        self.assert_restores("out", contents)

    def test_sources_stay_if_a_part_changes_after_it_was_used(self):
        contents = self.write_run(2)
        with self.paused("renameat2:1", "-r", "--rm", "run", "--base=run", status=1) as process:
            write("run/1", weights(9000, seed=7))
        self.assertRegex(process.err, "(?s)run/0.huf; needs the base run/1.*sources are kept")
        self.assertTrue(read("run/0") == contents["0"])

    def test_a_chain_never_outgrows_the_limit(self):
        steps = series(67, 4000)
        for number, step in enumerate(steps):
            write(f"run/{number:02}", step)
        self.huff("-r", "--rm", "run", "--base=run")
        write("run/new.huf", self.pack(steps[0] + b"x", "--base=run"))
        self.huff("-t", "-r", "run", "--base=run")

    def test_a_part_goes_only_if_its_content_survives(self):
        write("run/a.gz", self.pack(weights(SIZE), "--format=gzip"))
        write("run/packed", self.pack(weights(SIZE, 2)))
        self.assertIn("kept", self.huff("-d", "--rm", "--base=run", "run/a.gz").err)
        self.assertIn("kept", self.huff("--rm", "--base=run", "run/packed").err)
        self.refused("-f", "--base=run", "run/packed", says="exists in a folder of the base")

    def test_two_folders_never_need_each_other(self):
        for name, step in zip(("A/x", "B/y"), series(2)):
            write(name, step)
        self.huff("-r", "A", "--base=B")
        self.assertIn("needs no base", self.huff("-r", "--rm", "B", "--base=A").err)

    def test_parts_with_a_table_stand_alone_and_stay(self):
        for number, step in enumerate(series(3)):
            write(f"run/{number}", step)
        self.huff("--train", "run/0", "-o", "table")
        self.assertEqual(
            self.huff("-r", "--rm", "--table=table", "--base=run", "run").err.count("kept"), 3
        )
        self.huff("-tr", "--table=table", "run")

    def test_a_chain_of_shuffled_files_stays_short(self):
        dice = random.Random(1)
        blocks = [bytearray(dice.randbytes(32768)) for _ in range(40)]
        for number in range(12):
            write(f"run/{number:02}", b"".join(blocks))
            dice.shuffle(blocks)
            for block in blocks:
                for place in dice.sample(range(len(block)), 50):
                    block[place] ^= 1
        said = self.huff("-r", "--rm", "run", "--base=run").err
        self.assertGreater(said.count("needs no base"), 1)
        self.huff("-tr", "run", "--base=run")

    def test_joined_frames_do_not_need_each_other(self):
        steps = series(3)
        for number, step in enumerate(steps):
            write(f"run/{number}", step)
        joined = self.huff("-r", "--stdout", "run", "--base=run").out
        self.assertTrue(self.unpack(joined) == b"".join(steps))


if __name__ == "__main__":
    main()
