package traceflow.mesh;

import com.carrotsearch.hppc.IntArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;

/**
 * One uniform refinement of a rank's slice. The children of a cell get consecutive ids, in the
 * order of their parents, so each rank still holds a block of consecutive ids.
 *
 * @param parentCells for each fine cell, the coarse cell that contains it
 * @param parentHalfFaces for each fine half-face, the coarse half-face that contains it, or -1 if
 *     it is inside a coarse cell
 */
public record Refinement(Mesh fine, int[] parentCells, int[] parentHalfFaces) {
  /** {@link CellShape#parentFace}, tabulated by shape, child and face of the child. */
  private static final int[][][] PARENT_FACES =
      Stream.of(CellShape.values()).map(Refinement::parentFaces).toArray(int[][][]::new);

  /** Refines a slice of standard shapes, and refuses any other. Collective. */
  public static Refinement of(Communicator comm, Mesh coarse) {
    coarse.outline().requireRefinable();
    Midpoints midpoints = new Midpoints(comm, coarse);
    MeshBuilder builder = new MeshBuilder();
    for (int v = 0; v < coarse.vertexCount(); v++) {
      builder.addVertex(
          coarse.vertexId(v),
          coarse.coordinate(v, 0),
          coarse.coordinate(v, 1),
          coarse.coordinate(v, 2));
    }
    midpoints.addTo(builder);

    long[] offsets =
        comm.offsets(
            IntStream.range(0, coarse.cellCount())
                .mapToLong(cell -> ((CellShape) coarse.shape(cell)).children.length)
                .sum());
    long id = offsets[comm.rank()];
    IntArrayList parentCells = new IntArrayList();
    IntArrayList parentHalfFaces = new IntArrayList();
    int[] corners = new int[coarse.mostVertices()];
    int firstMidpoint = 0;
    for (int cell = 0; cell < coarse.cellCount(); cell++) {
      CellShape shape = (CellShape) coarse.shape(cell);
      for (int child = 0; child < shape.children.length; child++) {
        for (int k = 0; k < shape.children[child].length; k++) {
          int node = shape.children[child][k];
          corners[k] =
              node < shape.vertexCount()
                  ? coarse.vertex(cell, node)
                  : coarse.vertexCount() + midpoints.of(firstMidpoint + node - shape.vertexCount());
        }
        builder.addCell(
            id++, coarse.origin(cell), shape.childShape(child), coarse.region(cell), corners);
        parentCells.add(cell);
        int[] parentFaces = PARENT_FACES[shape.ordinal()][child];
        for (int face = 0; face < parentFaces.length; face++) {
          int halfFace =
              parentFaces[face] < 0 ? -1 : coarse.firstHalfFace(cell) + parentFaces[face];
          builder.labelFace(face, halfFace < 0 ? Labels.NONE : coarse.boundary(halfFace));
          parentHalfFaces.add(halfFace);
        }
      }
      firstMidpoint += shape.nodes.length - shape.vertexCount();
    }
    MeshOutline outline = coarse.outline().refined(midpoints.globalCount());
    return new Refinement(builder.build(outline), parentCells.toArray(), parentHalfFaces.toArray());
  }

  private static int[][] parentFaces(CellShape shape) {
    return IntStream.range(0, shape.children.length)
        .mapToObj(
            child ->
                IntStream.range(0, shape.childShape(child).faceCount())
                    .map(face -> shape.parentFace(child, face))
                    .toArray())
        .toArray(int[][]::new);
  }
}
