"""Prints what ParaView finds in a result folder, with its own integral of the last saturation."""
import sys

from paraview import servermanager, simple

series = simple.OpenDataFile(sys.argv[1] + "/results.xdmf")
times = list(series.TimestepValues)
integrals = simple.IntegrateVariables(series)
integrals.UpdatePipeline(times[-1])
water = servermanager.Fetch(integrals).GetCellData().GetArray("saturation").GetValue(0)
print(len(times), times[-1], series.GetDataInformation().GetNumberOfCells(), water)
