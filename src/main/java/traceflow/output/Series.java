package traceflow.output;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import traceflow.comm.Communicator;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellShape;
import traceflow.mesh.Mesh;
import traceflow.partition.Subdomain;
import traceflow.scheme.CellField;
import traceflow.scheme.Scheme;

/** The mesh, the snapshots, and the XDMF file that ties them into a time series. */
public final class Series {
  private final ResultFolder folder;
  private final Subdomain domain;
  private final Communicator comm;
  private final List<CellField> fields;
  private final Rows cells;
  private final CellShape shape;
  private final List<Double> times = new ArrayList<>();

  /** Writes the mesh and the case. Collective. */
  public Series(ResultFolder folder, Subdomain domain, Scheme scheme, String caseAsRun) {
    this.folder = folder;
    this.domain = domain;
    comm = domain.comm();
    fields = scheme.fields();
    cells = Rows.ofCells(domain);
    shape = CellShape.simplex(domain.mesh().dimension());
    folder.write(comm, ResultFolder.CASE, () -> caseAsRun);
    writeMesh(scheme);
  }

  private void writeMesh(Scheme scheme) {
    Mesh mesh = domain.mesh();
    CellGeometry geometry = new CellGeometry(mesh);
    CellField points =
        new CellField(
            "points",
            "m",
            3,
            (vertex, out) -> Arrays.setAll(out, axis -> mesh.coordinate(vertex, axis)));
    CellField corners =
        new CellField(
            "cells",
            "1",
            shape.vertexCount(),
            (cell, out) -> {
              boolean swap = !geometry.load(cell).isRightHanded();
              Arrays.setAll(
                  out, k -> (double) mesh.vertexId(mesh.vertex(cell, swap && k < 2 ? 1 - k : k)));
            });
    CellField centers =
        new CellField(
            "cell_centers",
            "m",
            3,
            (cell, out) -> System.arraycopy(geometry.load(cell).center(), 0, out, 0, 3));
    new Hdf5Writer(comm, folder, ResultFolder.MESH)
        .write(
            Map.of("materials", scheme.materialNames().toArray(String[]::new)),
            List.of(
                new Hdf5Writer.Dataset(Rows.ofVertices(mesh), Hdf5Writer.Type.REAL, points),
                new Hdf5Writer.Dataset(cells, Hdf5Writer.Type.INTEGER, corners),
                real(centers),
                real(CellField.scalar("cell_volumes", "m3", domain::volume)),
                new Hdf5Writer.Dataset(
                    cells,
                    Hdf5Writer.Type.INTEGER,
                    CellField.scalar("material", "1", scheme::material))));
  }

  private Hdf5Writer.Dataset real(CellField field) {
    return new Hdf5Writer.Dataset(cells, Hdf5Writer.Type.REAL, field);
  }

  /** Stores the current state, unless it is stored already. Collective. */
  public void snapshot(double time) {
    if (!times.isEmpty() && times.get(times.size() - 1) == time) {
      return;
    }
    new Hdf5Writer(comm, folder, ResultFolder.snapshot(times.size()))
        .write(Map.of("time", time), fields.stream().map(this::real).toList());
    times.add(time);
    folder.write(
        comm,
        ResultFolder.SERIES,
        () -> Xdmf.describe(domain.mesh().outline(), shape, fields, times));
  }
}
