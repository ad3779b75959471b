"""OPM Flow's side of the benchmarks: the McWhorter strip on 16,384 cells, for an L1 error near 16."""
import pathlib
import subprocess
import tempfile
import time

DECK = pathlib.Path(__file__).with_name("MCWHORTER.DATA")

# The fastest settings found.
FLAGS = ["--threads-per-process=1", "--initial-time-step-in-days=1e-7"]


def seconds(*more):
    """The time of the whole process."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        subprocess.run(["flow", DECK, f"--output-dir={folder}", *FLAGS, *more], check=True, capture_output=True)
        return time.perf_counter() - start
