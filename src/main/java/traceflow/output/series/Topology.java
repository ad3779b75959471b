package traceflow.output.series;

import com.carrotsearch.hppc.LongArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.discretization.CellField;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellShape;
import traceflow.mesh.CellTopology;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshOutline;
import traceflow.mesh.PolytopeCounts;
import traceflow.output.parallel.Rows;

/**
 * The cells' connectivity in XDMF's layout. If all cells have the same standard shape, it is a
 * table with a row of vertex ids for each cell. Otherwise it is a "mixed" list, with these entries
 * for each cell:
 *
 * <ul>
 *   <li>a standard shape: its type number and its vertices;
 *   <li>a polygon: 3, the number of vertices, and the vertices;
 *   <li>a polyhedron: 16, the number of faces, and for each face its number of vertices and those
 *       vertices.
 * </ul>
 */
final class Topology {
  private static final int POLYGON = 3;
  private static final int POLYHEDRON = 16;

  private Topology() {}

  /** XDMF's name for a shape, and its number in a mixed list. */
  private record Type(String name, int number) {}

  private static Type typeOf(CellShape shape) {
    return switch (shape) {
      case SEGMENT -> new Type("Polyline", 2);
      case TRIANGLE -> new Type("Triangle", 4);
      case QUADRILATERAL -> new Type("Quadrilateral", 5);
      case TETRAHEDRON -> new Type("Tetrahedron", 6);
      case PYRAMID -> new Type("Pyramid", 7);
      case PRISM -> new Type("Wedge", 8);
      case HEXAHEDRON -> new Type("Hexahedron", 9);
    };
  }

  private static boolean isMixed(MeshOutline mesh) {
    return mesh.shapes().size() > 1 || mesh.hasPolytopes();
  }

  private static CellShape onlyShape(MeshOutline mesh) {
    return mesh.shapes().keySet().iterator().next();
  }

  /** The XML attributes of XDMF's Topology element. */
  static String attributes(MeshOutline mesh) {
    String count = "\" NumberOfElements=\"" + mesh.cellCount() + "\"";
    return isMixed(mesh)
        ? "TopologyType=\"Mixed" + count
        : "TopologyType=\""
            + typeOf(onlyShape(mesh)).name()
            + count
            + " NodesPerElement=\""
            + columns(mesh)
            + "\"";
  }

  static long rows(MeshOutline mesh) {
    return isMixed(mesh)
        ? mesh.shapes().entrySet().stream()
                .mapToLong(entry -> (1 + entry.getKey().vertexCount()) * entry.getValue())
                .sum()
            + polytopeEntries(mesh)
        : mesh.cellCount();
  }

  private static long polytopeEntries(MeshOutline mesh) {
    PolytopeCounts counts = mesh.polytopes();
    return 2 * counts.cells()
        + counts.faces()
        + (mesh.dimension() == 3 ? counts.faceVertices() : 0);
  }

  static int columns(MeshOutline mesh) {
    return isMixed(mesh) ? 1 : onlyShape(mesh).vertexCount();
  }

  /** The dataset "cells" of the mesh file. Collective. */
  static Hdf5File.Dataset dataset(Communicator comm, Mesh mesh, Rows cells) {
    CellGeometry geometry = new CellGeometry(mesh);
    BitSet mirrored = new BitSet();
    for (int cell : cells.items()) {
      // Viewers expect right-handed cells. Up to 9.6, VTK's wedge is the mirror image of Gmsh's
      // prism; VTK 9.7 reversed it. No order suits both, and the stored format keeps the earlier
      // one.
      mirrored.set(
          cell, geometry.load(cell).isRightHanded() == (mesh.shape(cell) == CellShape.PRISM));
    }
    if (isMixed(mesh.outline())) {
      return mixedList(comm, mesh, cells, mirrored);
    }
    CellField.Values values =
        (cell, out) ->
            Arrays.setAll(out, k -> (double) vertexId(mesh, cell, k, mirrored.get(cell)));
    return new Hdf5File.Dataset(
        cells, Hdf5File.Type.INTEGER, new CellField("cells", "1", columns(mesh.outline()), values));
  }

