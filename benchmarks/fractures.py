"""The parts of benchmarks/run on fractured rock: the benchmarks of Flemisch and others (2018) and of Berre and others (2021)."""
import importlib.util
import math
import pathlib
import random
import tempfile

from harness import ONE_CORE, lacks, whole_run

# One phase of viscosity 1 in steady flow.
STEADY = """fluids.wetting = { density = 1, viscosity = "1 Pa s" }
fluids.nonwetting = { density = 1, viscosity = "1 Pa s" }
initial = { saturation = 1, wetting_pressure = "1 Pa" }
time = { end = 1, step = 1 }
"""


def rock(name, permeability, where="1"):
    return (f'materials.{name} = {{ where = "{where}", porosity = 0.2, permeability = "{permeability} m2", '
            "corey = { wetting = 1, nonwetting = 1 } }\n")


def box(size, cells):
    return f'mesh.box = {{ size = {size}, cells = {cells}, shape = "{"quadrilateral" if len(size) == 2 else "hexahedron"}" }}\n'


def pressure(name, value, where="1"):
    return f'boundaries.{name} = {{ where = "{where}", saturation = 1, wetting_pressure = "{value}" }}\n'


def network(file, **keys):
    return f"[fractures.network]\nfile = '{file}'\n" + "".join(f"{key} = {value}\n" for key, value in keys.items())


def hydrocoin_mesh(folder, columns=112, rows=80):
    """Writes quadrilaterals under the two valleys as a Gmsh file."""
    def node(i, j):
        x = 1600 * i / columns
        return f"{j * (columns + 1) + i + 1} {x} {-1000 + (1100 + abs(x % 800 - 400) / 8) * j / rows} 0"

    nodes = [node(i, j) for j in range(rows + 1) for i in range(columns + 1)]
    corners = [j * (columns + 1) + i + 1 for j in range(rows) for i in range(columns)]
    cells = [f"{k + 1} 3 0 {c} {c + 1} {c + columns + 2} {c + columns + 1}" for k, c in enumerate(corners)]
    (folder / "hydrocoin.msh").write_text("\n".join(["$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes", str(len(nodes)), *nodes,
                                                     "$EndNodes\n$Elements", str(len(cells)), *cells, "$EndElements\n"]))
    return 'mesh.file = "hydrocoin.msh"\n'


def cases(data, folder):
    """Each one's name, its text, and its reference curves."""
    flat, solid = data / "flemisch-2d", data / "berre-3d"
    square = box([1, 1], [111, 111]) + rock("rock", 1)
    regular = square + "boundaries.xmin.wetting_inflow = 1\n" + pressure("xmax", 1)
    yield ("regular, conductive", regular + network(flat / "regular-fractures.csv"),
           [flat / "regular-conductive-y0.7.csv", flat / "regular-conductive-x0.5.csv"])
    yield ("regular, blocking", regular + network(flat / "regular-fractures.csv", permeability=1e-4),
           [flat / "regular-blocking-diagonal.csv"])
    yield ("the same on cells that end at the barriers", regular.replace("111", "112")
           + network(flat / "regular-fractures.csv", permeability=1e-4), [flat / "regular-blocking-diagonal.csv"])
    for name, high, low in ("top-bottom", "ymax", "ymin"), ("left-right", "xmin", "xmax"):
        yield (f"complex, {name}", square + pressure(high, 4) + pressure(low, 1) + network(flat / "complex-fractures.csv"),
               [flat / f"complex-{name}.csv"])
    yield ("Hydrocoin", hydrocoin_mesh(folder) + rock("rock", 1e-8) + pressure("top", "y", "y > 99 and 0.01 < x < 1599.99")
           + network(flat / "hydrocoin-fractures.csv"), [flat / "hydrocoin-z-200.csv"])
    yield ("Sotra", box([700, 600], [126, 108]) + rock("rock", 1e-14) + pressure("xmin", 1013250) + pressure("xmax", 0)
           + network(flat / "sotra-fractures.csv"), [flat / "sotra-y500.csv", flat / "sotra-x625.csv"])
    single = (rock("upper", 1e-6) + rock("lower", 1e-5, "z < 10") + pressure("xmin", 4, "z > 90") + pressure("ymin", 1, "z < 10")
              + network(solid / "single-fractures.csv", aperture=1e-2, permeability=0.1))
    yield "single, 3D", box([100, 100, 100], [19, 19, 30]) + single, [solid / "single-reference.csv"]
    # The pressure is singular at the edges of the inlet and the outlet, so the cell beside each is split.
    across, up = [1, 4] + [5] * 19, [5, 4, 1, 1, 4] + [5] * 14 + [4, 1, 1, 4, 5]
    yield ("the same with thin cells at the inlet and the outlet",
           f'mesh.box = {{ widths = {[across, across, up]}, shape = "hexahedron" }}\n' + single, [solid / "single-reference.csv"])


