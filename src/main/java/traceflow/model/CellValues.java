package traceflow.model;

/**
 * A value for each cell of the mesh as the case gives it. It is asked at a <em>site</em>: a point,
 * followed by the number of the cell there.
 *
 * @param cellsPerValue how many consecutive cells share a value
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
