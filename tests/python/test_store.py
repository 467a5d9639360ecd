"""libhuff.Store and its paths. tests/store tests the code beneath them, through the command."""

import fcntl
import os
import pickle
import signal
import threading
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import libhuff
from harness import CHUNK, HUFF, Case, code_blocks, flipped, text

FIRST = text(3 * CHUNK + 100)
SECOND = b"header" + flipped(FIRST, 5000)


class WithStore(Case):
    def setUp(self):
        super().setUp()
        Path("m/sub/empty").mkdir(parents=True)
        Path("m/model.bin").write_bytes(SECOND)
        Path("m/sub/a.json").write_text("é\n", encoding="utf-8")
        Path("m/alias").symlink_to("sub/../model.bin")
        Path("m/sub/up").symlink_to("..")
        Path("first").write_bytes(FIRST)
        self.store = libhuff.Store("s")
        self.assertEqual((list(self.store), len(self.store), bool(self.store)), ([], 0, True))
        self.assertEqual((self.store.add("first"), self.store.add(Path("m"))), ("first", "m"))


class Methods(WithStore):
    def test_the_command_sees_the_same_store(self):
        command = Path(HUFF).with_name("huff-store")
        self.assertSame(self.output(command, "get", "s", "m/model.bin", "-o-"), SECOND)
        self.output(command, "add", "s", "first", "--as", b"\xff")
        self.assertEqual(list(self.store), ["first", "m", "\udcff"])
        self.assertSame((self.store / "\udcff").read_bytes(), FIRST)

    def test_get_and_remove(self):
        self.assertEqual(self.store.get("m/model.bin"), Path("model.bin"))
        self.store.remove("first", self.store / "m" / "sub")
        self.assertEqual(("m" in self.store, "first" in self.store), (True, False))
        self.assertEqual(sorted(os.listdir(self.store.get("m", b"out"))), ["alias", "model.bin"])
        self.assertSame(Path("out/model.bin").read_bytes(), SECOND)

    def test_errors(self):
        self.assertRaises(FileExistsError, self.store.add, "first", "m")
        self.assertRaises(FileExistsError, self.store.get, "m")
        self.assertRaises(FileNotFoundError, self.store.add, "absent")
        self.assertRaises(FileNotFoundError, self.store.remove, "m", "absent")
        self.assertRaises(ValueError, self.store.remove, "m\0")
        self.assertRaises(ValueError, self.store.remove, libhuff.Store("t") / "m")
        self.assertRaises(ValueError, libhuff.Store, "s", level=0)
        self.assertRaises(OSError, self.store.add, "first", "a/b")
        with self.assertFails("FORMAT"):
            list(libhuff.Store("m"))
        self.store.add("first", "m", force=True, remove=True)
        self.assertFalse(Path("first").exists())
        self.store.get("m", "m/model.bin", force=True)
        self.assertSame(Path("m/model.bin").read_bytes(), FIRST)

    def test_check_and_damage(self):
        self.assertEqual(self.store.check(), [])
        (largest,) = Path("s/objects").glob(f"{len(FIRST)}-*")
        largest.write_bytes(flipped(largest.read_bytes(), 1000))
        with self.assertLogs("libhuff") as logs:
            self.assertEqual(self.store.check(), ["first", "m/model.bin"])
        self.assertIn(largest.name, logs.output[0])
        with (self.store / "m/model.bin").open("rb") as file:
            self.assertRaises(libhuff.HuffError, file.read, 10)
            file.seek(-10, os.SEEK_END)
            self.assertEqual(file.read(), SECOND[-10:])

    def test_threads_take_turns(self):
        def work(number):
            self.store.add("first", str(number))
            return (self.store / str(number)).read_bytes() == FIRST

        with self.assertLogs("libhuff"), open("s/lock") as lock, ThreadPoolExecutor(4) as pool:
            fcntl.flock(lock, fcntl.LOCK_EX)
            results = pool.map(work, range(8))
            self.assertRaises(TimeoutError, pool.submit(int).result, 0.2)
            lock.close()
            self.assertEqual(list(results), [True] * 8)

    def test_an_interrupt_ends_the_wait(self):
        def interrupt(*_):
            raise KeyboardInterrupt

        self.addCleanup(signal.signal, signal.SIGUSR1, signal.signal(signal.SIGUSR1, interrupt))
        timer = threading.Timer(0.2, signal.pthread_kill, (threading.get_ident(), signal.SIGUSR1))
        with self.assertLogs("libhuff"), open("s/lock") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            timer.start()
            self.assertRaises(KeyboardInterrupt, self.store.remove, "m")
        self.assertIn("m", self.store)


