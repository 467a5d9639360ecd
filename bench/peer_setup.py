"""The environment in which the peers run. This needs only the standard library."""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HOME = ROOT / "build" / "peers"
PEERS = ["zipnn", "openzl", "lmzip", "blosc2", "pcodec", "zstandard"]
TOOLS = ["numpy", "safetensors", "huggingface_hub", "scikit-build-core"]

# malloc keeps what is freed, so that no coder is timed on the page faults of its results.
KEEP_MEMORY = ":".join(
    f"glibc.malloc.{setting}"
    for setting in ("mmap_max=0", f"trim_threshold={2**40}", "arena_max=1", "hugetlb=1")
)


def enter() -> None:
    """Start this script again in build/peers, with the peers and today's libhuff installed."""
    if Path(sys.prefix) == HOME / "venv" and os.environ.get("GLIBC_TUNABLES") == KEEP_MEMORY:
        return
    python = HOME / "venv/bin/python"

    def install(*arguments: str) -> bool:
        done = subprocess.run([python, "-m", "pip", "install", *arguments], capture_output=True)
        if done.returncode != 0:
            sys.stderr.buffer.write(done.stdout[-2000:] + done.stderr[-2000:])
        return done.returncode == 0

    if not (HOME / "installed").exists():
        print(f"Installing the peers into {HOME}...", file=sys.stderr)
        venv.create(HOME / "venv", with_pip=True)
        # The tests' PyTorch goes first, or ZipNN would bring in a build for CUDA.
        requirements = (ROOT / "tests/python/requirements.txt").read_text().splitlines()
        if not install(*(line for line in requirements if line.startswith("torch=")), *TOOLS):
            sys.exit("could not install the benchmark's own packages")
        # A peer that is missing is named in the summary, and tried again next time.
        if all([install(peer) for peer in PEERS]):
            (HOME / "installed").touch()
    if not install("--no-build-isolation", f"--config-settings=build-dir={HOME}/cmake", str(ROOT)):
        sys.exit("could not build libhuff")
    os.execve(python, [str(python), *sys.argv], {**os.environ, "GLIBC_TUNABLES": KEEP_MEMORY})
