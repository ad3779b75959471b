"""OPM Flow's side of the benchmarks: its runs, its summary files, and its fastest fair settings."""
import collections
import math
import re
import struct
import subprocess
import time

WELLS_IN_MATRIX = ["--matrix-add-well-contributions=true"]
CPR = [*WELLS_IN_MATRIX, "--linear-solver=cpr_quasiimpes"]

# `oil` is the field's cumulative oil in m3, at the end of each time step; `days` has those times.
Run = collections.namedtuple("Run", "report_steps flags seconds days oil")


def run(deck, report_steps, flags, launcher=()):
    """Runs a deck whose one TSTEP is cut into this many equal report steps, and times the process."""
    def recut(tstep):
        return f"TSTEP\n {report_steps}*{int(tstep[1]) * float(tstep[2]) / report_steps:g} /"

    copy = deck.with_name("RUN.DATA")
    copy.write_text(re.sub(r"TSTEP\s+(\d+)\*([\d.]+) /", recut, deck.read_text()))
    seconds, curves = run_as_it_is(copy, deck.with_name("flow"), flags, launcher)
    return Run(report_steps, flags, seconds, curves["TIME"], curves["FOPT"])


def run_as_it_is(deck, results, flags, launcher):
    """The seconds of the process, and its summary."""
    start = time.perf_counter()
    subprocess.run([*launcher, "flow", deck, f"--output-dir={results}", "--threads-per-process=1", *flags],
                   check=True, capture_output=True)
    return time.perf_counter() - start, summary(results, deck.stem)


def summary(results, stem):
    """The curves of summary files from time 0 on, by names such as FOPT and WBHP:INJ."""
    specification = dict(arrays(results / f"{stem}.SMSPEC"))
    keywords, wells = ([specification[key][k:k + 8].decode().strip() for k in range(0, len(specification[key]), 8)]
                       for key in ("KEYWORDS", "WGNAMES"))
    names = [f"{keyword}:{well}" if keyword.startswith("W") else keyword for keyword, well in zip(keywords, wells)]
    rows = [struct.unpack(f">{len(names)}f", data)
            for name, data in arrays(results / f"{stem}.UNSMRY") if name == "PARAMS"]
    return {name: [0, *values] for name, values in zip(names, zip(*rows))}


def fastest_flags(deck, results, flag_sets, launcher):
    """The fastest of some sets of flags, on a deck as it is. Flow crashes with some."""
    def seconds(flags):
        try:
            return run_as_it_is(deck, results, flags, launcher)[0]
        except subprocess.CalledProcessError:
            print("    Flow failed, with", *flags or ["its defaults"])
            return math.inf

    return min(flag_sets, key=seconds)


def arrays(path):
    """The name and bytes of each array in an Eclipse binary file: a header record, then its data records."""
    records = fortran_records(path.read_bytes())
    for header in records:
        name, count, kind = struct.unpack(">8si4s", header)
        data = b""
        while len(data) < count * (8 if kind in (b"CHAR", b"DOUB") else 4):
            data += next(records)
        yield name.decode().strip(), data


def fortran_records(data):
    """Each record stands between two copies of its length."""
    at = 0
    while at < len(data):
        (length,) = struct.unpack_from(">i", data, at)
        yield data[at + 4:at + 4 + length]
        at += length + 8


def fastest(deck, report_steps, flag_sets, error, bound, launcher):
    """The fastest run whose error is within a bound, or None.

    Report steps limit Flow's time step, so the first set of flags tries ever more of them until it
    is accurate enough. The other sets then run with that many.
    """
    def attempt(count, flags):
        try:
            trial = run(deck, count, flags, launcher)
        except subprocess.CalledProcessError:
            print(f"    tried {count} report steps: Flow failed, with", *flags or ["its defaults"])
            return None
        print(f"    tried {count} report steps: {trial.seconds:.1f} s, {error(trial):.2%} off, with",
              *flags or ["its defaults"])
        return trial if error(trial) <= bound else None

    first = next(filter(None, (attempt(count, flag_sets[0]) for count in report_steps)), None)
    others = first and [attempt(first.report_steps, flags) for flags in flag_sets[1:]]
    return first and min(filter(None, [first, *others]), key=lambda trial: trial.seconds)
