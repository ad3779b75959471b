"""Writes a legacy VTK file as VTU, in each encoding of VTK's own writer."""
import itertools
import sys

from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

reader = vtkUnstructuredGridReader()
reader.SetFileName(sys.argv[1])
settings = [("Ascii", 0, "None", 32), ("Ascii", 0, "ZLib", 64)] + [
    (*mode, *rest) for mode in (("Binary", 0), ("Appended", 0), ("Appended", 1))
    for rest in itertools.product(("None", "ZLib"), (32, 64))]
for mode, encoded, compressor, header in settings:
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputConnection(reader.GetOutputPort())
    writer.SetFileName(f"{sys.argv[2]}/{mode}-{encoded}-{compressor}-{header}.vtu")
    getattr(writer, "SetDataModeTo" + mode)()
    getattr(writer, "SetCompressorTypeTo" + compressor)()
    writer.SetEncodeAppendedData(encoded)
    writer.SetHeaderType(header)
    writer.SetBlockSize(1024)
    if header == 64:
        writer.SetByteOrderToBigEndian()
    writer.Write()
