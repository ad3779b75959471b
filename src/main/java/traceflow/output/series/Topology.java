package traceflow.output.series;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntBinaryOperator;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.discretization.CellField;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellShape;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshOutline;
import traceflow.output.parallel.Rows;

/**
 * The cells' vertices as XDMF wants them: a row for each cell if all have one shape, and otherwise
 * one list in which each cell's type precedes its vertices.
 */
final class Topology {
  private static final int WORD_BITS = 4;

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
    return mesh.shapes().size() > 1;
  }

  private static CellShape onlyShape(MeshOutline mesh) {
    return mesh.shapes().keySet().iterator().next();
  }

  /** Those of XDMF's Topology element. */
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
        : mesh.cellCount();
  }

  static int columns(MeshOutline mesh) {
    return isMixed(mesh) ? 1 : onlyShape(mesh).vertexCount();
  }

  /** Collective. */
  static Hdf5File.Dataset dataset(Communicator comm, Mesh mesh, Rows cells) {
    CellGeometry geometry = new CellGeometry(mesh);
    BitSet mirrored = new BitSet();
    for (int cell : cells.items()) {
      // Up to 9.6, VTK's wedge is the mirror image of Gmsh's prism; VTK 9.7 reversed it. No order
      // suits both, and the stored format keeps the earlier one.
      mirrored.set(
          cell, geometry.load(cell).isRightHanded() == (mesh.shape(cell) == CellShape.PRISM));
    }
    IntBinaryOperator vertex =
        (cell, k) -> mesh.vertex(cell, mirrored.get(cell) ? mesh.shape(cell).mirrored(k) : k);
    CellField.Values values =
        !isMixed(mesh.outline())
            ? (cell, out) ->
                Arrays.setAll(out, k -> (double) mesh.vertexId(vertex.applyAsInt(cell, k)))
            : (word, out) -> {
              int cell = word >> WORD_BITS;
              int k = word - (cell << WORD_BITS) - 1;
              out[0] =
                  k < 0
                      ? typeOf(mesh.shape(cell)).number()
                      : (double) mesh.vertexId(vertex.applyAsInt(cell, k));
            };
    return new Hdf5File.Dataset(
        isMixed(mesh.outline()) ? words(comm, mesh, cells) : cells,
        Hdf5File.Type.INTEGER,
        new CellField("cells", "1", columns(mesh.outline()), values));
  }

  /** This rank's words of the mixed list. Each cell asks the rank of its slice where it starts. */
  private static Rows words(Communicator comm, Mesh mesh, Rows cells) {
    MeshOutline outline = mesh.outline();
    MessageBuffers questions = new MessageBuffers(comm);
    for (int cell : cells.items()) {
      questions.add(
          outline.sliceOf(mesh.cellId(cell), comm.size()),
          mesh.cellId(cell) << WORD_BITS | (1 + mesh.shape(cell).vertexCount()));
    }
    long[][] asked = questions.send();
    long[] sorted = Arrays.stream(MessageBuffers.join(asked)).sorted().toArray();
    long[] starts = new long[sorted.length + 1];
    for (int k = 0; k < sorted.length; k++) {
      starts[k + 1] = starts[k] + sorted[k] % (1 << WORD_BITS);
    }
    long first = comm.offsets(starts[sorted.length])[comm.rank()];
    long[] answers =
        MessageBuffers.join(
            comm.allToAll(
                Stream.of(asked)
                    .map(
                        words ->
                            Arrays.stream(words)
                                .map(word -> first + starts[Arrays.binarySearch(sorted, word)])
                                .toArray())
                    .toArray(long[][]::new)));
    IntArrayList items = new IntArrayList();
    LongArrayList ids = new LongArrayList();
    for (int at = 0; at < answers.length; at++) {
      int cell = cells.items()[at];
      for (int k = 0; k <= mesh.shape(cell).vertexCount(); k++) {
        items.add((cell << WORD_BITS) + k);
        ids.add(answers[at] + k);
      }
    }
    return new Rows(rows(outline), items.toArray(), ids.toArray());
  }
}
