package traceflow.model;

/**
 * Values given cell by cell, on the mesh before any refinement. The argument of {@link #at} has a
 * fourth entry after x, y and z: the cell's number in that mesh.
 *
 * @param cellsPerValue how many consecutive cells have the same value
 */
public record CellValues(double[] values, int cellsPerValue) implements Formula {
  @Override
  public double at(double[] site, double time) {
    return values[(int) (site[3] / cellsPerValue)];
  }

  @Override
  public boolean dependsOnTime() {
    return false;
  }

  @Override
  public boolean dependsOnPlace() {
    return true;
  }
}
