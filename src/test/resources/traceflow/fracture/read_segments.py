"""Opens the fractures of result folders as ParaView does, and prints their area, or in 2D their length."""
import sys

from paraview import servermanager, simple

for folder in sys.argv[1:]:
    series = simple.OpenDataFile(folder + "/fractures.xdmf")
    sums = simple.IntegrateVariables(Input=series)
    sums.UpdatePipeline(series.TimestepValues[-1])
    data = servermanager.Fetch(sums).GetCellData()
    size = data.GetArray("Area") or data.GetArray("Length")
    print(f"{size.GetValue(0):.2f} with {data.GetArray('saturation').GetName()}")
