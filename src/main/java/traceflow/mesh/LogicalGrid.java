package traceflow.mesh;

/**
 * The numbering of a mesh's cells by i, j and k, each from 0. As in Eclipse, k runs downward.
 *
 * @param isReversed whether the input numbers its layers from the bottom up, as a box does
 */
public record LogicalGrid(int nx, int ny, int nz, boolean isReversed) {
  public long cellCount() {
    return (long) nx * ny * nz;
  }

  /** The number of cells along an axis. */
  public int length(int axis) {
    return axis == 0 ? nx : axis == 1 ? ny : nz;
  }

  /** The {@link Mesh#origin} of a cell. */
  public long origin(int i, int j, int k) {
    return ((long) (isReversed ? nz - 1 - k : k) * ny + j) * nx + i;
  }

  /** i, j or k of the cell with an origin. */
  public int index(long origin, int axis) {
    int layer = (int) (origin / nx / ny);
    return axis == 0
        ? (int) (origin % nx)
        : axis == 1 ? (int) (origin / nx % ny) : isReversed ? nz - 1 - layer : layer;
  }

  /** Names a cell as a deck does, with indices from 1. */
  public String describe(long origin) {
    return "(%d, %d, %d)"
        .formatted(index(origin, 0) + 1, index(origin, 1) + 1, index(origin, 2) + 1);
  }

  @Override
  public String toString() {
    return nx + " x " + ny + " x " + nz;
  }
}
