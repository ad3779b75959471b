package traceflow.mesh;

/**
 * A connection that a fracture gives a cell: between the matrix and a segment, between two
 * segments, or from a segment to the boundary. It is one more face of each of its cells, after
 * those of their shapes.
 *
 * @param id the same for both cells
 * @param owner the rank that owns it
 * @param center the same point for both cells
 * @param normal the unit vector out of this cell
 * @param area in m2
 * @param distance the mean distance from this cell's volume to the connection, in m
 * @param boundary its label among {@link MeshOutline#boundaries}
 * @param otherBoundary a second one, if it lies where two boundaries meet
 */
public record EmbeddedFace(
    long id,
    int owner,
    double[] center,
    double[] normal,
    double area,
    double distance,
    int boundary,
    int otherBoundary) {
  /** One that is not on the boundary. */
  public EmbeddedFace(
      long id, int owner, double[] center, double[] normal, double area, double distance) {
    this(id, owner, center, normal, area, distance, Labels.NONE, Labels.NONE);
  }
}
