package traceflow.mesh;

/**
 * The cells of a {@link LogicalGrid} between two corners.
 *
 * @param bounds the first and the last i, then those of j and of k; each from 0
 */
public record IndexBox(int[] bounds) {
  public int first(int axis) {
    return bounds[2 * axis];
  }

  public int last(int axis) {
    return bounds[2 * axis + 1];
  }

  private int length(int axis) {
    return last(axis) - first(axis) + 1;
  }

  public long cellCount() {
    return (long) length(0) * length(1) * length(2);
  }

  /** A cell's number within the box, with i fastest; or -1 if it is outside. */
  public long position(LogicalGrid grid, long origin) {
    long position = 0;
    for (int axis = 2; axis >= 0; axis--) {
      int index = grid.index(origin, axis);
      if (index < first(axis) || index > last(axis)) {
        return -1;
      }
      position = position * length(axis) + index - first(axis);
    }
    return position;
  }
}
