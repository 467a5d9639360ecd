"""Several commands at once."""

import os
import signal

from stores import KIB, StoreCase, objects, stepped, tree, tuned

from harness import main, weights, write

FIRST = weights(300 * KIB)


class Turns(StoreCase):
    def test_writers_that_start_together_all_succeed(self):
        for number in range(6):
            write(str(number), stepped(FIRST, number))
        for process in [self.start("add", "s", str(number)) for number in range(6)]:
            self.finish(process)
        for number in range(6):
            self.holds(str(number), stepped(FIRST, number))
        self.assert_tidy()

    def test_a_writer_waits_and_a_reader_does_not(self):
        self.put("a", FIRST)
        write("b", tuned(FIRST, 2))
        with self.paused("rename:2", "add", "s", "b"):
            self.holds("a", FIRST)
            self.store("check")
            patient, impatient = (self.start("rm", "s", "a") for _ in range(2))
            for waiter in (patient, impatient):
                self.assertIn(b"waiting for another writer", waiter.stderr.readline())
            while impatient.poll() is None:  # One that comes just before the wait needs a second.
                impatient.send_signal(signal.SIGTERM)
            self.finish(impatient, -signal.SIGTERM)
        self.finish(patient)
        self.holds("b", tuned(FIRST, 2))

    def test_a_reader_outlives_the_removal_of_what_it_reads(self):
        self.put("a", FIRST)
        write("b/first", b"1")
        write("b/second", tuned(FIRST, 2))
        self.store("add", "b")
        with self.paused("write:1", "get", "s", "b", "-o", "out"):
            self.refused("get", "s", "b", "-o", "out", says="being restored by another")
            self.assertIn("being read", self.store("rm", "a").err)
            self.store("rm", "b")
            self.assertEqual(self.rows(), {})
        self.assertEqual(tree("out"), tree("b"))
        self.assertEqual((objects(), os.listdir("s/tmp")), ([], []))


if __name__ == "__main__":
    main()
