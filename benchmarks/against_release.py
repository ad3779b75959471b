"""The parts of benchmarks/run that time Traceflow beside another of its releases."""
import argparse
import functools
import os
import tempfile

from harness import COMPOSITIONAL, EXAMPLE, ONE_CORE, TRACEFLOW, in_turn, java, output, whole_run


def mean_error(results, field, *reference):
    """Against the results of a reference run, or without one against McWhorter's exact solution."""
    return float(output(*java("traceflow.benchmarks.ResultErrors", results, field, *reference)))


def against_baseline(given, case, options, accuracy):
    """Times the whole process on one core, in turn with another build.

    `accuracy` takes a build's launcher and the results of its run, and describes their error.
    """
    if not given.baseline:
        print("  skipped; it needs --baseline DIR")
        return
    programs = {"baseline": given.baseline, "this build": TRACEFLOW}
    summaries = {}
    # A launcher's first start builds its jar and its archive of classes.
    output(given.baseline, "--version")
    with tempfile.TemporaryDirectory() as scratch:

        def run(name):
            seconds, summaries[name] = whole_run(*options, launcher=ONE_CORE, case=case,
                                                 keep=os.path.join(scratch, name), program=programs[name])
            return seconds

        times = in_turn(given.repeats, *(functools.partial(run, name) for name in programs))
        for (name, program), seconds in zip(programs.items(), times):
            print(f"  {name}: {seconds:.1f} s for {summaries[name]['steps']} steps and "
                  f"{summaries[name]['rejected_steps']} rejected ones, with a mass error of "
                  f"{summaries[name]['mass_error']:.0e}; {accuracy(program, os.path.join(scratch, name))}")
    print(f"  this build is {times[0] / times[1]:.2f} times as fast")


def baseline_oil(given):
    """Example 6 of 2010 on one core against another build; the reference has steps of at most an hour"""
    case = COMPOSITIONAL.format("2010-6")
    with tempfile.TemporaryDirectory() as reference, tempfile.TemporaryDirectory() as coarse:

        def accuracy(program, results):
            if not os.listdir(reference):
                whole_run("--set=time.max_step=3600", case=case, keep=reference)
            whole_run("--set=mesh.box.cells=[20, 20]", case=case, keep=coarse, program=program)
            return (f"CO2's fraction has a mean time error of {mean_error(results, 'fraction_CO2', reference):.2e}, and "
                    f"a mean total error of {mean_error(coarse, 'fraction_CO2', reference):.3e} on cells twice as wide")

        against_baseline(given, case, [], accuracy)


def baseline_strip(given):
    """McWhorter on 251,904 triangles on one core against another build; the reference is the exact solution"""
    against_baseline(given, EXAMPLE, ["--set=mesh.refine=5"], lambda _, results:
                     f"the capillary pressure has a mean error of {mean_error(results, 'capillary_pressure'):.3f} Pa")


def launcher_in(folder):
    """The launcher of a checkout or an unpacked package."""
    for path in "scripts/traceflow", "bin/traceflow":
        if os.path.isfile(os.path.join(folder, path)):
            return os.path.abspath(os.path.join(folder, path))
    raise argparse.ArgumentTypeError(f"{folder} has neither scripts/traceflow nor bin/traceflow")
