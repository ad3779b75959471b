package traceflow.input.grid;

import traceflow.mesh.LogicalGrid;
import traceflow.mesh.MeshBuilder;

/**
 * Gives a grid's vertices ids that every rank finds alike. They are unique, but not consecutive.
 */
final class GridVertices {
  private final MeshBuilder builder;

  /** More than the lines on a side of a column. */
  private final long lines;

  private final long idsPerPillar;
  private final long pillars;

  GridVertices(LogicalGrid grid, MeshBuilder builder) {
    this.builder = builder;
    lines = 2L * grid.nz() + 2;
    idsPerPillar = 4 * lines + 2 * lines * lines;
    pillars = (grid.nx() + 1L) * (grid.ny() + 1L);
  }

  /** Every id is below this. */
  long bound() {
    return pillars * idsPerPillar;
  }

  /** The builder's vertex for a node. */
  int node(Pillar pillar, int node) {
    return builder.findOrAddVertex(
        pillar.number * idsPerPillar + node,
        pillar.coordinate(node, 0),
        pillar.coordinate(node, 1),
        pillar.coordinate(node, 2));
  }

  /**
   * The same for a crossing on a side that starts at a pillar.
   *
   * @param axis 0 if the side parts two values of i, and 1 for j
   * @param first the line of the column with the lower index
   */
  int crossing(Pillar pillar, int axis, int first, int second, double[] point) {
    return builder.findOrAddVertex(
        pillar.number * idsPerPillar + 4 * lines + (axis * lines + first) * lines + second,
        point[0],
        point[1],
        point[2]);
  }
}
