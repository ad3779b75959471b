"""The seeded five-spot of five_spot.py with any number of fully perforated wells, and fixed steps.

The wells stand on a lattice, where injectors and producers alternate. Each step injects the same volume.
"""
import statistics

import five_spot

COLUMNS = 60
LAYERS = 20
STEPS = 20
STEP_DAYS = 20


def lattice(along_x, along_y):
    """Names and columns, counted from 1."""
    return {f"{'P' if (i + j) % 2 else 'INJ'}{i}_{j}": (int((i + 0.5) * COLUMNS / along_x) + 1,
                                                       int((j + 0.5) * COLUMNS / along_y) + 1)
            for j in range(along_y) for i in range(along_x)}


def write(folder):
    """Returns a title, a case and its options for the 5 wells, and for 500 in two regimes.

    At the five-spot's field rate the 500 have drawdowns of a few per cent of their heads, and at its
    injector's rate they have ordinary ones.
    """
    few, _ = five_spot.write(COLUMNS, LAYERS, 1, folder)
    wells = lattice(25, 20)
    injectors = sum(name.startswith("INJ") for name in wells)
    rate = five_spot.field_rate(COLUMNS, LAYERS)
    cases = [("5 wells", few, options(STEP_DAYS))]
    for name, factor in ("field", 1), ("injector", injectors):
        case = folder / f"{name}.toml"
        case.write_text(five_spot.case(COLUMNS, LAYERS, wells, rate * factor / injectors))
        cases.append((f"{len(wells)} wells at the same {name} rate", case, options(STEP_DAYS / factor)))
    return cases


def options(days):
    step = round(days * 86400)
    return [f"--set=time={{end = {STEPS * step}, step = {step}}}", f"--set=output.every={STEPS * step}"]


def report(titles, rounds):
    """Prints the medians of some rounds, each with the summaries of all cases, beside the first case's."""
    first = None
    for title, summaries in zip(titles, zip(*rounds)):
        seconds = statistics.median(sum(timer["mean"] for stage, timer in summary["timers"].items() if stage != "setup")
                                    for summary in summaries)
        setup = statistics.median(summary["timers"]["setup"]["max"] for summary in summaries)
        run = summaries[0]
        step, solve = seconds / run["steps"], seconds / run["linear_solves"]
        first = first or (step, solve)
        print(f"    {title}: {step:.3f} s a step ({step / first[0]:.2f} times; {solve / first[1]:.2f} for each solve), "
              f"after {setup:.1f} s of set-up; {run['steps']} steps and {run['rejected_steps']} rejected ones under "
              f"{run['scheme']}, with {run['linear_solves']} solves and {run['linear_iterations']} iterations")
