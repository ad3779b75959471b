"""The two caprock cases: their results beside OPM Flow's with short steps, which the CSV files hold.

The decks and the cases have the same grid, rock, fluids and datums. The decks' tables sample the
cases' Brooks-Corey laws. A deck's producer has a pressure 0.1 bar above the case's, because OPM Flow
draws both phases by the light fluid's pressure, which exceeds the water's by the entry pressure.
"""
import pathlib

from spe10 import DAY, at, columns

CASES = pathlib.Path(__file__).with_name("caprock")
NAMES = "seal", "leak"

# By OPM Flow's name: the column of Traceflow's history, and its factor to the deck's units.
COLUMNS = {"TIME": ("time", 1 / DAY), "FOIT": ("nonwetting_injected:INJ", 1), "FOPT": ("nonwetting_produced:PROD", 1),
           "FWPT": ("wetting_produced:PROD", 1), "WBHP:INJ": ("well_pressure:INJ", 1e-5),
           "WBHP:PROD": ("well_pressure:PROD", 1e-5)}


def curves(results):
    """A Traceflow run's history under OPM Flow's names."""
    history = columns(results / "history.csv")
    return {key: [factor * value for value in history[column]] for key, (column, factor) in COLUMNS.items()}


def differences(name, run):
    """The greatest relative difference of each curve from the reference, and the light fluid that comes back."""
    reference = columns(CASES / f"{name.upper()}.csv")

    def most(key):
        # OPM Flow reports a pressure of 0 for a well that is shut.
        return max(abs(at(run["TIME"], run[key], day) / wanted - 1)
                   for day, wanted in zip(reference["TIME"], reference[key]) if wanted)

    back, wanted = run["FOPT"][-1], reference["FOPT"][-1]
    return (f"injected {most('FOIT'):.2%}, water {most('FWPT'):.2%}, "
            f"BHPs {most('WBHP:INJ'):.2%} and {most('WBHP:PROD'):.2%}; light fluid produced {back:,.0f} m3 "
            f"against {wanted:,.0f}, which is {(back - wanted) / reference['FOIT'][-1]:+.2%} of that injected")
