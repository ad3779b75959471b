"""OPM Flow's side of the benchmarks. Its own deck is the McWhorter strip on 64 x 256 cells."""
import pathlib
import struct
import subprocess
import time

DECK = pathlib.Path(__file__).with_name("MCWHORTER.DATA")
ROW = 64

# The benchmark times each to the end, and takes the fastest. With the default step growth half of
# its Newton iterations fail; with less, it takes more steps.
SETTINGS = [[],
            ["--initial-time-step-in-days=1e-7"],
            ["--initial-time-step-in-days=1e-7", "--newton-max-iterations=8",
             "--solver-max-growth=1.3", "--solver-growth-factor=1.2", "--ds-max=0.05"]]


def seconds(folder, flags, deck=DECK, launcher=()):
    """The time of the whole process."""
    start = time.perf_counter()
    subprocess.run([*launcher, "flow", deck, f"--output-dir={folder}", "--threads-per-process=1", *flags],
                   check=True, capture_output=True)
    return time.perf_counter() - start


def profile(folder):
    """The last saturation in each row of cells, without the row that holds the inlet's state."""
    data = pathlib.Path(folder, "MCWHORTER.UNRST").read_bytes()
    at = data.rindex(b"SWAT    ")
    (count,) = struct.unpack_from(">i", data, at + 8)
    at += 20
    values = []
    while len(values) < count:  # Fortran records, each between two copies of its length
        (length,) = struct.unpack_from(">i", data, at)
        values += struct.unpack_from(f">{length // 4}f", data, at + 4)
        at += length + 8
    return values[ROW::ROW]
