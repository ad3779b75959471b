package traceflow.mesh;

import com.carrotsearch.hppc.IntArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;

/**
 * One uniform refinement of a slice. A cell's children follow one another in their parent's place,
 * so the slices stay slices.
 *
 * @param parentCells for each fine cell, the coarse cell that holds it
 * @param parentSlots for each fine slot, the coarse slot that holds it, or -1 inside a coarse cell
 */
public record Refinement(Mesh fine, int[] parentCells, int[] parentSlots) {
  /** By shape, child and face of the child. */
  private static final int[][][] PARENT_FACES =
      Stream.of(CellShape.values()).map(Refinement::parentFaces).toArray(int[][][]::new);

  /** Collective. */
  public static Refinement of(Communicator comm, Mesh coarse) {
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
                .mapToLong(cell -> coarse.shape(cell).children.length)
                .sum());
    long id = offsets[comm.rank()];
    IntArrayList parentCells = new IntArrayList();
    IntArrayList parentSlots = new IntArrayList();
    int[] corners = new int[CellShape.MAX_VERTICES];
    int firstMiddle = 0;
    for (int cell = 0; cell < coarse.cellCount(); cell++) {
      CellShape shape = coarse.shape(cell);
      for (int child = 0; child < shape.children.length; child++) {
        for (int k = 0; k < shape.children[child].length; k++) {
          int node = shape.children[child][k];
          corners[k] =
              node < shape.vertexCount()
                  ? coarse.vertex(cell, node)
                  : coarse.vertexCount() + midpoints.of(firstMiddle + node - shape.vertexCount());
        }
        builder.addCell(
            id++, coarse.origin(cell), shape.childShape(child), coarse.region(cell), corners);
        parentCells.add(cell);
        int[] parentFaces = PARENT_FACES[shape.ordinal()][child];
        for (int face = 0; face < parentFaces.length; face++) {
          int halfFace =
              parentFaces[face] < 0 ? -1 : coarse.firstHalfFace(cell) + parentFaces[face];
          builder.labelFace(face, halfFace < 0 ? Labels.NONE : coarse.boundary(halfFace));
          parentSlots.add(halfFace);
        }
      }
      firstMiddle += shape.nodes.length - shape.vertexCount();
    }
    MeshOutline outline = coarse.outline().refined(midpoints.globalCount());
    return new Refinement(builder.build(outline), parentCells.toArray(), parentSlots.toArray());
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
