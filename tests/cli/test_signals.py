"""A signal leaves the folder as it was, and is raised again."""

import os
import shutil
import signal
from subprocess import PIPE

from harness import LARGE, SMALL, Case, main, names, read, snapshot, temporary_files, wait_until, write

FATAL = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
# ThreadSanitizer holds back a signal from a thread that waits for a mutex, as the main one does
# while a helper waits for input.
THREADS = "-T1" if "TSAN_OPTIONS" in os.environ else "-T3"


def with_action(number, action):
    return {"preexec_fn": lambda: signal.signal(number, action)}


class Signals(Case):
    def midway(self, **options):
        """A run that has written some output, and waits for more input."""
        process = self.start("-f", THREADS, "-o", "out", stdin=PIPE, **options)
        process.stdin.write(LARGE * 2)
        process.stdin.flush()
        wait_until(lambda: any(path.stat().st_size for path in temporary_files()))
        return process

    def test_while_waiting_for_input(self):
        write("out", b"older")
        for number in FATAL:
            process = self.midway(**with_action(number, signal.SIG_DFL))
            process.send_signal(number)
            process.wait(60)
            self.assertEqual(self.finish(process, -number).err, "")
            self.assertEqual((names(), read("out")), (["out"], b"older"))

    def test_sigkill_leaves_nothing_under_the_final_name(self):
        process = self.midway()
        process.kill()
        self.finish(process, -signal.SIGKILL)
        self.assertNotIn("out", names())

    def test_ignored_signal_stays_ignored(self):
        process = self.midway(**with_action(signal.SIGHUP, signal.SIG_IGN))
        process.send_signal(signal.SIGHUP)
        self.finish(process)
        self.assertTrue(self.unpack(read("out")) == LARGE * 2)

    def test_at_every_call(self):
        args = ("-T1", "--rm", "f", "--output-dir=a/b")
        write("f")
        before = snapshot()
        self.huff(*args, faults="")
        calls = self.calls()
        for position, call in enumerate(calls):
            shutil.rmtree("a", ignore_errors=True)
            write("f")
            nth = calls[: position + 1].count(call)
            with self.subTest(call=call, nth=nth):
                rule = f"{call}:{nth}:signal:{signal.SIGTERM.value}"
                self.huff(*args, faults=rule, status=-signal.SIGTERM)
                if os.path.exists("a"):
                    self.assertEqual(names("a"), ["b", "b/f.huf"])
                    self.assertEqual(self.unpack(read("a/b/f.huf")), SMALL)
                else:
                    self.assert_unchanged(before)

    def test_closed_pipe_ends_huff_quietly(self):
        write("f", LARGE * 4)
        write("f.huf", self.pack(LARGE * 4))
        for action, status in ((signal.SIG_DFL, -signal.SIGPIPE), (signal.SIG_IGN, 1)):
            for line in ("-T1 --stdout f f", "-T3 --stdout f", "-dcT3 f.huf", "-l f.huf"):
                reader, writer = os.pipe()
                os.close(reader)
                with open(writer, "wb") as closed:
                    options = with_action(signal.SIGPIPE, action)
                    result = self.huff(*line.split(), stdout=closed, status=status, **options)
                self.assertEqual(result.err, "")


if __name__ == "__main__":
    main()
