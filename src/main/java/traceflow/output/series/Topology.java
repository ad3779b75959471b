package traceflow.output.series;

import com.carrotsearch.hppc.LongArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.discretization.CellField;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellShape;
import traceflow.mesh.CellTopology;
import traceflow.mesh.Labels;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshOutline;
import traceflow.mesh.PolytopeCounts;
import traceflow.mesh.XdmfCells;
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
  private Topology() {}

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
            + XdmfCells.typeOf(onlyShape(mesh)).name()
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
      return list(
          comm,
          mesh,
          cells,
          "cells",
          (cell, entries) -> addEntries(mesh, cell, mirrored.get(cell), entries));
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

  /**
   * The boundary faces that are in a group, cell after cell: each one's label, its number of
   * points, and those points. There are none in 1D, whose ends are always xmin and xmax.
   * Collective.
   */
  static Optional<Hdf5File.Dataset> boundaryFaces(Communicator comm, Mesh mesh, Rows cells) {
    return Optional.of(
            list(
                comm,
                mesh,
                cells,
                XdmfCells.BOUNDARY_FACES,
                (cell, entries) -> addBoundaryFaces(mesh, cell, entries)))
        .filter(dataset -> dataset.rows().total() > 0);
  }

  private static void addBoundaryFaces(Mesh mesh, int cell, LongArrayList entries) {
    for (int face = 0; face < mesh.faceCount(cell) && mesh.dimension() > 1; face++) {
      int label = mesh.boundary(mesh.firstHalfFace(cell) + face);
      if (label != Labels.NONE) {
        entries.add(label, mesh.faceVertexCount(cell, face));
        for (int k = 0; k < mesh.faceVertexCount(cell, face); k++) {
          entries.add(mesh.vertexId(mesh.faceVertex(cell, face, k)));
        }
      }
    }
  }

  /** Appends a cell's part of a list. */
  private interface CellEntries {
    void add(int cell, LongArrayList entries);
  }

  /** A list in which each cell has any number of entries. */
  private static Hdf5File.Dataset list(
      Communicator comm, Mesh mesh, Rows cells, String name, CellEntries ofCell) {
    LongArrayList entries = new LongArrayList();
    int[] starts = new int[cells.items().length + 1];
    for (int at = 0; at < cells.items().length; at++) {
      ofCell.add(cells.items()[at], entries);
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
        new Rows(
            (long) comm.sum(entries.size()),
            IntStream.range(0, positions.length).toArray(),
            positions),
        Hdf5File.Type.INTEGER,
        CellField.scalar(name, "1", entry -> (double) entries.get(entry)));
  }

  private static void addEntries(Mesh mesh, int cell, boolean mirrored, LongArrayList entries) {
    CellTopology shape = mesh.shape(cell);
    if (shape instanceof CellShape standard) {
      entries.add(XdmfCells.typeOf(standard).number());
    } else if (shape.dimension() == 2) {
      entries.add(XdmfCells.POLYGON, shape.vertexCount());
    } else {
      entries.add(XdmfCells.POLYHEDRON, shape.faceCount());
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
   * Where each of this rank's cells starts in the global list. This is a distributed prefix sum in
   * order of cell id: each cell's length goes to the rank whose slice has that id, and that rank
   * replies with the start.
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
