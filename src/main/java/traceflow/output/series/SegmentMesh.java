package traceflow.output.series;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.LongArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import traceflow.discretization.CellField;
import traceflow.mesh.FractureSegment;
import traceflow.mesh.Mesh;
import traceflow.mesh.XdmfCells;
import traceflow.output.parallel.Rows;
import traceflow.partition.Subdomain;

/**
 * The fracture segments in the result files: lines in 2D and polygons in 3D. Their datasets have
 * the names of the cells', after a prefix.
 */
public final class SegmentMesh {
  public static final String PREFIX = "fracture_";

  /** XDMF's number for a line through several points. */
  private static final int POLYLINE = 2;

  private final Mesh mesh;
  private final Rows rows;

  SegmentMesh(Subdomain domain) {
    mesh = domain.mesh();
    rows = Rows.ofCells(domain).between(mesh.outline().cellCount(), mesh.globalCellCount());
  }

  private FractureSegment segment(int cell) {
    return mesh.embedding(cell).segment().orElseThrow();
  }

  /** Each segment has its type, its number of points, and those points. */
  private long entryCount() {
    return 2 * rows.total() + mesh.segmentTotals().points();
  }

  Xdmf.Layout layout() {
    return new Xdmf.Layout(
        PREFIX,
        "TopologyType=\"Mixed\" NumberOfElements=\"" + rows.total() + "\"",
        entryCount(),
        1,
        mesh.segmentTotals().points(),
        rows.total());
  }

  Hdf5File.Dataset dataset(Hdf5File.Type type, CellField field) {
    return new Hdf5File.Dataset(
        rows,
        type,
        new CellField(PREFIX + field.name(), field.unit(), field.components(), field.values()));
  }

  /** The points, the connectivity and the properties that only segments have. */
  List<Hdf5File.Dataset> datasets() {
    DoubleArrayList points = new DoubleArrayList();
    LongArrayList pointIds = new LongArrayList();
    LongArrayList entries = new LongArrayList();
    LongArrayList positions = new LongArrayList();
    for (int cell : rows.items()) {
      FractureSegment segment = segment(cell);
      int count = segment.outline().length / 3;
      long start = 2 * segment.number() + segment.firstPoint();
      points.add(segment.outline());
      entries.add(mesh.dimension() == 2 ? POLYLINE : XdmfCells.POLYGON, count);
      LongStream.range(segment.firstPoint(), segment.firstPoint() + count)
          .forEach(
              id -> {
                pointIds.add(id);
                entries.add(id);
              });
      LongStream.range(start, start + 2 + count).forEach(positions::add);
    }
    return List.of(
        new Hdf5File.Dataset(
            inOrder(mesh.segmentTotals().points(), pointIds),
            Hdf5File.Type.REAL,
            new CellField(
                PREFIX + "points",
                "m",
                3,
                (point, out) -> System.arraycopy(points.buffer, 3 * point, out, 0, 3))),
        new Hdf5File.Dataset(
            inOrder(entryCount(), positions),
            Hdf5File.Type.INTEGER,
            CellField.scalar(PREFIX + "cells", "1", entry -> (double) entries.get(entry))),
        dataset(
            Hdf5File.Type.REAL,
            CellField.scalar("aperture", "m", cell -> segment(cell).aperture())),
        dataset(
            Hdf5File.Type.REAL,
            CellField.scalar("permeability", "m2", cell -> segment(cell).permeability())));
  }

  private static Rows inOrder(long total, LongArrayList ids) {
    return new Rows(total, IntStream.range(0, ids.size()).toArray(), ids.toArray());
  }
}
