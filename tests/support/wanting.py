"""Skipping for want of a package or of the shared files. With CI=true, that is a failure."""

import os
import sys
import unittest

IN_CI = os.environ.get("CI") == "true"


def skip_for_want_of(what):
    """Call it inside a test."""
    raise (AssertionError if IN_CI else unittest.SkipTest)(f"needs {what}")


def needs(is_there, what):
    """A decorator for a test or a class of them."""

    def failing(test):
        if isinstance(test, type):
            test.setUpClass = classmethod(lambda _: skip_for_want_of(what))
            return test
        return lambda _: skip_for_want_of(what)

    return failing if IN_CI and not is_there else unittest.skipUnless(is_there, f"needs {what}")


def exit_for_want_of(what):
    """Skips a whole program. CTest knows the status."""
    print(f"needs {what}")
    sys.exit(1 if IN_CI else 77)
