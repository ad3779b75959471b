"""Opens result folders as ParaView does, and checks each cell's signed volume against mesh.h5."""
import sys

import h5py
import numpy
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy


def area_vector(polygon):
    points = vtk_to_numpy(polygon.GetPoints().GetData())
    return numpy.cross(points, numpy.roll(points, -1, axis=0)).sum(axis=0) / 2


def signed_volume(cell):
    """By the divergence theorem; positive if the faces point outward."""
    if cell.GetCellDimension() == 2:
        return area_vector(cell)[2]
    faces = (cell.GetFace(k) for k in range(cell.GetNumberOfFaces()))
    return sum(area_vector(face) @ face.GetPoints().GetPoint(0) for face in faces) / 3


for folder in sys.argv[1:]:
    series = simple.OpenDataFile(folder + "/results.xdmf")
    series.UpdatePipeline(series.TimestepValues[-1])
    grid = series.GetClientSideObject().GetOutputDataObject(0)
    cells = range(grid.GetNumberOfCells())
    with h5py.File(folder + "/mesh.h5") as mesh:
        numpy.testing.assert_allclose([signed_volume(grid.GetCell(k)) for k in cells], mesh["cell_volumes"])
    print(len(cells), "cells of the types", sorted({grid.GetCellType(k) for k in cells}))
