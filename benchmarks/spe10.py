"""The two SPE10 cases: their files, and their results beside OPM Flow's reference curves."""
import bisect
import csv
import pathlib
import shutil

import opm

CASES = pathlib.Path(__file__).with_name("spe10")
DAY = 86400

WELL_FLAGS = [*opm.WELLS_IN_MATRIX, "--initial-time-step-in-days=0.01"]
CPR_FLAGS = ["--linear-solver=cpr_quasiimpes", "--cpr-reuse-setup=0", "--linear-solver-ignore-convergence-failure=true"]

# By case: OPM Flow's deck, and the settings to try. It shuts wells with its defaults, and on model 1 with CPR.
PEERS = {"model1": ("SPE10_MODEL1.DATA", [WELL_FLAGS]),
         "layer85": ("SPE10_LAYER85.DATA", [WELL_FLAGS + CPR_FLAGS, WELL_FLAGS])}


def prepare(name, data, folder):
    """Puts a case and its data in a folder, and returns the case."""
    for source in (*CASES.iterdir(), *pathlib.Path(data).glob("*.inc")):
        shutil.copyfile(source, folder / source.name)
    # Model 1's power laws, at the rows of the deck's table.
    rows = [(s, max(0, (s - 0.05) / 0.8)**5, max(0, 1 - s / 0.75)**2.7) for s in (k / 200 for k in range(171))]
    with open(folder / "model1-kr.csv", "w", newline="") as table:
        csv.writer(table).writerows([("saturation", "wetting", "nonwetting"), *rows])
    return folder / f"{name}.toml"


def columns(path):
    with open(path, newline="") as file:
        rows = list(csv.DictReader(file))
    return {name: [float(row[name]) for row in rows] for name in rows[0]}


def at(times, values, time):
    k = min(max(bisect.bisect_left(times, time), 1), len(times) - 1)
    weight = (time - times[k - 1]) / (times[k] - times[k - 1])
    return values[k - 1] + weight * (values[k] - values[k - 1])


def produced_oil(results):
    """The days of a Traceflow run, and the cumulative oil of all its wells."""
    history = columns(results / "history.csv")
    totals = (values for key, values in history.items() if key.startswith("nonwetting_produced:"))
    return [time / DAY for time in history["time"]], [sum(row) for row in zip(*totals)]


def distance(name, data, key, days, values):
    """The greatest relative distance of a curve from a column of the reference, over the reference's times."""
    reference = columns(pathlib.Path(data, f"{name}-opm-flow.csv"))
    return max(abs(at(days, values, day) / wanted - 1) for day, wanted in zip(reference["time_days"], reference[key]))


def misses(name, data, results):
    """The distance from the reference, by quantity."""
    ours = columns(results / "history.csv")
    days, oil = produced_oil(results)
    curves = {"oil": (oil, "oil_produced_m3"),
              "injector's pressure": ([p / 1e5 for p in ours["well_pressure:INJ"]], "injector_bhp_bar")}
    if name == "layer85":
        curves |= {f"oil of {well}": (ours[f"nonwetting_produced:{well}"], f"{well.lower()}_oil_produced_m3")
                   for well in ("P2", "P4")}
    return {label: distance(name, data, key, days, values) for label, (values, key) in curves.items()}


def spread(summaries):
    """The greatest relative difference between runs, of any well's total that is not zero."""
    totals = zip(*([value for well in summary["wells"].values() for key, value in well.items()
                    if key.endswith(("_produced", "_injected"))] for summary in summaries))
    return max(max(values) / min(values) - 1 for values in totals if min(values) > 1e-6)
