"""The parts of benchmarks/run that give Traceflow and OPM Flow the same Eclipse decks."""
import collections
import pathlib
import re
import shutil
import struct
import subprocess
import tempfile

import opm
import random_deck
import spe10
from harness import ONE_CORE, TRACEFLOW, in_turn, java, lacks, output, whole_run

MILLIDARCY = 9.869233e-16
# In m3: a pore volume and a transmissibility of 1 in an INIT file, by whether it has field units.
INIT_UNITS = {False: (1, 1e-3 / 86400 / 1e5), True: (0.158987295, 1e-3 * 0.158987295 / 86400 / 6894.757293)}

SHORT_STEPS = ["--solver-max-time-step-in-days=2", "--tolerance-cnv=1e-3"]


def numbers(path):
    """The first array of each name in a binary file, which is of 4-byte numbers."""
    found = {}
    for name, data in opm.arrays(path):
        kind = "i" if name in ("INTEHEAD", "NNC1", "NNC2") else "f"
        found.setdefault(name, struct.unpack(f">{len(data) // 4}{kind}", data))
    return found


def flow_grid(results, stem):
    """From OPM Flow's INIT file, in m3: each cell's pore volume, by the cell twice, and each pair's transmissibility."""
    init, grid = numbers(results / f"{stem}.INIT"), numbers(results / f"{stem}.EGRID")
    nx, ny = init["INTEHEAD"][8:10]
    volume, transmissibility = INIT_UNITS[init["INTEHEAD"][2] == 2]
    cells = [cell for cell, pores in enumerate(init["PORV"]) if pores > 0]
    values = collections.Counter({(cell, cell): volume * init["PORV"][cell] for cell in cells})
    for name, stride in ("TRANX", 1), ("TRANY", nx), ("TRANZ", nx * ny):
        for cell, value in zip(cells, init[name]):
            # TRANZ leads to the next active cell of the column, across any pinch-out.
            beyond = range(cell + stride, len(init["PORV"]), stride) if name == "TRANZ" else ()
            values[cell, next((other for other in beyond if init["PORV"][other] > 0), cell + stride)] = transmissibility * value
    for first, second, value in zip(grid.get("NNC1", ()), grid.get("NNC2", ()), init.get("TRANNNC", ())):
        values[min(first, second) - 1, max(first, second) - 1] += transmissibility * value
    return +values


def our_grid(deck):
    values = collections.Counter()
    for line in output(*java("traceflow.benchmarks.GridProperties", deck)).splitlines():
        first, second, value = line.split()
        values[tuple(sorted((int(first), int(second))))] += float(value)
    return values


def grid_differences(deck, results):
    ours, theirs = our_grid(deck), flow_grid(results, deck.stem)

    def describe(name, are_volumes):
        keys = [key for key in ours | theirs if (key[0] == key[1]) == are_volumes]
        total = sum(abs(ours[key] - theirs[key]) for key in keys) / sum(theirs[key] for key in keys)
        far = sum(abs(ours[key] - theirs[key]) > 1e-3 * theirs[key] for key in keys)
        return f"{name} {total:.1e} in sum, {far:,} of {len(keys):,} over 0.1%"

    return f"{describe('pore volumes', True)}; {describe('transmissibilities', False)}"


def differences(curves, reference):
    """By curve: its greatest difference at the reference's times, over its greatest value.

    A total under 1% of the greatest is left out, as is the BHP of a shut well, which is 0.
    """
    def weight(name):
        return max(reference[name]) / (170 if name[1] == "G" else 1)

    found = {}
    greatest = max(weight(name) for name in reference if name[3:4] == "T")
    for name in set(reference) & set(curves) - {"TIME", "YEARS"}:
        pairs = [(spe10.at(curves["TIME"], curves[name], day), wanted)
                 for day, wanted in zip(reference["TIME"], reference[name]) if day > 0]
        pairs = [pair for pair in pairs if all(pair) or not name.startswith("WBHP")]
        if pairs and max(reference[name]) > 0 and (name[3:4] != "T" or weight(name) > 0.01 * greatest):
            found[name] = max(abs(got - wanted) for got, wanted in pairs) / max(wanted for _, wanted in pairs)
    return found


def describe(found, digits=2):
    """The worst of the field's curves, and of the wells'."""
    worst = (max((name for name in found if name[0] == kind), key=found.get, default=None) for kind in "FW")
    return ", ".join(f"{name} {found[name]:.{digits}%}" for name in worst if name)


def compare_random(seed, folder):
    deck = folder / "RANDOM.DATA"
    deck.write_text(random_deck.Deck(seed).text())
    whole_run("--set=time.max_step=2 day", case=deck, keep=folder / "ours")
    try:
        _, theirs = opm.run_as_it_is(deck, folder / "flow", SHORT_STEPS, ())
    except subprocess.CalledProcessError:
        return "OPM Flow failed"
    reports = [k for k, day in enumerate(theirs["TIME"]) if day % 60 == 0]
    theirs = {name: [values[k] for k in reports] for name, values in theirs.items()}
    return (describe(differences(opm.summary(folder / "ours", deck.stem), theirs))
            + "; " + grid_differences(deck, folder / "flow"))


def random_decks(_):
    """Seeded decks in both programs with steps of 2 days: the curves that differ most, and the grids"""
    if lacks(shutil.which("flow"), "libopm-simulators-bin"):
        return
    for seed in range(40):
        with tempfile.TemporaryDirectory() as scratch:
            print(f"  {seed}: {compare_random(seed, pathlib.Path(scratch))}")


