"""The parts of benchmarks/run that time Traceflow beside OPM Flow."""
import functools
import importlib.util
import pathlib
import shutil
import tempfile

import caprock as caprock_cases
import opm
import spe10
from harness import ONE_CORE, in_turn, lacks, whole_run


def against_flow(given, case, deck, error, report_steps, flag_sets, bound=0.01, flow_bound=0.01):
    """Times the whole process of both programs on one core, each with its oil within a bound of a reference.

    `error` takes the days and the cumulative oil of a run. Traceflow runs with its defaults, and
    is held to `bound`; OPM Flow is held to `flow_bound`.
    """
    best = opm.fastest(deck, report_steps, flag_sets, lambda run: error(run.days, run.oil), flow_bound, ONE_CORE)
    if not best:
        print(f"    OPM Flow did not come within {flow_bound:.1%}")
        return
    results = deck.with_name("ours")
    ours, theirs = in_turn(given.repeats, lambda: whole_run(launcher=ONE_CORE, case=case, keep=results)[0],
                           lambda: opm.run(deck, best.report_steps, best.flags, ONE_CORE).seconds)
    days, oil = spe10.produced_oil(results)
    print(f"    Traceflow: {ours:.1f} s for {len(days) - 1} steps and {len(list(results.glob('snapshots/*'))) - 1} "
          f"report steps; {error(days, oil):.2%} off" + ("" if error(days, oil) <= bound else ", OVER THE BOUND"))
    print(f"    OPM Flow: {theirs:.1f} s ({theirs / ours:.2f} times) for {len(best.days) - 1} steps and "
          f"{best.report_steps} report steps; {error(best.days, best.oil):.2%} off, with", *best.flags or ["its defaults"])


def flow(given):
    """The 3D five-spot on 72,000 cells: the whole process on one core against OPM Flow, at equal accuracy"""
    if lacks(shutil.which("flow") and importlib.util.find_spec("scipy"), "libopm-simulators-bin python3-scipy"):
        return
    import five_spot

    with tempfile.TemporaryDirectory() as scratch:
        case, deck = five_spot.write(60, 20, 1, pathlib.Path(scratch))
        reference = opm.run(deck, five_spot.DAYS // 10, opm.CPR).oil[-1]
        print(f"  the final oil, against {reference:,.0f} m3 from OPM Flow with steps of 10 days")
        against_flow(given, case, deck, lambda days, oil: abs(oil[-1] / reference - 1), (10, 16, 20, 25, 40),
                     [opm.CPR, []])


def egg(given):
    """The Egg model: the whole process on one core against OPM Flow with steps of 30 days"""
    if not given.egg:
        print("  skipped; it needs --egg DIR")
        return
    if lacks(shutil.which("flow"), "libopm-simulators-bin"):
        return
    reference = spe10.columns(pathlib.Path(given.egg, "EGG.csv"))

    def error(days, oil):
        return max(abs(spe10.at(days, oil, day) / wanted - 1) for day, wanted in zip(reference["TIME"], reference["FOPT"]))

    with tempfile.TemporaryDirectory() as scratch:
        folder = pathlib.Path(scratch)
        for source in pathlib.Path(given.egg).iterdir():
            shutil.copyfile(source, folder / source.name)
        against_flow(given, folder / "egg.toml", folder / "EGG.DATA", error, (120,), [opm.CPR, []], bound=0.005)


def reservoirs(given):
    """SPE10 model 1 and layer 85: accuracy, and the whole process on one core against OPM Flow"""
    if not given.spe10:
        print("  skipped; it needs --spe10 DIR")
        return
    for name, (deck, flag_sets) in spe10.PEERS.items():
        with tempfile.TemporaryDirectory() as scratch:
            folder = pathlib.Path(scratch)
            case = spe10.prepare(name, given.spe10, folder)
            run = functools.partial(whole_run, case=case)
            summaries = [run(keep=folder / "ours")[1], run("--ranks=2")[1], run("--ranks=7")[1]]
            misses = spe10.misses(name, given.spe10, folder / "ours")
            print(f"  {name}, from the reference at most:", ", ".join(f"{key} {miss:.2%}" for key, miss in misses.items()))
            print(f"    on 1, 2 and 7 ranks the wells' totals differ by {spe10.spread(summaries):.3%}, "
                  f"and the mass error is {max(s['mass_error'] for s in summaries):.0e}")
            if not lacks(shutil.which("flow"), "libopm-simulators-bin"):
                error = functools.partial(spe10.distance, name, given.spe10, "oil_produced_m3")
                against_flow(given, case, folder / deck, error, (5, 10, 20, 40, 50, 80, 100, 200), flag_sets)


def caprock(given):
    """A light fluid under a sealing and a leaking caprock: the whole process on one core, beside OPM Flow"""
    if lacks(shutil.which("flow"), "libopm-simulators-bin"):
        return
    for name in caprock_cases.NAMES:
        with tempfile.TemporaryDirectory() as scratch:
            folder = pathlib.Path(scratch)
            deck = caprock_cases.CASES / f"{name.upper()}.DATA"
            curves = {}

            def ours(label, *options):
                seconds, _ = whole_run(*options, launcher=ONE_CORE, case=caprock_cases.CASES / f"{name}.toml",
                                       keep=folder / "ours")
                curves[label] = caprock_cases.curves(folder / "ours")
                return seconds

            def theirs(label, *flags):
                seconds, curves[label] = opm.run_as_it_is(deck, folder / "flow", flags, ONE_CORE)
                return seconds

            flags = opm.fastest_flags(deck, folder / "flow", [[], opm.WELLS_IN_MATRIX, opm.CPR], ONE_CORE)
            times = in_turn(given.repeats, lambda: ours("implicit", "--set=scheme.name=implicit"),
                            lambda: ours("default numerics"), lambda: theirs(" ".join(["OPM Flow", *flags]), *flags))
        print(f"  {name}, from OPM Flow's results with short steps at most:")
        for (label, run), seconds in zip(curves.items(), times):
            print(f"    {label}: {seconds:.1f} s for {len(run['TIME']) - 1} steps; {caprock_cases.differences(name, run)}")
        print(f"    OPM Flow takes {times[2] / times[1]:.2f} times as long as the default numerics")
