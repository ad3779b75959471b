"""What the parts of benchmarks/run share: running Traceflow, and taking measures in turn."""
import json
import os
import pathlib
import statistics
import subprocess
import tempfile
import time

ROOT = pathlib.Path(__file__).resolve().parent.parent
TRACEFLOW = str(ROOT / "scripts/traceflow")
EXAMPLE = str(ROOT / "examples/mcwhorter.toml")
FIVE_SPOT = str(ROOT / "examples/five-spot.toml")
COMPOSITIONAL = str(ROOT / "examples/compositional/{}.toml")
FAULTS = ROOT / "src/test/resources/traceflow/faults"
ONE_CORE = ["taskset", "--cpu-list", str(max(os.sched_getaffinity(0)))]


def triangles(level):
    return f"{246 * 4**level:,}"


def output(*command):
    return subprocess.run(command, cwd=ROOT, check=True, text=True, stdout=subprocess.PIPE).stdout


def java(*arguments):
    classes = f"target/classes:target/benchmarks/classes:{(ROOT / 'target/benchmarks/classpath').read_text()}"
    binary = os.path.join(os.environ["JAVA_HOME"], "bin/java") if "JAVA_HOME" in os.environ else "java"
    return [binary, "-XX:+UseSerialGC", "-XX:+UseTransparentHugePages", "-XX:NewRatio=12", "-XX:MaxRAMPercentage=70",
            "-cp", classes, *arguments]


class Worker:
    """A JVM that stays warm between questions."""

    def __enter__(self):
        self.process = subprocess.Popen(java("traceflow.benchmarks.Worker"), cwd=ROOT, text=True,
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        return self

    def __call__(self, *words):
        print(*words, sep="\t", file=self.process.stdin, flush=True)
        return [float(word) for word in self.process.stdout.readline().split()]

    def __exit__(self, *ignored):
        self.process.communicate()


def in_turn(repeats, *measures):
    """The median of each measure, taken in turn so that all meet the same noise."""
    rounds = [[measure() for measure in measures] for _ in range(repeats)]
    return [statistics.median(values) for values in zip(*rounds)]


def lacks(present, packages):
    if not present:
        print(f"  skipped; it needs the Debian packages {packages}")
    return not present


def mpirun(ranks):
    root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    crowded = ["--oversubscribe", "--mca", "mpi_yield_when_idle", "1"] if ranks > os.cpu_count() else []
    return ["mpirun", "-np", str(ranks), *root, *crowded]


def whole_run(*options, launcher=(), case=EXAMPLE, keep=None, program=TRACEFLOW):
    """The seconds of the whole process, and its summary. The results stay if `keep` names a folder."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = keep or scratch
        start = time.perf_counter()
        run = subprocess.run([*launcher, program, "run", case, "--out", folder, "--overwrite", *options],
                             capture_output=True, text=True)
        if run.returncode:
            raise SystemExit(f"{case} ended with status {run.returncode}:\n{run.stderr}")
        return time.perf_counter() - start, json.loads(pathlib.Path(folder, "summary.json").read_text())


def predicted_memory(case, options):
    return output(TRACEFLOW, "check", case, *options).split("about ")[1].split(" in all")[0]