  /** The k-th vertex of a standard shape or a polygon, in the cell's order or its mirror image. */
  private static long vertexId(Mesh mesh, int cell, int k, boolean mirrored) {
    CellTopology shape = mesh.shape(cell);
    int mirror =
        shape instanceof CellShape standard ? standard.mirrored(k) : shape.vertexCount() - 1 - k;
    return mesh.vertexId(mesh.vertex(cell, mirrored ? mirror : k));
  }

  private static Hdf5File.Dataset mixedList(
      Communicator comm, Mesh mesh, Rows cells, BitSet mirrored) {
    LongArrayList entries = new LongArrayList();
    int[] starts = new int[cells.items().length + 1];
    for (int at = 0; at < cells.items().length; at++) {
      int cell = cells.items()[at];
      addEntries(mesh, cell, mirrored.get(cell), entries);
      starts[at + 1] = entries.size();
    }
    long[] globalStarts = globalStarts(comm, mesh.outline(), cells.ids(), starts);
    long[] positions = new long[entries.size()];
    for (int at = 0; at < globalStarts.length; at++) {
      for (int entry = starts[at]; entry < starts[at + 1]; entry++) {
        positions[entry] = globalStarts[at] + entry - starts[at];
      }
    }
    return new Hdf5File.Dataset(
        new Rows(rows(mesh.outline()), IntStream.range(0, positions.length).toArray(), positions),
        Hdf5File.Type.INTEGER,
        CellField.scalar("cells", "1", entry -> (double) entries.get(entry)));
  }

  private static void addEntries(Mesh mesh, int cell, boolean mirrored, LongArrayList entries) {
    CellTopology shape = mesh.shape(cell);
    if (shape instanceof CellShape standard) {
      entries.add(typeOf(standard).number());
    } else if (shape.dimension() == 2) {
      entries.add(POLYGON, shape.vertexCount());
    } else {
      entries.add(POLYHEDRON, shape.faceCount());
      for (int face = 0; face < shape.faceCount(); face++) {
        int count = shape.faceVertexCount(face);
        entries.add(count);
        for (int k = 0; k < count; k++) {
          entries.add(mesh.vertexId(mesh.faceVertex(cell, face, mirrored ? count - 1 - k : k)));
        }
      }
      return;
    }
    for (int k = 0; k < shape.vertexCount(); k++) {
      entries.add(vertexId(mesh, cell, k, mirrored));
    }
  }

  /**
   * Where each of this rank's cells starts in the global mixed list. This is a distributed prefix
   * sum in order of cell id: each cell's length goes to the rank whose slice has that id, and that
   * rank replies with the start.
   *
   * @param ids the ids of this rank's cells, in ascending order
   * @param starts where each of them starts among this rank's own entries
   */
  private static long[] globalStarts(
      Communicator comm, MeshOutline outline, long[] ids, int[] starts) {
    MessageBuffers requests = new MessageBuffers(comm);
    for (int at = 0; at < ids.length; at++) {
      int rank = outline.sliceOf(ids[at], comm.size());
      requests.add(rank, ids[at]);
      requests.add(rank, starts[at + 1] - starts[at]);
    }
    long[][] received = requests.send();
    long firstId = outline.sliceStart(comm.rank(), comm.size());
    long[] sums = new long[(int) (outline.sliceStart(comm.rank() + 1, comm.size()) - firstId) + 1];
    for (long[] pairs : received) {
      for (int at = 0; at < pairs.length; at += 2) {
        sums[(int) (pairs[at] - firstId) + 1] = pairs[at + 1];
      }
    }
    for (int k = 1; k < sums.length; k++) {
      sums[k] += sums[k - 1];
    }
    long offset = comm.offsets(sums[sums.length - 1])[comm.rank()];
    MessageBuffers replies = new MessageBuffers(comm);
    for (int rank = 0; rank < received.length; rank++) {
      for (int at = 0; at < received[rank].length; at += 2) {
        replies.add(rank, offset + sums[(int) (received[rank][at] - firstId)]);
      }
    }
    return MessageBuffers.join(replies.send());
  }
}