def curves(results, file):
    """A reference's points and values, and there the pressure of the cell with the nearest centre."""
    import h5py
    import numpy
    from scipy.spatial import cKDTree

    table = numpy.loadtxt(file, delimiter=",", skiprows=1)
    if table.shape[1] == 3:
        points = table * [1, 1, 0]
    else:
        # The 3D line runs from (0, 100, 100) to (100, 0, 0).
        points = [0, 100, 100] + numpy.outer(table[:, 0] / math.sqrt(3), [1, -1, -1])
    with h5py.File(results / "mesh.h5") as mesh, h5py.File(max(results.glob("snapshots/*.h5"))) as snapshot:
        return points, table[:, -1], snapshot["wetting_pressure"][:][cKDTree(mesh["cell_centers"][:]).query(points)[1]]


def fracture_benchmarks(given):
    """Single-phase flow in fractured rock: the RMS error along each reference line, over the curve's range"""
    if not given.fractures:
        print("  skipped; it needs --fractures DIR")
        return
    if lacks(importlib.util.find_spec("h5py") and importlib.util.find_spec("scipy"), "python3-h5py python3-scipy"):
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder = pathlib.Path(scratch)
        for name, text, references in cases(pathlib.Path(given.fractures), folder):
            (folder / "case.toml").write_text(STEADY + text)
            summary = whole_run(case=folder / "case.toml", keep=folder / "results")[1]
            print(f"  {name}: {summary['cells']:,} cells, {summary['fracture_segments']:,} segments, "
                  f"{summary['linear_iterations']} iterations")
            for file in references:
                _, wanted, got = curves(folder / "results", file)
                print(f"    {file.stem}: {math.sqrt(((got - wanted)**2).mean()) / wanted.ptp():.2%}; ours/theirs",
                      *(f"{got[k]:.4g}/{wanted[k]:.4g}" for k in range(len(got) // 10, len(got), len(got) // 5)))


def contrast(_):
    """Multigrid iterations for steady flow on 64 x 64 cells, by the permeability of three fractures over the matrix's"""
    with tempfile.TemporaryDirectory() as scratch:
        folder = pathlib.Path(scratch)
        (folder / "lines.csv").write_text("0.1,0.2,0.9,0.7\n0.2,0.9,0.7,0.1\n0.5,0.8,0.95,0.9\n")
        plain = (STEADY + box([1, 1], [64, 64]) + rock("rock", 1) + pressure("xmin", 2) + pressure("xmax", 1)
                 + 'solver.preconditioner = "multigrid"\n')
        for ratio in None, 1e4, 1e6, 1e8:
            fractures = network("lines.csv", aperture=1e-4, permeability=f'"{ratio} m2"') if ratio else ""
            (folder / "case.toml").write_text(plain + fractures)
            summary = whole_run(case=folder / "case.toml")[1]
            print(f"  {f'{ratio:.0e}' if ratio else 'none'}: {summary['linear_iterations']} in {summary['linear_solves']} solves")


def random_squares(count, width):
    """Rows of squares in the unit cube, with seeded places and directions."""
    draw = random.Random(1)
    for _ in range(count):
        center = [draw.random() for _ in range(3)]
        strike, dip = draw.uniform(0, 2 * math.pi), math.acos(draw.random())
        u = math.cos(strike), math.sin(strike), 0
        v = -math.cos(dip) * u[1], math.cos(dip) * u[0], math.sin(dip)
        yield ",".join(str(center[axis] + width / 2 * (a * u[axis] + b * v[axis]))
                       for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1)) for axis in range(3))


def cutting(_):
    """The set-up on one core, with a random square fracture five cells wide for every hundred cells, and without"""
    for side in 46, 100:
        with tempfile.TemporaryDirectory() as scratch:
            folder = pathlib.Path(scratch)
            (folder / "squares.csv").write_text("\n".join(random_squares(side**3 // 100, 5 / side)))
            plain = (STEADY + box([1, 1, 1], [side] * 3) + rock("rock", 1e-14) + pressure("xmin", 2) + pressure("xmax", 1)
                     + 'scheme.discretization = "two-point"\n')
            summaries = []
            for text in plain, plain + network("squares.csv", aperture=1e-5):
                (folder / "case.toml").write_text(text)
                summaries.append(whole_run(case=folder / "case.toml", launcher=ONE_CORE)[1])
        without, fractured = (summary["timers"]["setup"]["max"] for summary in summaries)
        print(f"  {side**3:,} cells, {side**3 // 100:,} fractures, {summaries[1]['fracture_segments']:,} segments: "
              f"{fractured:.1f} s against {without:.1f} s")
