"""Writes a case whose mesh and permeability are large text files."""
import itertools
import pathlib
import random

CASE = """\
mesh.file = "mesh.msh"
fluids.wetting = { density = 1000, viscosity = "1 cP" }
fluids.nonwetting = { density = 850, viscosity = "3 cP" }
initial = { saturation = 0.2, nonwetting_pressure = "100 bar" }
boundaries.xmin = { saturation = 1, nonwetting_pressure = "110 bar" }
boundaries.xmax = { saturation = 0.2, nonwetting_pressure = "100 bar" }
scheme.name = "sequential"
time = { end = 60, step = 60 }

[materials.rock]
porosity = 0.2
permeability = { file = "perm.inc", keyword = "PERMX", unit = "mD" }
corey = { wetting = 2, nonwetting = 2 }
"""


def indices(nx, ny, nz):
    return ((i, j, k) for k, j, i in itertools.product(range(nz), range(ny), range(nx)))


def write(folder, nx, ny, nz):
    """Writes a Gmsh 4.1 file of nx x ny x nz cubes, and returns the path of the case."""
    folder = pathlib.Path(folder)
    row, layer = nx + 1, (nx + 1) * (ny + 1)
    nodes, cells = layer * (nz + 1), nx * ny * nz
    corners = [0, 1, row + 1, row, layer, layer + 1, layer + row + 1, layer + row]
    with open(folder / "mesh.msh", "w") as mesh:
        mesh.write(f"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 {nodes} 1 {nodes}\n3 1 0 {nodes}\n")
        mesh.writelines(f"{tag + 1}\n" for tag in range(nodes))
        mesh.writelines(f"{i} {j} {k}\n" for i, j, k in indices(nx + 1, ny + 1, nz + 1))
        mesh.write(f"$EndNodes\n$Elements\n1 {cells} 1 {cells}\n3 1 5 {cells}\n")
        for tag, (i, j, k) in enumerate(indices(nx, ny, nz), 1):
            first = 1 + i + row * j + layer * k
            mesh.write(f"{tag} {' '.join(str(first + corner) for corner in corners)}\n")
        mesh.write("$EndElements\n")
    draw = random.Random(1)
    with open(folder / "perm.inc", "w") as rock:
        rock.write("PERMX\n")
        rock.writelines(f"{draw.uniform(50, 200):.2f}\n" for _ in range(cells))
        rock.write("/\n")
    (folder / "case.toml").write_text(CASE)
    return str(folder / "case.toml")