def public_decks(given):
    """Decks against OPM Flow's curves with short steps: those that differ most, the grids, and the ranks"""
    if not given.references:
        print("  skipped; it needs --references DIR")
        return
    for reference in sorted(pathlib.Path(given.references).glob("*/*.csv")):
        deck = reference.with_suffix(".DATA")
        with tempfile.TemporaryDirectory() as scratch:
            folder = pathlib.Path(scratch)

            def curves(case, *options):
                whole_run(*options, case=case, keep=folder / "ours")
                return opm.summary(folder / "ours", deck.stem)

            wanted, ours = spe10.columns(reference), curves(deck)
            print(f"  {deck.stem}: {len(ours['TIME']) - 1} steps; {describe(differences(ours, wanted))}")
            at_reports = {name: [spe10.at(ours["TIME"], ours[name], day) for day in wanted["TIME"]] for name in wanted}
            output(TRACEFLOW, "import", deck, "--out", folder / "case")
            for label, *arguments in (("imported", folder / "case/case.toml"), ("2 ranks", deck, "--ranks=2"),
                                      ("7 ranks", deck, "--ranks=7")):
                print(f"    {label}, from that run: {describe(differences(curves(*arguments), at_reports), 3)}")
            if shutil.which("flow"):
                print(f"    {initial_differences(deck, folder)}")


def initial_differences(deck, folder):
    """Compares the grid and the fluids in place, which a copy of the deck has OPM Flow write."""
    text = re.sub(r"(?m)^GRID\b.*", "GRID\nINIT", deck.read_text())
    text = re.sub(r"(?m)^(INCLUDE\s+)'?([^'\s]+)'?", lambda path: f"{path[1]}'{deck.parent / path[2]}'", text)
    copy = folder / deck.name
    copy.write_text(re.sub(r"(?ms)^SUMMARY\b.*", "SUMMARY\nFOIP\nFWIP\nFGIP\nSCHEDULE\nTSTEP\n 1e-4 /\n", text))
    theirs = opm.run_as_it_is(copy, folder / "flow", [], ())[1]
    ours = spe10.columns(folder / "ours/history.csv")
    in_place = max(abs(ours[name][0] / theirs[name][-1] - 1) for name in ("FOIP", "FWIP", "FGIP")
                   if name in ours and theirs[name][-1] > 0)
    return f"fluids in place {in_place:.1e}; {grid_differences(deck, folder / 'flow')}"


def extrapolated_oil(deck, folder, flags, times):
    """OPM Flow's oil at some times with no time error: its error is of first order, so two step sizes remove it."""
    def oil(steps_per_report):
        opm.run_as_it_is(deck, folder, [*flags, f"--solver-max-time-step-in-days={times[0] / steps_per_report + 1e-3}"],
                         ONE_CORE)
        curves = opm.summary(folder, deck.stem)
        return [spe10.at(curves["TIME"], curves["FOPT"], day) for day in times]

    return {"TIME": times, "FOPT": [2 * fine - coarse for coarse, fine in zip(oil(6), oil(12))]}


def reek(given):
    """Reek: the whole process on one core against OPM Flow, with as short steps as give it the same time error"""
    if not given.references:
        print("  skipped; it needs --references DIR")
        return
    if lacks(shutil.which("flow"), "libopm-simulators-bin"):
        return
    deck = pathlib.Path(given.references, "reek/REEK.DATA")
    reference = spe10.columns(deck.with_suffix(".csv"))
    with tempfile.TemporaryDirectory() as scratch:
        folder = pathlib.Path(scratch)
        best = opm.fastest_flags(deck, folder / "flow", [[], opm.CPR], ONE_CORE)
        converged = extrapolated_oil(deck, folder / "flow", best, reference["TIME"])

        def ours(order):
            # The deck asks for no restart files, so OPM Flow writes no fields at the report steps.
            return whole_run("--set", f'output.every="{reference["TIME"][-1]} day"', "--set", f"time.order={order}",
                             launcher=ONE_CORE, case=deck, keep=folder / "ours")[0]

        def theirs(flags):
            return opm.run_as_it_is(deck, folder / "flow", flags, ONE_CORE)[0]

        def accuracy(results, name, seconds):
            curves = opm.summary(folder / results, deck.stem)
            error = differences(curves, converged)["FOPT"]
            print(f"  {name}: {seconds:.1f} s for {len(curves['TIME']) - 1} steps; oil {error:.2%} off the converged",
                  f"curve, and {differences(curves, reference)['FOPT']:.2%} off the reference")
            return error

        for order, steps_to_try in (1, (2, 3, 4, 6)), (2, (6, 12)):
            error = accuracy("ours", f"Traceflow with time.order = {order}", ours(order))
            for steps_per_report in steps_to_try:
                days = reference["TIME"][0] / steps_per_report + 1e-3
                flags = [*best, f"--solver-max-time-step-in-days={days:.3f}"]
                if accuracy("flow", f"OPM Flow with steps of {days:.0f} days", theirs(flags)) <= error:
                    break
            else:
                print("  OPM Flow is still the less accurate, so this ratio is a lower bound:")
            times = in_turn(given.repeats, lambda: ours(order), lambda: theirs(flags))
            print(f"  Traceflow {times[0]:.1f} s, OPM Flow {times[1]:.1f} s ({times[1] / times[0]:.2f} times) with", *flags)
