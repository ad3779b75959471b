"""CO2 injection into fresh water on a row of rings, beside OPM Flow."""
import importlib.util
import itertools
import pathlib
import re
import shutil
import struct
import tempfile

import opm
from harness import lacks, whole_run
from spe10 import columns

CASE = pathlib.Path(__file__).parents[1] / "examples/radial-injection.toml"
WELL_RADIUS = 0.25
INITIAL_BAR = 100
# The gas saturation that marks the front, about half of that behind it.
FRONT = 0.15
# With its default tolerances, Flow loses a sixth of the CO2.
STRICT = ["--tolerance-mb=1e-12", "--relaxed-max-pv-fraction=0", "--tolerance-cnv=1e-4", "--tolerance-cnv-relaxed=1e-4"]


def front(radii, saturations):
    """Where the saturation falls to FRONT, between the centres of two rings."""
    centres = [(inner + outer) / 2 for inner, outer in zip(radii, radii[1:])]
    k = next(k for k, saturation in enumerate(saturations) if saturation < FRONT)
    share = (saturations[k - 1] - FRONT) / (saturations[k - 1] - saturations[k])
    return centres[k - 1] + share * (centres[k] - centres[k - 1])


def flow_result(text, folder):
    """The days, the well's pressure in bar, the gas saturations, and the share of the CO2 that is in place."""
    deck = folder / "RADIAL.DATA"
    deck.write_text(text.replace("FMTOUT", ""))
    _, curves = opm.run_as_it_is(deck, folder, STRICT, ())
    last = dict(opm.arrays(deck.with_suffix(".UNRST")))["SGAS"]
    return (curves["TIME"][-1], curves["WBHP:INJ"][-1], struct.unpack(f">{len(last) // 4}f", last),
            curves["FGIP"][-1] / curves["FGIT"][-1])


def our_result(scheme, widths, days, folder):
    """The well's pressure in bar, and the gas saturations from the well outwards."""
    import h5py

    settings = [f"scheme.name={scheme}", f"mesh.box={{ origin = [{WELL_RADIUS}], widths = [{widths}] }}",
                "initial={ pressure = '100 bar', fractions.H2O = 1 }", "boundaries=", "output=", f"time.end={days} day",
                f"wells.INJ={{ from = [{WELL_RADIUS}], radius = {WELL_RADIUS}, rate = '16.21 kg/s', inject.CO2 = 1 }}"]
    whole_run(*(f"--set={setting}" for setting in settings), case=CASE, keep=folder)
    with h5py.File(folder / "mesh.h5") as mesh, h5py.File(max(folder.glob("snapshots/*.h5"))) as snapshot:
        gas = 1 - snapshot["saturation"][:][mesh["cell_centers"][:, 0].argsort()]
    return columns(folder / "history.csv")["well_pressure:INJ"][-1] / 1e5, gas


def radial(given):
    """The radial example without methane against OPM Flow, on the deck's rings"""
    if not given.radial:
        print("  skipped; it needs --radial DECK")
        return
    if lacks(shutil.which("flow") and importlib.util.find_spec("h5py"), "libopm-simulators-bin python3-h5py"):
        return
    text = pathlib.Path(given.radial).read_text()
    widths = [float(width) for width in re.search(r"DXV([^/]*)/", text)[1].split()]
    radii = list(itertools.accumulate(widths, initial=WELL_RADIUS))
    with tempfile.TemporaryDirectory() as scratch:
        days, bar, gas, kept = flow_result(text, pathlib.Path(scratch))
        rise, radius = bar - INITIAL_BAR, front(radii, gas)
        print(f"  OPM Flow at {days:g} days: the well has risen by {rise:.1f} bar, the front is at {radius:.1f} m, "
              f"and {kept:.2%} of the CO2 is in place")
        for scheme in "mol", "implicit":
            bar, gas = our_result(scheme, widths, days, pathlib.Path(scratch, scheme))
            print(f"  {scheme}: {bar - INITIAL_BAR:.1f} bar ({(bar - INITIAL_BAR) / rise - 1:+.1%}), "
                  f"{front(radii, gas):.1f} m ({front(radii, gas) / radius - 1:+.1%})")
