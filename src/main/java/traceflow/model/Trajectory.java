package traceflow.model;

import java.util.List;
import traceflow.mesh.Mesh;

/**
 * Where a well is open to the rock: along a path, or in a list of cells. The other is empty.
 *
 * @param path two points or more, joined by straight lines
 * @param radius along the path, in m
 * @param completions from the heel to the toe
 */
public record Trajectory(
    List<Point> path, double radius, double skin, List<Completion> completions) {
  /**
   * A connection to one cell, as in Eclipse's COMPDAT. A number that is NaN is computed from the
   * cell.
   *
   * @param cell its {@link Mesh#origin}
   * @param axis the cell's own axis along which the well passes
   * @param radius in m, as is the equivalent radius
   * @param kh the permeability times the perforated length, in m3
   * @param connectionFactor the well index, in m3
   * @param multiplier on that, in time; 0 shuts the connection
   */
  public record Completion(
      String origin,
      long cell,
      int axis,
      double radius,
      double skin,
      double kh,
      double equivalentRadius,
      double connectionFactor,
      Field multiplier) {}
}
