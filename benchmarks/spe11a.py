"""The part of benchmarks/run on version A of the Eleventh SPE Comparative Solution Project (Nordbotten and others, 2024)."""
import csv
import math
import pathlib
import shutil
import subprocess
import tempfile

import spe10
from harness import lacks, whole_run

# By facies: the permeability in m2, the porosity, the immobile water saturation, and the entry pressure in Pa.
FACIES = {1: (4e-11, 0.44, 0.32, 1500), 2: (5e-10, 0.43, 0.14, 300), 3: (1e-9, 0.44, 0.12, 100),
          4: (2e-9, 0.45, 0.12, 25), 5: (4e-9, 0.43, 0.12, 10), 6: (1e-8, 0.46, 0.10, 1)}
IMMOBILE_GAS = 0.1
MAX_CAPILLARY_PRESSURE = 9.5e4
CO2_KG_PER_MOL = 0.0440098

CASE = """temperature = "20 degC"
components = ["H2O", "CO2"]
fluid_model = "solubility"
diffusion = { aqueous = 1e-9, gas = 1.6e-5 }
gravity = [0, -9.81]
mesh = { file = "spe11a.msh", thickness = "1 cm" }
rock.dispersivity = 0.01
initial = { pressure = { hydrostatic = 1.1e5, at = [0, 1.2] }, fractions = { H2O = 1 } }
boundaries.Top_Boundary = { pressure = 1.1e5, fractions = { H2O = 1 } }
sources.lower = { at = [0.9, 0.3], fractions = { CO2 = 1 }, rate = { times = [0, "5 h"], values = ["1.7e-7 kg/s", "0 kg/s"] } }
probes.first.at = [1.5, 0.5]
probes.second.at = [1.7, 1.1]
regions.A.where = "x > 1.1 and y < 0.6"
regions.B.where = "x < 1.1 and y > 0.6"
regions.seal.material = "Facies 1"
scheme.discretization = "two-point"
time.end = "120 h"
output.every = "5 h"

[sources.upper]
at = [1.7, 0.7]
fractions = { CO2 = 1 }
rate = { times = [0, "2.5 h", "5 h"], values = ["0 kg/s", "1.7e-7 kg/s", "0 kg/s"] }
"""


def material(number):
    """The two phases scale their saturations differently, so the laws are tabulated, most finely where p_c is steep."""
    permeability, porosity, immobile, entry = FACIES[number]
    effective = [0, *(0.05 * 0.8**k for k in range(40, 0, -1)), *(k / 100 for k in range(5, 101))]
    water = sorted({round(immobile + (1 - immobile) * s, 12) for s in effective} | {1 - IMMOBILE_GAS})
    scaled = [(s - immobile) / (1 - immobile) for s in water]
    table = {"saturation": water, "wetting": [s**2 for s in scaled],
             "nonwetting": [max(0, (1 - IMMOBILE_GAS - s) / (1 - IMMOBILE_GAS))**2 for s in water],
             "capillary_pressure": [MAX_CAPILLARY_PRESSURE * (math.erf(math.sqrt(math.pi / s) / 2 * entry / MAX_CAPILLARY_PRESSURE)
                                                              if s else 1) for s in scaled]}
    return (f'\n[materials."Facies {number}"]\npermeability = {permeability}\nporosity = {porosity}\n'
            + "".join(f"table.{name} = {values}\n" for name, values in table.items()))


def write_case(geometry, folder, coarsening):
    """Triangles that follow the layers, without the impermeable facies."""
    subprocess.run(["gmsh", "-2", geometry, "-setnumber", "with_facies_7", "0", "-setnumber", "refinement_factor",
                    str(coarsening), "-o", folder / "spe11a.msh"], check=True, capture_output=True)
    (folder / "spe11a.toml").write_text(CASE + "".join(map(material, FACIES)))
    return folder / "spe11a.toml"


def spe11a(given):
    """SPE11A to 120 hours on two ranks: the masses of CO2 in the boxes, in g, beside those of OPM Flow"""
    if not given.spe11a:
        print("  skipped; it needs --spe11a GEO")
        return
    if lacks(shutil.which("gmsh"), "gmsh"):
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder = pathlib.Path(given.keep or scratch)
        folder.mkdir(exist_ok=True)
        case = write_case(given.spe11a, folder, given.coarsening)
        seconds, summary = whole_run("--ranks", "2", case=case, keep=folder / "results")
        history = spe10.columns(folder / "results/history.csv")
    print(f"  {summary['cells']:,} cells: {seconds / 60:.1f} min for {summary['steps']} steps and",
          f"{summary['linear_solves']} Newton iterations, with a mass error of {summary['mass_error']:.0e}")

    def grams(hours, *columns):
        return 1000 * sum(spe10.at(history["time"], history[column], 3600 * hours) for column in columns)

    def states(region=""):
        return [f"{state}:CO2{region}" for state in ("mobile", "trapped", "dissolved")]

    print(f"  injected {CO2_KG_PER_MOL * grams(120, 'source:CO2'):.4f}, left through the top",
          f"{-CO2_KG_PER_MOL * grams(120, 'inflow:CO2:Top_Boundary'):.4f}, in place {grams(120, *states()):.4f}")
    ours = {"mobA_50h_g": grams(50, "mobile:CO2:A"), "mobA_120h_g": grams(120, "mobile:CO2:A"),
            "dissA_50h_g": grams(50, "dissolved:CO2:A"), "dissA_120h_g": grams(120, "dissolved:CO2:A"),
            "dissB_120h_g": grams(120, "dissolved:CO2:B"), "sealTot_120h_g": grams(120, *states(":seal"))}
    published = pathlib.Path(given.spe11a).with_name("opm-results-read-by-eye.csv")
    theirs = list(csv.DictReader(published.read_text().splitlines())) if published.exists() else []
    print(f"  {'':30}", *(f"{name[:-2]:>13}" for name in ours))
    for name, row in [("Traceflow", ours), *((f"OPM {row['run']}", row) for row in theirs)]:
        print(f"  {name:30}", *(f"{float(row[key]):13.2f}" for key in ours))
