package traceflow.mesh;

/**
 * Totals over the general polygons or polyhedra of a whole mesh.
 *
 * @param faces the sum of the cells' numbers of faces
 * @param faceVertices the sum, over the faces of each cell, of their numbers of vertices
 * @param mostFaces the largest number of faces of one cell
 */
public record PolytopeCounts(long cells, long faces, long faceVertices, int mostFaces) {
  public static final PolytopeCounts NONE = new PolytopeCounts(0, 0, 0, 0);

  /** The totals with one more cell. */
  public PolytopeCounts plus(Polytope cell) {
    return new PolytopeCounts(
        cells + 1,
        faces + cell.faceCount(),
        faceVertices + cell.faceVertexTotal(),
        Math.max(mostFaces, cell.faceCount()));
  }
}
