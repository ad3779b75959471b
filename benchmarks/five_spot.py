#!/usr/bin/python3
"""Writes a seeded 3D five-spot waterflood as a Traceflow case, five.toml, and as a deck, FIVE.DATA.

The cells are 10 x 10 x 2 m. The permeability is log-normal about 100 mD, with a standard deviation
of 2 in its logarithm, and a tenth of that vertically. Half a pore volume is injected in 2,000 days.
"""
import argparse
import pathlib
import re

import numpy
import scipy.ndimage

DAYS = 2000


def permeability(columns, layers, seed):
    """In mD, in a deck's order: x fastest, and the top layer first."""
    noise = numpy.random.default_rng(seed).standard_normal((layers, columns, columns))
    smooth = scipy.ndimage.gaussian_filter(noise, (0.8, 3, 3), mode="wrap")
    return 100 * numpy.exp(2 * smooth / smooth.std()).ravel()


def keyword(name, values):
    lines = (" ".join(f"{value:.4g}" for value in values[k:k + 8]) for k in range(0, len(values), 8))
    return "\n".join([name, *lines]) + " /\n"


def deck(columns, layers, wells, rate):
    cells = columns * columns * layers
    table = "".join(f" {0.2 + 0.6 * s:.4f} {s * s:.8e} {(1 - s)**2:.8e} 0\n" for s in numpy.linspace(0, 1, 121))
    heads = "".join(f" {name} G {i} {j} 1* {'WATER' if name == 'INJ' else 'OIL'} /\n" for name, (i, j) in wells.items())
    completions = "".join(f" {name} {i} {j} 1 {layers} OPEN 2* 0.2 /\n" for name, (i, j) in wells.items())
    return f"""RUNSPEC
DIMENS
 {columns} {columns} {layers} /
OIL
WATER
METRIC
TABDIMS
 1 1 200 /
WELLDIMS
 5 {layers} 1 5 /
UNIFOUT
START
 1 JAN 2000 /
GRID
DX
 {cells}*10 /
DY
 {cells}*10 /
DZ
 {cells}*2 /
TOPS
 {columns * columns}*0 /
PORO
 {cells}*0.2 /
INCLUDE
 'perm.inc' /
PROPS
SWOF
{table}/
DENSITY
 850 1025 1 /
PVCDO
 200 1 1e-4 3 0 /
PVTW
 200 1 4e-5 0.5 0 /
ROCK
 200 0 /
SOLUTION
EQUIL
 0 200 1000 0 /
SUMMARY
FOPT
FWPT
FWIT
WOPT
/
WBHP
/
SCHEDULE
WELSPECS
{heads}/
COMPDAT
{completions}/
WCONPROD
 'P*' OPEN BHP 5* 180 /
/
WCONINJE
 INJ WATER OPEN RATE {rate} 1* 2000 /
/
TSTEP
 20*{DAYS // 20} /
END
"""


def case(columns, layers, wells, rate):
    height = 2 * layers
    axes = ", ".join(f'{{ file = "perm.inc", keyword = "PERM{axis}", unit = "mD" }}' for axis in "XYZ")
    text = f"""gravity = [0, 0, -9.80665]

[mesh]
box = {{ size = [{10 * columns}, {10 * columns}, {height}], cells = [{columns}, {columns}, {layers}], shape = "hexahedron" }}

[fluids]
wetting = {{ density = 1025, viscosity = "0.5 cP", compressibility = "4e-5 1/bar", reference_pressure = "200 bar" }}
nonwetting = {{ density = 850, viscosity = "3 cP", compressibility = "1e-4 1/bar", reference_pressure = "200 bar" }}

[materials.rock]
porosity = 0.2
permeability = [{axes}]
residual_wetting = 0.2
residual_nonwetting = 0.2
corey = {{ wetting = 2, nonwetting = 2 }}

[initial]
saturation = 0.2
nonwetting_pressure = {{ hydrostatic = "200 bar", at = [0, 0, {height}] }}

[time]
end = "{DAYS} day"
"""
    for name, (i, j) in wells.items():
        control = f'inject = "wetting"\nrate = "{rate} m3/day"' if name.startswith("INJ") else 'pressure = "180 bar"'
        x, y = 10 * i - 5, 10 * j - 5
        text += f"\n[wells.{name}]\nfrom = [{x}, {y}, {height}]\nto = [{x}, {y}, 0]\nradius = 0.1\n{control}\n"
    return text


def pattern(columns):
    middle = columns // 2
    return {"INJ": (middle, middle), "P1": (1, 1), "P2": (columns, 1), "P3": (columns, columns), "P4": (1, columns)}


def write_scaled(columns, layers, folder):
    """A case of any size with ten steps of ten days, whose injector has 720 m3/day. A formula gives its rock."""
    horizontal = "1e-13 * exp(2 * noise(x / 60, y / 60, z / 4, 1))"
    text = re.sub(r"permeability = .*", f'permeability = ["{horizontal}", "{horizontal}", "0.1 * {horizontal}"]',
                  case(columns, layers, pattern(columns), 720))
    text = text.replace(f'end = "{DAYS} day"', 'end = "100 day"\nstep = "10 day"\n\n[output]\nevery = "100 day"')
    (folder / "five.toml").write_text(text)
    return folder / "five.toml"


def field_rate(columns, layers):
    """In m3/day."""
    pore_volume = 0.2 * 200 * columns * columns * layers
    return round(pore_volume / 2 / DAYS)


def write(columns, layers, seed, folder):
    """Returns the case and the deck."""
    folder.mkdir(parents=True, exist_ok=True)
    field = permeability(columns, layers, seed)
    (folder / "perm.inc").write_text(keyword("PERMX", field) + keyword("PERMY", field) + keyword("PERMZ", field / 10))
    wells = pattern(columns)
    rate = field_rate(columns, layers)
    (folder / "five.toml").write_text(case(columns, layers, wells, rate))
    (folder / "FIVE.DATA").write_text(deck(columns, layers, wells, rate))
    return folder / "five.toml", folder / "FIVE.DATA"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("columns", type=int, help="the cells along x, and along y")
    parser.add_argument("layers", type=int)
    parser.add_argument("seed", type=int)
    parser.add_argument("folder", type=pathlib.Path)
    write(**vars(parser.parse_args()))
