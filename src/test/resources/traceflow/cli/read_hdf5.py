"""Prints what h5py finds in a result folder."""
import pathlib
import sys

import h5py

folder = pathlib.Path(sys.argv[1])
mesh = h5py.File(folder / "mesh.h5")
last = h5py.File(max((folder / "snapshots").iterdir()))
velocity = last["wetting_velocity"]
assert abs(mesh["points"][:][mesh["cells"][:]].mean(axis=1) - mesh["cell_centers"][:]).max() < 1e-14
print(
    last.attrs["time"],
    last.attrs["format_version"],
    str(velocity.shape).replace(" ", ""),
    velocity.attrs["unit"].decode(),
    mesh.attrs["materials"][mesh["material"][0]].decode(),
    last["saturation"][:] @ mesh["cell_volumes"][:],
)