class Paths(WithStore):
    def test_they_agree_with_the_folder(self):
        for name in ("", "sub", "sub/a.json", "alias", "sub/up/sub/empty", "no", "alias/no"):
            ours, real = self.store / "m" / name, Path("m", name)
            for method in ("exists", "is_dir", "is_file", "is_symlink"):
                self.assertEqual(getattr(ours, method)(), getattr(real, method)(), (name, method))
            self.assertEqual(
                (ours.name, ours.suffix, ours.stem), (real.name, real.suffix, real.stem)
            )
        for pattern in ("*", "*/*.json", "**/*.json", "sub/e*"):
            found = sorted(path.at for path in (self.store / "m").glob(pattern))
            self.assertEqual(found, sorted(map(str, Path("m").glob(pattern))))
        self.assertEqual(
            list((self.store / "m").parent.iterdir()), [self.store / n for n in self.store]
        )
        self.assertFalse((self.store / "..").exists() or (self.store / "m/../first").exists())
        self.assertRaises(NotADirectoryError, (self.store / "first").iterdir)
        self.assertRaises(IsADirectoryError, (self.store / "m").read_bytes)
        self.assertRaises(FileNotFoundError, (self.store / "no").read_bytes)
        self.assertRaises(ValueError, (self.store / "first").open, "wb")
        self.assertRaises(TypeError, os.fspath, self.store / "first")

    def test_text_and_pickling(self):
        path = pickle.loads(pickle.dumps(self.store / "m/sub/a.json"))
        os.chdir("m")
        self.assertEqual(path.read_text(encoding="utf-8"), "é\n")

    def test_a_file_seeks_and_outlives_its_entry(self):
        with (self.store / "m/alias").open("rb") as file:
            self.store.remove("m", "first")
            self.assertEqual(os.listdir("s/objects"), [])
            for offset, size in (
                (CHUNK - 3, 10),
                (5, 2 * CHUNK + 9),
                (len(SECOND) - 2, 9),
                (2**40, 1),
            ):
                file.seek(offset)
                self.assertSame(file.read(size), SECOND[offset : offset + size])
            file.seek(0)
            self.assertEqual(b"".join(file), SECOND)
        self.assertRaises(ValueError, file.read)

    def test_a_large_entry_is_seen_to_change(self):
        for number in range(900):
            Path("m/sub", str(number)).touch()
        self.store.add("m", force=True)
        path = self.store / "m/sub/7"
        self.assertTrue(pickle.loads(pickle.dumps(path)).exists() and path.exists())
        libhuff.Store("s").remove(path)
        self.assertFalse(pickle.loads(pickle.dumps(path)).exists() or path.exists())


class Manual(Case):
    def test_the_example_runs(self):
        for step in (500, 1000):
            Path(f"run/checkpoint-{step}").mkdir(parents=True)
            for name in ("config.json", "optimizer.pt", "model.safetensors"):
                Path(f"run/checkpoint-{step}", name).write_text("{}")
        exec(code_blocks("docs/store.md", "python")[0], {})
        self.assertEqual(os.listdir("run"), ["checkpoint-1000"])


if __name__ == "__main__":
    unittest.main()
