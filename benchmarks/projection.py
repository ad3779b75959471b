"""A model of the time of one step on many ranks.

The counts come from real runs, with the ranks as threads of this machine: the most cells, matrix
blocks, messages and bytes on any rank, and the solves, iterations and global sums. The rates of
work are measured here, and those of the network are assumed.
"""
import concurrent.futures
import math
import statistics

LATENCY = 2e-6  # s for each message, and for each stage of a global sum
BANDWIDTH = 1e9  # bytes/s for each rank, which shares its node's link with others

LEVEL = 6
RANKS = (16, 256, 1024)


def rates(run):
    """Seconds for a cell and for a block in each solve, and for a block in each iteration."""
    timers = run["timers"]
    return ((timers["assembly"] + timers["update"]) / (run["solves"] * run["cells"]),
            timers["preconditioner"] / (run["solves"] * run["blocks"]),
            timers["solve"] / (run["iterations"] * run["blocks"]))


def terms(run, per_cell, per_setup, per_iteration):
    """The seconds of a step, by cause. Nothing is taken to overlap."""
    per_block = run["solves"] * per_setup + run["iterations"] * per_iteration
    stages = math.ceil(math.log2(run["ranks"]))
    return {"cells": run["solves"] * run["cells"] * per_cell,
            "fine level": run["fine_blocks"] * per_block,
            "coarse levels": (run["blocks"] - run["fine_blocks"]) * per_block,
            "halos": run["messages"] * LATENCY + run["bytes"] / BANDWIDTH,
            "global sums": stages * (run["reductions"] * LATENCY + run["bytes_reduced"] / BANDWIDTH)}


def report(steps, repeats):
    """steps(level, ranks, transport) runs the strip, and gives its counts and times for one step."""
    calibrations, ratios = [], {}
    for _ in range(repeats):
        # Two at once, since the cores of a full node share its memory's bandwidth too.
        with concurrent.futures.ThreadPoolExecutor() as pool:
            calibrations.append(rates(list(pool.map(lambda _: steps(4, 1), range(2)))[0]))
        for check in (5, 2, "mpi"), (6, 2, "mpi"), (5, 8, "threads"):
            run = steps(*check)
            # Ranks beyond two take turns on the cores.
            modelled = sum(terms(run, *calibrations[-1]).values()) * run["ranks"] / 2
            ratios.setdefault(check, []).append(modelled / sum(run["timers"].values()))
    measured = [statistics.median(values) for values in zip(*calibrations)]
    print("  ns for a cell, a block's set-up and a block's iteration:", *(f"{rate * 1e9:.0f}" for rate in measured))
    for (level, ranks, transport), values in ratios.items():
        print(f"  {246 * 4**level:,} triangles on {ranks} ranks ({transport}): "
              f"the model gives {statistics.median(values):.2f} of the measured time")
    first = None
    for ranks in RANKS:
        run = steps(LEVEL, ranks)
        causes = terms(run, *measured)
        seconds = sum(causes.values())
        first = first or ranks * seconds
        print(f"  modelled, {246 * 4**LEVEL:,} triangles on {ranks} ranks: {seconds * 1e3:.1f} ms a step, "
              f"{first / (ranks * seconds):.0%} efficient, {run['iterations']:.1f} iterations;",
              ", ".join(f"{cause} {part / seconds:.0%}" for cause, part in causes.items()))
